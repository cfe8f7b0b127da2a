"""A programme in bounded whole numbers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from attrs import Factory, define
from numpy.typing import ArrayLike

from rosterdsl.engine.rings.wheels import Whole


class Constraint(NamedTuple):
    columns: Whole
    amounts: Whole
    low: float
    high: float


@define
class Programme:
    """Each variable is a whole number from 0 to its `most`. The `leading` ones are branched on first."""

    cost: list[int] = Factory(list)
    most: list[int] = Factory(list)
    rows: list[Constraint] = Factory(list)
    leading: list[int] = Factory(list)

    def variable(self, cost: int, most: int) -> int:
        self.cost.append(cost)
        self.most.append(most)
        return len(self.cost) - 1

    def add(self, dense: ArrayLike, low: float, high: float, others: dict[int, int] | None = None) -> None:
        """`dense` has an amount for each of the first variables."""
        first, others = np.asarray(dense, np.int64), others or {}
        columns = first.nonzero()[0]
        extra = np.array([list(others), list(others.values())], np.int64)
        self.rows.append(
            Constraint(np.append(columns, extra[0]), np.append(first[columns], extra[1]), low, high)
        )

    def holds(self, values: Whole) -> bool:
        return all(row.low <= row.amounts @ values[row.columns] <= row.high for row in self.rows)


class Verdict(NamedTuple):
    """The best solution found, and a cost that none is below; infinite if there is no solution."""

    values: Whole | None
    bound: float
