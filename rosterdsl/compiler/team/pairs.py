"""People who must not share a shift, and people who must."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from math import comb

from rosterdsl.compiler.allowance import allowance_of, shape_of, weight_of
from rosterdsl.compiler.context import Context, Row
from rosterdsl.compiler.entries import ANY_SHIFT, picked
from rosterdsl.compiler.program import Form, Range, TeamRange, Term
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.limits import MAX_PAIRED_SHIFTS
from rosterdsl.model.rules import Apart, SharedShifts, Together
from rosterdsl.model.selectors import DatedEntry, Entry


def lower_pairs(context: Context, rule: Apart | Together) -> Iterator[TeamRange]:
    when, origin, weight = rule.when or DatedEntry(ANY_SHIFT), context.origin(rule), weight_of(rule)
    shape = shape_of(rule)
    days = context.lookup.days(when.on, range(context.live(weight is None), context.days))
    for people, companions in _parties(context, rule):
        for shift in context.shifts_in(when.entry):
            works = _working(context, shift, when.entry, 1)
            joins = _working(context, shift, ANY_SHIFT, -1)
            for day in days:
                terms = [Term(people, (day,), works)]
                if companions:
                    terms.append(Term(companions, (day,), joins))
                bounds = Range((Form(tuple(terms)),), None, int(isinstance(rule, Apart)), shape=shape)
                yield TeamRange(origin, weight, bounds, "pairs", shift, people + companions, (day,))


def lower_shared_shifts(context: Context, rule: SharedShifts) -> Iterator[TeamRange]:
    """A form for each shift of each day is 1 where both work it."""
    allowance, people = allowance_of(rule, {}), context.people(rule.among)
    if allowance.low is not None or allowance.high is None or allowance.or_none:
        raise mistake(
            "bad-bound", "shared shifts take a maximum only", rule.at, "write `at most N`, or use `together`"
        )
    origin, weight, cap = context.origin(rule), weight_of(rule), allowance.high
    live, rows = context.live(weight is None), [_working(context, s, ANY_SHIFT, 1) for s in context.shifts]
    if comb(len(people), 2) * context.days * len(rows) > MAX_PAIRED_SHIFTS:
        message = f"pairs times days times shifts come to more than the limit of {MAX_PAIRED_SHIFTS:,}"
        raise mistake("too-large", message, rule.at, "name a smaller group")
    days = tuple(range(live, context.days))

    def remark(forms: tuple[Form, ...], past: int, value: Callable[[Form], int], _: int) -> str:
        return f"share {past + sum(value(form) > 0 for form in forms)} shifts; at most {cap}"

    for pair in combinations(people, 2) if days else ():
        names = [context.problem.staff[person].name for person in pair]
        frozen = (
            [{one.shift for one in context.settled(name, day)} for name in names] for day in range(live)
        )
        past = sum(len(one & other) for one, other in frozen)
        context.easings += ((origin, " and ".join(names), easing) for easing in allowance.easings(None, past))
        forms = tuple(Form((Term(pair, (day,), row),), constant=-1) for day in days for row in rows)
        bounds = Range(forms, None, max(0, cap - past), shape=allowance.shape, summed=True)
        yield TeamRange(
            origin, weight, bounds, "total", "shared shifts", pair, days, remark=partial(remark, forms, past)
        )


def _parties(context: Context, rule: Apart | Together) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Those who are kept apart; or each person who needs company, with those who can give it."""
    people = context.people(rule.people)
    if isinstance(rule, Apart):
        return [(people, ())] if len(people) > 1 else []
    companions = context.people(rule.companions)
    ways = [(people, companions), (companions, people)] if rule.both_ways else [(people, companions)]
    return list(
        dict.fromkeys(
            ((one,), tuple(p for p in others if p != one)) for needy, others in ways for one in needy
        )
    )


def _working(context: Context, shift: str, entry: Entry, amount: int) -> Row:
    def row() -> Row:
        return tuple(
            amount * any(one.shift == shift for one in picked(context.lookup, entry, choice))
            for choice in context.choices.all
        )

    return context.shared(("working", shift, entry, amount), row)
