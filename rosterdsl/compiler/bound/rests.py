"""Bounds on each rest between two shifts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Finish, Line, Step
from rosterdsl.compiler.lowered import Judged, Lowered, judged_by
from rosterdsl.compiler.measures.meters import Rests

# The real minute at which the rest began, and whether more of the same shifts would put it off.
# None once the rest can cost nothing.
Resting = tuple[int, bool] | None
Watch = tuple[Resting, int]  # with the length of the run so far, where that matters


def bound_rests(line: Line, rests: Rests, allowance: Allowance) -> Lowered:
    context = line.context
    step, finish = context.shared((rests, allowance), partial(_resting, context, rests, allowance))
    start, run = line.replayed(step, (None, 0))
    if start and allowance.high is not None and line.live < line.days:
        soonest = min(rests.starts[line.live])
        line.easings += allowance.easings(None, soonest - start[0])
        start = max(start[0], soonest - allowance.high), start[1]  # the past is not charged

    def judged(days: range, rest: int, units: int) -> Judged:
        noun = rests.noun if rest >= 0 else f"of rest, as the shifts overlap by {allowance.show(-rest)}"
        return Judged(
            days,
            max(rest, 0),
            allowance if units or not allowance.under(rest) else allowance.cap,
            units,
            noun,
        )

    def judge(duties: Sequence[int]) -> Iterator[Judged]:
        """The watch of a bound that forgets nothing says which rests there are."""
        known, endless = line.known(duties), Allowance(None, 2**62)
        watching, _ = context.shared((rests, endless), partial(_resting, context, rests, endless))
        plain, watch = line.replayed(watching, (None, 0)), (start, run)
        worked = max((day for day in range(line.first, line.live) if context.works[known[day]]), default=0)
        for day in range(line.live, line.days):
            duty = known[day]
            inner = rests.inner(day, duty) if rests.inner else ()
            watch, units = step(watch, day, duty)
            if context.works[duty] and _ends_one(rests, plain[0], day, duty):
                rest = rests.starts[day][duty] - plain[0][0]
                yield judged(range(worked, day + 1), rest, units - sum(map(allowance.units, inner)))
            yield from (judged(range(day, day + 1), rest, allowance.units(rest)) for rest in inner)
            plain, worked = watching(plain, day, duty)[0], day if context.works[duty] else worked
        if line.live < line.days and (units := finish(watch)):
            yield judged(range(worked, line.days), context.minute(line.days) - plain[0][0], units)

    return judged_by(line.machine(step, finish, (start, run)), judge)


def _ends_one(rests: Rests, state: Resting, day: int, duty: int) -> bool:
    """Whether a day's work ends a rest that counts."""
    is_put_off = state is None or (state[1] and rests.after[day][duty])
    return not is_put_off and (rests.before is None or bool(rests.before[duty]))


def _resting(context: Context, rests: Rests, allowance: Allowance) -> tuple[Step, Finish]:
    starts, ends, after, inner, length = rests.starts, rests.ends, rests.after, rests.inner, rests.length
    days, low, capped = context.days, max((allowance.low or 0, *allowance.only)), allowance.high is not None
    enough = {day - 1: min(starts[day]) - low for day in range(context.earliest, days)}

    def kept(since: int, day: int, open_run: bool) -> Resting:
        return (since, open_run) if capped or (day + 1 < days and since > enough[day]) else None

    def step(watch: Watch, day: int, duty: int) -> tuple[Watch, int]:
        (state, before), counts = watch, after[day][duty]
        run = min(before + 1, length - 1) if counts else 0
        if not context.works[duty]:
            return (state and kept(state[0], day, False), run), 0
        units = sum(map(allowance.units, inner(day, duty))) if inner else 0
        if state and _ends_one(rests, state, day, duty):
            units += allowance.units(starts[day][duty] - state[0])
        return (
            kept(ends[day][duty], day, rests.last) if counts and before + 1 >= length else None,
            run,
        ), units

    def finish(watch: Watch) -> int:
        """Nobody knows which shift the last rest comes before."""
        return 0 if watch[0] is None or rests.before else allowance.over(context.minute(days) - watch[0][0])

    return step, finish
