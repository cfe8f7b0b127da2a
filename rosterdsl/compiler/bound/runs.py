"""Bounds on each run of days or of weekends, and on what each stretch of work holds.

The state is None outside a run. Inside, it is what the run holds and whether it is exempt from the
minimum, as one is that reaches back to the first known day.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Row, Table
from rosterdsl.compiler.line import Line, Step, no_units
from rosterdsl.compiler.lowered import Judged, Lowered, judged_by
from rosterdsl.compiler.measures.meters import (
    AWAY,
    ONE_MORE_AND_OUT,
    OUTSIDE,
    SKIPPED,
    YESTERDAY,
    Amounts,
    Pulses,
    Runs,
    Windowed,
)
from rosterdsl.compiler.portions import Seen
from rosterdsl.compiler.program import State
from rosterdsl.compiler.sweeps import days_counted
from rosterdsl.compiler.windows import Window, weekends_in, windows
from rosterdsl.model.measures import Scope
from rosterdsl.model.rules import Edges, Limit

RunState = tuple[int, bool] | None
Follow = Callable[
    [RunState, int, int], tuple[RunState, int]
]  # of a mark, and of what the scope does that day

_AT_OPEN_EDGE = (0, True)
_GOES_ON, _ENDS, _IS_OUT = range(3)  # a day in a window, its last, and one in no window


def bound_runs(line: Line, runs: Runs, rule: Limit, allowance: Allowance) -> Lowered:
    context, closed = line.context, rule.closed
    cuts, is_open = _cuts(line, runs, rule.scope)
    follow, end = context.shared(("runs", allowance, closed), partial(_follower, allowance, closed))
    marking, first = (None, None) if isinstance(runs.marks, Table) else runs.marks
    table = runs.marks if isinstance(runs.marks, Table) else Table()

    def by_table(run: RunState, day: int, duty: int) -> tuple[RunState, int]:
        return follow(run, table[day][duty], cuts.get(day, _GOES_ON))

    def by_machine(state: tuple[State, RunState], day: int, duty: int) -> tuple[State, int]:
        inner, mark = marking(state[0], day, duty) if marking else (None, table[day][duty])
        run, units = follow(state[1], mark, cuts.get(day, _GOES_ON))
        return (inner, run), units

    edge = _AT_OPEN_EDGE if is_open and closed not in (True, "start") else None
    ending = end if closed in (True, "end") else no_units

    def judge(duties: Sequence[int], stop: int = line.days) -> Iterator[Judged]:
        """The last is the run that is under way, which may have no days."""
        known, inner, run = line.known(duties), first, edge
        days, size, units = list[int](), 0, 0
        for day in range(line.first, stop):
            inner, mark = marking(inner, day, known[day]) if marking else (None, table[day][known[day]])
            cut = cuts.get(day, _GOES_ON)
            run, given = follow(run, mark, cut)
            units += given * (day >= line.live)
            if cut != _IS_OUT and (mark >= 0 or mark == ONE_MORE_AND_OUT):
                days, size = days + [day] * (mark >= 0), size + (mark if mark >= 0 else 1)
            if cut == _ENDS or (cut == _GOES_ON and mark < SKIPPED):
                if days and day >= line.live:
                    yield judged(days, size, units)
                days, size, units = [], 0, 0
        if days and line.live < line.days:
            yield judged(days, size, units + ending(run))
        elif stop < line.days:
            yield Judged((), 0, allowance, 0)

    def judged(days: list[int], size: int, units: int) -> Judged:
        dated: Sequence[int] = days
        if rule.scope.kind == "stretch":
            dated = days_counted(line, runs, Window(days[0], days[-1]))
        elif runs.weekends is not None:
            dated = [
                day
                for one in runs.weekends
                if days[0] <= one.last and one.first <= days[-1]
                for day in one.days
            ]
        is_exempt = not units and allowance.under(size)
        return Judged(dated, size, allowance.cap if is_exempt else allowance, units, runs.noun)

    # All that is added to a run that was too long already is charged in full, unless the cost is flat.
    if line.first < line.live < line.days and (rule.cost is None or allowance.shape == "flat"):
        line.easings += allowance.easings(None, [*judge([0] * line.days, line.live)][-1].value)
    step: Step = context.shared(
        (marking or table, follow, *cuts.items()), lambda: by_machine if marking else by_table
    )
    if marking is None:
        return judged_by(line.machine(step, ending, line.replayed(step, edge)), judge)
    finish = context.shared(("finish", ending), lambda: lambda state: ending(state[1]))
    return judged_by(line.machine(step, finish, line.replayed(step, (first, edge))), judge)


def _cuts(line: Line, runs: Runs, scope: Scope) -> tuple[Mapping[int, int], bool]:
    """What the scope does on each day, and whether the first run may have begun on an unknown day."""
    if scope.kind in ("period", "stretch"):
        return {}, True
    spans = windows(line, scope)
    is_open, ends = any(one.before for one in spans), [one.last for one in spans if not one.after]
    if runs.weekends is not None:
        held = [(days, others) for days, others in (weekends_in(line, one) for one in spans) if days]
        # A weekend that began in a window before the first is a run of that one.
        early = [one for one in runs.weekends[:1] if spans and one.whole.start < spans[0].whole.start]
        is_open = bool(early or (held and min(held[0][1], default=line.days) < line.first))
        ends = [one.last for one in early] + [
            days.last for days, others in held if max(others, default=0) < line.days
        ]
        spans = [*early, *(days for days, _ in held)]
    covered = {day for one in spans for day in one.days}
    cuts = {day: _IS_OUT for day in range(line.context.earliest, line.days) if day not in covered}
    return cuts | dict.fromkeys(ends, _ENDS), is_open


def _follower(allowance: Allowance, closed: Edges) -> tuple[Follow, Callable[[RunState], int]]:
    def extend(state: RunState, amount: int) -> tuple[RunState, int]:
        before, exempt = state or (0, False)
        held = before + amount
        exempt = exempt or (not allowance.only and held >= (allowance.low or 0))
        if exempt and allowance.high is None:
            return _AT_OPEN_EDGE, 0
        return (allowance.saturated(held), exempt), allowance.over(held) - allowance.over(before)

    def end(state: RunState) -> int:
        return 0 if state is None or state[1] else allowance.under(state[0])

    def follow(state: RunState, mark: int, cut: int) -> tuple[RunState, int]:
        units = 0
        if cut == _IS_OUT:
            return state, 0
        if mark >= 0 or mark == ONE_MORE_AND_OUT:
            state, units = extend(state, mark if mark >= 0 else 1)
        elif mark == AWAY:  # it ends a run as the period does, and the next starts as if on the first day
            state, units = (
                None if closed in (True, "start") else _AT_OPEN_EDGE,
                end(state) * (closed in (True, "end")),
            )
        is_over = cut == _ENDS or mark in (OUTSIDE, ONE_MORE_AND_OUT)
        return (None, units + end(state)) if is_over else (state, units)

    return cache(follow), cache(end)


def stretches_of(line: Line, meter: Windowed) -> Runs:
    """Each stretch of work as a run, to which a day adds what it adds to the meter."""
    context, works, away = line.context, line.context.works, line.away

    def mark(day: int, duty: int, amount: int) -> int:
        return amount if works[duty] else AWAY if day in away else OUTSIDE

    marks: Table | tuple[Step, State]
    if isinstance(meter, Amounts):

        def row(day: int) -> Row:
            return tuple(mark(day, duty, amount) for duty, amount in enumerate(meter.table[day]))

        marks = context.table(("stretches", meter.table, away), row)
    elif isinstance(meter, Pulses):

        def pulsed(state: tuple[State, bool], day: int, duty: int) -> tuple[State, int]:
            inner, pulse = meter.step(state[0], day, duty)
            if meter.late and pulse:
                pulse = state[1] if pulse == YESTERDAY else works[duty]
            after = inner, meter.late and works[duty]
            return after, ONE_MORE_AND_OUT if meter.late and pulse and not works[duty] else mark(
                day, duty, pulse
            )

        marks = context.shared(("stretches", meter.step, away), lambda: pulsed), (meter.first, False)
    else:
        empty, add, _ = meter.tracker(Window(line.first, line.days - 1))

        def peaked(seen: Seen, day: int, duty: int) -> tuple[Seen, int]:
            held, value = add(seen[0], day, duty)
            after = (held, max(seen[1], value)) if works[duty] else (empty, 0)
            return after, mark(day, duty, after[1] - seen[1])

        marks = context.shared(("stretches", meter.key, away), lambda: peaked), (empty, 0)
    return Runs(marks, noun="in one stretch", on=meter.on)
