"""Bounds on each run of days or of weekends, and on what each stretch of work holds.

The state is None outside a run. Inside, it is what the run holds and whether it is exempt from the
minimum, as one is that reaches back to the first known day.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence, Set
from functools import cache, partial
from itertools import takewhile

from attrs import frozen

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Table
from rosterdsl.compiler.entries import WORK
from rosterdsl.compiler.line import Finish, Line, Lowered, Step, no_units
from rosterdsl.compiler.personal.additive.amounts import amounts_of, days_counted
from rosterdsl.compiler.personal.additive.pulses import weekend_pulses
from rosterdsl.compiler.personal.limits.peaks import kinds_table
from rosterdsl.compiler.personal.windows import Window, weekends, windows
from rosterdsl.compiler.program import Charges, Finding
from rosterdsl.model.measures import Count, Hours, Kinds, Measure, Run, Scope, WeekendRun
from rosterdsl.model.rules import Edges

RunState = tuple[int, bool] | None
_AT_OPEN_EDGE = (0, True)


@frozen(eq=False)
class _Judge:
    """What it costs to extend a run by an amount and to end it, and the size of a run's amounts."""

    extend: Callable[[RunState, int], tuple[RunState, int]]
    end: Finish
    size: Callable[[Sequence[int]], int]


def _judge(line: Line, allowance: Allowance, kinds: bool = False) -> _Judge:
    """With `kinds`, amounts are sets of bits, and a run's size is how many different ones it holds."""
    measure: Callable[[int], int] = int.bit_count if kinds else int

    def extend(state: RunState, amount: int) -> tuple[RunState, int]:
        before, exempt = state or (0, False)
        held = before | amount if kinds else before + amount
        units = allowance.over(measure(held)) - allowance.over(measure(before))
        exempt = exempt or (not allowance.only and measure(held) >= (allowance.low or 0))
        if exempt and allowance.high is None:
            return _AT_OPEN_EDGE, 0
        return (held if kinds else allowance.saturated(held), exempt), units

    def end(state: RunState) -> int:
        return 0 if state is None or state[1] else allowance.under(measure(state[0]))

    def size(amounts: Sequence[int]) -> int:
        held = 0
        for amount in amounts:
            held = held | amount if kinds else held + amount
        return measure(held)

    return line.context.shared(("judge", allowance, kinds), lambda: _Judge(cache(extend), cache(end), size))


def _is_closed(closed: Edges, edge: str) -> bool:
    return closed in (True, edge)


def lower_run(line: Line, measure: Run, scope: Scope, allowance: Allowance, closed: Edges) -> Lowered:
    inside, known = line.matching(measure.entry), range(line.context.earliest, line.days)
    open_edge, ends, away = not _is_closed(closed, "start"), frozenset[int](), line.away
    if scope.kind != "period":
        spans = windows(line, scope)
        ends = frozenset(window.last for window in spans if not window.after)
        open_edge = open_edge and any(window.before for window in spans)
        covered = frozenset(day for window in spans for day in window.days)
        away &= covered
        whole, nothing = inside, (0,) * len(inside[0])
        inside = line.context.table((whole, covered), lambda day: whole[day] if day in covered else nothing)
    skipped = frozenset(known).difference(line.context.lookup.days(measure.on, known))
    runs = _Runs(inside, inside, ends, _judge(line, allowance), away, closed, skipped)
    return _lowered(line, measure, runs, allowance, open_edge)


def lower_stretch(line: Line, measure: Count | Hours | Kinds, allowance: Allowance, closed: Edges) -> Lowered:
    kinds = isinstance(measure, Kinds)
    amounts = kinds_table(line, measure) if isinstance(measure, Kinds) else amounts_of(line, measure).table
    runs = _Runs(line.matching(WORK), amounts, frozenset(), _judge(line, allowance, kinds), line.away, closed)
    return _lowered(line, measure, runs, allowance, not _is_closed(closed, "start"))


def _at_edge(judge: _Judge, closed: Edges, state: RunState) -> tuple[RunState, int]:
    """Time away ends a run as the period does, and the next run starts as if on the first day."""
    units = judge.end(state) * _is_closed(closed, "end")
    return None if _is_closed(closed, "start") else _AT_OPEN_EDGE, units


@frozen
class _Runs:
    """A run goes on while days are `inside` or `skipped`, but never past a day in `ends`."""

    inside: Table
    amounts: Table
    ends: Set[int]
    judge: _Judge
    away: Set[int]
    closed: Edges
    skipped: Set[int] = frozenset()

    def stepper(self) -> Step:
        inside, amounts, ends, away, skipped = self.inside, self.amounts, self.ends, self.away, self.skipped
        extend, end = self.judge.extend, self.judge.end

        def step(state: RunState, day: int, duty: int) -> tuple[RunState, int]:
            if day in skipped:
                units = 0
            elif inside[day][duty]:
                state, units = extend(state, amounts[day][duty])
            elif day in away:
                state, units = _at_edge(self.judge, self.closed, state)
            else:
                return None, end(state)
            return (None, units + end(state)) if day in ends else (state, units)

        return step


def _lowered(line: Line, measure: Measure, runs: _Runs, allowance: Allowance, open_edge: bool) -> Lowered:
    step = line.context.shared(runs, runs.stepper)
    start = line.replayed(step, _AT_OPEN_EDGE if open_edge else None)
    noun = "in a row" if isinstance(measure, Run) else "in one stretch"
    if line.live < line.days:
        still_open = takewhile(
            lambda day: (day in runs.skipped or runs.inside[day][line.past[day]]) and day not in runs.ends,
            reversed(range(line.first, line.live)),
        )
        held = runs.judge.size([runs.amounts[d][line.past[d]] for d in still_open if d not in runs.skipped])
        line.easings += allowance.easings(None, held)

    def describe(duties: Sequence[int], charges: Charges) -> list[Finding]:
        known, order = line.known(duties), [d for d in range(line.first, line.days) if d not in runs.skipped]
        inside = {place for place, day in enumerate(order) if runs.inside[day][known[day]]}
        placed = [(bisect_left(order, day) - (day in runs.skipped), units) for day, units in charges]
        findings, ends = [], {bisect_right(order, day) - 1 for day in runs.ends}
        for run, units in _by_run(placed, inside, ends).items():
            days = order[run.start : run.stop]
            size = runs.judge.size([runs.amounts[day][known[day]] for day in days])
            dated = days if runs.skipped else days_counted(line, measure, range(days[0], days[-1] + 1))
            findings.append(Finding(dated, units, allowance.remark(size, noun)))
        return findings

    finish = runs.judge.end if _is_closed(runs.closed, "end") else no_units
    return Lowered(line.machine(step, finish, start), describe)


def _by_run(charges: Charges, inside: Set[int], ends: Set[int]) -> dict[range, int]:
    """A charge belongs to the run that holds its place, or else to the run that has just ended."""
    units_of: dict[range, int] = {}
    run = range(0)
    for place, units in charges:
        first = last = place if place in inside else place - 1
        if first not in run:
            while first - 1 in inside and first - 1 not in ends:
                first -= 1
            while last + 1 in inside and last not in ends:
                last += 1
            run = range(first, last + 1)
        units_of[run] = units_of.get(run, 0) + units
    return units_of


def lower_weekend_run(line: Line, measure: WeekendRun, allowance: Allowance, closed: Edges) -> Lowered:
    spans, judge, works = weekends(line), _judge(line, allowance), line.context.works
    pulsing, of_work = weekend_pulses(line, line.first).step, measure.kind == "worked"
    ends = frozenset(weekend.last for weekend in spans)
    away = frozenset(w.last for w in spans if not of_work and not line.away.isdisjoint(w.days))
    step, finish = line.context.shared(
        ("weekend runs", pulsing, judge, of_work, away, closed),
        partial(_weekend_runs, pulsing, ends, judge, of_work, away, closed),
    )
    start = line.replayed(step, (0, None if _is_closed(closed, "start") else _AT_OPEN_EDGE))

    def counts(weekend: Window, duties: Sequence[int], stop: int) -> bool | None:
        """None if the days before `stop` do not settle it."""
        if any(works[duties[day]] for day in weekend.days if day < stop):
            return of_work
        return not (of_work or weekend.last in away) if weekend.last < stop else None

    if line.live < line.days:
        settled = [found for weekend in spans if (found := counts(weekend, line.past, line.live)) is not None]
        line.easings += allowance.easings(None, len(list(takewhile(bool, reversed(settled)))))

    def describe(duties: Sequence[int], charges: Charges) -> list[Finding]:
        known = line.known(duties)
        inside = {n for n, weekend in enumerate(spans) if counts(weekend, known, line.days)}
        placed = [(sum(weekend.last < day for weekend in spans), units) for day, units in charges]
        return [
            Finding(
                [day for n in run for day in spans[n].days], units, allowance.remark(len(run), "in a row")
            )
            for run, units in _by_run(placed, inside, frozenset()).items()
        ]

    return Lowered(line.machine(step, finish if _is_closed(closed, "end") else no_units, start), describe)


def _weekend_runs(
    pulsing: Step, ends: Set[int], judge: _Judge, of_work: bool, away: Set[int], closed: Edges
) -> tuple[Step, Finish]:
    def step(state: tuple[int, RunState], day: int, duty: int) -> tuple[tuple[int, RunState], int]:
        was_worked, run = state
        worked, pulse = pulsing(was_worked, day, duty)
        if not pulse and (was_worked or day not in ends):
            return (worked, run), 0
        if not pulse and day in away:
            run, units = _at_edge(judge, closed, run)
        else:
            run, units = judge.extend(run, 1) if bool(pulse) == of_work else (None, judge.end(run))
        return (worked, run), units

    return step, lambda state: judge.end(state[1])
