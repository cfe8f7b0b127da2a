"""People who must not share a shift, and people who must."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import comb

from rosterdsl.compiler.allowance import Allowance, allowance_of, shape_of, weight_of
from rosterdsl.compiler.context import Context, Row
from rosterdsl.compiler.entries import ANY_SHIFT, picked
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.program import Form, Range, TeamRange, Term
from rosterdsl.compiler.windows import Window, windows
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


def lower_shared_shifts(context: Context, lines: Sequence[Line], rule: SharedShifts) -> Iterator[TeamRange]:
    allowance, live = allowance_of(rule, {}), context.live(rule.cost is None)
    team = [lines[person].from_day(live) for person in context.people(rule.among)]
    spans = (
        [one for one in windows(min(team, key=lambda line: line.first), rule.scope) if one.last >= live]
        if team
        else []
    )
    if comb(len(team), 2) * sum(len(one.days) for one in spans) * len(context.shifts) > MAX_PAIRED_SHIFTS:
        message = f"pairs times days times shifts come to more than the limit of {MAX_PAIRED_SHIFTS:,}"
        raise mistake("too-large", message, rule.at, "name a smaller group")
    for pair in combinations(team, 2):
        for window in spans:
            yield from _shared(context, rule, pair, window, allowance)


def _shared(
    context: Context, rule: SharedShifts, pair: tuple[Line, Line], window: Window, written: Allowance
) -> Iterator[TeamRange]:
    people, days = (
        (pair[0].person, pair[1].person),
        tuple(range(max(window.first, pair[0].live), window.last + 1)),
    )
    settled = (
        [{one.shift for one in context.settled(line.name, day)} for line in pair]
        for day in range(window.first, days[0])
    )
    past = sum(len(one & other) for one, other in settled)
    rows = [(_working(context, s, ANY_SHIFT, 1), _working(context, s, ANY_SHIFT, -1)) for s in context.shifts]
    both = tuple(Form((Term(people, (day,), row),), constant=-1) for day in days for row, _ in rows)
    low, high = written.low, written.high
    most = max(len(context.choices.duties[duty]) for duty in context.choices.workable)
    if low is not None:
        there = [day for day in window.whole if not any(line.is_away(day) for line in pair)]
        unknown = sum(not max(line.first for line in pair) <= day < context.days for day in there)
        low = low * len(there) // len(window.whole) - most * unknown * (rule.scope.kind != "to_date")
    wanted = Allowance(low, high)
    if low is not None and window.first < days[0]:
        low = min(low, past + most * len(set(days).intersection(there)))
    origin, who = context.origin(rule), " and ".join(line.name for line in pair)
    context.easings += ((origin, who, easing) for easing in wanted.easings(low, past))

    def instance(forms: tuple[Form, ...], cap: int, wanted: str, short: bool) -> TeamRange:
        def remark(value: Callable[[Form], int], _: int) -> str:
            return f"share {past + sum(value(form) > 0 for form in both)} shifts; {wanted}"

        bounds = Range(forms, None, cap, shape=written.shape, summed=True)
        return TeamRange(
            origin,
            weight_of(rule),
            bounds,
            "total",
            "shared shifts",
            people,
            days,
            remark=remark,
            short=short,
        )

    if high is not None:
        yield instance(both, max(0, high - past), f"at most {high}", False)
    if low is not None and low > past:
        # What one works less what they work alone is shared. So the two below add up to `room` less that.
        alone = (
            Form((Term(people[:1], (day,), mine), Term(people[1:], (day,), yours)))
            for day in days
            for mine, yours in rows
        )
        fewer = tuple(-len(choice) for choice in context.choices.all)
        room = max(low, -min(fewer) * len(days))
        unworked = Form((Term(people[:1], days, fewer),), constant=room)
        yield instance((*alone, unworked), room - (low - past), f"at least {low}", True)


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
