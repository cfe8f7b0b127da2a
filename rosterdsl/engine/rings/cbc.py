"""CBC's branch-and-cut, for the programmes that a plain tree does not settle."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import Future, wait
from typing import Any

import numpy as np

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.rings.programme import Programme, Verdict

MOST_TRUSTED = 10**7  # with larger costs its tolerances could hide a unit
THREAD_NAME = "rosterdsl-engine"
_one_at_a_time = threading.Lock()  # it keeps state in globals


def branch_and_cut(
    programme: Programme, below: float, nodes: int, seed: int, clock: Clock, only_leading: bool = False
) -> Verdict:
    """With `only_leading` the other variables may be fractions, which gives a quick bound.

    CBC cannot be interrupted, so it has a thread of its own, which is left behind if the run ends.
    """
    future: Future[Verdict] = Future()
    copy = Programme(list(programme.cost), list(programme.most), list(programme.rows))
    whole = set(programme.leading if only_leading else range(len(programme.cost)))

    def work() -> None:
        try:
            with _one_at_a_time:
                future.set_result(_cbc(copy, whole, below, nodes, seed, clock.deadline))
        except BaseException as failure:  # raised again in the caller's thread
            future.set_exception(failure)

    threading.Thread(target=work, name=THREAD_NAME, daemon=True).start()
    while wait([future], 0.02).not_done:
        clock.spend()
    verdict = future.result()
    return verdict if max(programme.cost) <= MOST_TRUSTED else Verdict(verdict.values, 0)


def _cbc(
    programme: Programme, whole: set[int], below: float, nodes: int, seed: int, deadline: float
) -> Verdict:
    import mip

    model: Any = mip.Model(solver_name=mip.CBC)
    model.verbose, model.preprocess, model.seed, model.max_mip_gap = 0, 0, seed, 0.0
    variables = [
        model.add_var(ub=most, obj=cost, var_type=mip.INTEGER if number in whole else mip.CONTINUOUS)
        for number, (cost, most) in enumerate(zip(programme.cost, programme.most, strict=True))
    ]
    for row in programme.rows:
        if not len(row.columns):
            continue  # the relaxation has seen to it
        terms = [variables[column] for column in row.columns.tolist()], row.amounts.tolist()
        sides = [("=", row.low)] if row.low == row.high else [(">", row.low), ("<", row.high)]
        for sense, limit in sides:
            if abs(limit) < INF:
                model.add_constr(mip.LinExpr(*terms, const=-limit, sense=sense))
    if below < INF:
        model.cutoff = below - 0.5
    seconds = min(max(deadline - time.monotonic(), 0.01), 1e7)
    status = model.optimize(max_nodes=nodes, max_seconds=seconds)
    is_late = time.monotonic() > deadline - 0.01  # CBC may then call a programme infeasible that is not
    if status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE):
        return Verdict(None, 0 if is_late else below)
    values, bound = None, 0.0
    if status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        values = np.rint([variable.x for variable in variables]).astype(np.int64)
    if status == mip.OptimizationStatus.OPTIMAL and not is_late:
        bound = model.objective_value
    elif status == mip.OptimizationStatus.FEASIBLE and not is_late:
        bound = min(model.objective_bound, model.objective_value)
    bound = min(below, math.ceil(bound - 1e-4 - 1e-11 * abs(bound)))
    is_sound = values is not None and programme.holds(values) and np.dot(programme.cost, values) < below
    return Verdict(values if is_sound else None, bound)
