"""An integer programme with named variables and rows, all of whose figures are whole numbers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from rosterdsl.model.diagnostics import NOWHERE, mistake

MOST_VARIABLES = 2_000_000
CONSTANT = 0  # a variable fixed at 1, since readers of MPS disagree about an objective's constant


class Linear(NamedTuple):
    """Amounts by variable, and the least and the most that their sum can be on any roster."""

    amounts: dict[int, int]
    least: int
    most: int


ONE = Linear({CONSTANT: 1}, 1, 1)


def combined(parts: Iterable[tuple[int, Linear]]) -> Linear:
    amounts, least, most = dict[int, int](), 0, 0
    for factor, part in parts:
        for variable, amount in part.amounts.items():
            amounts[variable] = amounts.get(variable, 0) + factor * amount
        low, high = sorted((factor * part.least, factor * part.most))
        least, most = least + low, most + high
    return Linear(amounts, least, most)


class Variable(NamedTuple):
    """Even one that is not `whole` can be a whole number in every best solution."""

    name: str
    low: int
    high: int
    whole: bool


class Row(NamedTuple):
    name: str
    amounts: dict[int, int]
    low: float
    high: float


class IntegerProgramme:
    def __init__(self) -> None:
        self.variables, self.rows = [Variable("constant", 1, 1, False)], list[Row]()
        self.cost = Counter[int]()
        self._uses = Counter[str]()

    def variable(self, name: str, high: int = 1, whole: bool = False, low: int = 0) -> Linear:
        if len(self.variables) >= MOST_VARIABLES:
            message = f"the model would have more than {MOST_VARIABLES:,} variables"
            raise mistake("model-too-large", message, NOWHERE, "export a shorter period")
        self.variables.append(Variable(self._unique(name), low, high, whole))
        return Linear({len(self.variables) - 1: 1}, low, high)

    def require(self, name: str, parts: Iterable[tuple[int, Linear]], sense: Literal["<=", "="]) -> None:
        """Compares the sum with 0."""
        amounts = {variable: amount for variable, amount in combined(parts).amounts.items() if amount}
        limit = -amounts.pop(CONSTANT, 0)
        if not amounts:
            if limit == 0 or (sense == "<=" and limit > 0):
                return
            amounts, limit = {CONSTANT: 1}, 0  # it can never hold, and a row cannot be empty
        self.rows.append(Row(self._unique(name), amounts, limit if sense == "=" else -math.inf, limit))

    def charge(self, weight: int, units: Linear) -> None:
        for variable, amount in units.amounts.items():
            self.cost[variable] += weight * amount

    def _unique(self, name: str) -> str:
        self._uses[name] += 1
        return name if self._uses[name] == 1 else f"{name}.{self._uses[name]}"
