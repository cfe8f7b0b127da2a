"""The model that `rosterdsl translate` writes for other solvers, given to CP-SAT."""

from __future__ import annotations

import math
from pathlib import Path

from ortools.sat.python import cp_model

from benchmarks.cpsat.model import RosterModel
from rosterdsl.export.formulation import integer_programme
from rosterdsl.model.problem import Problem


class ExportedModel(RosterModel):
    def write(self, path: Path, solver: cp_model.CpSolver) -> None:
        """As a solver's solution file, which `rosterdsl score` reads."""
        values = zip(self.cp.proto.variables, solver.response_proto.solution, strict=True)
        path.write_text("".join(f"{variable.name} 1\n" for variable, value in values if value == 1))


def exported_model(problem: Problem) -> RosterModel:
    programme, model = integer_programme(problem), ExportedModel(problem.period.first, problem.period.length)
    variables = [model.cp.new_int_var(low, high, name) for name, low, high, _ in programme.variables]
    for row in programme.rows:
        total = cp_model.LinearExpr.weighted_sum([variables[n] for n in row.amounts], [*row.amounts.values()])
        model.cp.add_linear_constraint(total, cp_model.INT_MIN if row.low == -math.inf else row.low, row.high)
    model.costs = [(variables[number], weight) for number, weight in programme.cost.items() if weight]
    return model
