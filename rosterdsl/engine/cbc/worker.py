"""The process that holds CBC. It answers pickled jobs from standard input, and ends when that closes."""

from __future__ import annotations

import logging
import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import Any

import numpy as np

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.cbc.jobs import UNBOUNDED, Job, Reply


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints from C
    jobs, logged = SimpleQueue[Job](), list[logging.LogRecord]()
    keep: Any = logged.append  # python-mip only logs why CBC did not load
    logging.getLogger("mip.cbc").addFilter(keep)
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    while True:
        job = jobs.get()
        try:
            reply: Reply | str = _solve(job)
        except Exception as error:
            reply = (logged[0].getMessage().partition("\t")[2].strip() if logged else "") or repr(error)
        pickle.dump(reply, replies)
        replies.flush()


def _listen(jobs: SimpleQueue[Job]) -> None:
    """Also while CBC is at work, so that it does not outlive a caller that was killed."""
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _solve(job: Job) -> Reply:
    import mip

    model: Any = mip.Model(solver_name=mip.CBC)
    model.verbose, model.preprocess, model.seed, model.max_mip_gap = 0, 0, job.seed, 0.0
    whole = np.zeros(len(job.cost), bool) if job.whole is None else job.whole
    names = job.writing.columns if job.writing else [""] * len(job.cost)
    variables = [
        model.add_var(name, low, high, cost, mip.INTEGER if is_whole else mip.CONTINUOUS)
        for name, low, high, cost, is_whole in zip(names, job.low, job.high, job.cost, whole, strict=True)
    ]
    rows = []  # for each constraint
    for row, (low, high) in enumerate(zip(job.row_low.tolist(), job.row_high.tolist(), strict=True)):
        entries = slice(job.start[row], job.start[row + 1])
        terms = [variables[column] for column in job.column[entries].tolist()], job.amount[entries].tolist()
        if not terms[0] and not low <= 0 <= high:
            return Reply("infeasible")
        for sense, limit in [("=", low)] if low == high else [(">", low), ("<", high)]:
            if terms[0] and abs(limit) < UNBOUNDED:
                model.add_constr(
                    mip.LinExpr(*terms, const=-limit, sense=sense),
                    job.writing.rows[row] if job.writing else "",
                )
                rows.append(row)
    if job.writing:
        model.write(job.writing.path)
        return Reply("unknown")
    if job.cutoff < INF:
        model.cutoff = job.cutoff
    status = model.optimize(max_nodes=job.nodes, max_seconds=job.seconds, relax=job.whole is None).name
    if status not in ("OPTIMAL", "FEASIBLE"):
        return Reply("infeasible" if status in ("INFEASIBLE", "INT_INFEASIBLE") else "unknown")
    values = np.array([variable.x for variable in variables])
    if status == "FEASIBLE":
        return Reply("feasible", values, min(model.objective_bound, model.objective_value))
    duals = np.zeros(len(job.row_low))
    if job.whole is None:
        np.add.at(duals, np.array(rows, int), [constraint.pi for constraint in model.constrs])
    return Reply("optimal", values, model.objective_value, duals)


if __name__ == "__main__":
    serve()
