"""How a search shares its work, and a switch for each of its parts. None of it can change what is proven."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, Literal

from attrs import evolve, frozen

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import SECOND
from rosterdsl.engine.formulation.instance import Instance

# What a dive settles first: who works on which days, the shifts that are worked least, or whole lines.
Order = Literal["work", "scarce", "lines"]


@frozen
class Tuning:
    """The defaults suit pricing that is one exact pass. Work is in the clock's units."""

    # Shares of a thread's work, before what each has lately gained is counted.
    annealing: float = 0.3
    auctions: float = 3.0
    dives: float = 1.0
    rebuilding: float = 3.0
    levelling: float = 5.0
    tree: float = 0.6
    proving: float = 3.0  # the tree's share in a thread that proves

    day_bound: bool = True
    arc_fixing: bool = True
    restarts: bool = True
    rough_root: bool = True  # a quick root waits for its linear programme until dives have tried
    loose_root: bool = False  # a slow root is first solved with all sums as rows

    slow_root: float = INF  # past this, dives go ahead of the root, and a wide gap is left to heuristics
    longest_roots: tuple[float, float] = (INF, INF)  # with all sums, and then with fewer
    first_auction: int = 33  # rounds
    before_auctions: float = 0.3 * SECOND  # an easy problem is over by then
    auction_growth: int = 3
    dive_orders: tuple[Order, ...] = ("work", "work", "lines")
    rebuilding_orders: tuple[Order, ...] = ("work",)
    rebuilding_patience: float = INF  # times the work that a part should take
    patience: float = 3 * SECOND  # of the first dive; each has twice that of the last
    goes_by_gap: bool = False  # gains and temperatures are measured against the gap


LABELS = Tuning(
    annealing=0.4,
    auctions=1.0,
    rebuilding=2.0,
    restarts=False,
    rough_root=False,
    loose_root=True,
    slow_root=1.9 * SECOND,
    longest_roots=(2 * SECOND, 6 * SECOND),
    first_auction=25,
    auction_growth=2,
    dive_orders=("lines", "work", "lines", "scarce", "lines"),
    rebuilding_orders=("lines", "work", "lines", "work", "lines"),
    rebuilding_patience=2.0,
    goes_by_gap=True,
)


def tuning_for(instance: Instance, without: Collection[str] = ()) -> Tuning:
    """`without` names shares and switches to turn off."""
    off: dict[str, Any] = dict.fromkeys(without, False)
    return evolve(LABELS if instance.labelled else Tuning(), **off)
