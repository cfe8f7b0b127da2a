"""Cover, pairs and spreads, as linear constraints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import lcm

from attrs import evolve
from ortools.sat.python.cp_model import LinearExprT

from benchmarks.cpsat.model import Literal, total
from benchmarks.cpsat.wards.attributes import counter_of
from benchmarks.cpsat.wards.expressions import value_of
from benchmarks.cpsat.wards.limits import Limits, limits_of
from benchmarks.cpsat.wards.line import Line
from benchmarks.cpsat.wards.support import require
from benchmarks.cpsat.wards.totals import amount_of
from rosterdsl.compiler.allowance import is_time
from rosterdsl.compiler.entries import WORK, matches, posts_in
from rosterdsl.model.clock import clock_span
from rosterdsl.model.measures import AttributeValue, Count, Hours
from rosterdsl.model.roster import Assignment
from rosterdsl.model.rules import EVERYONE, Apart, Cover, People, Spread, TeamRule, Together
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, DatedEntry, Entry, Shifts


def add_team_rule(lines: Mapping[str, Line], rule: TeamRule) -> None:
    lookup = next(iter(lines.values())).lookup

    def team(people: People) -> list[Line]:
        found = [lines[name] for name in lookup.people(people)]
        require(found, "a team rule that reaches nobody")
        return found

    match rule:
        case Cover(ClockRange() as times):
            _add_clock_cover(team(rule.by or (EVERYONE,)), rule, times)
        case Cover(entry):
            _add_cover(team(rule.by or (EVERYONE,)), rule, entry)
        case Apart():
            _keep_apart(team(rule.people), rule)
        case Together():
            _keep_together(team(rule.people), team(rule.companions), rule)
            if rule.both_ways:
                require(set(team(rule.people)).isdisjoint(team(rule.companions)), rule)
                _keep_together(team(rule.companions), team(rule.people), rule)
        case Spread():
            _add_spread(team(rule.among), rule)


def _add_cover(team: Sequence[Line], rule: Cover, entry: Entry) -> None:
    anyone = team[0]
    limits = limits_of(anyone, rule.bound, rule.cost)
    idle = {shift.name for shift in anyone.shifts.values() if not shift.covers}
    entries = [entry]
    if rule.each:
        require(not any(posts_in(anyone.lookup, entry)), rule)
        covering = (s for s in anyone.shifts if matches(anyone.lookup, entry, (Assignment(s),), idle=idle))
        entries = [Shifts(shift) for shift in covering]

    def counted(line: Line, what: Entry, day: int) -> Literal:
        return line.does(day, lambda duty: matches(line.lookup, what, duty, day in line.leave, idle))

    for what in entries:
        for day in anyone.lookup.days(rule.on):
            limits.hold([total([counted(line, what, day) for line in team])], len(team))


def _add_clock_cover(team: Sequence[Line], rule: Cover, times: ClockRange) -> None:
    """Numbers fall only when a shift ends, so those moments and the first are the ones to check."""
    anyone = team[0]
    limits = limits_of(anyone, rule.bound, rule.cost)
    require(limits.high is None, rule)
    earliest = -max((len(past.days) for past in anyone.problem.history), default=0)
    covering = [(Assignment(shift.name),) for shift in anyone.shifts.values() if shift.covers]
    for day in anyone.lookup.days(rule.on):
        start, end = (day * MINUTES_A_DAY + minute for minute in clock_span(times))
        spans = {
            (d, duty[0].shift): anyone.span(duty, d) for d in range(day - 1, day + 2) for duty in covering
        }
        heads = []
        for moment in sorted({start, *(goes for _, goes in spans.values() if start < goes < end)}):
            present = {key for key, (comes, goes) in spans.items() if comes <= moment < goes}
            days = sorted({d for d, _ in present})
            require(all(earliest <= d < anyone.days for d in days), "cover by the clock from unknown days")
            require(not days or days[-1] >= 0, "cover by the clock from the history alone")
            heads.append(total([_works_one_of(line, d, present) for d in days for line in team]))
        limits.hold(heads, len(team))


def _works_one_of(line: Line, day: int, dated_shifts: set[tuple[int, str]]) -> Literal:
    return line.does(day, lambda duty: duty and (day, duty[0].shift) in dated_shifts)


def _occasions(line: Line, rule: Apart | Together) -> list[tuple[Shifts, int]]:
    when = rule.when or DatedEntry(WORK)
    require(not any(posts_in(line.lookup, when.entry)), rule)
    shifts = [shift for shift in line.shifts if matches(line.lookup, when.entry, (Assignment(shift),))]
    return [(Shifts(shift), day) for shift in shifts for day in line.lookup.days(when.on)]


def _keep_apart(team: Sequence[Line], rule: Apart) -> None:
    limits = Limits(team[0].model, None, 1, rule.cost)
    for shift, day in _occasions(team[0], rule):
        limits.hold([total([line.has(shift, day) for line in team])], len(team))


def _keep_together(team: Sequence[Line], companions: Sequence[Line], rule: Together) -> None:
    for line in team:
        for shift, day in _occasions(line, rule):
            alone = [~other.has(shift, day) for other in companions if other is not line]
            line.model.avoid(rule.cost and rule.cost.weight, [line.has(shift, day), *alone])


def _add_spread(team: Sequence[Line], rule: Spread) -> None:
    timed = isinstance(rule.measure, Hours) or is_time(rule.bound)
    limits, cp = limits_of(team[0], rule.bound, rule.cost, timed), team[0].model.cp
    shares = [value_of(rule.relative_to, line) if rule.relative_to else 1 for line in team]
    common = lcm(*shares)
    require(common, "shares of 0")
    scale = common // max(shares)
    totals = [(common // share, *_total(line, rule)) for line, share in zip(team, shares, strict=True)]
    most = max(factor * reach for factor, _, reach in totals)
    lowest, highest = cp.new_int_var(0, most, ""), cp.new_int_var(0, most, "")
    for factor, amount, _ in totals:
        cp.add(lowest <= factor * amount)
        cp.add(factor * amount <= highest)
    evolve(limits, high=limits.high * scale, unit=limits.unit * scale).hold([highest - lowest], most)


def _total(line: Line, rule: Spread) -> tuple[LinearExprT, int]:
    """What a person has of the thing that is shared out, and the most that it can be."""
    measure, to_date = rule.measure, rule.scope.kind == "to_date"
    require(isinstance(measure, Count | Hours | AttributeValue), rule)
    is_attribute = isinstance(measure, AttributeValue)
    amount = counter_of(line, measure) if is_attribute else amount_of(line, measure)
    past = line.past(amount, range(line.first, 0)) if to_date or is_attribute else 0
    for carry in line.terms.carries if to_date else ():
        require(not getattr(carry.measure, "each", False), carry)
        if carry.measure == measure:
            past = value_of(carry.amount, line)
    return past + line.sum(amount, range(line.days)), past + line.most(amount, range(line.days))
