"""What the master and the heuristics ask of pricing, whichever method does it."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from rosterdsl.engine.arrays import INF, Flags, Floats, Ints, Lines
from rosterdsl.engine.pricing.arc_fixing import ArcFixing


class Priced(NamedTuple):
    """No line of a person is below `least`. `lines` has the best that were found, at `prices`."""

    least: Floats
    lines: Lines
    prices: Floats

    @property
    def found(self) -> Flags:
        return self.prices < INF


class Pricing(Protocol):
    graphs: ArcFixing
    work: Floats  # [person]: of a quick pricing
    to_beat: Lines | None  # [person]: where to write a good line, if it can start from one

    def price(self, people: Ints, allowed: Flags, duals: Floats, slack: float = 0.0) -> Priced:
        """It may stop once each person's `least` is within `slack` of their line's price."""

    def keep_below(self, duals: Floats, ceilings: Floats) -> None:
        """Lines above their person's ceiling at these duals may be left out."""
