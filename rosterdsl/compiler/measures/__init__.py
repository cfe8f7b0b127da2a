"""How each measure is taken. Its file is named after its class, and has `meter(line, measure)`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from attrs import evolve

from rosterdsl.compiler.context import Context
from rosterdsl.compiler.entries import leaves_of, matches, posts_in
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Amounts, Meter, Peak, Pulses, Windowed
from rosterdsl.model.measures import Count, Measure, Run, word_for
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import AllOf, AnyOf, Entry, Not, Shifts


def meter_of(line: Line, measure: Measure) -> Meter:
    kind: Any = type(measure)
    return _maker(kind)(line, measure)


def windowed_meter(line: Line, measure: Measure) -> Windowed:
    meter = meter_of(line, measure)
    assert isinstance(meter, Amounts | Pulses | Peak)
    return meter


@cache
def _maker(kind: type) -> Callable[[Line, Any], Meter]:
    maker: Callable[[Line, Any], Meter] = import_module(f"{__name__}.{word_for(kind)}").meter
    return maker


def each_of(context: Context, measure: Measure) -> list[Measure]:
    """The measure itself, or with `each` one for every shift of its entry."""
    if not (isinstance(measure, Run | Count) and measure.each):
        return [measure]
    shifts = context.shifts_in(measure.entry)
    return [evolve(measure, entry=_alone(context, measure.entry, shift), each=False) for shift in shifts]


def _alone(context: Context, entry: Entry, shift: str) -> Entry:
    """One shift of an entry, in the posts in which the entry holds it."""

    if any(isinstance(leaf, Shifts) and leaf.times for leaf, _ in leaves_of(entry)):
        return AllOf((Shifts(shift), entry))

    def fits(post: str | None) -> bool:
        return matches(context.lookup, entry, (Assignment(shift, post),))

    posts = sorted({post for own, post, _ in posts_in(context.lookup, entry) if own == shift})
    odd = tuple(Shifts(shift, post) for post in posts if fits(post) != fits(None))
    if not odd:
        return Shifts(shift)
    either = odd[0] if len(odd) == 1 else AnyOf(odd)
    return AllOf((Shifts(shift), Not(either))) if fits(None) else either
