"""A ring laid over dates: an ordinary roster, and the ordinary problem that it solves."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Any, TypeVar, cast

import attrs
from attrs import evolve, frozen

from rosterdsl.compiler.attributes.expressions import constant
from rosterdsl.compiler.clauses import terms_by_person
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.expressions import Number
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.measures import Share
from rosterdsl.model.problem import Block, History, NamedSet, Period, Person, Problem
from rosterdsl.model.rings import with_rows
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.model.rules import (
    EVERYONE,
    Clause,
    Cover,
    Except,
    Limit,
    Rule,
    SharedShifts,
    Spread,
    Total,
    Weekend,
)
from rosterdsl.model.selectors import DateRange, Dates, Node
from rosterdsl.model.walk import walk
from rosterdsl.rotation.compile import ring_of
from rosterdsl.rotation.loops import is_counted, is_total
from rosterdsl.rotation.scoring import as_lines

Part = TypeVar("Part")
Crews = Sequence[Sequence[str]]
LEAST_HISTORY = 28
_FIRST_OF_EACH = "FirstOfEachCrew"


@frozen
class Unrolled:
    problem: Problem
    roster: Roster
    warnings: tuple[Diagnostic, ...]


def unroll(problem: Problem, roster: Roster, period: Period, anchor: date, crews: Crews = ()) -> Unrolled:
    """The ring's first day falls on `anchor`, or where it has weekdays on the last such day until then.

    `crews` holds the people who are then in each week of a rotation; they are its staff if it is empty.
    """
    ring, week = ring_of(problem), problem.period.length
    if week % 7 == 0:
        anchor -= timedelta((anchor - problem.period.first).days % 7)
    lines, staff = as_lines(problem, roster).lines, with_rows(problem).staff
    places = {person.name: (lines.get(person.name, ((),) * week), 0) for person in staff}
    if problem.rotation:
        crews = crews or [[person.name] for person in staff]
        places = {name: (lines[staff[0].name], n * week) for n, crew in enumerate(crews) for name in crew}
        problem = _for_crews(with_rows(problem), crews)

    def worked(name: str, days: range) -> tuple[Duty, ...]:
        line, ahead = places[name]
        return tuple(line[((period.first - anchor).days + ahead + day) % len(line)] for day in days)

    past = range(-max([LEAST_HISTORY, *(loop.reach for loop in ring.loops)]), 0)
    problem = _Dating(problem, anchor, period, len(past)).dated(problem)
    problem, warnings = _without_totals(problem, period.length == ring.program.days)
    history = tuple(History(name, worked(name, past)) for name in places)
    return Unrolled(
        evolve(
            problem, period=period, rotation=None, history=history, notes=(), warnings=(), translated=False
        ),
        Roster(period.first, {name: worked(name, range(period.length)) for name in places}),
        warnings,
    )


def _for_crews(problem: Problem, crews: Crews) -> Problem:
    """The rules that all share, for these people. The rotation's cover counted crews."""
    first, sizes = problem.staff[0], set(map(len, crews))
    terms = terms_by_person(problem, Lookup(problem), Mistakes())[0]
    clauses: tuple[Clause, ...] = (
        *[terms.weekend] * (terms.weekend != Weekend()),
        *terms.rules,
        *terms.available,
    )
    defaults = [pair for one in problem.contracts if one.name == first.contract for pair in one.values]
    values = tuple(dict([*defaults, *first.values]).items())

    def counting_people(rule: Cover) -> Cover:
        if len(sizes) > 1:
            return evolve(rule, by=(_FIRST_OF_EACH,))
        low, high = (
            None if side is None or isinstance(side, Share) else Number(constant(side, {}) * max(sizes))
            for side in (rule.bound.low, rule.bound.high)
        )
        return rule if sizes == {1} else evolve(rule, bound=evolve(rule.bound, low=low, high=high))

    return evolve(
        problem,
        staff=tuple(Person(name, values=values) for crew in crews for name in crew),
        contracts=(),
        groups=(NamedSet(_FIRST_OF_EACH, tuple(crew[0] for crew in crews)),) * (len(sizes) > 1),
        blocks=(Block((EVERYONE,), clauses),) * bool(clauses),
        team_rules=tuple(counting_people(rule) for rule in problem.team_rules if isinstance(rule, Cover)),
    )


class _Dating:
    """Writes out the dates of every repeat, unless weekdays say them, and leaves no edge closed."""

    def __init__(self, problem: Problem, anchor: date, period: Period, history: int) -> None:
        self._lookup, self._week, self._anchor = Lookup(problem), problem.period.length, anchor
        self._days = range((period.first - anchor).days - history, (period.last - anchor).days + 2)
        self._by_weekday = self._week % 7 == 0 and not any(isinstance(n, DateRange) for n, _ in walk(problem))

    def dated(self, part: Part) -> Part:
        if isinstance(part, Dates):
            return part if self._by_weekday else cast(Part, self._repeated(part))
        if isinstance(part, tuple):
            return cast(Part, tuple(map(self.dated, part)))
        if not isinstance(part, Node):
            return part
        node: Any = part
        changes = {
            one.name: self.dated(getattr(node, one.name)) for one in attrs.fields(type(node)) if one.eq
        }
        return cast(Part, evolve(node, **changes | ({"closed": False} if isinstance(node, Limit) else {})))

    def _repeated(self, dates: Dates) -> Dates:
        listed = set(self._lookup.days(dates))
        runs = (
            list(days) for is_on, days in groupby(self._days, lambda day: day % self._week in listed) if is_on
        )
        ranges = (DateRange(*(self._anchor + timedelta(run[end]) for end in (0, -1))) for run in runs)
        return Dates(tuple(ranges), at=dates.at)


def _without_totals(problem: Problem, is_one_lap: bool) -> tuple[Problem, tuple[Diagnostic, ...]]:
    """What adds up over the whole ring says nothing of any other number of days."""
    left_out: list[Rule] = []

    def kept(parts: tuple[Part, ...]) -> tuple[Part, ...]:
        def is_lost(part: object) -> bool:
            if isinstance(part, SharedShifts):
                return not is_one_lap
            if not isinstance(part, Limit | Spread | Total) or part.scope.kind != "period":
                return False
            has_join = is_counted(part.measure)
            return is_total(part.measure) and (has_join or not is_one_lap)

        left_out.extend(part for part in parts if isinstance(part, Rule) and is_lost(part))
        return tuple(part for part in parts if not is_lost(part))

    def without_exceptions(clauses: tuple[Clause, ...]) -> tuple[Clause, ...]:
        names = {rule.name for rule in left_out}
        return tuple(one for one in clauses if not (isinstance(one, Except) and one.rule in names))

    problem = evolve(problem, team_rules=kept(problem.team_rules))
    for clean in (kept, without_exceptions):
        problem = evolve(
            problem,
            contracts=tuple(evolve(one, clauses=clean(one.clauses)) for one in problem.contracts),
            blocks=tuple(evolve(one, clauses=clean(one.clauses)) for one in problem.blocks),
        )
    message = "this rule adds up over the whole ring, so it is left out of the unrolled problem"
    hint = "add a rule for these dates there, if you want one"
    return problem, tuple(Diagnostic("left-out", message, rule.at, hint, "warning") for rule in left_out)
