"""A measure in a bound: `count of Night: at most 30% of count of work`.

What is bounded is a difference in whole numbers, here 10 times the nights less 3 times the work.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

from attrs import evolve, frozen

from rosterdsl.compiler.allowance import Allowance, ratio_of, shape_of, unit_of
from rosterdsl.compiler.bound.gauges import fed, machine_of, worst_of
from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lowered import Lowered, worst_range
from rosterdsl.compiler.measures.meters import Peak
from rosterdsl.compiler.portions import Portion, Portions, Source, signal_of, start_of
from rosterdsl.compiler.program import Charges, Easing, Finding, Form, Gauge, State, Term
from rosterdsl.compiler.sweeps import breach_windows, days_counted, when
from rosterdsl.compiler.windows import Window
from rosterdsl.model.measures import Measure
from rosterdsl.model.phrases import phrase
from rosterdsl.model.rules import Limit

MOST_TALLIED_WINDOWS = 6


@frozen
class _Difference:
    """In one window, `times` the left value less `parts` the right one."""

    window: Window
    left: Portion
    right: Portion
    times: int
    parts: int
    allowance: Allowance

    @property
    def days(self) -> range:
        both = [days for days in (self.left.days, self.right.days) if days]
        return range(min(days.start for days in both), max(days.stop for days in both))

    @property
    def settled(self) -> int:
        return self.times * self.left.settled - self.parts * self.right.settled

    def adds(self, day: int, left: int, right: int) -> int:
        return self.times * self.left.adds(day, left) - self.parts * self.right.adds(day, right)

    def is_safe(self, total: int, day: int) -> bool:
        """Whether nothing that is worked from a day on can break the bound."""
        most = total + self.times * self.left.room_from(day)
        least = total - self.parts * self.right.room_from(day)
        return not (self.allowance.over(most) or self.allowance.under(least))


def bound_difference(line: Line, rule: Limit, measure: Measure) -> Iterator[Lowered]:
    share, scope = rule.bound.shares[0], rule.scope
    assert share.of is not None
    sides = Portions(line, measure, scope), Portions(line, share.of, scope)
    parts, times = ratio_of(share)
    low, high = (0 if side else None for side in (rule.bound.low, rule.bound.high))
    written = Allowance(low, high, shape=shape_of(rule), unit=times * unit_of(rule), time=measure.timed)
    groups = breach_windows(line, measure, scope, [side.meter for side in sides])
    for allowance in written.sides if scope.kind == "minutes" else [written]:
        checks, seen = [], set()
        for windows in groups:
            check = []
            for window in windows:
                left, right = (side.of(window) for side in sides)
                if (left.days or right.days) and (left.holds, right.holds) not in seen:
                    seen.add((left.holds, right.holds))
                    check.append(
                        _eased(line, _Difference(window, left, right, times, parts, allowance), phrase(share))
                    )
            if check := [one for one in check if not one.is_safe(one.settled, 0)]:
                checks.append(check)
        if checks:
            yield _lowered(rule, sides[0], checks)


def _lowered(rule: Limit, left: Portions, checks: Sequence[Sequence[_Difference]]) -> Lowered:
    line, share, first = left.line, rule.bound.shares[0], checks[0][0]
    sources = first.left.source, first.right.source
    if is_peak := isinstance(
        left.meter, Peak
    ):  # its source is the window's own, so it follows both from the start
        every = [[_gauge(line, one)._replace(first=line.live) for one in check] for check in checks]
        every = [
            [
                fed(line.context, gauge, one.left.source, one.right.source)
                for gauge, one in zip(*both, strict=True)
            ]
            for both in zip(every, checks, strict=True)
        ]
    else:
        every = [[_gauge(line, one) for one in check] for check in checks]
    machine = machine_of(
        line, [worst_of(line.context, gauges) for gauges in every], *(() if is_peak else sources)
    )

    def describe(duties: Sequence[int], _: Charges) -> list[Finding]:
        signals: dict[Source, list[int]] = {}

        def finding(one: _Difference) -> Finding:
            mine, other = (side.settled + side.added(line, duties, signals) for side in (one.left, one.right))
            excess, show = one.times * mine - one.parts * other, one.allowance.show
            short = not one.allowance.over(excess)
            detail = f"{show(mine)} {left.meter.noun}{when(line, rule.scope, one.window)}; "
            detail += f"at {'least' if short else 'most'} {phrase(share)}, "
            detail += f"and {phrase(share.of or share)} is {show(other)}"
            days = days_counted(line, left.meter, one.window) if one.window.minutes else one.window.days
            return Finding(days, one.allowance.units(excess), detail, short=short)

        worst = (max(map(finding, check), key=lambda found: found.units) for check in checks)
        return [found for found in worst if found.units]

    is_sum = sources == (None, None) or len(checks) <= MOST_TALLIED_WINDOWS and not is_peak
    ranges = (
        tuple(worst_range([_restated(line, one) for one in check]) for check in checks) if is_sum else None
    )
    return Lowered(machine, describe, ranges)


def _eased(line: Line, difference: _Difference, share: str) -> _Difference:
    """By what unknown days could add to either side, and then to what the past leaves within reach."""
    left, right, written = difference.left, difference.right, difference.allowance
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
    return evolve(difference, allowance=evolve(written, low=low, high=high))


def _extremes(line: Line, difference: _Difference) -> tuple[int, int]:
    left, right = difference.left.source, difference.right.source
    reached: dict[State, tuple[float, float]] = {(start_of(left), start_of(right)): (difference.settled,) * 2}
    for day in range(line.live, difference.days.stop):
        before, reached = reached, {}
        for states, (least, most) in before.items():
            for duty in line.options(day):
                one, a = signal_of(left, states[0], day, duty)
                other, b = signal_of(right, states[1], day, duty)
                amount, known = difference.adds(day, a, b), reached.get((one, other), (inf, -inf))
                reached[one, other] = min(known[0], least + amount), max(known[1], most + amount)
    return int(min(least for least, _ in reached.values())), int(max(most for _, most in reached.values()))


def _gauge(line: Line, difference: _Difference) -> Gauge:
    left, right, allowance, last = (
        difference.left,
        difference.right,
        difference.allowance,
        difference.days[-1],
    )

    def advance(before: int | None, day: int, signals: State) -> tuple[int | None, int]:
        if before is None:
            return None, 0
        total = before + difference.adds(day, *signals)
        if day == last:
            return None, allowance.units(total)
        return None if difference.is_safe(total, day + 1) else total, 0

    key = left.scale, left.days, right.scale, right.days, difference.times, difference.parts, allowance
    return Gauge(difference.days[0], last, difference.settled, line.context.shared(key, lambda: advance))


def _restated(line: Line, difference: _Difference) -> tuple[Form, Allowance]:
    left, right, allowance, context = difference.left, difference.right, difference.allowance, line.context
    if left.source or right.source:
        one, other = left.form(line, 0, difference.times), right.form(line, 0, -difference.parts)
        return Form(one.terms + other.terms, one.tallies + other.tallies, difference.settled), allowance

    def lifted() -> tuple[dict[Row, list[int]], int]:
        """Each day is lifted until nothing on it is negative: only such sums fit a person's graph."""
        by_row: dict[Row, list[int]] = {}
        lift = 0
        for day in difference.days:
            amounts = [difference.adds(day, duty, duty) for duty in range(len(context.works))]
            lift -= (least := min(amounts))
            by_row.setdefault(context.by_choice(tuple(amount - least for amount in amounts)), []).append(day)
        return by_row, lift

    key = left.scale, left.days, right.scale, right.days, difference.times, difference.parts
    by_row, lift = context.shared(key, lifted)
    terms = tuple(Term((line.person,), tuple(days), row) for row, days in by_row.items() if any(row))
    low, high = (None if limit is None else limit + lift for limit in (allowance.low, allowance.high))
    return Form(terms, constant=difference.settled), evolve(allowance, low=low, high=high)
