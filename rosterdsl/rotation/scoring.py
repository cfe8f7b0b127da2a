"""Scores any roster. That of a ring is scored by the ordinary closures, run round it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta

from attrs import evolve

from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.compiler.rosters import encode_roster, holds_exactly
from rosterdsl.model.diagnostics import NOWHERE, Diagnostic, InputError
from rosterdsl.model.lookup import unknown_name
from rosterdsl.model.problem import Period, Person, Problem
from rosterdsl.model.result import Breach, Report
from rosterdsl.model.rings import day_names, days_in_words, with_rows
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.rotation.compile import compile_ring, ring_of
from rosterdsl.rotation.ring import Ring
from rosterdsl.scoring.score import score_compiled


def score_ring(problem: Problem, roster: Roster) -> Report:
    ring, lines = ring_holding(problem, roster)
    breaches = breaches_of(problem, ring, lines)
    rows = [person.name for person in with_rows(problem).staff]
    if problem.rotation:
        breaches = [_in_rows(breach, problem.period, rows) for breach in breaches]
    shared = {(rule.origin.name, rule.origin.at) for rule in ring.program.team_ranges}
    by_staff, by_rule = dict.fromkeys(rows, 0), Counter[str]()
    for breach in breaches:
        by_rule[breach.rule] += breach.cost
        if breach.people and (breach.rule, breach.at) not in shared:
            by_staff[breach.people[0]] += breach.cost
    hard = sum(breach.hard for breach in breaches)
    return Report(hard, by_rule.total(), by_staff, dict((+by_rule).most_common()), tuple(breaches))


def ring_holding(problem: Problem, roster: Roster) -> tuple[Ring, Roster]:
    """A ring that has every entry of a roster among its choices, and the roster as that ring's lines."""
    ring = ring_of(with_leave_of(problem, roster))
    lines = as_lines(problem, roster)
    if holds_exactly(ring.program, lines):
        return ring, lines
    ring = compile_ring(problem, roster)
    choice = {frozenset(Counter(duty).items()): duty for duty in ring.program.choices}
    ordered = {
        name: tuple(choice[frozenset(Counter(duty).items())] for duty in line)
        for name, line in lines.lines.items()
    }
    return ring, Roster(lines.start, ordered)


def as_lines(problem: Problem, roster: Roster) -> Roster:
    """A rotation's rows end to end, under the name of the first."""
    period, names = problem.period, [person.name for person in with_rows(problem).staff]
    for name in roster.lines.keys() - names:
        raise unknown_name("person", name, names)
    for name, row in roster.lines.items():
        if (roster.start, len(row)) != (period.first, period.length):
            message = f"the line of {name} has {len(row)} days from {roster.start}"
            hint = f"the period has {period.length} days from {period.first}"
            raise InputError(Diagnostic("wrong-period", message, NOWHERE, hint))
    if not problem.rotation:
        return roster
    free: tuple[Duty, ...] = ((),) * period.length
    return Roster(roster.start, {names[0]: tuple(d for name in names for d in roster.lines.get(name, free))})


def as_rows(problem: Problem, line: Sequence[Duty]) -> Roster:
    week, staff = problem.period.length, with_rows(problem).staff
    rows = {person.name: tuple(line[n * week : (n + 1) * week]) for n, person in enumerate(staff)}
    return Roster(problem.period.first, rows)


def breaches_of(problem: Problem, ring: Ring, lines: Roster) -> list[Breach]:
    """Hard ones first. A rotation's are dated as if its one line were worked from the period's first day."""
    program, first = ring.program, problem.period.first
    period, staff = Period(first, first + timedelta(program.days - 1)), tuple(map(Person, program.people))
    found = list(score_compiled(evolve(problem, period=period, staff=staff), lines, program).breaches)
    duties = [[program.duty_of[choice] for choice in line] for line in encode_roster(program, lines)]
    for loop in ring.loops:
        for finding in loop.findings(duties[loop.person]):
            dates = tuple(
                first + timedelta(day) for day in dict.fromkeys(d % program.days for d in finding.days)
            )
            cost, people = (loop.weight or 0) * finding.units, (program.people[loop.person],)
            name, at = loop.origin.name, loop.origin.at
            found.append(Breach(name, at, people, dates, loop.weight is None, cost, finding.detail))
    return sorted(found, key=lambda breach: (not breach.hard, breach.dates[:1]))


def _in_rows(breach: Breach, period: Period, rows: Sequence[str]) -> Breach:
    places = [divmod((day - period.first).days, period.length) for day in breach.dates]
    if not breach.people:
        return evolve(breach, when=days_in_words(period, (day for _, day in places)))
    if len(places) == len(rows) * period.length:
        return evolve(breach, people=(), dates=(), when="the whole rotation")
    dates, names = period.dates, day_names(period)
    ends = dict.fromkeys(f"{rows[week]} {names[day]}" for week, day in (places[0], places[-1]))
    return evolve(
        breach,
        people=tuple(dict.fromkeys(rows[week] for week, _ in places)),
        dates=tuple(dict.fromkeys(dates[day] for _, day in places)),
        cells=tuple((rows[week], dates[day]) for week, day in places),
        when=" to ".join(ends),
    )
