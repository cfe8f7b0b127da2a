"""A measure in a bound: `count of Night: at most 30% of count of work`.

What is bounded is a difference in whole numbers, here 10 times the nights less 3 times the work.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from attrs import evolve, frozen

from rosterdsl.compiler.allowance import Allowance, ratio_of, shape_of, unit_of
from rosterdsl.compiler.line import Line, Lowered, no_units
from rosterdsl.compiler.personal.additive.amounts import Amounts
from rosterdsl.compiler.personal.additive.sources import (
    Portion,
    Source,
    carry_into,
    portion_of,
    signal_of,
    source_of,
    start_of,
    terms_of,
)
from rosterdsl.compiler.personal.limits.gauges import Gauge, joined
from rosterdsl.compiler.personal.limits.totals import noun_of
from rosterdsl.compiler.personal.windows import Window, windows
from rosterdsl.compiler.program import Charges, Easing, Finding, Form, Machine, Range, State
from rosterdsl.model.measures import Additive
from rosterdsl.model.phrases import phrase
from rosterdsl.model.rules import Limit

MOST_TALLIED_WINDOWS = 6


@frozen
class _Difference:
    """In one window, `times` the left total less `parts` the right one."""

    window: Window
    left: Portion
    right: Portion
    times: int
    parts: int

    @property
    def days(self) -> range:
        return range(self.left.days.start, max(self.left.days.stop, self.right.days.stop))

    @property
    def settled(self) -> int:
        return self.times * self.left.settled - self.parts * self.right.settled

    def adds(self, day: int, left: int, right: int) -> int:
        return self.times * self.left.adds(day, left) - self.parts * self.right.adds(day, right)

    def is_safe(self, allowance: Allowance, total: int, day: int) -> bool:
        """Whether nothing that is worked from a day on can break the bound."""
        most = total + self.times * self.left.room_from(day)
        least = total - self.parts * self.right.room_from(day)
        return not (allowance.over(most) or allowance.under(least))


def lower_comparison(line: Line, rule: Limit, measure: Additive) -> Lowered | None:
    share, scope = rule.bound.shares[0], rule.scope
    assert isinstance(share.of, Additive)
    sides = [(one, source_of(line, one, scope)) for one in (measure, share.of)]
    parts, times = ratio_of(share)
    low, high = (0 if side else None for side in (rule.bound.low, rule.bound.high))
    written = Allowance(low, high, shape=shape_of(rule), unit=times * unit_of(rule), time=measure.timed)
    checks, other = [], phrase(share.of)
    for window in (window for window in windows(line, scope) if window.last >= line.live):
        left, right = (portion_of(line, s, window, carry_into(line, m, scope, window)) for m, s in sides)
        difference = _Difference(window, left, right, times, parts)
        allowance = _eased(line, difference, written, phrase(share))
        if not difference.is_safe(allowance, difference.settled, difference.days.start):
            checks.append((difference, allowance, _gauge(line, difference, allowance)))
    if not checks:
        return None

    def describe(duties: Sequence[int], _: Charges) -> list[Finding]:
        findings = []
        for difference, allowance, _gauge in checks:
            left, right = difference.left.value(duties), difference.right.value(duties)
            if units := allowance.units(excess := times * left - parts * right):
                wanted = f"at {'most' if allowance.over(excess) else 'least'} {phrase(share)}"
                detail = (
                    f"{written.show(left)} {noun_of(measure)}; {wanted}, and {other} is {written.show(right)}"
                )
                findings.append(Finding(difference.window.days, units, detail))
        return findings

    first, second = (source for _, source in sides)
    is_sum = all(isinstance(one, Amounts) for one in (first, second)) or len(checks) <= MOST_TALLIED_WINDOWS
    ranges = tuple(_range(line, difference, side) for difference, side, _ in checks) if is_sum else None
    return Lowered(_machine(line, first, second, [gauge for *_, gauge in checks]), describe, ranges)


def _eased(line: Line, difference: _Difference, written: Allowance, share: str) -> Allowance:
    """By what unknown days could add to either side, and then to what the past leaves within reach."""
    left, right = difference.left, difference.right
    low = None if written.low is None else -difference.times * left.unknown
    high = None if written.high is None else difference.parts * right.unknown
    if left.has_past or right.has_past:
        least, most = _extremes(line, difference)
        if low is not None and most < low:
            low, by = most, -(most // difference.times)
            line.easings.append(Easing("at least", by, share, f"{written.show(by)} less"))
        if high is not None and least > high:
            high, by = least, -(-least // difference.times)
            line.easings.append(Easing("at most", by, share, f"{written.show(by)} more"))
    return evolve(written, low=low, high=high)


def _extremes(line: Line, difference: _Difference) -> tuple[int, int]:
    left, right = difference.left.source, difference.right.source
    reached: dict[State, tuple[float, float]] = {(start_of(left), start_of(right)): (difference.settled,) * 2}
    for day in range(line.live, difference.days.stop):
        before, reached = reached, {}
        for states, (least, most) in before.items():
            for duty in (0,) if day in line.away else line.context.choices.workable:
                one, a = signal_of(left, states[0], day, duty)
                other, b = signal_of(right, states[1], day, duty)
                amount, known = difference.adds(day, a, b), reached.get((one, other), (inf, -inf))
                reached[one, other] = min(known[0], least + amount), max(known[1], most + amount)
    return int(min(least for least, _ in reached.values())), int(max(most for _, most in reached.values()))


def _gauge(line: Line, difference: _Difference, allowance: Allowance) -> Gauge:
    left, right, last = difference.left, difference.right, difference.days[-1]

    def advance(before: int | None, day: int, signals: State) -> tuple[int | None, int]:
        if before is None:
            return None, 0
        total = before + difference.adds(day, *signals)
        if day == last:
            return None, allowance.units(total)
        return None if difference.is_safe(allowance, total, day + 1) else total, 0

    key = left.scale, left.days, right.scale, right.days, difference.times, difference.parts, allowance
    return Gauge(difference.days[0], last, difference.settled, line.context.shared(key, lambda: advance))


def _machine(line: Line, left: Source, right: Source, gauges: Sequence[Gauge]) -> Machine:
    measuring, unread = joined(line, gauges)

    def step(state: tuple[State, State, State], day: int, duty: int) -> tuple[State, int]:
        if state[2] is None:
            return state, 0
        (one, a), (other, b) = signal_of(left, state[0], day, duty), signal_of(right, state[1], day, duty)
        signals: State = a, b
        readings, units = measuring(state[2], day, signals)
        return (None, None, None) if readings is None else (one, other, readings), units

    start = start_of(left), start_of(right), unread
    return line.machine(line.context.shared(("compared", measuring), lambda: step), no_units, start)


def _range(line: Line, difference: _Difference, allowance: Allowance) -> Range:
    left, right, lift = difference.left, difference.right, 0
    if isinstance(left.source, Amounts) and isinstance(right.source, Amounts):
        # Each day is lifted until nothing on it is negative: only such sums can be kept in a person's line.
        duties = range(len(line.context.choices.duties))

        def row(day: int) -> tuple[int, ...]:
            amounts = [
                difference.times * left.scale.table[day][d] - difference.parts * right.scale.table[day][d]
                for d in duties
            ]
            return tuple(amount - min(amounts) for amount in amounts)

        table = line.context.table((left.scale, right.scale, difference.times, difference.parts), row)
        lift = sum(table[day][0] - difference.adds(day, 0, 0) for day in difference.days)
        form = Form(terms_of(line, table, difference.days), constant=difference.settled)
    else:
        one, other = left.form(left.settled, difference.times), right.form(right.settled, -difference.parts)
        form = Form(one.terms + other.terms, one.tallies + other.tallies, difference.settled)
    low, high = (None if limit is None else limit + lift for limit in (allowance.low, allowance.high))
    return evolve(allowance, low=low, high=high).range_of(form)
