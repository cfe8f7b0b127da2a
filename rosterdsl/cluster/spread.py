"""One hard problem on a Dask cluster, in rounds."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable
from itertools import count

from attrs import evolve

from rosterdsl.cluster.remote import Client, connect, finished, refusal
from rosterdsl.cluster.rounds import Frontier
from rosterdsl.cluster.tasks import explore_subtrees
from rosterdsl.model.problem import Pricer, Problem, Settings
from rosterdsl.model.result import Progress, Result, Statistics
from rosterdsl.model.roster import Roster

# Each round builds its tables anew, so rounds lengthen once the first has split the tree.
FIRST_ROUND, LONGEST_ROUND = 4.0, 120.0
HANDING_BACK = 0.5  # seconds kept free for the last round's answers to arrive

OnProgress = Callable[[Progress, Roster | None], None]


def solve_on_cluster(
    problem: Problem,
    scheduler: str,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    threads: int | None = None,
    seed: int | None = None,
    pricer: Pricer | None = None,
    start: Roster | None = None,
    relax: bool = False,
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """As `solve`, with `threads` for each worker. A clash is explained, or relaxed, on this machine."""
    from rosterdsl.solving.solve import DEFAULT_TIME_LIMIT, solve

    if work_limit or problem.settings.work_limit:
        raise refusal("a work limit cannot be shared out over a cluster", "give a time limit instead")
    settings = Settings(
        time_limit=time_limit or problem.settings.time_limit or DEFAULT_TIME_LIMIT,
        threads=threads,
        seed=problem.settings.seed if seed is None else seed,
        pricer=pricer,
    )
    search = _Search(problem, settings, start, on_progress, stop or threading.Event())
    with connect(scheduler) as client:
        try:
            search.run(client)
        except OSError as error:
            if search.frontier.cost is None:
                raise refusal(str(error), "see that the scheduler is running, and try again") from None
            print(f"The search ended early: {error}.", file=sys.stderr)
    result = search.result()
    if result.status != "infeasible" or search.is_over():
        return result
    explained = solve(
        problem, time_limit=search.left(), threads=threads, pricer=pricer, relax=relax, stop=stop
    )
    if explained.status != "infeasible":
        return search.result()
    return evolve(explained, statistics=search.result().statistics)


class _Search:
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        start: Roster | None,
        on_progress: OnProgress | None,
        stop: threading.Event,
    ) -> None:
        self.problem, self.settings, self.on_progress, self.stop = problem, settings, on_progress, stop
        self.frontier = Frontier(roster=start)
        self.started = time.monotonic()
        self.seeds = count(settings.seed or 0)
        self.statistics = Statistics()

    def left(self) -> float:
        return (self.settings.time_limit or 0) - (time.monotonic() - self.started)

    def is_over(self) -> bool:
        return self.stop.is_set() or self.left() <= 0

    def run(self, client: Client) -> None:
        length = FIRST_ROUND
        while self.frontier.open and not self.is_over():
            seconds = max(self.left() - HANDING_BACK, self.left() / 2)
            is_last = seconds < 1.5 * length  # a stub of a round would only build its tables
            self.round(client, seconds if is_last else length, at_most=seconds)
            if is_last and self.left() < FIRST_ROUND:
                return
            length = min(2 * length, LONGEST_ROUND)

    def round(self, client: Client, seconds: float, at_most: float) -> None:
        from distributed import KilledWorker

        shares = self.frontier.deal(sum(client.nthreads().values()) or 1)
        futures = {}
        for number, share in enumerate(shares):
            options = {
                "threads": self.settings.threads,
                "seed": next(self.seeds) % 2**31,
                "pricer": self.settings.pricer,
                "start": self.frontier.roster,
            }
            futures[
                client.submit(
                    explore_subtrees, self.problem, share.subtrees, seconds, at_most, options, pure=False
                )
            ] = number
        while futures and self.frontier.open and not self.is_over():
            for number, answer in finished(futures):
                if isinstance(answer, KilledWorker):
                    continue  # its subtrees stay open
                if isinstance(answer, BaseException):
                    raise answer
                before = self.frontier.cost
                self.frontier.absorb(shares[number], answer.result, answer.open)
                self.note(answer.result.statistics, improved=self.frontier.cost != before)

    def note(self, task: Statistics, improved: bool) -> None:
        so_far = self.statistics
        progress = Progress(time.monotonic() - self.started, self.frontier.cost, self.frontier.bound)
        self.statistics = Statistics(
            pricer=task.pricer,
            nodes=so_far.nodes + task.nodes,
            lp_solves=so_far.lp_solves + task.lp_solves,
            trace=(*so_far.trace, progress),
        )
        if self.on_progress:
            self.on_progress(progress, self.frontier.roster if improved else None)

    def result(self) -> Result:
        frontier = self.frontier
        return Result(
            frontier.status,
            frontier.cost,
            None if frontier.status == "infeasible" else frontier.bound,
            None if frontier.cost is None else frontier.roster,
            evolve(self.statistics, seconds=time.monotonic() - self.started),
        )
