"""Bounds on attributes as machines, and attributes as forms for team rules."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from heapq import nsmallest
from math import isqrt
from operator import itemgetter

from rosterdsl.compiler.allowance import Allowance, allowance_of
from rosterdsl.compiler.attributes.plan import Plan
from rosterdsl.compiler.attributes.restating import form_of_value, ranges_of
from rosterdsl.compiler.attributes.walker import BEFORE, OFF, ON, Place, Verdict, Walker
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lowered import Judged, Lowered, judged_by
from rosterdsl.compiler.program import Dominance, Easing, Form, Origin, Tally
from rosterdsl.model.measures import AttributeValue
from rosterdsl.model.rules import Limit

SEARCH_STEPS = 20_000  # for each line, when looking for what the history has made unavoidable
_PARTS_BACKWARDS = {"on_stretch": [True], "off_stretch": [False], "work_stretch": [False, True]}  # worked?


def lower_attribute(line: Line, rule: Limit, measure: AttributeValue) -> Lowered:
    plan = Plan(line, measure)
    allowance = allowance_of(rule, line.values, signed=True)
    walker = plan.walker("end" if rule.scope.kind == "end" else measure.entity, allowance, bool(rule.closed))
    start, _ = plan.start(walker)
    if line.first < line.live or plan.carries:
        forgiven = _unavoidable(line, walker, start)
        line.easings += _easings(plan, walker, forgiven)
        start = start._replace(paid=start.paid + forgiven)
    dominance = tuple(
        Dominance(attribute.dominance, partial(_split, plan.slots[key]), Origin(".".join(key), attribute.at))
        for key, attribute in plan.attributes.items()
        if attribute.dominance
    )
    ranges = ranges_of(plan, allowance, start) if walker.judged in ("end", "roster_line") else None
    return judged_by(plan.machine(walker, start), partial(_judged, plan, walker, start), ranges, dominance)


def attribute_form(line: Line, measure: AttributeValue, factor: int) -> Form:
    """A line's final value as a sum, or else as tallies: two if it may be negative, as units never are."""
    plan = Plan(line, measure)
    if form := form_of_value(plan, factor):
        return form
    sides = [(factor, Allowance(None, 0))]
    if plan.target not in plan.unsigned:
        sides.append((-factor, Allowance(0, None)))
    tallies, given = [], 0
    for multiple, allowance in sides:
        walker = plan.walker(plan.last_judged, allowance, closed=True)
        start, units = plan.start(walker)
        tallies.append(Tally(line.person, plan.machine(walker, start), multiple))
        given += multiple * units
    return Form(tallies=tuple(tallies), constant=given)


def _split(slot: int, state: Place) -> tuple[int, Hashable]:
    values = state.values
    others = (*values[:slot], values[slot] is None, *values[slot + 1 :])
    return values[slot] or 0, state._replace(values=others)


def _unavoidable(line: Line, walker: Walker, start: Place) -> int:
    """The least that the entity which is open on the eve will be charged, whatever is worked from here."""
    if walker.judged == "shift":
        return 0
    is_open = {"on_stretch": ON, "off_stretch": OFF}.get(walker.judged, start.phase) == start.phase
    if not is_open or (start.phase == BEFORE and start.values[walker.target] is None):
        return 0
    duties, days = line.context.choices.workable, range(line.live, line.days)
    at_best = _least_charge(walker, start, days, duties[:1], 1)  # days off are most often enough
    width = max(1, SEARCH_STEPS // (line.days * len(duties)))
    return at_best and min(at_best, _least_charge(walker, start, days, duties, width))


def _easings(plan: Plan, walker: Walker, forgiven: int) -> Iterator[Easing]:
    """The limits within which the entity that is open on the eve goes free."""
    allowance, line = walker.allowance, plan.line
    if line.live == line.days:
        return
    plain = walker.plain()
    held = plan.start(plain)[0].values[walker.target] if walker.growing or forgiven else None
    if not forgiven:
        yield from allowance.easings(None, held)
        return
    slack = allowance.unit * (isqrt(forgiven) if allowance.shape == "squared" else forgiven)
    low, high = allowance.low, allowance.high
    if high is not None and (low is None or (held or 0) >= low):
        yield from allowance.easings(None, max(held or high, high + slack))
    elif low is not None:
        yield from allowance.easings(low - slack, None)


def _least_charge(walker: Walker, start: Place, days: range, duties: Sequence[int], width: int) -> int:
    """Until the judged entity first ends, following the `width` cheapest states of each day."""
    ends: list[int] = []
    states = {start: 0}
    for day in days:
        before, states = states, {}
        for state, units in nsmallest(width, before.items(), itemgetter(1)):
            for duty in duties:
                after, verdicts = walker.advance(state, day, duty)
                if verdicts and verdicts[0].value is not None:
                    ends.append(units + verdicts[0].units)
                else:
                    total = units + sum(verdict.units for verdict in verdicts)
                    states[after] = min(total, states.get(after, total))
        if 0 in ends:
            return 0
    return min([*ends, *(units + walker.finish(state) for state, units in states.items())])


def _verdicts(line: Line, walker: Walker, state: Place, duties: Sequence[int]) -> Iterator[Verdict]:
    for day in range(line.live, line.days):
        state, verdicts = walker.advance(state, day, duties[day])
        yield from verdicts
    yield from walker.conclude(state, line.days - 1)


def _judged(plan: Plan, walker: Walker, start: Place, duties: Sequence[int]) -> Iterator[Judged]:
    line, known = plan.line, plan.line.known(duties)
    plain = walker.plain()
    ended = _verdicts(line, plain, plan.start(plain)[0], duties)
    units = 0
    for verdict in _verdicts(line, walker, start, duties):
        units += verdict.units
        if verdict.value is not None:
            days, value = _extent(line, walker.judged, verdict.last, known), next(ended).value or 0
            allowance = walker.allowance
            if not units and allowance.under(value):  # it is at an edge
                allowance = allowance.cap
            yield Judged(days, value, allowance, units, name=plan.measure.name)
            units = 0


def _extent(line: Line, judged: str, last: int, known: Sequence[int]) -> range:
    if judged in ("roster_line", "end"):
        return range(line.days)
    first = last + 1
    for working in _PARTS_BACKWARDS.get(judged, ()):
        while first > line.first and bool(known[first - 1]) == working:
            first -= 1
    return range(min(first, last), last + 1)
