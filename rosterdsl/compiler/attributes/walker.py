"""Walks a line day by day, growing the entities that one attribute needs and judging that attribute."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from attrs import define, evolve, frozen

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.attributes.expressions import Closure
from rosterdsl.compiler.attributes.facts import Facts

BEFORE, ON, OFF = range(3)
STRETCHES = ("on_stretch", "off_stretch", "work_stretch")


class Place(NamedTuple):
    """A machine's state. `paid` are the units of the judged entity that are already charged or forgiven."""

    phase: int
    at_edge: bool
    paid: int
    values: tuple[int | None, ...]


class Verdict(NamedTuple):
    """An entity that ended on day `last`. One that has not ended has no value yet."""

    last: int
    value: int | None
    units: int


@frozen
class Formula:
    """`outlives` says that the value is still read after its day, or after its on-stretch has ended."""

    slot: int
    initialise: Closure
    accumulate: Closure | None
    outlives: bool


@frozen(eq=False)
class Walker:
    """Judges the attribute in slot `target` of the entity `judged`, for which "end" is the last day.

    A `growing` attribute never falls and nothing else reads it, so it is charged early and saturates.
    """

    formulas: Mapping[str, Sequence[Formula]]
    shifts_of: Sequence[Sequence[int]]
    days: int
    target: int
    judged: str
    allowance: Allowance
    closed: bool
    growing: bool
    signals: Callable[[int], tuple[int, ...]]

    def plain(self) -> Walker:
        """One that keeps the values that saturation forgets."""
        return evolve(self, growing=False)

    def step(self, state: Place, day: int, duty: int) -> tuple[Place, int]:
        after, verdicts = self.advance(state, day, duty)
        return after, sum(verdict.units for verdict in verdicts)

    def finish(self, state: Place) -> int:
        return sum(verdict.units for verdict in self.conclude(state, self.days - 1))

    def advance(self, state: Place, day: int, duty: int) -> tuple[Place, list[Verdict]]:
        walk = self._walk(state, day, duty)
        phase = walk.day(state.phase, duty)
        at_edge = walk.at_edge and bool(self.allowance.low is not None or self.allowance.only)
        return Place(phase, at_edge, walk.paid, tuple(walk.facts.values)), walk.verdicts

    def conclude(self, state: Place, last: int) -> list[Verdict]:
        """Ends every entity, as if the period ended with day `last`."""
        walk = self._walk(state, last, 0)
        walk.at_edge = not self.closed and self.judged in STRETCHES
        walk.judge("on_stretch" if state.phase == ON else "off_stretch", last)
        walk.end_work_stretch(last, 0)
        walk.judge("roster_line", last)
        walk.judge("end", last)
        return walk.verdicts

    def _walk(self, state: Place, day: int, duty: int) -> _Walk:
        facts = Facts(list(state.values), state.values, day, duty, state.phase == BEFORE)
        return _Walk(self, facts, state.at_edge, state.paid, [])


@define
class _Walk:
    walker: Walker
    facts: Facts
    at_edge: bool
    paid: int
    verdicts: list[Verdict]

    def day(self, phase: int, duty: int) -> int:
        """Lives through a day, and gives the phase after it."""
        walker, facts, formulas = self.walker, self.facts, self.walker.formulas
        if formulas["day"]:
            if duty:
                self.grow("shift")
            self.grow("day")
            self.judge("day", facts.day)
            self.forget("shift")
        now = ON if duty else OFF
        if phase == BEFORE:
            self.at_edge = not walker.closed and walker.judged in ("work_stretch", STRETCHES[now - ON])
        elif phase != now:
            self.judge(STRETCHES[phase - ON], facts.day - 1)
            if duty:
                self.end_work_stretch(facts.day - 1, duty)
            self.forget("on_stretch", only_spent=True)
        if not duty:
            self.grow("off_stretch")
        for index, shift in enumerate(walker.shifts_of[duty]):
            facts.duty, facts.opens_day = shift, index == 0
            self.grow("shift")
            self.judge("shift", facts.day)
            self.grow("on_stretch")
            self.forget("shift")
        self.forget("day", only_spent=True)
        if walker.growing:
            self.charge_early()
        return now if any(formulas[entity] for entity in (*STRETCHES, "roster_line")) else ON

    def grow(self, entity: str) -> None:
        facts = self.facts
        values, previous = facts.values, facts.values.copy()
        facts.previous = previous
        for formula in self.walker.formulas[entity]:
            if previous[formula.slot] is None:
                values[formula.slot] = int(formula.initialise(facts))
            elif formula.accumulate:
                values[formula.slot] = int(formula.accumulate(facts))

    def forget(self, entity: str, only_spent: bool = False) -> None:
        for formula in self.walker.formulas[entity]:
            if not (only_spent and formula.outlives):
                self.facts.values[formula.slot] = None

    def end_work_stretch(self, last: int, next_shift: int) -> None:
        self.facts.next_shift = next_shift
        self.grow("work_stretch")
        self.judge("work_stretch", last)
        self.grow("roster_line")
        for entity in STRETCHES:
            self.forget(entity)

    def judge(self, entity: str, last: int) -> None:
        walker = self.walker
        value = self.facts.values[walker.target]
        if entity != walker.judged or value is None:
            return
        units = walker.allowance.over(value) + (0 if self.at_edge else walker.allowance.under(value))
        self.verdicts.append(Verdict(last, value, max(0, units - self.paid)))
        # A running value that the history left out of bounds is forgiven for as long as it gets no worse.
        self.paid, self.at_edge = min(self.paid, units) if entity == "day" else 0, False

    def charge_early(self) -> None:
        allowance, values, target = self.walker.allowance, self.facts.values, self.walker.target
        if (value := values[target]) is None:
            return
        due = allowance.over(value) - self.paid
        if due > 0:
            self.verdicts.append(Verdict(self.facts.day, None, due))
        kept = min(value, allowance.low or 0) if allowance.high is None else allowance.saturated(value)
        values[target], self.paid = kept, max(0, -due) + allowance.over(kept)
