"""`cover Night by Registered: at least 50%`: what is bounded is a difference in whole numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from attrs import evolve

from rosterdsl.compiler.allowance import ratio_of, shape_of, weight_of
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.program import Form, Range, TeamRange, Term
from rosterdsl.compiler.team.headcounts import (
    UNKNOWN_STAFF,
    counted_choices,
    days_covered,
    intervals_of,
    shifts_covered,
    terms_on,
)
from rosterdsl.model.measures import Share
from rosterdsl.model.phrases import name, names, phrase
from rosterdsl.model.rules import EVERYONE, Cover
from rosterdsl.model.selectors import ClockRange


class _Count(NamedTuple):
    """Those whose share it is and everybody, on a shift or at a time of day."""

    label: str
    part: Form
    whole: Form


def lower_share(context: Context, lines: Sequence[Line], rule: Cover) -> Iterator[TeamRange]:
    origin, weight = context.origin(rule), weight_of(rule)
    sides = (("at least", rule.bound.low, 0, None), ("at most", rule.bound.high, None, 0))
    for shift in shifts_covered(context, rule):
        for day in days_covered(context, rule, shift, context.live(weight is None)):
            counts = list(_counts(context, lines, rule, shift, day))
            for side, share, low, high in sides:
                if counts and isinstance(share, Share):
                    parts, times = ratio_of(share)
                    forms = (Form((*_scaled(one.part, times), *_scaled(one.whole, -parts))) for one in counts)
                    bounds = Range(tuple(forms), low, high, unit=times, shape=shape_of(rule))
                    said = partial(_remark, rule, counts, f"{side} {phrase(share)}")
                    yield TeamRange(origin, weight, bounds, "share", counts[0].label, (), (day,), remark=said)


def _counts(
    context: Context, lines: Sequence[Line], rule: Cover, shift: str | None, day: int
) -> Iterator[_Count]:
    """By the clock, a share is judged at the times that only the period's open days can staff."""
    what, groups = rule.what, (context.people(rule.by), context.people((EVERYONE,)))
    if not isinstance(what, ClockRange):
        part, whole = (
            Form(terms_on(lines, people, day, *counted_choices(context, what, shift))) for people in groups
        )
        yield _Count(phrase(what) if shift is None else name(shift), part, whole)
        return
    open_days = range(context.live(rule.cost is None), context.days)
    for label, _, rows in intervals_of(context, rule, what):
        if rows and all(day + offset in open_days for offset in rows):
            present = [((day + offset,), row) for offset, row in rows.items()]
            part, whole = (Form(tuple(Term(people, *one) for one in present)) for people in groups)
            yield _Count(label, part, whole)
        elif rows and rule.cost is None and day + max(rows) >= open_days.start:
            context.waivers.append((context.origin(rule), f"{label} on {context.date(day)}", UNKNOWN_STAFF))


def _remark(
    rule: Cover, counts: Sequence[_Count], wanted: str, value: Callable[[Form], int], worst: int
) -> str:
    label, part, whole = counts[worst]
    return f"{names(rule.by)}: {value(part)} of the {value(whole)} on {label}; {wanted}"


def _scaled(form: Form, factor: int) -> Iterator[Term]:
    return (evolve(term, amounts=tuple(factor * amount for amount in term.amounts)) for term in form.terms)
