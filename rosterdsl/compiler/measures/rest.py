"""`rest`: the time from one shift to the next."""

from __future__ import annotations

from functools import cache, partial
from itertools import pairwise

from rosterdsl.compiler.context import Context, Row
from rosterdsl.compiler.entries import WORK, picked
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Rests
from rosterdsl.model.measures import Rest


def meter(line: Line, measure: Rest) -> Rests:
    context, length = line.context, measure.at_least or 1
    spans = partial(context.spans, needed_at=measure.at)

    def starting(day: int) -> Row:
        return tuple(duty[0][0] if duty else context.minute(day + 1) for duty in spans(day))

    def opening() -> Row:
        firsts = ((duty, picked(context.lookup, WORK, duty)[:1]) for duty in context.choices.duties)
        return tuple(
            any(one in picked(context.lookup, measure.before or WORK, duty) for one in first)
            for duty, first in firsts
        )

    sees_inside = (measure.before or measure.between_all_shifts) and not (measure.last or measure.at_least)
    return Rests(
        context.table("starts", starting),
        context.table("ends", lambda day: tuple(max((end for _, end in d), default=0) for d in spans(day))),
        line.matching(measure.after or WORK),
        measure.last or measure.at_least is not None,
        length,
        context.shared(("opens", measure), opening) if measure.before else None,
        context.shared(measure, lambda: cache(partial(_inner, context, measure))) if sees_inside else None,
        noun="of rest",
        reach=(measure.at_least or 0) + context.reach + 2,
    )


def _inner(context: Context, measure: Rest, day: int, duty: int) -> list[int]:
    shifts = context.choices.duties[duty]
    after, before = (picked(context.lookup, one or WORK, shifts) for one in (measure.after, measure.before))
    return [
        context.span(other, day, measure.at)[0] - context.span(one, day, measure.at)[1]
        for one, other in pairwise(picked(context.lookup, WORK, shifts))
        if one in after and other in before
    ]
