"""Rules built the way a person would write them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Literal

from attrs import frozen

from rosterdsl.model.diagnostics import NOWHERE, Position
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import PERIOD, Bound, Cost, Hours, Measure, Run, Scope, WeekendRun
from rosterdsl.model.problem import Block, Period
from rosterdsl.model.rules import EVERYONE, Avoid, Clause, Limit, Prefer
from rosterdsl.model.selectors import (
    AnyOf,
    DatedEntry,
    DateItem,
    DateRange,
    Dates,
    DayKind,
    Entry,
    Shifts,
    WeekdayRange,
)

WORK, OFF, ANY = DayKind("work"), DayKind("off"), DayKind("any")


def _consecutive(numbers: Iterable[int]) -> list[tuple[int, int]]:
    runs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    return [(run[0][1], run[-1][1]) for run in (list(pairs) for _, pairs in runs)]


def _date_ranges(days: Iterable[date]) -> list[DateItem]:
    runs = _consecutive({day.toordinal() for day in days})
    return [DateRange(date.fromordinal(first), date.fromordinal(last)) for first, last in runs]


def on_weekday(weekday: int) -> Dates:
    return Dates((WeekdayRange(weekday, weekday),))


def on_dates(days: Iterable[date]) -> Dates:
    return Dates(tuple(_date_ranges(days)))


def recurring(days: Collection[date], period: Period) -> Dates | None:
    """These days, by weekday wherever they hold every one of it. None is the whole period."""
    if len(days) == period.length:
        return None
    by_weekday = defaultdict(list)
    for day in days:
        by_weekday[day.weekday()].append(day)
    week = timedelta(7)
    whole = {
        weekday
        for weekday, found in by_weekday.items()
        if min(found) - period.first < week
        and period.last - max(found) < week
        and max(found) - min(found) == week * (len(found) - 1)
    }
    weekdays = [WeekdayRange(first, last) for first, last in _consecutive(whole)]
    return Dates((*weekdays, *_date_ranges(day for day in days if day.weekday() not in whole)))


def any_of(shifts: Iterable[str]) -> Entry:
    entries = tuple(Shifts(shift) for shift in shifts)
    return entries[0] if len(entries) == 1 else AnyOf(entries)


def sequence(
    entries: Sequence[Entry], weight: int | None, name: str, at: Position, on: Dates | None = None
) -> Avoid:
    """`forbid`, or `avoid` at a weight. `on` ties the first entry to dates."""
    dated = (DatedEntry(entries[0], on), *map(DatedEntry, entries[1:]))
    return Avoid(dated, cost=None if weight is None else Cost(weight), name=name, at=at)


def banned_successions(banned: Mapping[str, Sequence[str]], at: Mapping[str, Position]) -> list[Block]:
    """One `forbid` for the shifts that ban the same shifts on the next day."""
    before = defaultdict(list)
    for shift, following in banned.items():
        if following:
            before[tuple(other for other in banned if other in following)].append(shift)
    rules = tuple(
        sequence([any_of(shifts), any_of(following)], None, "banned succession", at[shifts[0]])
        for following, shifts in before.items()
    )
    return [Block((EVERYONE,), rules, at=rules[0].at)] if rules else []


@frozen
class Side:
    """A minimum or a maximum, and what each unit beyond it costs. With no weight it is hard."""

    value: int
    weight: int | None = None
    at: Position = NOWHERE


@frozen
class PricedBound:
    bound: Bound
    cost: Cost | None
    at: Position
    name: str


def bounds(
    name: str, low: Side | None, high: Side | None, form: Literal["plain", "duration"] = "plain"
) -> list[PricedBound]:
    """One range where both sides weigh the same, else `min NAME` and `max NAME`. Idle sides are left out."""

    def priced(prefix: str, side: Side, least: Side | None, most: Side | None) -> PricedBound:
        bound = Bound(
            Number(least.value, form) if least else None, Number(most.value, form) if most else None
        )
        return PricedBound(bound, None if side.weight is None else Cost(side.weight), side.at, prefix + name)

    low = low if low and low.value > 0 and low.weight != 0 else None
    high = high if high and high.weight != 0 else None
    if low and high and low.weight == high.weight and low.value <= high.value:
        return [priced("", low, low, high)]
    return [
        *([priced("min ", low, low, None)] if low else []),
        *([priced("max ", high, None, high)] if high else []),
    ]


def limits(
    name: str,
    measure: Measure,
    low: Side | None,
    high: Side | None,
    *,
    scope: Scope = PERIOD,
    closed: bool = False,
) -> list[Limit]:
    if low and low.value == 1 and isinstance(measure, Run | WeekendRun):
        low = None  # no run is shorter than that
    form: Literal["plain", "duration"] = "duration" if isinstance(measure, Hours) else "plain"
    return [
        Limit(
            measure,
            side.bound,
            scope,
            closed and side.bound.low is not None,
            cost=side.cost,
            name=side.name,
            at=side.at,
        )
        for side in bounds(name, low, high, form)
    ]


def complete_weekends(days: int, weight: int, at: Position) -> Limit:
    bound = Bound(Number(days), None)
    return Limit(Run(WORK), bound, Scope("weekend"), cost=Cost(weight), name="complete weekends", at=at)


@frozen
class Request:
    """A wish to work, or not to work, a shift or (with no shift) a day."""

    person: str
    day: date
    shift: str | None
    wanted: bool
    weight: int
    at: Position


def request_rules(requests: Iterable[Request]) -> dict[str, list[Clause]]:
    """Each person's requests, those of one kind and weight in one rule. Repeats add up."""
    repeats: dict[tuple[str, str | None, bool, date], list[Request]] = defaultdict(list)
    for request in requests:
        repeats[request.person, request.shift, request.wanted, request.day].append(request)
    alike: dict[tuple[str, str | None, bool, int], list[Request]] = defaultdict(list)
    for (person, shift, wanted, _), same in repeats.items():
        if weight := sum(request.weight for request in same):
            alike[person, shift, wanted, weight].append(same[0])

    rules: dict[str, list[Clause]] = defaultdict(list)
    for (person, shift, wanted, weight), group in alike.items():
        on, at = on_dates(request.day for request in group), group[0].at
        name = f"{'day' if shift is None else 'shift'} {'on' if wanted else 'off'} requests"
        entry = Shifts(shift) if shift is not None else WORK if wanted else OFF
        if wanted or shift is None:
            rules[person].append(Prefer(DatedEntry(entry, on), cost=Cost(weight), name=name, at=at))
        else:
            rules[person].append(sequence([entry], weight, name, at, on))
    return rules


def personal_blocks(people: Iterable[str], *rules: Mapping[str, Sequence[Clause]]) -> list[Block]:
    """One block for each person who has rules of their own."""
    own = {person: tuple(rule for found in rules for rule in found.get(person, ())) for person in people}
    return [Block((person,), clauses, at=clauses[0].at) for person, clauses in own.items() if clauses]


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """Contracts share their names with people and skills, and must differ from them in more than case."""
    folded = {name.casefold() for name in (*taken, EVERYONE)}
    while wanted.casefold() in folded:
        wanted += "_contract"
    return wanted
