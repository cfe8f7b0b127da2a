"""What goes to CBC's process, and what comes back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from rosterdsl.engine.arrays import INF, Flags, Floats, Indices

UNBOUNDED = 1e30  # a limit of this size or more is none


class Writing(NamedTuple):
    """Asks for an MPS or LP file in place of a solution."""

    path: str
    columns: Sequence[str]
    rows: Sequence[str]


class Job(NamedTuple):
    """Minimises. Row n has the entries from `start[n]` up to `start[n + 1]`."""

    cost: Floats
    low: Floats
    high: Floats
    row_low: Floats
    row_high: Floats
    start: Indices
    column: Indices
    amount: Floats
    whole: Flags | None = None  # None for a linear programme, which also gives duals
    cutoff: float = INF
    nodes: int = 2**30
    seconds: float = 1e7
    seed: int = 0
    writing: Writing | None = None


class Reply(NamedTuple):
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    values: Floats | None = None
    bound: float = -INF
    duals: Floats | None = None
