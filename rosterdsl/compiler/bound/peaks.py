"""A minimum or a maximum on the most that is reached in a window. Each needs less than its exact value."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.bound.gauges import machine_of, worst_of
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lowered import Judged, Lowered, judged_by
from rosterdsl.compiler.measures.meters import Peak
from rosterdsl.compiler.past import for_presence
from rosterdsl.compiler.portions import Seen, at_best, known_part, tracked
from rosterdsl.compiler.program import Gauge
from rosterdsl.compiler.sweeps import breach_windows, when
from rosterdsl.compiler.windows import Window
from rosterdsl.model.rules import Limit

Charge = Callable[
    [int, Seen, int], tuple[Seen | None, int]
]  # of the peak before, what is seen now, and the day


class _Trial(NamedTuple):
    window: Window
    side: Allowance
    gauge: Gauge


def bound_peak(line: Line, peak: Peak, rule: Limit, allowance: Allowance) -> Iterator[Lowered]:
    checks: list[list[_Trial]] = []
    for side in allowance.sides:
        trying = _maximum if side.low is None else _minimum
        for windows in breach_windows(line, rule.measure, rule.scope, [peak], side):
            trials = (trying(line, peak, window, side) for window in windows if window.last >= line.live)
            checks += filter(None, [[trial for trial in trials if trial]])
    checks.sort(key=lambda check: check[0].window.first)

    def judged(known: Sequence[int], trial: _Trial) -> Judged:
        window, side, _ = trial
        seen, noun = tracked(line, peak, window, known, line.days), peak.noun + when(line, rule.scope, window)
        units = side.units(at_best(peak.tracker(window), seen, window.after)[1])
        if units and peak.uncut and not window.minutes and (whole := peak.uncut(window, known)) > seen[1]:
            noun += f" ({side.show(whole)}, cut at the edge of the window)"
        return Judged(
            window.days, seen[1], side if units or not side.units(seen[1]) else side.cap, units, noun
        )

    def judge(duties: Sequence[int]) -> Iterator[Judged]:
        known = line.known(duties)
        for check in checks:
            sign = 1 if check[0].side.low is None else -1
            yield max(
                (judged(known, trial) for trial in check), key=lambda one: (one.units, sign * one.value)
            )

    if checks:
        gauges = [worst_of(line.context, [trial.gauge for trial in check]) for check in checks]
        yield judged_by(machine_of(line, gauges), judge)


def _minimum(line: Line, peak: Peak, window: Window, written: Allowance) -> _Trial | None:
    low, tracker = for_presence(line, peak, window, window.whole, written).low, peak.tracker(window)
    held, most = tracked(line, peak, window, line.past, line.live)
    if low is not None and window.first < line.live:
        low = min(low, at_best(tracker, (held, most), range(line.live, window.whole.stop))[1])
        line.easings += written.easings(low, None)
    if low is None or most >= low:
        return None
    side = evolve(written, low=low)
    forgets = side.shape == "flat"  # then only what may still reach the minimum matters

    def charge(before: int, seen: Seen, day: int) -> tuple[Seen | None, int]:
        if day == window.last:
            return None, side.under(at_best(tracker, seen, window.after)[1])
        return None if seen[1] >= low else (seen[0], 0) if forgets else seen, 0

    return _trial(line, peak, window, side, (held, 0 if forgets else most), charge)


def _maximum(line: Line, peak: Peak, whole: Window, written: Allowance) -> _Trial:
    window = known_part(line, whole)
    held, most = tracked(line, peak, window, line.past, line.live)
    high = max(written.high or 0, most)
    line.easings += written.easings(None, high)
    side = evolve(written, high=high)

    def charge(before: int, seen: Seen, day: int) -> tuple[Seen | None, int]:
        units = side.over(seen[1]) - side.over(before)
        return None if day == window.last or (units and side.shape == "flat") else seen, units

    return _trial(line, peak, window, side, (held, high), charge)


def _trial(line: Line, peak: Peak, window: Window, side: Allowance, start: Seen, charge: Charge) -> _Trial:
    add = peak.tracker(window).add

    def advance(seen: Seen | None, day: int, duty: int) -> tuple[Seen | None, int]:
        if seen is None:
            return None, 0
        held, value = add(seen[0], day, duty)
        return charge(seen[1], (held, max(seen[1], value)), day)

    key = peak.key, window.last, window.after, window.minutes, side
    first = max(window.first - peak.lead, line.live)
    return _Trial(window, side, Gauge(first, window.last, start, line.context.shared(key, lambda: advance)))
