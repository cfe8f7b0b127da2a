"""Bounds on what adds up, over the period or in windows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from attrs import evolve, frozen

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.line import Line, Lowered, Step, no_units
from rosterdsl.compiler.personal.additive.amounts import Amounts, days_counted
from rosterdsl.compiler.personal.additive.sources import (
    Portion,
    Scale,
    Source,
    carry_into,
    portion_of,
    signal_of,
    source_of,
    start_of,
)
from rosterdsl.compiler.personal.limits.gauges import Gauge, joined
from rosterdsl.compiler.personal.limits.presence import scaled, share_present
from rosterdsl.compiler.personal.windows import Window, weekends, windows
from rosterdsl.compiler.program import Charges, Finding, Machine, State
from rosterdsl.model import measures as ms
from rosterdsl.model.phrases import phrase


@frozen
class _Total:
    """One window. Its gauge may start from a forgiven figure."""

    window: Window
    allowance: Allowance
    portion: Portion
    gauge: Gauge


def lower_total(line: Line, measure: ms.Additive, scope: ms.Scope, allowance: Allowance) -> Lowered | None:
    source = source_of(line, measure, scope)
    totals, can_break = [], False
    for window, portion in _portions(line, measure, scope, source):
        eased = scaled(line, allowance, share_present(line, measure, scope, window)).eased(portion.unknown)
        scale, days, start = portion.scale, portion.days, portion.settled
        if portion.has_past:
            start = _forgiven(portion, eased)
            gift = start - portion.settled
            low, high = (None if limit is None else limit - gift for limit in (eased.low, eased.high))
            line.easings += eased.easings(low, high)
        most = start + portion.room_from(days.start)
        at_risk = start < (eased.low or start) or eased.over(most) > 0 or bool(eased.only)
        can_break |= at_risk
        if at_risk or window.first < line.live:  # the history must not change the machine's key
            advance = line.context.shared((scale, days, eased), partial(_advance, scale, days, eased))
            totals.append(_Total(window, eased, portion, Gauge(days[0], days[-1], start, advance)))
    if not can_break:
        return None
    is_sum = isinstance(source, Amounts) or scope.kind in ("period", "to_date")
    ranges = (total.allowance.range_of(total.portion.form(total.gauge.start)) for total in totals)
    return Lowered(
        _machine(line, source, [total.gauge for total in totals]),
        partial(_describe, line, measure, source, totals),
        tuple(ranges) if is_sum and not (allowance.or_none or allowance.only) else None,
    )


def _portions(
    line: Line, measure: ms.Additive, scope: ms.Scope, source: Source
) -> Iterator[tuple[Window, Portion]]:
    """Each window that has a day to come."""
    if not isinstance(measure, ms.WeekendCount) or scope.kind in ("period", "to_date"):
        for window in windows(line, scope):
            if window.last >= line.live:
                yield window, portion_of(line, source, window, carry_into(line, measure, scope, window))
        return
    # A weekend belongs to the windows that hold its first day, wherever it ends.
    by_start = {weekend.before.start: weekend for weekend in weekends(line)}
    offset = line.terms.weekend.first - line.context.date(0).weekday()
    found: dict[Window, Portion] = {}
    for window in windows(line, scope):
        carry = carry_into(line, measure, scope, window)
        starts = [day for day in range(window.before.start, window.after.stop) if (day - offset) % 7 == 0]
        known = [by_start[day] for day in starts if day in by_start]
        if known and (held := Window(known[0].first, known[-1].last)).last >= line.live:
            unknown = sum(day not in by_start and (carry is None or day >= 0) for day in starts)
            found.setdefault(held, evolve(portion_of(line, source, held, carry), unknown=unknown))
    yield from found.items()


def _forgiven(portion: Portion, allowance: Allowance) -> int:
    """A figure from which the past alone neither breaks the cap nor puts the minimum out of reach."""
    start = (portion.past if allowance.high is None else min(portion.past, allowance.high)) + portion.credit
    if allowance.low is None or not allowance.under(start):
        return start
    return max(start, allowance.low - portion.reachable())


def _advance(scale: Scale, days: range, allowance: Allowance) -> Step:
    table, room, first, last = scale.table, scale.room, days[0], days[-1]
    endless = float("inf")
    low = -endless if allowance.low is None else allowance.low
    high = endless if allowance.high is None else allowance.high
    early, all_room = scale.tight and not (allowance.or_none or allowance.only), room[last + 1]

    def shortfall(total: int, day: int) -> int:
        return allowance.under(total + all_room - room[day + 1]) if early or day == last else 0

    def advance(before: int | None, day: int, signal: int) -> tuple[int | None, int]:
        if before is None:
            return None, 0
        total = before + table[day][signal]
        most = total + all_room - room[day + 1]
        if total <= high and most >= low and not allowance.only:
            return None if total >= low and most <= high else total, 0
        over, under = allowance.over(total), shortfall(total, day)
        units = over + under - (0 if day == first else allowance.over(before) + shortfall(before, day - 1))
        if day == last or (allowance.shape == "flat" and over + under):
            return None, units
        if under and allowance.shape == "linear":  # forget the whole units that are paid for
            return total + allowance.unit * (under - (allowance.unit > 1)), units
        return allowance.saturated(total), units

    return advance


def _machine(line: Line, source: Source, gauges: Sequence[Gauge]) -> Machine:
    measuring, start = joined(line, gauges)
    if isinstance(source, Amounts):
        return line.machine(measuring, no_units, start)
    pulsing = source.step

    def step(state: tuple[State, State], day: int, duty: int) -> tuple[State, int]:
        if state[1] is None:
            return state, 0
        counter, pulse = pulsing(state[0], day, duty)
        readings, units = measuring(state[1], day, pulse)
        return (None if readings is None else counter, readings), units

    return line.machine(
        line.context.shared((pulsing, measuring), lambda: step), no_units, (source.start, start)
    )


def _describe(
    line: Line,
    measure: ms.Additive,
    source: Source,
    totals: Sequence[_Total],
    duties: Sequence[int],
    _: Charges,
) -> list[Finding]:
    signals, state = list(duties), start_of(source)
    for day in range(line.live, line.days):
        state, signals[day] = signal_of(source, state, day, duties[day])
    findings = []
    for total in totals:
        if units := total.gauge.units(signals):
            portion = total.portion
            value = portion.settled + sum(portion.adds(day, signals[day]) for day in portion.days)
            dated, remark = days_counted(line, measure, total.window.days), total.allowance.remark
            findings.append(
                Finding(dated, units, remark(value, noun_of(measure)), total.allowance.miss(value))
            )
    return findings


def noun_of(measure: ms.Additive) -> str:
    """What follows the figure in a breach."""
    match measure:
        case ms.Hours(between=between):
            return f"between {phrase(between)}" if between else "paid"
        case ms.WeekendCount():
            return "worked"
        case ms.Matches():
            return "found"
        case ms.Count(entry):
            return f"of {phrase(entry)}"
    return phrase(measure).removeprefix("count of ")
