"""Reading and scoring a roster, and setting one up to be repaired."""

from __future__ import annotations

from datetime import date
from pathlib import Path

from attrs import evolve

from rosterdsl.api.views import ProblemViews
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.formats import rosters
from rosterdsl.model.diagnostics import NOWHERE, Position
from rosterdsl.model.problem import Problem, Repair
from rosterdsl.model.result import Report
from rosterdsl.model.roster import Roster
from rosterdsl.rotation import any_problem


def read_roster(path: str | Path, problem: Problem, *, staff_may_differ: bool = False) -> Roster:
    """From CSV, a workbook, JSON, HTML, or the solution file of a benchmark or of another solver.

    With `staff_may_differ`, newcomers have only days off and leavers are passed over.
    """
    return evolve(
        rosters.read_roster(path, problem, staff_may_differ=staff_may_differ), views=ProblemViews(problem)
    )


def score(problem: Problem, roster: Roster) -> Report:
    """Takes any roster over the problem's period, and lists each breach with its rule, people and dates."""
    return evolve(any_problem.score(problem, roster), views=ProblemViews(problem))


def repairing(
    problem: Problem,
    published: Roster | None,
    freeze_until: date | None = None,
    fewest_changes: bool = False,
    change_cost: int | None = None,
    at: Position = NOWHERE,
) -> Problem:
    """Raises ValueError for a frozen date outside the period, or for no roster to stay close to."""
    repair, period = problem.repair, problem.period
    if published:
        if published.start != period.first or any(
            len(line) != period.length for line in published.lines.values()
        ):
            raise ValueError(f"the published roster is not for {period.first} to {period.last}")
        problem = with_leave_of(problem, published, at)
        repair = evolve(repair, published=published, at=at) if repair else Repair(published, at=at)
    elif not (fewest_changes or freeze_until or change_cost is not None):
        return problem
    if repair is None:
        raise ValueError("a freeze, fewest changes and a cost of change need a published roster")
    if freeze_until and not -1 <= (freeze_until - period.first).days < period.length:
        raise ValueError(f"{freeze_until} is outside the period, {period.first} to {period.last}")
    cost = repair.change_cost if change_cost is None else change_cost
    frozen, fewest = freeze_until or repair.freeze_until, fewest_changes or repair.fewest_changes
    return evolve(
        problem, repair=evolve(repair, freeze_until=frozen, change_cost=cost, fewest_changes=fewest)
    )
