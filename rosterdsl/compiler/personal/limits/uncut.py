"""`longest rest ... uncut`: a rest that reaches into a window counts in full.

So a window is decided only when the last rest that began in it ends. The state is the minute at which the
present rest began, and the longest rest so far of each window that is undecided.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Context, Span
from rosterdsl.compiler.line import Line, Lowered, Step, no_units
from rosterdsl.compiler.personal.windows import Window, windows
from rosterdsl.compiler.program import Charges, Finding
from rosterdsl.model.measures import LongestRest, Scope

LONG_AGO = -(10**12)  # a rest from then meets any minimum
Watch = tuple[int, tuple[tuple[Window, int], ...]]


def lower_uncut(line: Line, measure: LongestRest, scope: Scope, allowance: Allowance) -> Iterator[Lowered]:
    spans = windows(line, scope)
    if allowance.low is not None:
        # Unknown days might be days off, and then the rest is as long as anyone could ask.
        known = [window for window in spans if not (window.before or window.after)]
        yield _lowered(line, measure, known, evolve(allowance, high=None))
    if allowance.high is not None:
        yield _lowered(line, measure, spans, evolve(allowance, low=None))


def uncut_rest(line: Line, measure: LongestRest, window: Window, duties: Sequence[int]) -> int:
    """The longest rest that reaches into a window, as far as the known days show it."""
    return _longest(line.context, _rests_until(line, measure, duties, line.days), window)


def _rests_until(line: Line, measure: LongestRest, duties: Sequence[int], stop: int) -> list[Span]:
    context = line.context
    shifts = (span for day in range(line.first, stop) for span in context.spans(day, measure.at)[duties[day]])
    return _rests(context.minute(line.first), shifts, context.minute(stop))


def _rests(since: int, shifts: Iterable[Span], until: int) -> list[Span]:
    """The last is the rest that is not over. It ends before it begins if a shift runs on past `until`."""
    rests = []
    for start, end in shifts:
        rests.append((since, start))
        since = max(since, end)
    return [*rests, (since, until)]


def _longest(context: Context, rests: Iterable[Span], window: Window) -> int:
    opens, closes = context.minute(window.first), context.minute(window.last + 1)
    return max([0, *(end - start for start, end in rests if start < closes and end > opens)])


def _lowered(line: Line, measure: LongestRest, spans: Sequence[Window], side: Allowance) -> Lowered:
    context = line.context
    context.spans(0, measure.at)
    past = _rests_until(line, measure, line.past, line.live)
    limits = {window: side for window in spans if past[-1][0] < context.minute(window.last + 1)}
    if side.high is not None and line.first < line.live < line.days:
        # The rest that is under way cannot end before the first shift starts.
        past[-1] = (
            past[-1][0],
            min((d[0][0] for d in context.spans(line.live, measure.at) if d), default=past[-1][1]),
        )
        for window in limits:
            limits[window] = evolve(side, high=max(side.high, _longest(context, past, window)))
            line.easings += side.easings(None, limits[window].high)
    step = context.shared(("uncut", side, *limits.items()), partial(_stepper, context, measure, side, limits))
    start = line.replayed(step, (LONG_AGO if side.high is None else context.minute(line.first), ()))

    def describe(duties: Sequence[int], _: Charges) -> list[Finding]:
        rests = _rests_until(line, measure, line.known(duties), line.days)
        if side.high is None:  # a rest at an edge may go on beyond it
            rests[0] = LONG_AGO, rests[0][1]
            rests[-1] = rests[-1][0], -LONG_AGO
        longest = {window: _longest(context, rests, window) for window in limits if line.live < line.days}
        return [
            Finding(window.days, units, limits[window].remark(rest, "of rest"))
            for window, rest in longest.items()
            if (units := limits[window].units(rest))
        ]

    return Lowered(line.machine(step, no_units, start), describe)


def _stepper(
    context: Context, measure: LongestRest, side: Allowance, limits: Mapping[Window, Allowance]
) -> Step:
    opening = {window.first: ((window, limit.high or 0),) for window, limit in limits.items()}

    def step(state: Watch, day: int, duty: int) -> tuple[Watch, int]:
        midnight = context.minute(day + 1)
        rests = _rests(state[0], context.spans(day, measure.at)[duty], midnight)
        since, undecided, units = rests[-1][0], [], 0
        for window, before in state[1] + opening.get(day, ()):
            limit, rest = limits[window], max(before, _longest(context, rests, window))
            is_over = since >= context.minute(window.last + 1)
            units += limit.over(rest) - limit.over(before) + is_over * limit.under(rest)
            if is_over or (limit.over(rest) and limit.shape == "flat"):
                continue
            if limit.high is not None:
                undecided.append((window, rest))
            elif limit.under(rest):
                undecided.append((window, 0 if limit.shape == "flat" else rest))
        if side.low is not None and midnight - since >= side.low:
            since = LONG_AGO
        return (since, tuple(undecided)), units

    return step
