"""`longest rest ... uncut`: a rest that reaches into a window counts in full.

So a window is decided only when the last rest that began in it ends. The state is the minute at which the
present rest began, and the longest rest so far of each window that is undecided.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line, Step, no_units
from rosterdsl.compiler.lowered import Judged, Lowered, judged_by
from rosterdsl.compiler.measures.longest_rest import longest_in, rests_between, rests_until
from rosterdsl.compiler.sweeps import windows_of
from rosterdsl.compiler.windows import Window
from rosterdsl.model.measures import LongestRest, Scope

LONG_AGO = -(10**12)  # a rest from then meets any minimum
Watch = tuple[int, tuple[tuple[Window, int], ...]]


def bound_uncut(line: Line, measure: LongestRest, scope: Scope, allowance: Allowance) -> Iterator[Lowered]:
    spans = windows_of(line, scope)
    if allowance.low is not None:
        # Unknown days might be days off, and then the rest is as long as anyone could ask.
        known = [window for window in spans if not (window.before or window.after)]
        yield _lowered(line, measure, known, allowance.floor)
    if allowance.high is not None:
        yield _lowered(line, measure, spans, allowance.cap)


def _lowered(line: Line, measure: LongestRest, spans: Sequence[Window], side: Allowance) -> Lowered:
    context = line.context
    context.spans(0, measure.at)
    past = rests_until(line, measure, line.past, line.live)
    limits = {window: side for window in spans if past[-1][0] < context.minute(window.last + 1)}
    if side.high is not None and line.first < line.live < line.days:
        # The rest that is under way cannot end before the first shift starts.
        past[-1] = (
            past[-1][0],
            min((d[0][0] for d in context.spans(line.live, measure.at) if d), default=past[-1][1]),
        )
        for window in limits:
            limits[window] = evolve(side, high=max(side.high, longest_in(context, past, window)))
            line.easings += side.easings(None, limits[window].high)
    step = context.shared(("uncut", side, *limits.items()), partial(_stepper, context, measure, side, limits))
    start = line.replayed(step, (LONG_AGO if side.high is None else context.minute(line.first), ()))

    def judge(duties: Sequence[int]) -> Iterator[Judged]:
        rests = rests_until(line, measure, line.known(duties), line.days)
        if side.high is None:  # a rest at an edge may go on beyond it
            rests[0] = LONG_AGO, rests[0][1]
            rests[-1] = rests[-1][0], -LONG_AGO
        for window, limit in limits.items() if line.live < line.days else ():
            if (rest := longest_in(context, rests, window)) < -LONG_AGO // 2:
                yield Judged(window.days, rest, limit, limit.units(rest), "of rest")

    return judged_by(line.machine(step, no_units, start), judge)


def _stepper(
    context: Context, measure: LongestRest, side: Allowance, limits: Mapping[Window, Allowance]
) -> Step:
    opening = {window.first: ((window, limit.high or 0),) for window, limit in limits.items()}

    def step(state: Watch, day: int, duty: int) -> tuple[Watch, int]:
        midnight = context.minute(day + 1)
        rests = rests_between(state[0], context.spans(day, measure.at)[duty], midnight)
        since, undecided, units = rests[-1][0], [], 0
        for window, before in state[1] + opening.get(day, ()):
            limit, rest = limits[window], max(before, longest_in(context, rests, window))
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
