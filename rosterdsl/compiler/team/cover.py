"""Cover: how many people work a shift, fill a post, or are present at a time of day."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance, allowance_of, weight_of
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.program import Form, TeamRange, Term
from rosterdsl.compiler.team.headcounts import (
    UNKNOWN_STAFF,
    counted_choices,
    days_covered,
    intervals_of,
    is_present,
    shifts_covered,
    terms_on,
)
from rosterdsl.model.phrases import name, names, phrase, words
from rosterdsl.model.rules import EVERYONE, Cover
from rosterdsl.model.selectors import ClockRange


def lower_cover(context: Context, lines: Sequence[Line], rule: Cover) -> Iterator[TeamRange]:
    allowance = context.shared((rule.bound, rule.cost), lambda: allowance_of(rule, {}))
    if allowance.is_idle:
        return
    origin, weight, people = context.origin(rule), weight_of(rule), context.people(rule.by or (EVERYONE,))
    live, by = context.live(weight is None), bool(rule.by) and f"by {names(rule.by)}"

    def instances(
        subject: str, day: int, floors: Mapping[str, Form], caps: Mapping[str, Form]
    ) -> Iterator[TeamRange]:
        sides = [(floors, allowance.floor), (caps, allowance.cap)]
        for forms, side in [(floors, allowance)] if floors == caps and allowance.is_range else sides:
            if forms and not side.is_idle:
                labels = tuple(forms) if isinstance(rule.what, ClockRange) else ()
                cover = TeamRange(
                    origin,
                    weight,
                    side.range_of(*forms.values()),
                    "cover",
                    subject,
                    (),
                    (day,),
                    labels=labels,
                )
                yield from [cover] if side.is_range else _unless_nobody(cover, side)

    if isinstance(rule.what, ClockRange):
        subject = words(phrase(rule.what) + (f"/{name(rule.post)}" if rule.post else ""), by)
        for day in days_covered(context, rule, None, -1):
            # The eve's range may run into the first morning, where a maximum still holds.
            asked = allowance if day >= 0 else allowance.cap
            yield from instances(
                subject, max(day, 0), *_by_the_clock(context, rule, rule.what, people, day, asked)
            )
        return
    for shift in shifts_covered(context, rule):
        subject = words(phrase(rule.what) if shift is None else name(shift), by)
        rows = counted_choices(context, rule.what, shift)
        for day in days_covered(context, rule, shift, live):
            forms = {subject: Form(terms_on(lines, people, day, *rows))}
            yield from instances(subject, day, forms, forms)


def _unless_nobody(cover: TeamRange, floor: Allowance) -> Iterator[TeamRange]:
    """`none or`: a form for each person is the headcount if they are there, and otherwise enough."""
    low, bounded = floor.low or 0, []
    for label, count in zip(cover.labels or [cover.subject], cover.range.forms, strict=True):
        if count.constant:
            bounded.append((label, count, count))
        for term in () if count.constant else count.terms:
            less = tuple(-low * amount for amount in term.amounts)
            forms = (Form((*count.terms, Term((one,), term.days, less)), constant=low) for one in term.people)
            bounded += ((label, count, form) for form in forms)

    def remark(value: Callable[[Form], int], worst: int) -> str:
        return floor.remark(value(bounded[worst][1]), f"on {bounded[worst][0]}")

    if bounded:
        bounds = floor.range_of(*(form for *_, form in bounded))
        yield evolve(cover, range=bounds, kind="share", labels=(), remark=remark)


def _by_the_clock(
    context: Context, rule: Cover, times: ClockRange, people: tuple[int, ...], day: int, allowance: Allowance
) -> tuple[dict[str, Form], dict[str, Form]]:
    """The headcounts for the minimum, and for the maximum.

    Times that only settled days can staff are left out; so is the minimum where unknown days can.
    """
    staff, live = context.problem.staff, context.live(rule.cost is None)
    floors: dict[str, Form] = {}
    caps: dict[str, Form] = {}
    for label, shifts, rows in intervals_of(context, rule, times):
        terms = tuple(
            Term(people, (day + n,), row) for n, row in rows.items() if live <= day + n < context.days
        )
        settled = sum(
            is_present(rule, own, context.settled(staff[person].name, day + offset))
            for offset, own in shifts.items()
            if day + offset < live
            for person in people
        )
        known = all(context.earliest <= day + offset < context.days for offset in rows)
        is_settled, when = not terms and bool(rows or day < live), f"{label} on {context.date(max(day, 0))}"
        if (known or not is_settled) and (day >= live or terms):
            for easing in allowance.easings(settled if is_settled else None, settled):
                context.easings.append((context.origin(rule), when, easing))
        if not known and allowance.low is not None and rule.cost is None and day >= live:
            context.waivers.append((context.origin(rule), when, UNKNOWN_STAFF))
        if is_settled:
            continue
        form = Form(terms, constant=settled if allowance.high is None else min(settled, allowance.high))
        if allowance.high is not None:
            caps[label] = form
        if allowance.low is not None and known:
            floors[label] = form
    return floors, caps
