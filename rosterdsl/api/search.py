"""`solve`. Importing this loads the engine."""

from __future__ import annotations

import threading
from collections.abc import Callable
from datetime import date

from attrs import evolve

from rosterdsl.api.rosters import repairing
from rosterdsl.api.rows import Table, roster_from
from rosterdsl.api.views import ProblemViews
from rosterdsl.model.problem import Pricer, Problem
from rosterdsl.model.result import Progress, Result
from rosterdsl.model.roster import Roster
from rosterdsl.solving import solve as searching


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    gap: float | None = None,
    patience: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    pricer: Pricer | None = None,
    start: Roster | None = None,
    relax: bool = False,
    published: Roster | Table | None = None,
    freeze_until: date | str | None = None,
    fewest_changes: bool = False,
    on_progress: Callable[[Progress, Roster | None], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Finds the cheapest roster that it can, with a bound on how cheap any roster can be.

    It ends early once within `gap`, a share of the cost, or after `patience` seconds with no gain. Given a
    `published` roster it stays close to that, and keeps it as it is up to and including `freeze_until`.
    """
    if published is not None and not isinstance(published, Roster):
        published = roster_from(published, problem, "published", staff_may_differ=True)
    frozen = date.fromisoformat(freeze_until) if isinstance(freeze_until, str) else freeze_until
    problem = repairing(problem, published, frozen, fewest_changes)
    views = ProblemViews(problem)

    def report(progress: Progress, roster: Roster | None) -> None:
        if on_progress:
            on_progress(progress, roster and evolve(roster, views=views))

    result = searching.solve(
        problem,
        time_limit=time_limit,
        work_limit=work_limit,
        gap=gap,
        patience=patience,
        threads=threads,
        seed=seed,
        pricer=pricer,
        start=start,
        relax=relax,
        on_progress=report,
        stop=stop,
    )
    return evolve(result, roster=result.roster and evolve(result.roster, views=views), views=views)
