"""Bounds on the most that is reached in a window: kinds of shift, the longest run and the longest rest."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache, reduce
from operator import or_

from attrs import evolve, frozen

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.choices import counts_posts
from rosterdsl.compiler.context import Table
from rosterdsl.compiler.entries import picked
from rosterdsl.compiler.line import Line, Lowered, Step, no_units
from rosterdsl.compiler.personal.limits.gauges import Gauge, joined
from rosterdsl.compiler.personal.limits.uncut import uncut_rest
from rosterdsl.compiler.personal.windows import Window, windows
from rosterdsl.compiler.program import Charges, Finding, State
from rosterdsl.model.measures import Kinds, LongestRest, LongestRun, Scope
from rosterdsl.model.roster import Duty

Reading = tuple[State, int]  # what the meter holds, and the peak so far


@frozen
class _Meter:
    """`add(held, day, duty)` gives what is held next and the value seen; `best` is for a day of any duty.

    `eve(held, day, duty)` takes in the `lead` days before a window, if their shifts can reach into it.
    """

    key: Hashable
    noun: str
    empty: State
    add: Step
    best: Callable[[State, int], Reading]
    eve: Callable[[State, int, int], State] = lambda held, day, duty: held
    lead: int = 0


def kinds_table(line: Line, measure: Kinds) -> Table:
    """A bit for each of the entry's shifts that a duty holds, or for each of its posts."""
    context = line.context
    if counts_posts(context.problem, measure):
        posts = [{one.post for one in duty if one.post} for duty in context.choices.duties]
        bit = {post: 1 << index for index, post in enumerate(sorted(set().union(*posts)))}
        return context.table(measure, lambda _: tuple(sum(bit[post] for post in own) for own in posts))
    bits = {name: 1 << index for index, name in enumerate(context.shifts)}

    def kinds(duty: Duty, _: bool) -> int:
        return sum({bits[one.shift] for one in picked(context.lookup, measure.entry, duty)})

    return context.table(measure, line.rows("kinds", measure.entry, None, kinds))


def _kinds(line: Line, measure: Kinds) -> _Meter:
    table = kinds_table(line, measure)
    of_posts = counts_posts(line.context.problem, measure)
    kinds = reduce(or_, table[0]).bit_count() if of_posts else len(line.context.shifts_in(measure.entry))
    pairs = frozenset(table[0][d] for d in line.context.choices.workable if table[0][d].bit_count() > 1)

    def seen(worked: int, unknown: int) -> Reading:
        doubled = unknown and min(unknown, _most_apart(frozenset(p for p in pairs if not p & worked)))
        return (worked, unknown), min(kinds, worked.bit_count() + unknown + doubled)

    return _Meter(
        ("kinds", table),
        "different",
        (0, 0),
        lambda held, day, duty: seen(held[0] | table[day][duty], held[1]),
        lambda held, _: seen(held[0], held[1] + 1),
    )


@lru_cache(maxsize=4096)
def _most_apart(pairs: frozenset[int]) -> int:
    """The most of these pairs of bits that can be taken with no bit twice."""
    if not pairs:
        return 0
    first = min(pairs)
    # Some best choice has a pair with the lowest bit of any one pair.
    rivals = (pair for pair in pairs if pair & first & -first)
    return 1 + max(_most_apart(frozenset(p for p in pairs if not p & taken)) for taken in rivals)


def _longest_run(line: Line, measure: LongestRun) -> _Meter:
    table = line.matching(measure.entry)

    def add(length: int, day: int, duty: int) -> Reading:
        length = length + 1 if table[day][duty] else 0
        return length, length

    return _Meter(("longest run", table), "in a row", 0, add, lambda length, _: (length + 1, length + 1))


def _longest_rest(line: Line, measure: LongestRest) -> _Meter:
    """Holds the minutes of rest up to midnight; they are negative while a shift runs on past it."""
    context = line.context
    context.spans(0, measure.at)

    def free_day(rested: int, day: int) -> Reading:
        rested += context.minute(day + 1) - context.minute(day)
        return rested, rested

    def add(rested: int, day: int, duty: int) -> Reading:
        free_since, longest = context.minute(day) - rested, 0
        for start, end in context.spans(day, measure.at)[duty]:
            longest, free_since = max(longest, start - free_since), max(free_since, end)
        rested = context.minute(day + 1) - free_since
        return rested, max(longest, rested)

    def eve(rested: int, day: int, duty: int) -> int:
        return min(0, int(add(rested, day, duty)[0]))

    return _Meter("longest rest", "of rest", 0, add, free_day, eve, context.reach)


def lower_peak(
    line: Line, measure: Kinds | LongestRun | LongestRest, scope: Scope, allowance: Allowance
) -> Lowered | None:
    if isinstance(measure, Kinds):
        meter = _kinds(line, measure)
    else:
        meter = (
            _longest_run(line, measure) if isinstance(measure, LongestRun) else _longest_rest(line, measure)
        )
    sides = [
        side
        for window in windows(line, scope)
        if window.last >= line.live
        for side in (_minimum(line, meter, window, allowance), _maximum(line, meter, window, allowance))
        if side
    ]
    if not sides:
        return None
    step, start = joined(line, [gauge for _, _, gauge in sides])

    def describe(duties: Sequence[int], _: Charges) -> list[Finding]:
        known, findings = line.known(duties), []
        for window, side, gauge in sides:
            if units := gauge.units(duties):
                peak, noun = _read(line, meter, window, known)[1], meter.noun
                if (
                    isinstance(measure, LongestRest)
                    and (whole := uncut_rest(line, measure, window, known)) > peak
                ):
                    noun += f" ({side.show(whole)}, cut at the edge of the window)"
                findings.append(Finding(window.days, units, side.remark(peak, noun)))
        return findings

    return Lowered(line.machine(step, no_units, start), describe)


def _read(line: Line, meter: _Meter, window: Window, duties: Sequence[int]) -> Reading:
    """The reading after a window's days, with those `before` it taken at their best."""
    held, peak = _at_best(meter, (meter.empty, 0), window.before)
    for day in range(max(line.first, window.first - meter.lead), min(window.first, window.last + 1)):
        held = meter.eve(held, day, duties[day])
    for day in window.days:
        held, value = meter.add(held, day, duties[day])
        peak = max(peak, value)
    return held, peak


def _at_best(meter: _Meter, reading: Reading, days: range) -> Reading:
    held, peak = reading
    for day in days:
        held, value = meter.best(held, day)
        peak = max(peak, value)
    return held, peak


def _settled(line: Line, meter: _Meter, window: Window) -> Reading:
    return _read(line, meter, window._replace(last=line.live - 1), line.past)


def _minimum(
    line: Line, meter: _Meter, window: Window, allowance: Allowance
) -> tuple[Window, Allowance, Gauge] | None:
    if not allowance.time and not line.away.isdisjoint(window.days):
        return None
    low, (held, peak) = allowance.low, _settled(line, meter, window)
    if low is not None and window.first < line.live:
        low = min(low, _at_best(meter, (held, peak), range(line.live, window.after.stop or line.days))[1])
        line.easings += allowance.easings(low, None)
    if low is None or peak >= low:
        return None
    side = evolve(allowance, low=low, high=None)
    forgets = side.shape == "flat"  # then only what may still reach the minimum matters

    def charge(before: int, reading: Reading, day: int) -> tuple[Reading | None, int]:
        if day == window.last:
            return None, side.under(_at_best(meter, reading, window.after)[1])
        return None if reading[1] >= low else (reading[0], 0) if forgets else reading, 0

    return window, side, _gauge(line, meter, window, side, (held, 0 if forgets else peak), charge)


def _maximum(
    line: Line, meter: _Meter, window: Window, allowance: Allowance
) -> tuple[Window, Allowance, Gauge] | None:
    if allowance.high is None:
        return None
    window = Window(window.first, window.last)
    held, peak = _settled(line, meter, window)
    high = max(allowance.high, peak)
    line.easings += allowance.easings(None, high)
    side = evolve(allowance, low=None, high=high)

    def charge(before: int, reading: Reading, day: int) -> tuple[Reading | None, int]:
        units = side.over(reading[1]) - side.over(before)
        return None if day == window.last or (units and side.shape == "flat") else reading, units

    return window, side, _gauge(line, meter, window, side, (held, high), charge)


def _gauge(
    line: Line,
    meter: _Meter,
    window: Window,
    side: Allowance,
    start: Reading,
    charge: Callable[[int, Reading, int], tuple[Reading | None, int]],
) -> Gauge:
    first = max(window.first - meter.lead, line.live)
    eves = range(first, window.first)

    def advance(reading: Reading | None, day: int, duty: int) -> tuple[Reading | None, int]:
        if reading is None:
            return None, 0
        if day in eves:
            return (meter.eve(reading[0], day, duty), reading[1]), 0
        held, value = meter.add(reading[0], day, duty)
        return charge(reading[1], (held, max(reading[1], value)), day)

    key = (meter.key, eves, window.last, window.after, side)
    return Gauge(first, window.last, start, line.context.shared(key, lambda: advance))
