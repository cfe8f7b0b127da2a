"""Assignment variables, and soft rules as clauses with a priced way out."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

from ortools.sat.python import cp_model
from ortools.sat.python import cp_model_helper as cmh

Literal = cmh.Literal


class RosterModel:
    """A weight of None makes a rule hard."""

    def __init__(self, start: date, days: int) -> None:
        self.cp = cp_model.CpModel()
        self.start, self.days = start, days
        self.on: dict[str, list[dict[str, cp_model.IntVar]]] = {}
        self.costs: list[tuple[cp_model.LinearExprT, int]] = []

    def add_person(self, person: str, shifts: Sequence[Sequence[str]]) -> list[Literal]:
        """Takes the shifts open to the person on each day, and gives a literal for each day worked."""
        self.on[person] = [{shift: self.cp.new_bool_var("") for shift in today} for today in shifts]
        works: list[Literal] = [self.cp.new_bool_var("") for _ in shifts]
        for today, worked in zip(self.on[person], works, strict=True):
            self.cp.add_exactly_one([*today.values(), ~worked])
        return works

    def staff_on(self, day: int, shift: str) -> list[Literal]:
        return [line[day][shift] for line in self.on.values() if shift in line[day]]

    def any_of(self, literals: Sequence[Literal]) -> Literal:
        some = self.cp.new_bool_var("")
        self.cp.add_bool_or([*literals, ~some])
        for literal in literals:
            self.cp.add_implication(literal, some)
        return some

    def avoid(self, weight: int | None, *ways: Sequence[Literal]) -> None:
        """Pay once if all the literals of any of these ways hold."""
        excuse = []
        if weight is not None:
            excuse.append(self.cp.new_bool_var(""))
            self.costs.append((excuse[0], weight))
        for way in ways:
            self.cp.add_bool_or([*(~literal for literal in way), *excuse])

    def longest_run(self, days: Sequence[Literal], most: int, weight: int | None) -> None:
        for first in range(len(days) - most):
            self.avoid(weight, days[first : first + most + 1])

    def shortest_run(self, days: Sequence[Literal], least: int, weight: int | None, closed: bool) -> None:
        for length in range(1, least):
            for first in range(len(days) - length + 1):
                sides = [~days[day] for day in (first - 1, first + length) if 0 <= day < len(days)]
                if closed or len(sides) == 2:
                    self.avoid(weight and weight * (least - length), [*days[first : first + length], *sides])

    def slack(self, most: int, weight: int) -> cp_model.IntVar:
        units = self.cp.new_int_var(0, max(most, 0), "")
        self.costs.append((units, weight))
        return units

    def write(self, path: Path, solver: cp_model.CpSolver) -> None:
        with path.open("w", newline="") as file:
            grid = csv.writer(file)
            grid.writerow(["staff", *(self.start + timedelta(day) for day in range(self.days))])
            for person, line in self.on.items():
                worked = (
                    [shift for shift, on in today.items() if solver.boolean_value(on)] for today in line
                )
                grid.writerow([person, *("".join(shifts) for shifts in worked)])

    def minimise_costs(self) -> None:
        self.cp.minimize(cp_model.LinearExpr.weighted_sum(*zip(*self.costs or [(0, 0)], strict=True)))


def total(literals: Sequence[Literal]) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.sum(list(literals))
