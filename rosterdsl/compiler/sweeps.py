"""Which windows a measure is tried in. By the clock, those that open on one date are one breach."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Amounts, Meter, Peak, Windowed, edges
from rosterdsl.compiler.windows import Window, clock_window, windows
from rosterdsl.model.measures import Measure, Scope
from rosterdsl.model.phrases import clock, duration

Sweep = dict[int, tuple[int, ...]]  # by date, the minutes at which windows open


def breach_windows(
    line: Line, measure: Measure, scope: Scope, meters: Sequence[Windowed], side: Allowance | None = None
) -> list[list[Window]]:
    """In sets of which the worst is the breach. Without a `side`, either extreme may be the worst."""
    if not scope.is_by_the_clock(measure):
        return [[window] for window in windows_of(line, scope)]
    return [on_date(line, scope, *each) for each in sweep(line, scope, meters, side).items()]


def windows_of(line: Line, scope: Scope) -> list[Window]:
    """By date. It notes a rolling window that is longer than all that is known."""
    found = windows(line, scope)
    if scope.kind in ("days", "weeks") and len(found[0].whole) > line.days - line.first:
        line.waivers.append(_too_long(line))
    return found


def _too_long(line: Line) -> str:
    return f"sees only {line.days - line.first} days of its window, and takes the others at their best"


def on_date(line: Line, scope: Scope, date: int, openings: Iterable[int]) -> list[Window]:
    midnight = line.context.minute(date + 1)
    return [clock_window(line, at, midnight if scope.kind == "day" else at + scope.length) for at in openings]


def sweep(line: Line, scope: Scope, meters: Sequence[Windowed], side: Allowance | None) -> Sweep:
    """A maximum also holds where the last shifts run on past the period."""
    context, length = line.context, scope.length
    overhangs = side is not None and side.high is not None
    if scope.kind == "day":
        return {
            day: (context.minute(day),) for day in range(line.first, line.days + overhangs * context.reach)
        }
    distinct = {meter.key: meter for meter in meters if isinstance(meter, Amounts | Peak)}
    dawn, last, usual = context.shared(
        ("sweep", *distinct, length, side, line.first),
        partial(_usual, line, [*distinct.values()], length, side),
    )
    if length > context.minute(line.days) - dawn:
        line.waivers.append(_too_long(line))
    leave = {day for meter in meters if isinstance(meter, Amounts) for day in (*meter.credit, *meter.if_free)}
    more = edges(((context.minute(day), context.minute(day + 1)) for day in leave), length, side)
    added = _by_date(line, (minute for minute in more if dawn < minute < last))
    merged = {date: tuple(sorted({*own, *usual.get(date, ())})) for date, own in added.items()}
    return dict(sorted((usual | merged).items())) if merged else usual


def _usual(
    line: Line, meters: Sequence[Amounts | Peak], length: int, side: Allowance | None
) -> tuple[int, int, Sweep]:
    dawn, dusk, found = line.context.minute(line.first), line.context.minute(line.days), set()
    for meter in meters:
        for day in range(line.first, line.days):
            if isinstance(meter, Peak):
                found |= set(meter.openings(day, length, side))
                continue
            pieces = {piece for own in meter.pieces(day) for piece in own}
            found |= edges(pieces, length, side)
            if side is not None and side.high is not None:
                dusk = max([dusk, *(end for _, end, _ in pieces)])
    last = max(dawn, dusk - length)
    return dawn, last, _by_date(line, {dawn, last, *(minute for minute in found if dawn < minute < last)})


def _by_date(line: Line, minutes: Iterable[int]) -> Sweep:
    found = defaultdict(list)
    for minute in sorted(minutes):
        found[line.context.day_at(minute)].append(minute)
    return {date: tuple(own) for date, own in found.items()}


def when(line: Line, scope: Scope, window: Window) -> str:
    """What a breach adds to its dates, to say which window it is in."""
    if scope.kind != "minutes" or not window.minutes:
        return ""
    since = clock(window.minutes[0] - line.context.minute(window.whole.start))
    return f" in the {duration(scope.length)} from {since}"


def days_counted(line: Line, meter: Meter, window: Window) -> Sequence[int]:
    """Those of a window's days that a meter looks at, to date a breach by; all of them if it has none."""
    days = range(min(window.first, window.last), window.last + 1)
    if window.minutes:
        return days
    if meter.weekends is not None:
        return [day for weekend in meter.weekends for day in weekend.days if day in days] or days
    return (meter.on and line.context.lookup.days(meter.on, days)) or days
