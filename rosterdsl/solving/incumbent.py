"""The best roster so far, level by level, and what has been proven about each level."""

from __future__ import annotations

from collections.abc import Sequence
from operator import le

from rosterdsl.model.result import PriorityCost, Result, Status
from rosterdsl.model.roster import Roster
from rosterdsl.solving.levels import Level
from rosterdsl.solving.running import Choices
from rosterdsl.solving.solvers import Solver


class Incumbent:
    """A level's bound holds among the rosters that are no worse than this one at each level before it."""

    def __init__(self, solver: Solver, levels: Sequence[Level]) -> None:
        self._solver, self.levels = solver, levels
        self.choices: Choices | None = None
        self.costs: tuple[int, ...] = ()
        self.is_infeasible = False
        self._roster: Roster | None = None
        self._bounds: list[dict[tuple[int, ...], int]] = [{} for _ in levels]  # by the earlier costs allowed

    def offer(self, choices: Choices, cost: int | None = None) -> bool:
        """Of a roster that keeps the hard rules. `cost` saves scoring the only level."""
        scores = (self._solver.cost(level.rules, choices) or 0 for level in self.levels)
        costs = tuple(scores) if cost is None else (cost,)
        if is_better := self.choices is None or costs < self.costs:
            self.choices, self.costs, self._roster = choices, costs, None
        return is_better

    def prove(self, number: int, premise: tuple[int, ...], bound: int) -> None:
        self._bounds[number][premise] = max(bound, self._bounds[number].get(premise, 0))

    def bound(self, number: int) -> int:
        found = self._bounds[number].items()
        return max((bound for premise, bound in found if all(map(le, self.costs, premise))), default=0)

    def is_proven(self, number: int) -> bool:
        return self.bound(number) >= self.costs[number]

    def check(self) -> None:
        if self.costs and (self.is_infeasible or any(self.bound(n) > c for n, c in enumerate(self.costs))):
            raise RuntimeError(f"a bug in rosterdsl: a roster costs {self.costs}, which is below its bound")

    def bound_on_sum(self, strictly: bool = True) -> int:
        """On the cost of the roster that is best level by level; if not `strictly`, of any roster.

        Either a roster is no worse at a level, and the later bounds hold, or it pays at least a step more.
        """
        numbers, total = [n for n, level in enumerate(self.levels) if level.is_cost], 0
        if self.choices is None:
            return sum(map(self.bound, numbers))
        for number in reversed(numbers):
            total += self.bound(number)
            if not (strictly and all(map(self.is_proven, range(number)))):
                total = int(min(total, self.levels[number].cost_above(self.costs[number])))
        return total

    @property
    def may_trade(self) -> bool:
        """Whether the later levels cost so much that giving way at one might lower the plain sum."""
        costs = self.costs
        return any(sum(costs[n:]) > self.levels[n].cost_above(cost) for n, cost in enumerate(costs))

    def result(self) -> Result:
        """`optimal` only if every level is proven."""
        if self.choices is None:
            if self.is_infeasible:
                return Result("infeasible", None, None, None)
            return Result("unknown", None, self.bound_on_sum(), None)
        self._roster = self._roster or self._solver.roster(self.choices)
        statuses: list[Status] = [
            "optimal" if self.is_proven(n) else "feasible" for n in range(len(self.costs))
        ]
        priced = tuple(
            PriorityCost(level.priority, self.costs[number], self.bound(number), statuses[number])
            for number, level in enumerate(self.levels)
            if level.is_cost
        )
        status: Status = "feasible" if "feasible" in statuses else "optimal"
        cost, priorities = sum(level.cost for level in priced), priced if len(priced) > 1 else ()
        return Result(status, cost, self.bound_on_sum(), self._roster, priorities=priorities)
