"""Cover: how many people work a shift, fill a post, or are present at a time of day."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance, allowance_of, weight_of
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.program import Form, Range, TeamRange, Term
from rosterdsl.compiler.team.headcounts import (
    counted_choices,
    days_covered,
    intervals_of,
    shifts_covered,
    terms_on,
)
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.phrases import name, names, phrase, words
from rosterdsl.model.rules import EVERYONE, Cover
from rosterdsl.model.selectors import ClockRange


def lower_cover(context: Context, lines: Sequence[Line], rule: Cover) -> Iterator[TeamRange]:
    if rule.bound.or_none:
        raise mistake("bad-bound", "`none or` does not go with cover", rule.at, "give a plain minimum")
    allowance = context.shared((rule.bound, rule.cost), lambda: allowance_of(rule, {}))
    if allowance.low is None and allowance.high is None:
        return
    origin, weight, people = context.origin(rule), weight_of(rule), context.people(rule.by or (EVERYONE,))
    live, by = context.live(weight is None), bool(rule.by) and f"by {names(rule.by)}"
    if isinstance(rule.what, ClockRange):
        subject = words(phrase(rule.what), by)
        for day in days_covered(context, rule, None, -1):
            # The eve's range may run into the first morning, where a maximum still holds.
            asked = allowance if day >= 0 else evolve(allowance, low=None)
            for bounds, labels in _by_the_clock(context, rule, rule.what, people, day, asked):
                yield TeamRange(origin, weight, bounds, "cover", subject, (), (max(day, 0),), labels=labels)
        return
    for shift in shifts_covered(context, rule):
        subject = words(phrase(rule.what) if shift is None else name(shift), by)
        rows = counted_choices(context, rule.what, shift)
        for day in days_covered(context, rule, shift, live):
            bounds = allowance.range_of(Form(terms_on(lines, people, day, *rows)))
            yield TeamRange(origin, weight, bounds, "cover", subject, (), (day,))


def _by_the_clock(
    context: Context, rule: Cover, times: ClockRange, people: tuple[int, ...], day: int, allowance: Allowance
) -> Iterator[tuple[Range, tuple[str, ...]]]:
    """Times that only settled days can staff are left out; so is the minimum where unknown days can."""
    choices, staff, live = context.choices, context.problem.staff, context.live(rule.cost is None)
    floors: dict[str, Form] = {}
    caps: dict[str, Form] = {}
    for label, rows in intervals_of(context, rule, times):
        terms = tuple(
            Term(people, (day + offset,), context.by_choice(row))
            for offset, row in rows.items()
            if live <= day + offset < context.days
        )
        settled = sum(
            row[choices.duty_number(context.settled(staff[person].name, day + offset))]
            for offset, row in rows.items()
            if day + offset < live
            for person in people
        )
        known = all(context.earliest <= day + offset < context.days for offset in rows)
        is_settled = not terms and bool(rows or day < live)
        if (known or not is_settled) and (day >= live or terms):
            when = f"{label} on {context.date(max(day, 0))}"
            for easing in allowance.easings(settled if is_settled else None, settled):
                context.easings.append((context.origin(rule), when, easing))
        if is_settled:
            continue
        form = Form(terms, constant=settled if allowance.high is None else min(settled, allowance.high))
        if allowance.high is not None:
            caps[label] = form
        if allowance.low is not None and known:
            floors[label] = form
    sides = [(floors, evolve(allowance, high=None)), (caps, evolve(allowance, low=None))]
    for forms, side in [(floors, allowance)] if floors == caps else sides:
        if forms:
            yield side.range_of(*forms.values()), tuple(forms)
