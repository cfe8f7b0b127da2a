"""What a bound owes to things that the roster cannot change: a carry, days away, leave and unknown days."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, gcd

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.attributes.expressions import constant
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures import each_of
from rosterdsl.compiler.measures.meters import Peak, Windowed
from rosterdsl.compiler.windows import Window
from rosterdsl.model.clock import clock_span
from rosterdsl.model.measures import Measure, ProRata, Scope


def carried(line: Line, measure: Measure, per_year: bool = False) -> int | None:
    """The running total that the person brings into the period, if one is given."""
    for carry in sorted(line.terms.carries, key=lambda carry: carry.per_year)[::-1]:
        if (per_year or not carry.per_year) and measure in each_of(line.context, carry.measure):
            return constant(carry.amount, line.values)
    return None


def carry_into(line: Line, measure: Measure, scope: Scope, window: Window) -> int | None:
    """A carry goes to the total `to date`, and to a year that began before the period."""
    if scope.kind == "to_date" or (scope.kind == "year" and window.whole.start < 0 <= window.last):
        return carried(line, measure, per_year=scope.kind == "year")
    return None


def own_days(line: Line, measure: Measure, scope: Scope, window: Window) -> range:
    """The days that a window's figures are for. A carry `to date` brings its own."""
    is_carried = scope.kind == "to_date" and carried(line, measure) is not None
    return range(line.days) if is_carried else window.whole


def for_presence(line: Line, meter: Windowed, window: Window, days: range, allowance: Allowance) -> Allowance:
    """A minimum, and a maximum that goes with one, shrink to the share of `days` that the person is there.

    What does not add up by date has no such share, and then has no minimum.
    """
    if not any(line.tenure) or allowance.low is None:
        return allowance
    if isinstance(meter, Peak) or window.minutes:
        is_rest = isinstance(meter, Peak) and allowance.time
        if is_rest or not any(map(line.is_away, days if window.minutes else window.days)):
            return allowance
        line.waivers.append("has no minimum in windows with days away")
        return allowance.cap
    if meter.weekends is None:
        present = [not line.is_away(day) for day in line.context.lookup.days(meter.on, days)]
    else:
        held = ([day for day in weekend.days if day in window.days] for weekend in meter.weekends)
        present = [not all(map(line.is_away, own)) for own in held if own]
    return allowance if all(present) else _shrunk(line, allowance, Fraction(sum(present), len(present)))


def _shrunk(line: Line, allowance: Allowance, share: Fraction) -> Allowance:
    """Rounding outwards to whole shifts keeps a target within reach."""
    shifts = map(line.context.shapes.fixed, line.context.choices.timings)
    spans = ((shift.paid, clock_span(shift.times) if shift.times else (0, 0)) for shift in shifts)
    lengths = (end - start if paid is None else paid for paid, (start, end) in spans)
    step = (gcd(*lengths) or 1) if allowance.time else 1
    high = allowance.high and min(allowance.high, ceil(allowance.high * share / step) * step)
    low = floor((allowance.low or 0) * share / step) * step
    return evolve(allowance, low=low or None, high=high, only=())


def share_left(line: Line, pro_rata: ProRata, window: Window, days: range) -> Fraction:
    """Of the `days` that count, the share that is neither leave nor left out. By the clock, of the time."""
    context, left, whole = line.context, 0, 0
    for day in context.lookup.days(pro_rata.on, days):
        size = 1
        if window.minutes:
            size = min(window.minutes[1], context.minute(day + 1)) - max(
                window.minutes[0], context.minute(day)
            )
        is_lost = pro_rata.without is not None and context.lookup.is_on(pro_rata.without, context.date(day))
        left, whole = left + size * (not is_lost and not line.is_away(day)), whole + size
    return Fraction(left, whole) if whole else Fraction(1)


def in_proportion(allowance: Allowance, share: Fraction) -> Allowance:
    """A minimum is rounded down, and a maximum up."""
    if share == 1:
        return allowance
    low, high = floor((allowance.low or 0) * share), allowance.high and ceil(allowance.high * share)
    return evolve(allowance, low=low or None, high=high, only=())
