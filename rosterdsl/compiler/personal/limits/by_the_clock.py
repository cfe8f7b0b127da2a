"""`hours per day` and `hours in any 168h`: a shift counts for the part of it that lies in the window.

A window holds the most when it starts or ends with a shift, and the least when it starts or ends with a
rest, so only those are tried. Of the windows that start on one date, the worst is the breach.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from functools import lru_cache, partial
from itertools import groupby
from operator import add
from typing import NamedTuple

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line, Lowered, no_units
from rosterdsl.compiler.personal.additive.amounts import Piece, leave_pay, pieces_of
from rosterdsl.compiler.personal.limits.gauges import Gauge, joint_key, joint_start, joint_step
from rosterdsl.compiler.personal.limits.totals import noun_of
from rosterdsl.compiler.program import Charges, Describe, Easing, Finding, Form, Range, Term
from rosterdsl.model.measures import Hours, Scope
from rosterdsl.model.phrases import clock, duration
from rosterdsl.model.selectors import MINUTES_A_DAY

MOST_TOTALS = 20_000  # to try, when looking for windows that a hard rule can do without

Rows = tuple[tuple[int, Row], ...]  # days, each with what its duties add


class _Window(NamedTuple):
    """It holds `settled` and what `rows` add. It is judged as if it held `start` in place of `settled`."""

    date: int
    opens: int
    rows: Rows
    settled: int
    start: int

    def added(self, duties: Sequence[int]) -> int:
        return sum(row[duties[day]] for day, row in self.rows)


Checks = Sequence[Sequence[_Window]]


def lower_by_the_clock(
    line: Line, measure: Hours, scope: Scope, allowance: Allowance, hard: bool
) -> Iterator[Lowered]:
    sides = [evolve(allowance, high=None)] * (allowance.low is not None)
    sides += [evolve(allowance, low=None, or_none=False)] * (allowance.high is not None)
    leave = (tuple(paid.items()) for paid in leave_pay(line, measure))
    alike = measure, scope, hard, line.first, line.live, line.past, line.tenure, *leave
    for side in sides:
        checks, gauges, easings = line.context.shared(
            (side, alike), partial(_checks, line, measure, scope, side, hard)
        )
        line.easings += easings
        if checks:
            yield _lowered(line, side, checks, gauges, partial(_describe, line, measure, scope, side, checks))


def _checks(
    line: Line, measure: Hours, scope: Scope, side: Allowance, hard: bool
) -> tuple[Checks, list[Gauge], list[Easing]]:
    """The sets of windows of which the worst is a breach, with a gauge for each."""
    line = copy(line)
    line.easings, gauges, last = [], [], 0
    found = (_window(line, measure, side, *span) for span in _spans(line, measure, scope, side))
    dates = [_worst(list(same), side) for _, same in groupby(filter(None, found), lambda w: w.date)]
    # Any breach of a hard rule is enough, and the engine does best with one sum at a time.
    checks = [[window] for same in dates for window in _needed(same, side)] if hard else dates
    for check in sorted(checks, key=lambda check: min(window.rows[0][0] for window in check)):
        last = max(last, *(window.rows[-1][0] for window in check))  # gauges close in the order they open
        gauges.append(_gauge(line, side, check, min(window.rows[0][0] for window in check), last))
    return checks, gauges, line.easings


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
        return [(_date_at(line, opens), opens, opens + scope.length) for opens in opening]

    return context.shared((measure, scope, is_cap, line.first, leave), build)


def _date_at(line: Line, minute: int) -> int:
    day = minute // MINUTES_A_DAY + 1
    while line.context.minute(day) > minute:
        day -= 1
    return day


def _inside(piece: Piece, opens: int, closes: int) -> int:
    """Pay is spread evenly over a piece, and rounded so that its parts add up."""
    start, end, paid = piece
    first, last = max(start, opens), min(end, closes)
    return (
        paid * (last - start) // (end - start) - paid * (first - start) // (end - start)
        if first < last
        else 0
    )


def _window(
    line: Line, measure: Hours, side: Allowance, date: int, opens: int, closes: int
) -> _Window | None:
    """None if it cannot be broken. Paid leave is spread over its date."""
    context = line.context

    def build() -> tuple[range, dict[int, Row]]:
        dates = range(date, _date_at(line, closes - 1) + 1)
        rows = {
            day: tuple(sum(_inside(p, opens, closes) for p in own) for own in pieces_of(line, measure, day))
            for day in range(date - context.reach, dates.stop)
        }
        return dates, {day: row for day, row in rows.items() if any(row)}

    def earned(day: int, paid: int) -> int:
        return _inside((context.minute(day), context.minute(day + 1), paid), opens, closes)

    (dates, rows), (credits, if_free) = (
        context.shared((measure, opens, closes), build),
        leave_pay(line, measure),
    )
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
    return _Window(date, opens, ahead, past + credit, start) if at_risk else None


def _worst(windows: list[_Window], side: Allowance) -> list[_Window]:
    """Without those that are never worse than another."""

    def is_within(one: _Window, other: _Window) -> bool:
        rows = dict(other.rows)
        return one.start <= other.start and all(
            day in rows and (row == rows[day] or all(map(int.__le__, row, rows[day])))
            for day, row in one.rows
        )

    def spares(one: _Window, other: _Window) -> bool:
        return is_within(other, one) if side.high is not None else is_within(one, other)

    kept: list[_Window] = []
    for window in windows:
        if not any(spares(other, window) for other in kept):
            kept = [*(other for other in kept if not spares(window, other)), window]
    return kept


def _needed(windows: list[_Window], side: Allowance) -> list[_Window]:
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


def _units(side: Allowance, totals: Sequence[int]) -> int:
    return max(map(side.units, totals))


def _gauge(line: Line, side: Allowance, check: Sequence[_Window], first: int, last: int) -> Gauge:
    def build() -> Gauge:
        by_day = [dict(window.rows) for window in check]
        closes = max(max(rows) for rows in by_day)

        def advance(
            totals: tuple[int, ...] | None, day: int, duty: int
        ) -> tuple[tuple[int, ...] | None, int]:
            if totals is None:
                return None, 0
            totals = tuple(
                t + (rows[day][duty] if day in rows else 0) for t, rows in zip(totals, by_day, strict=True)
            )
            if day == closes:
                return None, _units(side, totals)
            if side.high is None:
                return None if min(totals) >= (side.low or 0) else totals, 0
            room = (sum(max(row) for later, row in rows.items() if later > day) for rows in by_day)
            return totals if side.over(max(map(add, totals, room))) else None, 0

        return Gauge(first, last, None, advance)

    shared = line.context.shared((side, first, last, *(window.rows for window in check)), build)
    return shared._replace(start=tuple(window.start for window in check))


def _lowered(
    line: Line, side: Allowance, checks: Checks, gauges: Sequence[Gauge], describe: Describe
) -> Lowered:
    context = line.context
    step = context.shared(joint_key(gauges, line.live), partial(joint_step, gauges, line.live, line.days))

    def by_row(rows: Rows) -> list[tuple[tuple[int, ...], Row]]:
        distinct = dict.fromkeys(row for _, row in rows if any(row))
        return [(tuple(day for day, own in rows if own == row), context.by_choice(row)) for row in distinct]

    def form(window: _Window) -> Form:
        parts = context.shared(("by row", window.rows), partial(by_row, window.rows))
        return Form(
            tuple(Term((line.person,), days, amounts) for days, amounts in parts), constant=window.start
        )

    ranges = (
        Range(tuple(map(form, c)), side.low, side.high, unit=side.unit, shape=side.shape) for c in checks
    )
    machine = line.machine(step, no_units, joint_start(gauges, line.live, line.days))
    return Lowered(machine, describe, None if side.or_none else tuple(ranges))


def _describe(
    line: Line,
    measure: Hours,
    scope: Scope,
    side: Allowance,
    checks: Checks,
    duties: Sequence[int],
    _: Charges,
) -> list[Finding]:
    findings, sign = [], 1 if side.high is not None else -1
    for date, group in groupby(checks, lambda check: check[0].date):
        same = list(group)
        if units := sum(_units(side, [w.start + w.added(duties) for w in check]) for check in same):
            worst = max(
                (w for check in same for w in check), key=lambda w: sign * (w.start + w.added(duties))
            )
            value, noun, last = worst.settled + worst.added(duties), noun_of(measure), date
            if scope.kind == "minutes":
                since = clock(worst.opens - line.context.minute(date))
                noun += f" in the {duration(scope.length)} from {since}"
                last = _date_at(line, worst.opens + scope.length - 1)
            days = range(min(date, line.days - 1), min(last + 1, line.days))
            findings.append(Finding(days, units, side.remark(value, noun)))
    return findings
