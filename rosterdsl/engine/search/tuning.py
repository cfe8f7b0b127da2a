"""How a search shares its work, and a switch for each of its parts. None of it can change what is proven."""

from __future__ import annotations

from attrs import frozen

from rosterdsl.engine.clock import SECOND
from rosterdsl.engine.search.turns import Share


@frozen
class Tuning:
    """A heuristic with no share is switched off. Work is in the clock's units."""

    annealing: Share | None = Share(weight=0.4, floor=0.3, hope=1.0)
    auctions: Share | None = Share(3.0, 0.05, 1.0)
    dives: Share | None = Share(3.0, 0.3, 1.0)
    rebuilding: Share | None = Share(3.0, 0.3, 1.0)
    tree: Share = Share(1.0, 0.2, 0.0)
    proving: Share = Share(3.0, 0.1, 3.0)  # the tree's, in a thread that proves
    rooting: Share = Share(3.0, 0.1, 30.0)  # the same, until the root and each level of a spread are solved
    first_roster: Share = Share(3.0, 0.1, 30.0)  # every heuristic's, until there is one
    winning_auctions: Share = Share(6.0, 1.0, 0.0)  # the last gave the best roster, so a longer one may too
    first_dive: Share = Share(6.0, 0.1, 30.0)  # it gains nothing until its end, and then the most

    day_bound: bool = True
    arc_fixing: bool = True
    rough_root: bool = True  # a quick root waits for its linear programme until dives have tried
    loose_root: bool = True  # a root that labels make slow is first solved with all resources as rows

    node_gain: float = 0.1  # of the lightest weight: what a node is credited with, since most move no bound
    node_patience: float = 1 * SECOND  # after this a node is interrupted, and the next has 30% longer
    first_dive_rounds: int = 32  # each of the next few has half as many again
    first_auction: int = 33  # rounds; each has three times those of the last
