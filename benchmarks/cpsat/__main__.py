"""`python -m benchmarks.cpsat INSTANCE ROSTER.csv SECONDS` answers as `rosterdsl solve --json` does."""

from __future__ import annotations

import json
import math
import sys
from importlib import import_module
from pathlib import Path

from ortools.sat.python import cp_model

from benchmarks.cpsat.model import RosterModel

MODELS = {".xml": "inrc2010", ".txt": "curtois", ".rules": "wards"}
STATUS = {"OPTIMAL": "optimal", "FEASIBLE": "feasible", "INFEASIBLE": "infeasible", "UNKNOWN": "unknown"}


def whole(bound: float) -> int:
    return max(0, math.ceil(bound - 1e-6))


class Tracer(cp_model.CpSolverSolutionCallback):
    def __init__(self, spent: float) -> None:
        super().__init__()
        self.spent = spent
        self.trace: list[dict[str, float]] = []

    def on_solution_callback(self) -> None:
        cost, bound = round(self.objective_value), whole(self.best_objective_bound)
        self.trace.append({"seconds": self.spent + self.wall_time, "cost": cost, "bound": bound})


def hint_any_roster(model: RosterModel, seconds: float) -> float:
    """Looks for a first roster without the relaxation, for the search to start from. Gives the time taken.

    On wards the relaxation is slow, and a search that waits for it has no roster to improve.
    """
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.stop_after_first_solution = True
    if solver.solve(model.cp) in (cp_model.FEASIBLE, cp_model.OPTIMAL):
        for index, value in enumerate(solver.response_proto.solution):
            model.cp.add_hint(model.cp.get_int_var_from_proto_index(index), value)
    return solver.wall_time


def main(instance: Path, roster: Path, seconds: float) -> None:
    model: RosterModel = import_module(f"benchmarks.cpsat.{MODELS[instance.suffix]}").build(instance)
    model.minimise_costs()
    spent = hint_any_roster(model, seconds / 2) if instance.suffix == ".rules" else 0.0
    solver, tracer = cp_model.CpSolver(), Tracer(spent)
    solver.parameters.max_time_in_seconds = max(
        seconds - spent, 0
    )  # building the model is not held against it
    # One worker has the full relaxation, which proofs need here; the other runs neighbourhood searches.
    solver.parameters.num_workers = 2
    solver.parameters.subsolvers.append("max_lp")
    status = STATUS[solver.status_name(solver.solve(model.cp, tracer))]
    found = status in ("optimal", "feasible")
    if found:
        model.write(roster, solver)
    answer = {
        "status": status,
        "cost": round(solver.objective_value) if found else None,
        "bound": None if status == "infeasible" else whole(solver.best_objective_bound),
        "seconds": spent + solver.wall_time,
        "trace": tracer.trace,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3]))
