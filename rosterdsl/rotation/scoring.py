"""Scores a ring's roster by the ordinary closures, run round it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from attrs import evolve

from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.compiler.rosters import encode_roster, holds_exactly
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.result import Breach, Report
from rosterdsl.model.rings import day_names, days_in_words, with_rows
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.rotation.compile import compile_ring, ring_of
from rosterdsl.rotation.ring import Ring
from rosterdsl.scoring.breaches import Scorer, breach_of, in_order, report_of
from rosterdsl.scoring.score import breaches_in, check_fit


def score_ring(problem: Problem, roster: Roster) -> Report:
    ring, lines = ring_holding(problem, roster)
    breaches = breaches_of(ring, lines)
    rows = [person.name for person in with_rows(problem).staff]
    if problem.rotation:
        breaches = [_in_rows(breach, problem.period, rows) for breach in breaches]
    shared = {(rule.origin.name, rule.origin.at) for rule in ring.program.team_ranges}
    return report_of(
        rows,
        breaches,
        (one for one in breaches if one.people and (one.rule, one.at) not in shared),
        problem.priorities,
    )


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
    check_fit(with_rows(problem), roster)
    if not problem.rotation:
        return roster
    free: tuple[Duty, ...] = ((),) * period.length
    return Roster(roster.start, {names[0]: tuple(d for name in names for d in roster.lines.get(name, free))})


def as_rows(problem: Problem, line: Sequence[Duty]) -> Roster:
    week, staff = problem.period.length, with_rows(problem).staff
    rows = {person.name: tuple(line[n * week : (n + 1) * week]) for n, person in enumerate(staff)}
    return Roster(problem.period.first, rows)


def breaches_of(ring: Ring, lines: Roster) -> list[Breach]:
    """Hard ones first. A rotation's are dated as if its one line were worked from the period's first day."""
    program, found = ring.program, [*chain(*breaches_in(ring.program, lines))]
    scorer = Scorer(program, encode_roster(program, lines))
    for loop in ring.loops:
        for finding in loop.findings(scorer.duties(loop.person)):
            finding = evolve(finding, days=list(dict.fromkeys(day % program.days for day in finding.days)))
            found.append(breach_of(program, lines.start, loop.origin, loop.weight, ((loop.person,), finding)))
    return list(in_order(found))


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
