"""CBC's branch-and-cut, for the programmes that a plain tree does not settle."""

from __future__ import annotations

import math
import time

import numpy as np

from rosterdsl.engine.cbc.jobs import Job
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.rings.programme import Programme, Verdict

MOST_TRUSTED = 10**7  # with larger costs its tolerances could hide a unit


def branch_and_cut(
    programme: Programme, below: float, nodes: int, seed: int, clock: Clock, only_leading: bool = False
) -> Verdict:
    """With `only_leading` the other variables may be fractions, which gives a quick bound."""
    from rosterdsl.engine.cbc.calling import solve_by_cbc

    rows, size = programme.rows, len(programme.cost)
    job = Job(
        np.array(programme.cost, float),
        np.zeros(size),
        np.array(programme.most, float),
        np.array([row.low for row in rows], float),
        np.array([row.high for row in rows], float),
        np.cumsum([0, *(len(row.columns) for row in rows)]),
        np.concatenate([row.columns for row in rows]),
        np.concatenate([row.amounts for row in rows]).astype(float),
        whole=np.isin(np.arange(size), programme.leading) if only_leading else np.ones(size, bool),
        cutoff=below - 0.5,
        nodes=nodes,
        seconds=min(max(clock.deadline - time.monotonic(), 0.01), 1e7),
        seed=seed,
    )
    reply = solve_by_cbc(job, clock)
    is_late = time.monotonic() > clock.deadline - 0.01  # CBC may then call a programme infeasible that is not
    bound: float = 0
    if not is_late and max(programme.cost) <= MOST_TRUSTED:
        if reply.status == "infeasible":
            bound = below
        elif reply.values is not None:
            bound = min(below, math.ceil(reply.bound - 1e-4 - 1e-11 * abs(reply.bound)))
    values = None if reply.values is None else np.rint(reply.values).astype(np.int64)
    is_sound = values is not None and programme.holds(values) and np.dot(programme.cost, values) < below
    return Verdict(values if is_sound else None, bound)
