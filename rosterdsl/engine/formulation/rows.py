"""Rows: whole-number sums over people's cells, and what their values cost.

Most rows have a convex cost of their own, a sum of *hinges*. The rest belong to a *group*, whose excess is
the largest of its upper rows, plus the largest of its lower rows if it has any, less a threshold. If the
group is *summed*, the sum of its rows that are above 0 takes the place of the largest.
"""

from __future__ import annotations

import math
from typing import Annotated, NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Flags3, Floats, Floats2, Ints, Layout
from rosterdsl.engine.native.kernels import inner, kernel

LINEAR, FLAT, SQUARED = range(3)

# A hinge costs `weight * max(0, side * (activity - at))`. An infinite weight makes it, or a group, hard.
HINGE = np.dtype([("side", "f8"), ("at", "f8"), ("weight", "f8")])
# A group's upper rows are `first` up to `middle`, and its lower rows go on to `end`. Its rows are
# multiples of `grain`.
GROUP = np.dtype(
    [(name, "i8") for name in ("first", "middle", "end", "shape")]
    + [(name, "f8") for name in ("threshold", "unit", "weight", "grain", "summed")]
)
Records = np.ndarray[tuple[int], np.dtype[np.void]]


class Rows(NamedTuple):
    choices: int
    tallies: int
    start: Ints  # [cell]: its first entry; all of a person's cells come before the next person's
    row: Ints  # [entry]
    amount: Floats  # [entry]
    base: Floats  # [row]: its activity before any line
    scale: Floats  # [row]: what one shift typically adds
    grain: Floats  # [row]: lines add only multiples of this
    owner: Ints  # [row]: the one person in it, or -1
    first_hinge: Ints  # [row]
    hinges: Annotated[Records, Layout(HINGE)]
    group_of: Ints  # [row]; -1 for none
    groups: Annotated[Records, Layout(GROUP)]


@inner
def row_penalty(rows: Rows, row: int, activity: float) -> tuple[float, float]:
    """A row's cost, and by about how many shifts it breaks a hard rule."""
    soft = hard = 0.0
    for index in range(rows.first_hinge[row], rows.first_hinge[row + 1]):
        hinge = rows.hinges[index]
        excess = hinge["side"] * (activity - hinge["at"])
        if excess > 0.0:
            if hinge["weight"] == INF:
                hard += max(1.0, excess / rows.scale[row])
            else:
                soft += hinge["weight"] * excess
    return soft, hard


@inner
def _largest(activity: Floats, first: int, end: int) -> float:
    largest = -INF if end > first else 0.0
    for row in range(first, end):
        largest = max(largest, activity[row])
    return largest


@inner
def _excess_penalty(rows: Rows, number: int, largest: float) -> tuple[float, float]:
    group = rows.groups[number]
    excess = largest - group["threshold"]
    if excess <= 0.0:
        return 0.0, 0.0
    if group["weight"] == INF:
        return 0.0, max(1.0, excess / rows.scale[group["first"]])
    units = float(math.ceil(excess / group["unit"]))
    if group["shape"] == FLAT:
        units = 1.0
    elif group["shape"] == SQUARED:
        units *= units
    return group["weight"] * units, 0.0


@inner
def group_penalty(rows: Rows, number: int, activity: Floats) -> tuple[float, float]:
    group = rows.groups[number]
    if group["summed"] != 0.0:
        total = 0.0
        for row in range(group["first"], group["end"]):
            total += max(0.0, activity[row])
        return _excess_penalty(rows, number, total)
    lower = _largest(activity, group["middle"], group["end"])
    return _excess_penalty(rows, number, _largest(activity, group["first"], group["middle"]) + lower)


@kernel
def row_costs(rows: Rows, row: int, grain: float, costs: Floats) -> None:
    """What a row, or a group of that row alone, costs at each step from its base."""
    for steps in range(len(costs)):
        activity = rows.base[row] + grain * steps
        soft, hard = row_penalty(rows, row, activity)
        if rows.group_of[row] >= 0:
            soft, hard = _excess_penalty(rows, rows.group_of[row], activity)
        costs[steps] = INF if hard else soft


def keep_rows(rows: Rows, kept: Flags) -> Rows:
    renumbered = np.concatenate(([0], np.cumsum(kept))).astype(np.int32)
    entries, hinge_counts = kept[rows.row], np.diff(rows.first_hinge)
    kept_groups = kept[rows.groups["first"]]
    groups = rows.groups[kept_groups]
    for edge in ("first", "middle", "end"):
        groups[edge] = renumbered[groups[edge]]
    return rows._replace(
        start=np.concatenate(([0], np.cumsum(entries))).astype(np.int32)[rows.start],
        row=renumbered[rows.row[entries]],
        amount=rows.amount[entries],
        base=rows.base[kept],
        scale=rows.scale[kept],
        grain=rows.grain[kept],
        owner=rows.owner[kept],
        first_hinge=np.concatenate(([0], np.cumsum(hinge_counts[kept]))).astype(np.int32),
        hinges=rows.hinges[np.repeat(kept, hinge_counts)],
        group_of=np.append(np.cumsum(kept_groups) - 1, -1).astype(np.int32)[rows.group_of[kept]],
        groups=groups,
    )


def activity_range(rows: Rows, allowed: Flags, most_tallied: Floats) -> tuple[Floats, Floats]:
    """Limits that each row's activity cannot pass, taking each person's days one by one."""
    least, most = rows.base.copy(), rows.base.copy()
    _add_extremes(rows, allowed, most_tallied, least, most, np.zeros((2, len(least))))
    return least, most


@kernel
def _add_extremes(
    rows: Rows, allowed: Flags3, most_tallied: Floats2, least: Floats, most: Floats, today: Floats2
) -> None:
    cell = 0
    for person in range(allowed.shape[0]):
        for day in range(allowed.shape[1]):
            for choice in range(rows.choices):
                if allowed[person, day, choice]:
                    for entry in range(rows.start[cell + choice], rows.start[cell + choice + 1]):
                        row = rows.row[entry]
                        today[0, row] = min(today[0, row], rows.amount[entry])
                        today[1, row] = max(today[1, row], rows.amount[entry])
            for entry in range(rows.start[cell], rows.start[cell + rows.choices]):
                row = rows.row[entry]
                least[row] += today[0, row]
                most[row] += today[1, row]
                today[0, row] = today[1, row] = 0.0
            cell += rows.choices
        for t in range(rows.tallies):
            for entry in range(rows.start[cell], rows.start[cell + 1]):
                least[rows.row[entry]] += min(0.0, rows.amount[entry] * most_tallied[person, t])
                most[rows.row[entry]] += max(0.0, rows.amount[entry] * most_tallied[person, t])
            cell += 1
