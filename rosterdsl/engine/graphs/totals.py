"""The running total that a person's graph keeps in lanes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from rosterdsl.compiler.program import LineRule, Program, Term
from rosterdsl.engine.arrays import INF, Floats, Ints
from rosterdsl.engine.graphs.sum_tables import range_costs


@frozen(eq=False)
class Total:
    """Rules that bound one sum. The sum is `grain` times the total of `amounts[day, choice]`."""

    amounts: Ints
    grain: int
    rules: list[LineRule]

    @property
    def highest(self) -> int:
        return int(self.amounts.max(axis=1).sum())

    def costs(self, step: int) -> Floats:
        """What each value of the total costs."""
        sums = np.arange(self.highest + 1, dtype=np.int64) * self.grain
        costs = np.zeros(len(sums))
        for rule in self.rules:
            for limits in rule.ranges or ():
                weight = INF if rule.weight is None else rule.weight // step
                costs += range_costs(limits, sums[:, None] + limits.forms[0].constant, weight)
        return costs


class Totals:
    def __init__(self, program: Program) -> None:
        self._shape = program.days, len(program.choices)
        self._amounts: dict[object, tuple[Ints, int, int]] = {}

    def none(self) -> Total:
        return Total(np.zeros(self._shape, np.int32), 1, [])

    def widest(self, rules: Sequence[LineRule]) -> Total:
        """The sum over the whole line that has the most values, and so would enlarge a graph the most."""
        by_sum: dict[int, tuple[int, Total]] = {}
        for rule in rules:
            if rule.ranges is None or len(rule.ranges) != 1:
                continue
            limits = rule.ranges[0]
            if len(limits.forms) == 1 and not limits.forms[0].tallies:
                amounts, grain, highest = self.amounts_of(limits.forms[0].terms)
                if amounts.min() >= 0:
                    needed = min(highest, max(limits.low or 0, limits.high or 0) // grain)
                    width, total = by_sum.get(id(amounts), (0, Total(amounts, grain, [])))
                    total.rules.append(rule)
                    by_sum[id(amounts)] = max(width, needed), total
        return max(by_sum.values(), key=lambda found: found[0])[1] if by_sum else self.none()

    def amounts_of(self, terms: tuple[Term, ...]) -> tuple[Ints, int, int]:
        key = tuple((term.days, term.amounts) for term in terms)
        if key not in self._amounts:
            amounts = np.zeros(self._shape, np.int64)
            for term in terms:
                amounts[list(term.days)] += term.amounts
            grain = int(np.gcd.reduce(amounts, axis=None)) or 1
            amounts //= grain
            self._amounts[key] = amounts.astype(np.int32), grain, int(amounts.max(axis=1).sum())
        return self._amounts[key]
