"""What a worker is asked to do. The engine is imported only where a task runs."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Result

if TYPE_CHECKING:
    from rosterdsl.engine.subtree import Subtree
    from rosterdsl.solving.solve import Exploration

POLL_SECONDS = 0.1

Answer = Result | BaseException


def solve_problem(problem: Problem) -> Result:
    from rosterdsl.solving.solve import solve

    return solve(problem)


def explore_subtrees(
    problem: Problem, subtrees: Sequence[Subtree], seconds: float, options: dict[str, Any]
) -> Exploration:
    deadline = time.monotonic() + seconds  # a worker's first task spends some of it on this import
    from rosterdsl.solving.solve import explore

    return explore(problem, subtrees, time_limit=max(deadline - time.monotonic(), 0), **options)
