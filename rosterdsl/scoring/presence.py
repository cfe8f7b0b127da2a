"""How many people are present at each time of the period, against what cover by the clock asks for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

from rosterdsl.compiler.allowance import Allowance, allowance_of, weight_of
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.team.headcounts import days_covered
from rosterdsl.model.clock import clock_span
from rosterdsl.model.roster import Assignment, Roster
from rosterdsl.model.rules import EVERYONE, Cover
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange

Crew = tuple[frozenset[int], str | None]  # the people who count, and the post that they must fill


class Demand(NamedTuple):
    crew: Crew
    slots: range
    allowance: Allowance
    weight: int | None


class Presence:
    """Time is cut into slots of `step` minutes, from the period's first midnight. Shares are left out."""

    def __init__(self, context: Context, roster: Roster) -> None:
        self._context, problem = context, context.problem
        rules = [
            (rule, clock_span(rule.what))
            for rule in problem.team_rules
            if isinstance(rule, Cover) and isinstance(rule.what, ClockRange) and not rule.bound.shares
        ]
        spans = [span for one in context.choices.assignments for span in context.shapes.present(one)]
        steps = [shift.shape.every for shift in problem.shifts if shift.shape] + [15] * bool(problem.breaks)
        self.step = gcd(60, *steps, *(edge for span in (*spans, *(s for _, s in rules)) for edge in span))
        self.everybody: Crew = frozenset(context.people((EVERYONE,))), None
        self.demands = [
            Demand(crew, self.slots(day, span), allowance, weight_of(rule))
            for rule, span in rules
            for crew, allowance in [
                ((frozenset(context.people(rule.by or (EVERYONE,))), rule.post), allowance_of(rule, {}))
            ]
            for day in days_covered(context, rule, None, 0)
        ]
        self.counts = {
            crew: defaultdict[int, int](int) for crew in (self.everybody, *(d.crew for d in self.demands))
        }
        for name, person in context.number.items():
            for day in range(max(context.earliest, -context.reach), context.days):
                for one in context.settled(name, day) if day < 0 else roster.lines[name][day]:
                    for span in context.shapes.present(one):
                        self.add(person, one, self.slots(day, span), 1)

    def slots(self, day: int, span: tuple[int, int]) -> range:
        return range(*((day * MINUTES_A_DAY + minute) // self.step for minute in span))

    def crews(self, person: int, one: Assignment) -> Iterator[Crew]:
        if self._context.shifts[one.shift].covers:
            yield from (crew for crew in self.counts if person in crew[0] and crew[1] in (None, one.post))

    def add(self, person: int, one: Assignment, slots: range, change: int) -> None:
        for counts in map(self.counts.__getitem__, self.crews(person, one)):
            for slot in slots:
                counts[slot] += change

    def units(self, demand: Demand) -> int:
        counts = list(map(self.counts[demand.crew].__getitem__, demand.slots))
        return demand.allowance.under(min(counts)) + demand.allowance.over(max(counts))

    def needed(self) -> dict[int, int]:
        """The fewest people that each slot asks for. A person fills one post, so those add up."""
        lows: dict[int, dict[str | None, int]] = defaultdict(lambda: defaultdict(int))
        for (_, post), slots, allowance, _ in self.demands:
            for slot in slots if allowance.low else ():
                lows[slot][post] = max(lows[slot][post], allowance.low or 0)
        return {slot: max(own.pop(None, 0), sum(own.values())) for slot, own in lows.items()}
