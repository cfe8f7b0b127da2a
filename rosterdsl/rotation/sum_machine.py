"""A line rule that is given by its bounds on sums alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from rosterdsl.compiler.allowance import shaped
from rosterdsl.compiler.line import no_units
from rosterdsl.compiler.program import Machine, Range


def machine_of(ranges: Sequence[Range], duty_of: Sequence[int]) -> Machine:
    """The forms are of one person. The state holds their sums, and 0 for those that are settled."""
    choice_of = {duty: choice for choice, duty in enumerate(duty_of)}
    adding: dict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
    closing: dict[int, list[tuple[Range, slice]]] = defaultdict(list)
    start: list[int] = []
    for limits in ranges:
        last = max((day for form in limits.forms for term in form.terms for day in term.days), default=0)
        closing[last].append((limits, slice(len(start), len(start) + len(limits.forms))))
        for form in limits.forms:
            for term in form.terms:
                for day in term.days:
                    adding[day].append((len(start), term.amounts))
            start.append(form.constant)

    def step(state: tuple[int, ...], day: int, duty: int) -> tuple[tuple[int, ...], int]:
        sums, units = list(state), 0
        for number, amounts in adding.get(day, ()):
            sums[number] += amounts[choice_of[duty]]
        for limits, own in closing.get(day, ()):
            units += sum(shaped(excess, limits.unit, limits.shape) for excess in limits.excesses(sums[own]))
            sums[own] = [0] * len(limits.forms)
        return tuple(sums), units

    def without_people(limits: Range) -> object:
        forms = tuple(tuple((term.days, term.amounts) for term in form.terms) for form in limits.forms)
        return forms, limits.low, limits.high, limits.unit, limits.shape

    key = "sums on a ring", frozenset(enumerate(map(without_people, ranges)))  # a set keeps its hash
    return Machine(key, tuple(start), step, no_units)
