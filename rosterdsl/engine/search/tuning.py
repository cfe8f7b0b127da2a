"""How a search shares its work, and a switch for each of its parts. None of it can change what is proven."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, Literal

from attrs import evolve, frozen

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import SECOND
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.search.turns import Share

# What a dive settles first: who works on which days, the shifts that are worked least, or whole lines.
Order = Literal["work", "scarce", "lines"]


@frozen
class Tuning:
    """The defaults suit pricing that is one exact pass. Work is in the clock's units."""

    annealing: Share = Share(weight=0.4, floor=0.3, hope=1.0)
    auctions: Share = Share(3.0, 0.3, 1.0)
    dives: Share = Share(3.0, 0.1, 1.0)
    rebuilding: Share = Share(3.0, 0.3, 1.0)
    levelling: Share = Share(3.0, 0.3, 1.0)
    tree: Share = Share(1.0, 0.2, 0.0)
    proving: Share = Share(3.0, 0.1, 30.0)  # the tree's share in a thread that proves

    day_bound: bool = True
    arc_fixing: bool = True
    restarts: bool = True
    rough_root: bool = True  # a quick root waits for its linear programme until dives have tried
    loose_root: bool = False  # a slow root is first solved with all sums as rows

    first_auction: int = 33  # rounds
    auction_growth: int = 3
    dive_orders: tuple[Order, ...] = ("work", "work", "lines")
    rebuilding_orders: tuple[Order, ...] = ("work",)
    rebuilding_patience: float = INF  # times the work that a part should take
    patience: float = 3 * SECOND  # of the first dive; each has twice that of the last
    goes_by_gap: bool = False  # temperatures are measured against the gap


LABELS = Tuning(
    auctions=Share(1.0, 0.3, 1.0),
    restarts=False,
    rough_root=False,
    loose_root=True,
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
