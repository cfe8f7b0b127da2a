"""What a worker is asked to do. The engine is imported only where a task runs."""

from __future__ import annotations

import time
from typing import Any

from attrs import evolve

from rosterdsl.cluster.tickets import Ticket
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Result
from rosterdsl.solving.cores import default_threads

POLL_SECONDS = 0.1

Answer = Result | BaseException


def with_settings(problem: Problem, **settings: Any) -> Problem:
    """The settings that are given take the place of the problem's own, and so travel with it."""
    given = {name: value for name, value in settings.items() if value is not None}
    return evolve(problem, settings=evolve(problem.settings, **given))


def solve_problem(problem: Problem) -> Result:
    from rosterdsl.solving.solve import solve

    return solve(problem)


def sharing_cores(problem: Problem, searches: int) -> Problem:
    """Its threads are a fair part of this machine's, unless the problem says how many."""
    return with_settings(problem, threads=problem.settings.threads or default_threads(searches))


def solve_on_worker(problem: Problem, batch_size: int) -> Result:
    return solve_problem(sharing_cores(problem, min(batch_size, sum(_slots_on_this_machine()))))


def begin_search(ticket: Ticket, problem: Problem, seconds: float, start: list[list[int]] | None) -> None:
    """The seconds count from before the engine is imported."""
    deadline = time.monotonic() + seconds
    from rosterdsl.cluster.seat import take_seat

    take_seat(ticket, sharing_cores(problem, len(_slots_on_this_machine())), deadline, start)


def _slots_on_this_machine() -> list[int]:
    """For each Dask worker at this one's address, the number of tasks that it runs at once."""
    from distributed import get_worker
    from distributed.comm.addressing import get_address_host
    from distributed.utils import sync

    worker = get_worker()
    slots = sync(worker.loop, worker.scheduler.ncores)
    here = get_address_host(worker.address)
    return [count for address, count in slots.items() if get_address_host(address) == here] or [1]
