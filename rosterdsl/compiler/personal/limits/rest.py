"""Bounds on the rest between one day's shifts and the next shift."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Context, Table
from rosterdsl.compiler.entries import WORK
from rosterdsl.compiler.line import Finish, Line, Lowered, Step
from rosterdsl.compiler.program import Charges, Finding
from rosterdsl.model.measures import Rest

# The real minute at which the rest began, and whether more of the same shifts would put it off.
# None once the rest can cost nothing.
Resting = tuple[int, bool] | None
Watch = tuple[Resting, int]  # with the length of the run so far, where that matters


def lower_rest(line: Line, measure: Rest, allowance: Allowance) -> Lowered:
    context = line.context
    spans = partial(context.spans, needed_at=measure.at)

    def starting(day: int) -> tuple[int, ...]:
        return tuple(duty[0][0] if duty else context.minute(day + 1) for duty in spans(day))

    starts = context.table("starts", starting)
    ends = context.table("ends", lambda day: tuple(max((end for _, end in d), default=0) for d in spans(day)))
    after = line.matching(measure.after or WORK)
    last, length = measure.last or measure.at_least is not None, measure.at_least or 1
    step, finish = context.shared(
        ("rest", after, last, length, allowance),
        partial(_resting, context, starts, ends, after, last, length, allowance),
    )
    start, run = line.replayed(step, (None, 0))
    if start and allowance.high is not None and line.live < line.days:
        soonest = min(starts[line.live])
        line.easings += allowance.easings(None, soonest - start[0])
        start = max(start[0], soonest - allowance.high), start[1]  # the past is not charged

    def describe(duties: Sequence[int], charges: Charges) -> list[Finding]:
        known, findings = line.known(duties), []
        for day, units in charges:
            worked = next(
                before for before in reversed(range(line.first, day)) if context.works[known[before]]
            )
            until = starts[day][known[day]] if day < line.days else context.minute(day)
            rest = until - ends[worked][known[worked]]
            noun = "of rest" if rest >= 0 else f"of rest, as the shifts overlap by {allowance.show(-rest)}"
            remark = allowance.remark(max(rest, 0), noun)
            findings.append(Finding(range(worked, min(day + 1, line.days)), units, remark))
        return findings

    return Lowered(line.machine(step, finish, (start, run)), describe)


def _resting(
    context: Context, starts: Table, ends: Table, after: Table, last: bool, length: int, allowance: Allowance
) -> tuple[Step, Finish]:
    days, low, capped = context.days, allowance.low or 0, allowance.high is not None
    enough = {day - 1: min(starts[day]) - low for day in range(context.earliest, days)}

    def kept(since: int, day: int, open_run: bool) -> Resting:
        return (since, open_run) if capped or (day + 1 < days and since > enough[day]) else None

    def step(watch: Watch, day: int, duty: int) -> tuple[Watch, int]:
        (state, before), counts = watch, after[day][duty]
        run = min(before + 1, length - 1) if counts else 0
        if not context.works[duty]:
            return (state and kept(state[0], day, False), run), 0
        units = 0 if state is None or (state[1] and counts) else allowance.units(starts[day][duty] - state[0])
        return (kept(ends[day][duty], day, last) if counts and before + 1 >= length else None, run), units

    def finish(watch: Watch) -> int:
        return 0 if watch[0] is None else allowance.over(context.minute(days) - watch[0][0])

    return step, finish
