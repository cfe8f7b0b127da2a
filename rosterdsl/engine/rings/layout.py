"""Where each rule of a rotation goes: into the wheel, or among the rows over its flow.

A rule that fits neither is kept on average or left out. The layout is then a relaxation, which still gives
true bounds.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from attrs import Factory, evolve, frozen

from rosterdsl.compiler.program import Form, LineRule, Origin, Range
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.rings.paths import Paths, paths_of
from rosterdsl.engine.rings.wheels import (
    Wheel,
    Whole,
    ignores_shifts,
    merged,
    product,
    wheel_of,
    wheel_of_days,
)
from rosterdsl.rotation.cycles import Cycle, Shape, cycles_of
from rosterdsl.rotation.loops import Loop
from rosterdsl.rotation.ring import Ring

Place = Literal["wheel", "row", "average", "left out"]
WORK_A_STEP, WORK_A_PAIR = 1_500, 300


@frozen
class Room:
    """States a day, for one rule and for the wheel; and the days too long up to which costs are exact."""

    rule: int
    wheel: int
    excess: int


class Sum(NamedTuple):
    by_day: Whole  # [day, duty]
    tally: int | None
    constant: int


class Row(NamedTuple):
    """`limits` gives the bounds and their shape, and `sums` stand for its forms. The weight is in steps."""

    sums: tuple[Sum, ...]
    limits: Range
    weight: int | None
    origin: Origin


class Layout(NamedTuple):
    """Costs are in steps of `step`. `windows` are the bounds that are kept on average, with weights."""

    wheel: Wheel
    paths: Paths
    rows: list[Row]
    weeks: int
    step: int
    places: list[tuple[Origin, Place]]
    windows: list[tuple[Range, int | None]]
    is_exact: bool


@frozen
class Memo:
    """What the layouts of one ring, and of parts of it, have in common."""

    cycles: dict[Hashable, list[Cycle] | None] = Factory(dict)
    wheels: dict[Hashable, tuple[Wheel, Paths, set[Loop]]] = Factory(dict)


def lay_out(ring: Ring, room: Room, clock: Clock, memo: Memo) -> Layout:
    return _Builder(ring, room, clock, memo).layout()


class _Builder:
    def __init__(self, ring: Ring, room: Room, clock: Clock, memo: Memo) -> None:
        self._ring, self._room, self._clock, self._memo = ring, room, clock, memo
        self._duties, self._weeks = len(ring.program.choices), ring.program.days // ring.week
        self._step = math.gcd(*(rule.weight or 0 for rule in ring.rules)) or 1
        self._measure = {loop: n for n, loop in enumerate((one for one in ring.loops if one.total), 1)}
        self._rows: list[Row] = []
        self._places: list[tuple[Origin, Place]] = []
        self._windows: list[tuple[Range, int | None]] = []

    def layout(self) -> Layout:
        program = self._ring.program
        key = self._ring.loops, program.day_rules, self._room, self._step
        if key not in self._memo.wheels:
            self._memo.wheels[key] = self._with_loops(self._single_days())
        wheel, paths, placed = self._memo.wheels[key]
        for loop in self._ring.loops:
            (self._add_placed if loop in placed else self._average)(loop)
        for cover in program.team_ranges:
            self._add_row(cover.range, cover.weight, cover.origin)
        for rule in program.line_rules:
            self._add_total(rule)
        is_cut_off = any((loop.cut_off(1) or (0, 0))[1] for loop in self._ring.loops)
        is_exact = all(place in ("wheel", "row") for _, place in self._places) and (
            self._room.excess >= program.days or not is_cut_off
        )
        return Layout(
            wheel, paths, self._rows, self._weeks, self._step, self._places, self._windows, is_exact
        )

    def _single_days(self) -> Wheel:
        program, week = self._ring.program, self._ring.week
        is_open = np.tile(program.allowed[0], (week, 1))
        gives = np.zeros((week, self._duties, 1 + len(self._measure)), np.int64)
        for rule in (rule for rule in program.day_rules if rule.day < week):
            if rule.weight is None:
                is_open[rule.day] &= np.array(rule.units) == 0
            else:
                gives[rule.day, :, 0] += np.array(rule.units) * (rule.weight // self._step)
        return wheel_of_days(is_open, gives)

    def _with_loops(self, wheel: Wheel) -> tuple[Wheel, Paths, set[Loop]]:
        """Rules that only ask if a day is worked go first, and give the outlines. The widest go last."""
        own = {loop: self._wheels_of(loop) for loop in self._ring.loops}
        fitting = {loop: wheels for loop, wheels in own.items() if wheels is not None}
        plain = {loop for loop, wheels in fitting.items() if loop.is_run and all(map(ignores_shifts, wheels))}
        order = sorted(fitting, key=lambda loop: (loop not in plain, sum(one.nodes for one in fitting[loop])))
        placed = set()
        for loop in order:
            if (larger := self._times(wheel, fitting[loop])) is not None:
                wheel = larger._replace(outline=np.arange(larger.nodes)) if loop in plain else larger
                placed.add(loop)
        wheel = merged(wheel)
        return wheel, paths_of(wheel), placed

    def _add_placed(self, loop: Loop) -> None:
        total = loop.total
        self._places.append((loop.origin, "left out" if total and (total.or_none or total.only) else "wheel"))
        if total and not total.only:
            tally = Sum(np.zeros((self._ring.week, self._duties), np.int64), self._measure[loop], 0)
            limits = Range((), None if total.or_none else total.low, total.high, shape=total.shape)
            self._rows.append(Row((tally,), limits, self._in_steps(loop.weight), loop.origin))

    def _wheels_of(self, loop: Loop) -> list[Wheel] | None:
        shape = Shape(
            self._duties, loop.weight is None and not loop.total, self._room.excess, self._room.rule
        )
        key = loop, shape
        if key not in self._memo.cycles:
            self._memo.cycles[key] = cycles_of(
                loop, shape, lambda steps: self._clock.spend(steps * WORK_A_STEP)
            )
        factors = np.zeros(1 + len(self._measure), np.int64)
        factors[self._measure.get(loop, 0)] = 1 if loop.total else self._in_steps(loop.weight) or 0
        cycles = self._memo.cycles[key]
        return None if cycles is None else [wheel_of(cycle, self._duties, factors) for cycle in cycles]

    def _times(self, wheel: Wheel, others: Iterable[Wheel]) -> Wheel | None:
        week = self._ring.week
        for other in others:
            self._clock.spend(WORK_A_PAIR * wheel.nodes * other.nodes / week)
            if (larger := product(wheel, other, week)) is None:
                return None
            wheel = merged(larger) if 2 * larger.nodes > self._room.wheel * week else larger
            if wheel.nodes > self._room.wheel * week:
                return None
        return wheel

    def _average(self, loop: Loop) -> None:
        """Windows with the same bounds are added up. No shape costs less than that sum's breach does."""
        sums = loop.ranges()
        self._places.append((loop.origin, "left out" if sums is None else "average"))
        for ranges in sums or ():
            self._windows += ((evolve(one, forms=(f,)), loop.weight) for one in ranges for f in one.forms)
            alike = defaultdict(list)
            for limits in ranges:
                alike[evolve(limits, forms=())].append(limits.forms[0])
            for bounds, forms in alike.items():
                form = Form(
                    tuple(term for one in forms for term in one.terms), (), sum(f.constant for f in forms)
                )
                low, high = (
                    None if limit is None else limit * len(forms) for limit in (bounds.low, bounds.high)
                )
                shape: Literal["flat", "linear"] = "flat" if bounds.shape == "flat" else "linear"
                self._add_row(
                    Range((form,), low, high, unit=bounds.unit, shape=shape), loop.weight, loop.origin
                )

    def _add_total(self, rule: LineRule) -> None:
        self._places.append((rule.origin, "left out" if rule.ranges is None else "row"))
        for limits in rule.ranges or ():
            self._add_row(limits, rule.weight, rule.origin)

    def _add_row(self, limits: Range, weight: int | None, origin: Origin) -> None:
        self._rows.append(Row(self._folded(limits.forms), limits, self._in_steps(weight), origin))

    def _folded(self, forms: Sequence[Form]) -> tuple[Sum, ...]:
        """Each form counts all weeks alike, so the first says it all."""
        week, sums = self._ring.week, []
        for form in forms:
            by_day = np.zeros((week, self._duties), np.int64)
            for term in form.terms:
                by_day[[day for day in term.days if day < week]] += term.amounts
            sums.append(Sum(by_day, None, form.constant))
        return tuple(sums)

    def _in_steps(self, weight: int | None) -> int | None:
        return None if weight is None else weight // self._step
