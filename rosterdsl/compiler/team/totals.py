"""`total of` and `average of`: what several people have between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance, allowance_of, weight_of
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lowered import worst_range
from rosterdsl.compiler.measures import each_of
from rosterdsl.compiler.past import in_proportion, own_days, share_left
from rosterdsl.compiler.program import Form, TeamRange
from rosterdsl.compiler.sweeps import when
from rosterdsl.compiler.team.values import Value, dates_of, team_values
from rosterdsl.model.measures import AttributeValue
from rosterdsl.model.phrases import names, phrase
from rosterdsl.model.rules import Total


class _Sum(NamedTuple):
    """Of the people who are there in one window. An average is bounded as the sum that it stands for."""

    values: Sequence[Value]
    total: Form
    allowance: Allowance
    show: Callable[[int], str]


def lower_team_total(context: Context, lines: Sequence[Line], rule: Total) -> Iterator[TeamRange]:
    team = [lines[person].from_day(context.live(rule.cost is None)) for person in context.people(rule.among)]
    team = [line.without_leave() for line in team] if rule.pro_rata else team
    written = allowance_of(rule, {}, signed=isinstance(rule.measure, AttributeValue))
    if not team or written.is_idle:
        return
    apart = written.or_none or rule.scope.is_by_the_clock(rule.measure)
    for measure in each_of(context, rule.measure):
        for side in written.sides if apart else [written]:
            for group in team_values(team, measure, rule.scope, side):
                sums = [one for values in group if (one := _sum(context, rule, values, side))]
                if bounded := [(form, one) for one in sums for form in _bounded(one)]:
                    yield _instance(context, rule, bounded)


def _sum(context: Context, rule: Total, everyones: Sequence[Value], written: Allowance) -> _Sum | None:
    """Whoever is away throughout a window is left out of it."""
    window = everyones[0].window
    values = [one for one in everyones if not all(map(one.line.is_away, window.days or window.whole))]
    if not values:
        return None
    size, portions = len(values) if rule.average else 1, [(v.line, v.portion) for v in values if v.portion]
    low, high = (None if limit is None else limit * size for limit in (written.low, written.high))
    allowance = evolve(written, low=low, high=high, unit=written.unit * size)
    if rule.pro_rata:
        counted = values if rule.average else everyones
        shares = (
            share_left(v.line, rule.pro_rata, window, own_days(v.line, v.measure, rule.scope, window))
            for v in counted
        )
        allowance = in_proportion(allowance, sum(shares, Fraction()) / len(counted))

    def show(value: int) -> str:
        is_whole = written.time or value % size == 0
        return written.show(round(value / size)) if is_whole else f"{round(value / size, 2)}"

    low, high = allowance.low, allowance.high
    low = None if low is None else low - sum(portion.unknown for _, portion in portions)
    if any(portion.has_past for _, portion in portions):
        wanted = Allowance(low, high)
        if low is not None and not (written.or_none and not any(one.settled for _, one in portions)):
            low = min(low, sum(portion.settled + portion.reachable(line) for line, portion in portions))
        high = None if high is None else max(high, sum(portion.past for _, portion in portions))
        for easing in wanted.easings(low, high):
            shown = evolve(easing, written=show(int(easing.written)), applied=show(int(easing.applied)))
            context.easings.append((context.origin(rule), names(rule.among), shown))
    forms = [one.form() for one in values]
    terms, tallies = (t for f in forms for t in f.terms), (t for f in forms for t in f.tallies)
    total = Form(tuple(terms), tuple(tallies), sum(form.constant for form in forms))
    return _Sum(values, total, evolve(allowance, low=low, high=high), show)


def _bounded(one: _Sum) -> list[Form]:
    """With `none or`, a form for each person is the total if they have any, and otherwise enough."""
    total, low = one.total, one.allowance.low
    if one.allowance.is_idle:
        return []
    if low is None or not one.allowance.or_none or total.constant:
        return [total]
    tallies = (v.portion.any_of(v.line, -low) for v in one.values if v.portion and v.portion.days and low > 0)
    return [Form(total.terms, (*total.tallies, tally), low) for tally in tallies]


def _instance(context: Context, rule: Total, bounded: Sequence[tuple[Form, _Sum]]) -> TeamRange:
    bounds = worst_range([(form, one.allowance) for form, one in bounded])
    values = [value for _, one in bounded for value in one.values]
    subject, people = phrase(values[0].measure), tuple(dict.fromkeys(value.line.person for value in values))

    def remark(value: Callable[[Form], int], worst: int) -> str:
        (first, *_), form, allowance, show = bounded[worst][1]
        wanted = f"{'none or ' * allowance.or_none}at least {show(allowance.low or 0)}"
        if allowance.over(total := value(form)):
            wanted = f"at most {show(allowance.high or 0)}"
        how = ("on average" if rule.average else "in all") + when(first.line, rule.scope, first.window)
        return f"`{subject}` is {show(total)} {how}; {wanted}"

    origin, weight = context.origin(rule), weight_of(rule)
    return TeamRange(origin, weight, bounds, "total", subject, people, dates_of(values), remark=remark)
