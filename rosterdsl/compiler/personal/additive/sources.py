"""Measures that add up, and how much of one falls in a window."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import cast

from attrs import frozen

from rosterdsl.compiler.context import Row, Table
from rosterdsl.compiler.line import Line, no_units
from rosterdsl.compiler.personal.additive.amounts import Amounts, amounts_of, carried
from rosterdsl.compiler.personal.additive.breaches import breach_source
from rosterdsl.compiler.personal.additive.pulses import (
    Pulses,
    match_pulses,
    rest_pulses,
    run_pulses,
    weekend_pulses,
)
from rosterdsl.compiler.personal.windows import Window
from rosterdsl.compiler.program import Form, State, Tally, Term
from rosterdsl.model import measures as ms

Source = Amounts | Pulses
_ITSELF = cast(Row, range(2**62))  # as a row, it gives any pulse back


def source_of(line: Line, measure: ms.Additive, scope: ms.Scope) -> Source:
    """Over the period alone, a weekend that began before it counts by its days in the period."""
    match measure:
        case ms.Count() | ms.Hours():
            return amounts_of(line, measure)
        case ms.WeekendCount():
            return weekend_pulses(line, 0 if scope.kind == "period" else line.first)
        case ms.Matches():
            return match_pulses(line, measure)
        case ms.RunCount():
            return run_pulses(line, measure)
        case ms.RestCount():
            return rest_pulses(line, measure)
        case ms.Breaches():
            return breach_source(line, measure, scope)


def signal_of(source: Source, state: State, day: int, duty: int) -> tuple[State, int]:
    """A *signal* is the duty itself, or the pulse that it gives."""
    return source.step(state, day, duty) if isinstance(source, Pulses) else (None, duty)


def start_of(source: Source) -> State:
    return source.start if isinstance(source, Pulses) else None


@frozen(eq=False)
class Scale:
    """What each signal adds on each day. The days before n add at most `room[n]`.

    If `tight`, no day's amount raises what can still be reached, so a shortfall can be certain early.
    """

    table: Table
    room: list[int]
    tight: bool


@frozen
class Portion:
    """A person's total in one window: `past`, `credit` for leave to come, and what the signals of `days` add.

    `unknown` is the most that the window's days before and after the known ones could add.
    """

    line: Line
    source: Source
    scale: Scale
    days: range
    past: int
    credit: int
    unknown: int
    has_past: bool

    @property
    def settled(self) -> int:
        return self.past + self.credit

    def room_from(self, day: int) -> int:
        return self.scale.room[self.days.stop] - self.scale.room[min(day, self.days.stop)]

    def adds(self, day: int, signal: int) -> int:
        return self.scale.table[day][signal] if day in self.days else 0

    def value(self, duties: Sequence[int]) -> int:
        state, total = start_of(self.source), self.settled
        for day in range(self.line.live, self.days.stop):
            state, signal = signal_of(self.source, state, day, duties[day])
            total += self.adds(day, signal)
        return total

    def reachable(self) -> int:
        """The most that its `days` can add."""
        line, source = self.line, self.source
        if isinstance(source, Amounts):
            return sum(most_on(line, source, day) for day in self.days)
        best = {source.start: 0}
        for day in range(line.live, self.days.stop):
            before, best = best, {}
            for state, total in before.items():
                for duty in (0,) if day in line.away else line.context.choices.workable:
                    after, pulse = source.step(state, day, duty)
                    best[after] = max(best.get(after, 0), total + self.adds(day, pulse))
        return max(best.values())

    def form(self, base: int, factor: int = 1) -> Form:
        """`factor` times the sum of `base` and what its `days` add."""
        line, source, table, days = self.line, self.source, self.scale.table, self.days
        if isinstance(source, Amounts):
            return Form(terms_of(line, table, days, factor), constant=base * factor)
        pulsing = step = source.step

        def within(state: State, day: int, duty: int) -> tuple[State, int]:
            if day >= days.stop:
                return None, 0
            state, pulse = pulsing(state, day, duty)
            return state, table[day][pulse] if day in days else 0

        if source.late or days != range(line.live, line.days):
            step = line.context.shared((pulsing, table, days), lambda: within)
        tally = Tally(line.person, line.machine(step, no_units, source.start), factor)
        return Form(tallies=(tally,), constant=base * factor)


def portion_of(line: Line, source: Source, window: Window, carry: int | None) -> Portion:
    """The window must have a day that is not settled. A `carry` stands for its days before the period."""
    first = window.first if carry is None else max(window.first, 0)
    is_late = isinstance(source, Pulses) and source.late
    days = range(max(first, line.live), min(window.last + 1 + is_late, line.days))
    settled = range(first, line.live)
    if isinstance(source, Pulses):
        past, credit = sum(source.past.get(day, 0) for day in settled), 0
    else:
        past = sum(source.table[day][line.past[day]] + source.credit.get(day, 0) for day in settled)
        credit = sum(paid for day, paid in source.credit.items() if day in days)
    beyond = (*window.before, *window.after) if carry is None else window.after
    unknown = sum(most_on(line, source, day) for day in beyond)
    scale = _scale(line, source, range(first, window.last + 1) if is_late else None)
    has_past = window.first < line.live or carry is not None
    return Portion(line, source, scale, days, past + (carry or 0), credit, unknown, has_past)


def carry_into(line: Line, measure: ms.Measure, scope: ms.Scope, window: Window) -> int | None:
    """A carry goes to the total `to date`, and to a year that began before the period."""
    if scope.kind == "to_date" or (scope.kind == "year" and window.before.start < 0 <= window.last):
        return carried(line, measure, per_year=scope.kind == "year")
    return None


def most_on(line: Line, source: Source, day: int) -> int:
    if line.is_away(day):
        return 0
    if isinstance(source, Pulses):
        return source.possible(day)
    row = source.row(day)
    return max(row[duty] for duty in line.context.choices.workable)


def _scale(line: Line, source: Source, owned: range | None) -> Scale:
    """A late pulse counts if the day that it belongs to is `owned`."""
    days = range(line.days)

    def build() -> Scale:
        if isinstance(source, Amounts):
            duties = line.context.choices.duty_of[-1] + 1
            return Scale(
                source.table, [0, *accumulate(max(source.table[day][:duties]) for day in days)], True
            )
        rows = [_ITSELF if owned is None else (0, int(day - 1 in owned), int(day in owned)) for day in days]
        return Scale(Table(rows), [0, *accumulate(map(source.possible, days))], False)

    return line.context.shared(
        ("scale", source.table if isinstance(source, Amounts) else source.step, owned), build
    )


def terms_of(line: Line, table: Table, days: range, factor: int = 1) -> tuple[Term, ...]:
    context = line.context

    def by_row() -> list[tuple[tuple[int, ...], Row]]:
        grouped: dict[Row, list[int]] = {}
        for day in days:
            grouped.setdefault(table[day], []).append(day)
        return [(tuple(on), context.by_choice(row, factor)) for row, on in grouped.items() if any(row)]

    parts = context.shared(("terms", table, days, factor), by_row)
    return tuple(Term((line.person,), on, amounts) for on, amounts in parts)
