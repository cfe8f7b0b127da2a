"""The shapes among which a search chooses: all of them, or an even sample where they are too many."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import groupby

from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import Shifts
from rosterdsl.model.shapes import Shapes
from rosterdsl.model.walk import walk

# Counts of choices, and of those times people times days.
_WHOLE, _WHOLE_CELLS = 1_500, 2_000_000
_SAMPLE_CELLS, _FEWEST, _MOST = 600_000, 40, 300
_GOLDEN = 0.6180339887


def menu_of(
    problem: Problem, shapes: Shapes, posts: dict[str, int]
) -> tuple[dict[str, list[Assignment]], bool]:
    """By shift, and whether that is all of them. `posts` says in how many ways each shift can be worked."""
    timings = {name: shapes.timings(name) for name in shapes.shifts}
    sizes = {name: sum(map(shapes.places, own)) for name, own in timings.items()}

    def choices(most: int) -> int:
        ways = {name: min(size, most) * posts[name] for name, size in sizes.items()}
        return sum(ways.values()) + sum(
            ways[double.first] * ways[double.second] for double in problem.doubles
        )

    cells, most = max(1, len(problem.staff) * problem.period.length), max(sizes.values(), default=1)
    if most == 1 or choices(most) <= min(_WHOLE, _WHOLE_CELLS // cells):
        return {
            name: [way for one in own for way in shapes.placements(one)] for name, own in timings.items()
        }, True
    room = max(_FEWEST, min(_MOST, _SAMPLE_CELLS // cells)) + choices(1)
    each = max(n for n in range(1, room + 1) if choices(n) <= room)
    named = {Assignment(node.name, None, node.times) for node, _ in walk(problem) if isinstance(node, Shifts)}
    return {name: _sample(shapes, own, each, named) for name, own in timings.items()}, False


def _sample(
    shapes: Shapes, timings: Sequence[Assignment], count: int, named: set[Assignment]
) -> list[Assignment]:
    """It holds what rules name and the extremes, from which limits are eased and rests are judged."""
    spans = {one: shapes.span(one) or (0, 0) for one in timings}
    by_length = [list(own) for _, own in groupby(timings, lambda one: spans[one][1] - spans[one][0])]
    kept = [one for one in timings if one in named]
    kept += (own[end] for own in by_length for end in (0, -1))
    kept += (timings[int(n * _GOLDEN % 1 * len(timings))] for n in range(max(count - len(kept), count // 2)))
    placements = cache(lambda one: list(shapes.placements(one)))
    return list(
        dict.fromkeys(ways[int(n * 2**0.5 % 1 * len(ways))] for n, ways in enumerate(map(placements, kept)))
    )
