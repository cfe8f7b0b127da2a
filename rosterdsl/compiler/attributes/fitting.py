"""Finds the limits that charge given costs, if a minimum and a maximum can."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import isqrt
from operator import itemgetter

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.model.measures import Shape

MOST_UNITS_TRIED = 200
Point = tuple[int, int]  # a value and its cost


def fitted(values: range, costs: Sequence[int], like: Allowance) -> list[Allowance] | None:
    """One or two allowances whose units add up to the cost of every value. `like` suggests their form."""
    points = list(zip(values, costs, strict=True))
    if not any(costs):
        return [Allowance(None, values[-1])]
    if 0 in costs:
        turn = costs.index(0)
        falling, rising = points[: turn + 1], points[turn:]
    else:
        falling, rising = ([], points) if costs[0] <= costs[-1] else (points, [])
    found = []
    for sign, side in ((-1, falling[::-1]), (1, rising)):
        if any(cost for _, cost in side):
            cap = next(_caps([(sign * value, cost) for value, cost in side], values.step, like), None)
            if cap is None or cap.high is None:
                return None
            found.append(cap if sign > 0 else evolve(cap, low=-cap.high, high=None))
    if len(found) == 2 and (found[0].unit, found[0].shape) == (found[1].unit, found[1].shape):
        found = [evolve(found[0], high=found[1].high)]
    is_exact = all(sum(one.units(value) for one in found) == cost for value, cost in points)
    return found if is_exact else None


def _caps(points: Sequence[Point], grain: int, like: Allowance) -> Iterator[Allowance]:
    """Maxima that give these costs, each as low as it can be."""
    levels = (list(level) for _, level in groupby(points, itemgetter(1)))
    ends = [point for level in levels for point in (level[0], level[-1])]
    shapes: tuple[Shape, ...] = (like.shape, "linear", "flat", "squared")
    for shape in dict.fromkeys(shapes):
        steps = [(value, isqrt(cost) if shape == "squared" else cost) for value, cost in ends]
        for unit in (like.unit,) if shape == "flat" else _units(steps, grain, like.unit):
            if shape == "flat":
                high = max((value for value, cost in ends if not cost), default=ends[0][0] - 1)
            else:
                high = max(value - units * unit for value, units in steps)
            cap = Allowance(None, high, shape=shape, unit=unit)
            if all(cap.over(value) == cost for value, cost in ends):
                yield cap


def _units(steps: Sequence[Point], grain: int, usual: int) -> list[int]:
    """Likely lengths of a step. Multiples of the grain come first, as they make the tightest rows."""
    charged = [step for step in steps if step[1]]
    if charged[0][1] == charged[-1][1] == 1 and charged[-1][0] > charged[0][0]:
        return [usual]  # one long step is better said as flat
    length, count = charged[-1][0] - charged[0][0] + grain, charged[-1][1] - charged[0][1] + 1
    if count < 1:
        return []
    least, most = max(1, length // count), (length + grain) // max(1, count - 2)
    multiples = range(-(-least // grain) * grain, most + 1, grain)
    others = range(max(1, (length - grain) // count), most + 1)
    return [usual, *multiples[:MOST_UNITS_TRIED], *others[:MOST_UNITS_TRIED]]
