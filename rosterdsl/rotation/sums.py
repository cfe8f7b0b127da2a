"""A line rule that is given by its bounds on sums alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from rosterdsl.compiler.allowance import shaped
from rosterdsl.compiler.line import no_units
from rosterdsl.compiler.program import Machine, Range


def units_of(limits: Range, value: int) -> int:
    short = 0 if limits.low is None else limits.low - value
    over = 0 if limits.high is None else value - limits.high
    return shaped(short, limits.unit, limits.shape) + shaped(over, limits.unit, limits.shape)


def machine_of(ranges: Sequence[Range], duty_of: Sequence[int]) -> Machine:
    """Each range has one form, of one person. The state holds the sums, and 0 for those that are settled."""
    choice_of = {duty: choice for choice, duty in enumerate(duty_of)}
    adding: dict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
    closing: dict[int, list[int]] = defaultdict(list)
    for number, limits in enumerate(ranges):
        terms = limits.forms[0].terms
        for term in terms:
            for day in term.days:
                adding[day].append((number, term.amounts))
        closing[max((max(term.days) for term in terms), default=0)].append(number)

    def step(state: tuple[int, ...], day: int, duty: int) -> tuple[tuple[int, ...], int]:
        sums, units = list(state), 0
        for number, amounts in adding.get(day, ()):
            sums[number] += amounts[choice_of[duty]]
        for number in closing.get(day, ()):
            units += units_of(ranges[number], sums[number])
            sums[number] = 0
        return tuple(sums), units

    def without_people(limits: Range) -> object:
        terms = tuple((term.days, term.amounts) for term in limits.forms[0].terms)
        return terms, limits.low, limits.high, limits.unit, limits.shape

    key = "sums on a ring", frozenset(enumerate(map(without_people, ranges)))
    return Machine(key, tuple(limits.forms[0].constant for limits in ranges), step, no_units)
