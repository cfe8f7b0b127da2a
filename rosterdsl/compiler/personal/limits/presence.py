"""Minimums and targets, scaled to the days between a person's start and end."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, gcd

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.personal.additive.amounts import carried
from rosterdsl.compiler.personal.windows import Window, weekends
from rosterdsl.model.clock import clock_span
from rosterdsl.model.measures import Count, Hours, Measure, Scope, WeekendCount


def share_present(line: Line, measure: Measure, scope: Scope, window: Window) -> Fraction:
    """Of the days that the measure looks at in a window, the share on which the person is there."""
    if not any(line.tenure):
        return Fraction(1)
    if isinstance(measure, WeekendCount):
        held = ([day for day in weekend.days if day in window.days] for weekend in weekends(line))
        present = [not all(map(line.is_away, days)) for days in held if days]
    else:
        is_carried = scope.kind == "to_date" and carried(line, measure) is not None
        first = 0 if is_carried else window.first - len(window.before)
        on = measure.on if isinstance(measure, Count | Hours) else None
        days = line.context.lookup.days(on, range(first, window.last + 1 + len(window.after)))
        present = [not line.is_away(day) for day in days]
    return Fraction(sum(present), len(present)) if present else Fraction(1)


def scaled(line: Line, allowance: Allowance, share: Fraction) -> Allowance:
    """A maximum that stands alone is a cap, and stays. Rounding outwards keeps a target within reach."""
    if share == 1 or allowance.low is None:
        return allowance
    step = _common_length(line) if allowance.time else 1
    high = allowance.high and min(allowance.high, ceil(allowance.high * share / step) * step)
    return evolve(allowance, low=floor(allowance.low * share / step) * step or None, high=high, only=())


def _common_length(line: Line) -> int:
    lengths = []
    for shift in line.context.problem.shifts:
        start, end = clock_span(shift.times) if shift.times else (0, 0)
        lengths.append(end - start if shift.paid is None else shift.paid)
    return gcd(*lengths) or 1
