"""`hours per day` and `hours in any 168h`: a shift counts for the part of it that lies in the window."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial
from itertools import groupby
from operator import add

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line, Lowered, no_units
from rosterdsl.compiler.personal.additive.amounts import leave_pay
from rosterdsl.compiler.personal.limits.clock_windows import (
    ClockWindow,
    Rows,
    date_at,
    needed,
    windows_by_date,
)
from rosterdsl.compiler.personal.limits.gauges import Gauge, joined
from rosterdsl.compiler.personal.limits.totals import noun_of
from rosterdsl.compiler.program import Charges, Describe, Easing, Finding, Form, Term
from rosterdsl.model.measures import Hours, Scope
from rosterdsl.model.phrases import clock, duration

Checks = Sequence[Sequence[ClockWindow]]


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
    dates = windows_by_date(line, measure, scope, side)
    # Any breach of a hard rule is enough, and the engine does best with one sum at a time.
    checks = [[window] for same in dates for window in needed(same, side)] if hard else dates
    for check in sorted(checks, key=lambda check: min(window.rows[0][0] for window in check)):
        last = max(last, *(window.rows[-1][0] for window in check))  # gauges close in the order they open
        gauges.append(_gauge(line, side, check, min(window.rows[0][0] for window in check), last))
    return checks, gauges, line.easings


def _units(side: Allowance, totals: Sequence[int]) -> int:
    return max(map(side.units, totals))


def _gauge(line: Line, side: Allowance, check: Sequence[ClockWindow], first: int, last: int) -> Gauge:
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
    step, start = joined(line, gauges)

    def by_row(rows: Rows) -> list[tuple[tuple[int, ...], Row]]:
        distinct = dict.fromkeys(row for _, row in rows if any(row))
        return [(tuple(day for day, own in rows if own == row), context.by_choice(row)) for row in distinct]

    def form(window: ClockWindow) -> Form:
        parts = context.shared(("by row", window.rows), partial(by_row, window.rows))
        return Form(
            tuple(Term((line.person,), days, amounts) for days, amounts in parts), constant=window.start
        )

    ranges = (side.range_of(*map(form, check)) for check in checks)
    return Lowered(line.machine(step, no_units, start), describe, None if side.or_none else tuple(ranges))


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
                last = date_at(line, worst.opens + scope.length - 1)
            days = range(min(date, line.days - 1), min(last + 1, line.days))
            findings.append(Finding(days, units, side.remark(value, noun)))
    return findings
