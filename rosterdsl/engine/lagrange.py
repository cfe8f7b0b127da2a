"""The Lagrangian of a region, and the volume algorithm that climbs it without any linear programme."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rosterdsl.engine.instance import add_line
from rosterdsl.engine.native import INF, Floats, Ints, Lines, kernel
from rosterdsl.engine.network import Network, walk
from rosterdsl.engine.pricing.pricer import Priced, Pricer
from rosterdsl.engine.region import Region
from rosterdsl.engine.relaxation import Relaxation
from rosterdsl.engine.rows import Rows
from rosterdsl.engine.tuning import T


def whole(bound: float) -> float:
    """Costs are whole numbers, so a bound can be rounded up."""
    return float(math.ceil(bound - 1e-6)) if math.isfinite(bound) else bound


class Point(NamedTuple):
    """Duals, the bound that they prove, and each leader's cheapest line at them."""

    bound: float
    duals: Floats
    priced: Priced


class Lagrangian:
    def __init__(self, relaxation: Relaxation, pricer: Pricer) -> None:
        self.relaxation, self.pricer = relaxation, pricer
        self._instance = relaxation.instance
        self.unit = float(np.median(self._instance.weights))

    def at(self, region: Region, duals: Floats, quick: bool = False) -> Point:
        priced = self.pricer.price(region.leaders, region.allowed, duals, quick)
        prices = priced.least * region.class_size[region.leaders]
        return Point(self.relaxation.bound(duals, prices, region.helper_limits), duals, priced)

    def activity(self, region: Region, priced: Priced) -> Floats:
        people = region.leaders[priced.found]
        return self.relaxation.activity(people, priced.lines[priced.found], region.class_size[people])

    def climb(
        self, region: Region, start: Point, steps: int, enough: Callable[[Point], bool], length: float
    ) -> tuple[Point, list[Priced]]:
        """Takes steps along an average of subgradients. Returns the best point, and the latest lines."""
        relaxation, best = self.relaxation, start
        average = self.activity(region, start.priced)
        recent = deque([start.priced], maxlen=int(T.volkeep))
        failures = 0
        weight = np.where(relaxation.grouped, 0.0, 1.0 / relaxation.scale)
        for count in range(steps):
            direction = relaxation.shortfall(best.duals, average) * weight
            size = math.sqrt(direction @ direction / max(1, np.count_nonzero(direction)))
            if best.bound == INF or size < 1e-9 or enough(best):
                break
            duals = relaxation.clip(best.duals + length / size * direction * weight)
            point = self.at(region, duals, quick=True)
            activity = self.activity(region, point.priced)
            recent.append(point.priced)
            average += max(T.alpha, 1 / (count + 2)) * (activity - average)
            if point.bound > best.bound:
                best, failures = point, 0
                if (relaxation.shortfall(duals, activity) * weight) @ direction > 0:
                    length *= getattr(T, "grow", 1.5)
            else:
                failures += 1
                if failures >= getattr(T, "fails", 4):
                    length, failures = length * getattr(T, "shrink", 0.7), 0
        return best, list(recent)
