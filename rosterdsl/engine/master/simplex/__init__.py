"""A linear programme that is changed and read in bulk: in Clp itself, or failing that through `mip.Model`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rosterdsl.engine.cbc.jobs import UNBOUNDED
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.master.simplex.clp import ClpLp, Optimum, load_clp

if TYPE_CHECKING:
    from rosterdsl.engine.master.simplex.modelled import ModelledLp

__all__ = ["UNBOUNDED", "Lp", "Optimum"]


def Lp(clock: Clock) -> ClpLp | ModelledLp:  # noqa: N802
    if not isinstance(library := load_clp(), Exception):
        return ClpLp(library, clock)
    from rosterdsl.engine.master.simplex.modelled import ModelledLp

    return ModelledLp(library, clock)
