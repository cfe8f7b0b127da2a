"""The rules that a manager can start from, by topic. Each measure of the model gives its own."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin, get_type_hints

import attrs

from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model import selectors as se
from rosterdsl.model.expressions import Number
from rosterdsl.model.problem import Problem

_WORK, _OFF, _HOUR = se.DayKind("work"), se.DayKind("off"), 60
_MINIMUMS: dict[type, int] = {ms.Rest: 11 * _HOUR, ms.LongestRest: 35 * _HOUR}


def catalogue(problem: Problem) -> list[tuple[str, ru.Rule]]:
    first, last = se.Shifts(problem.shifts[0].name), se.Shifts(problem.shifts[-1].name)
    everyone, names, fair = (ru.EVERYONE,), tuple(person.name for person in problem.staff[:2]), ms.Cost(10)
    weekend = se.Dates((se.WeekdayRange(5, 6),))
    found: list[tuple[str, ru.Rule]] = []
    for measure in _measures():
        kind, least = type(measure), _MINIMUMS.get(type(measure))
        topic = (
            "Hours and rest"
            if measure.timed
            else "Weekends"
            if "weekend" in measure.wording
            else "Shifts and days off"
        )
        bound = (
            ms.Bound(_amount(measure, least), None)
            if least
            else ms.Bound(None, _amount(measure, 48 * _HOUR, 5))
        )
        scope = ms.Scope("week") if measure.timed and "week" in kind.scopes else ms.PERIOD
        found.append((topic, ru.Limit(measure, bound, scope)))
        if isinstance(measure, ms.Additive):
            found.append(
                (
                    "Fair shares",
                    ru.Spread(measure, everyone, ms.Bound(None, _amount(measure, 8 * _HOUR, 1)), cost=fair),
                )
            )
    found += [
        ("What may follow what", ru.Avoid((se.DatedEntry(last), se.DatedEntry(first)))),
        ("What may follow what", ru.Avoid((se.DatedEntry(last), se.DatedEntry(_OFF), se.DatedEntry(_WORK)))),
        ("What may follow what", ru.Needs(se.DatedEntry(_WORK, weekend), se.DatedEntry(_OFF), 7)),
        ("Standing arrangements", ru.Avoid((se.DatedEntry(last),))),
        ("Standing arrangements", ru.Prefer(se.DatedEntry(_OFF, weekend), cost=fair)),
        ("Standing arrangements", ru.Absent(se.ClockRange(9 * _HOUR, 12 * _HOUR), weekend)),
        ("Cover and skill mix", ru.Cover(first, ms.Bound(Number(1), None))),
        ("Cover and skill mix", ru.Cover(se.ClockRange(9 * _HOUR, 17 * _HOUR), ms.Bound(Number(1), None))),
        ("Who works with whom", ru.Apart(names, se.DatedEntry(_WORK))),
        ("Who works with whom", ru.Together(names[:1], names[-1:], se.DatedEntry(_WORK))),
    ]
    return sorted(found, key=lambda each: each[0])


def _amount(measure: ms.Measure, minutes: int, count: int = 0) -> Number:
    return Number(minutes, "duration") if measure.timed else Number(count)


def _measures() -> Iterator[Any]:
    """One that needs a name, such as a pattern's, is written as text."""
    for kind in get_args(ms.Measure):
        types = get_type_hints(kind, include_extras=True)
        needed = [types[field.name] for field in attrs.fields(kind) if field.default is attrs.NOTHING]
        if str not in needed:
            usual = {se.Entry: _WORK, int: 2, se.Minutes: 11 * _HOUR}
            yield kind(*(get_args(one)[0] if get_origin(one) is Literal else usual[one] for one in needed))
