"""The windows of time in which a bound on hours by the clock is tried.

A window holds the most when it starts or ends with a shift, and the least when it starts or ends with a
rest, so only those are tried. Of the windows that start on one date, the worst is the breach.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from operator import add
from typing import NamedTuple

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.personal.additive.amounts import Piece, leave_pay, pieces_of
from rosterdsl.model.measures import Hours, Scope
from rosterdsl.model.selectors import MINUTES_A_DAY

MOST_TOTALS = 20_000  # to try, when looking for windows that a hard rule can do without

Rows = tuple[tuple[int, Row], ...]  # days, each with what its duties add


class ClockWindow(NamedTuple):
    """It holds `settled` and what `rows` add. It is judged as if it held `start` in place of `settled`."""

    date: int
    opens: int
    rows: Rows
    settled: int
    start: int

    def added(self, duties: Sequence[int]) -> int:
        return sum(row[duties[day]] for day, row in self.rows)


def windows_by_date(line: Line, measure: Hours, scope: Scope, side: Allowance) -> list[list[ClockWindow]]:
    """Those that can be broken, for a `side` with a minimum or a maximum alone."""
    found = (_window(line, measure, side, *span) for span in _spans(line, measure, scope, side))
    return [_worst(list(same), side) for _, same in groupby(filter(None, found), lambda w: w.date)]


def _spans(line: Line, measure: Hours, scope: Scope, side: Allowance) -> list[tuple[int, int, int]]:
    """The date on which each window opens, and its real minutes."""
    context, is_cap = line.context, side.high is not None
    if scope.kind == "day":
        days = range(line.first, line.days + is_cap * context.reach)
        return [(day, context.minute(day), context.minute(day + 1)) for day in days]
    leave = tuple(day for paid in leave_pay(line, measure) for day in paid)

    def build() -> list[tuple[int, int, int]]:
        known = range(line.first, line.days)
        pieces = {piece[:2] for day in known for own in pieces_of(line, measure, day) for piece in own}
        pieces |= {(context.minute(day), context.minute(day + 1)) for day in leave}
        dawn, dusk = context.minute(line.first), context.minute(line.days)
        last = max(dawn, max([dusk, *(end for _, end in pieces if is_cap)]) - scope.length)
        moments = {m for a, b in pieces for m in ((a, b - scope.length) if is_cap else (b, a - scope.length))}
        opening = sorted({dawn, last, *(moment for moment in moments if dawn < moment < last)})
        return [(date_at(line, opens), opens, opens + scope.length) for opens in opening]

    return context.shared((measure, scope, is_cap, line.first, leave), build)


def date_at(line: Line, minute: int) -> int:
    day = minute // MINUTES_A_DAY + 1
    while line.context.minute(day) > minute:
        day -= 1
    return day


def _inside(piece: Piece, opens: int, closes: int) -> int:
    """Pay is spread evenly over a piece, and rounded so that its parts add up."""
    start, end, paid = piece
    first, last = max(start, opens), min(end, closes)
    if first >= last:
        return 0
    return paid * (last - start) // (end - start) - paid * (first - start) // (end - start)


def _window(
    line: Line, measure: Hours, side: Allowance, date: int, opens: int, closes: int
) -> ClockWindow | None:
    """None if it cannot be broken. Paid leave is spread over its date."""
    context = line.context

    def build() -> tuple[range, dict[int, Row]]:
        dates = range(date, date_at(line, closes - 1) + 1)
        rows = {
            day: tuple(sum(_inside(p, opens, closes) for p in own) for own in pieces_of(line, measure, day))
            for day in range(date - context.reach, dates.stop)
        }
        return dates, {day: row for day, row in rows.items() if any(row)}

    def earned(day: int, paid: int) -> int:
        return _inside((context.minute(day), context.minute(day + 1), paid), opens, closes)

    dates, rows = context.shared((measure, opens, closes), build)
    credits, if_free = leave_pay(line, measure)
    for day in (day for day in if_free if day in dates):
        rows = rows | {day: (earned(day, if_free[day]), *rows.get(day, (0,) * len(context.works))[1:])}
    ahead = tuple((day, rows[day]) for day in sorted(rows) if line.live <= day < line.days)
    if line.live == line.days or not (ahead or line.live < dates.stop):
        return None
    past = sum(row[line.past[day]] for day, row in rows.items() if line.first <= day < line.live)
    past += sum(earned(day, paid) for day, paid in credits.items() if day < line.live)
    credit = sum(earned(day, paid) for day, paid in credits.items() if day >= line.live)
    most = {day: max(row[duty] for duty in context.choices.workable) for day, row in rows.items()}
    if side.high is not None:
        line.easings += side.easings(None, past)
        start = min(past, side.high) + credit
        at_risk = start + sum(max(row) for _, row in ahead) > side.high
    else:
        unknown = sum(amount for day, amount in most.items() if not line.first <= day < line.days)
        start, low = past + credit + unknown, side.low or 0
        if any(map(line.is_away, dates)) or (side.or_none and unknown):
            return None
        if date < line.live and (reachable := start + sum(most[day] for day, _ in ahead)) < low:
            line.easings += side.easings(reachable, None)
            start += low - reachable
        at_risk = start < low
    ahead = ahead or ((min(max(date, line.live), line.days - 1), (0,) * len(context.works)),)
    return ClockWindow(date, opens, ahead, past + credit, start) if at_risk else None


def _worst(windows: list[ClockWindow], side: Allowance) -> list[ClockWindow]:
    """Without those that are never worse than another."""

    def is_within(one: ClockWindow, other: ClockWindow) -> bool:
        rows = dict(other.rows)
        return one.start <= other.start and all(
            day in rows and (row == rows[day] or all(map(int.__le__, row, rows[day])))
            for day, row in one.rows
        )

    def spares(one: ClockWindow, other: ClockWindow) -> bool:
        return is_within(other, one) if side.high is not None else is_within(one, other)

    kept: list[ClockWindow] = []
    for window in windows:
        if not any(spares(other, window) for other in kept):
            kept = [*(other for other in kept if not spares(window, other)), window]
    return kept


def needed(windows: list[ClockWindow], side: Allowance) -> list[ClockWindow]:
    """Without those that are only ever broken together with another."""
    if len(windows) == 1:
        return windows
    by_day, nothing = [dict(window.rows) for window in windows], (0,) * len(windows[0].rows[0][1])
    columns = tuple(tuple(rows.get(day, nothing) for rows in by_day) for day in sorted(set().union(*by_day)))
    return [windows[index] for index in _deciding(columns, tuple(window.start for window in windows), side)]


@lru_cache(maxsize=1024)
def _deciding(columns: tuple[tuple[Row, ...], ...], starts: tuple[int, ...], side: Allowance) -> list[int]:
    """`columns[day][window][duty]` is what a duty adds."""
    kept, reached = list(range(len(starts))), {starts}
    for rows in columns:
        amounts = set(zip(*rows, strict=True))
        reached = {tuple(map(add, totals, more)) for totals in reached for more in amounts}
        if len(reached) > MOST_TOTALS:
            return kept
    broken = {frozenset(n for n, total in enumerate(totals) if side.units(total)) for totals in reached}
    for index in kept[::-1]:
        if all(found.intersection(kept) != {index} for found in broken):
            kept.remove(index)
    return kept
