"""A line rule short of its name, person and weight, and the wording of what a limit finds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from attrs import evolve, frozen

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.program import (
    Charges,
    Describe,
    Dominance,
    Finding,
    Form,
    LineRule,
    Machine,
    Origin,
    Range,
    Reading,
)


@frozen
class Lowered:
    machine: Machine
    describe: Describe
    ranges: Sequence[Range] | None = None
    dominance: tuple[Dominance, ...] = ()
    read: Callable[[Sequence[int]], Iterable[Reading]] | None = None
    kept_if_free: bool = False

    def rule(self, origin: Origin, person: int, weight: int | None) -> LineRule:
        parts = self.ranges, self.dominance, self.describe, self.read, self.kept_if_free
        return LineRule(origin, person, weight, self.machine, *parts)


class Ranges(Sequence[Range]):
    """They are made when they are first asked for, since scoring and checking seldom do."""

    def __init__(self, make: Callable[[], Iterable[Range]]) -> None:
        self._make = make

    @cached_property
    def _made(self) -> tuple[Range, ...]:
        return tuple(self._make())

    def __len__(self) -> int:
        return len(self._made)

    def __getitem__(self, index: Any) -> Any:
        return self._made[index]

    def __iter__(self) -> Iterator[Range]:
        return iter(self._made)


def worst_range(windows: Sequence[tuple[Form, Allowance]]) -> Range:
    """The worst of some forms, each under its own bound. Several must all have the same one side."""
    first = windows[0][1]

    def limit(allowance: Allowance) -> int:
        return allowance.high or allowance.low or 0

    moved = ((form, limit(first) - limit(own)) for form, own in windows)
    return first.range_of(*(evolve(form, constant=form.constant + by) if by else form for form, by in moved))


class Judged(NamedTuple):
    """The value of one window, run, rest or entity. It is shown with a `noun` after it, or by `name`."""

    days: Sequence[int]
    value: int
    allowance: Allowance
    units: int
    noun: str = ""
    name: str = ""
    is_total: bool = False

    def finding(self) -> Finding:
        value, allowance = self.value, self.allowance
        detail = (self.name and f"{self.name} is ") + allowance.remark(value, self.noun)
        miss = allowance.miss(value) if self.is_total else None
        return Finding(self.days, self.units, detail, miss, short=not allowance.over(value))


def judged_by(
    machine: Machine,
    judge: Callable[[Sequence[int]], Iterable[Judged]],
    ranges: Sequence[Range] | None = None,
    dominance: tuple[Dominance, ...] = (),
) -> Lowered:
    """`judge(duties)` gives every value that the machine weighs on a line."""

    def describe(duties: Sequence[int], _: Charges) -> list[Finding]:
        return [one.finding() for one in judge(duties) if one.units]

    def read(duties: Sequence[int]) -> Iterator[Reading]:
        for days, value, allowance, _, noun, name, _ in judge(duties):
            low = None if allowance.or_none and not value else allowance.low
            yield Reading(days, value, low, allowance.high, allowance.time, noun or name)

    return Lowered(machine, describe, ranges, dominance, read)
