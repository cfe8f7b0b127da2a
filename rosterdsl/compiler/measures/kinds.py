"""`kinds of work` and `kinds of posts`: how many different ones a window holds."""

from __future__ import annotations

from functools import lru_cache, partial, reduce
from operator import or_

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.choices import counts_posts
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.entries import picked
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Peak, Tracker, edges
from rosterdsl.compiler.windows import Window
from rosterdsl.model.measures import Kinds
from rosterdsl.model.roster import Assignment

Held = tuple[int, int]  # a bit for each kind that was worked, and the number of unknown days


def meter(line: Line, measure: Kinds) -> Peak:
    return line.context.shared(measure, partial(_meter, line.context, measure))


def _meter(context: Context, measure: Kinds) -> Peak:
    duties, workable = context.choices.duties, context.choices.workable
    if of_posts := counts_posts(context.problem, measure):
        named = [[(one, one.post) for one in duty if one.post] for duty in duties]
    else:
        named = [[(one, one.shift) for one in picked(context.lookup, measure.entry, d)] for d in duties]
    bits = {kind: 1 << n for n, kind in enumerate(dict.fromkeys(kind for own in named for _, kind in own))}
    row = tuple(reduce(or_, (bits[kind] for _, kind in own), 0) for own in named)
    kinds = len(bits) if of_posts else len(context.shifts_in(measure.entry))
    pairs = frozenset(row[duty] for duty in workable if row[duty].bit_count() > 1)

    def seen(worked: int, unknown: int) -> tuple[Held, int]:
        doubled = unknown and min(unknown, _most_apart(frozenset(p for p in pairs if not p & worked)))
        return (worked, unknown), min(kinds, worked.bit_count() + unknown + doubled)

    def start(shift: Assignment, day: int) -> int:
        return context.span(shift, day, measure.at)[0]

    def tracker(window: Window) -> Tracker:
        def add(held: Held, day: int, duty: int) -> tuple[Held, int]:
            if window.minutes is None:
                return seen(held[0] | row[duty], held[1])
            inside = (
                bits[kind] for shift, kind in named[duty] if start(shift, day) in range(*window.minutes)
            )
            return seen(reduce(or_, inside, held[0]), held[1])

        return Tracker((0, 0), add, lambda held, _: seen(held[0], held[1] + 1))

    def openings(day: int, length: int, side: Allowance | None) -> set[int]:
        starts = {start(shift, day) for own in named for shift, _ in own}
        return edges(((minute, minute + 1) for minute in starts), length, side)

    return Peak(("kinds", tuple(map(tuple, named)), kinds), tracker, 2, 0, openings, noun="different")


@lru_cache(maxsize=4096)
def _most_apart(pairs: frozenset[int]) -> int:
    """The most of these pairs of bits that can be taken with no bit twice."""
    if not pairs:
        return 0
    first = min(pairs)
    # Some best choice has a pair with the lowest bit of any one pair.
    rivals = (pair for pair in pairs if pair & first & -first)
    return 1 + max(_most_apart(frozenset(p for p in pairs if not p & taken)) for taken in rivals)
