"""Patterns. Bit n of a tracker says that the last n + 1 days match the first n + 1 entries.

Several patterns share one tracker, each with its own bits.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate

from rosterdsl.compiler.context import Row, Table
from rosterdsl.compiler.line import Line, Step, no_units
from rosterdsl.compiler.lowered import Lowered
from rosterdsl.compiler.program import Charges, Finding
from rosterdsl.model.clock import clock_span
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Avoid
from rosterdsl.model.selectors import MINUTES_A_DAY, AnyOf, DatedEntry, DayKind, Entry, Shifts
from rosterdsl.model.shapes import Shapes

Entries = Sequence[DatedEntry]


def tracker(line: Line, patterns: Sequence[Entries]) -> Step:
    """Gives 1 on the last day of each match, overlapping ones included. Its first state is 0."""
    context, lengths = line.context, tuple(map(len, patterns))
    tables = tuple(line.matching(one.entry, one.on) for entries in patterns for one in entries)
    duties = range(len(context.choices.duties))

    def masks(day: int) -> Row:
        rows = tuple(table[day] for table in tables)
        return context.shared(
            ("masks", rows), lambda: tuple(sum(row[d] << n for n, row in enumerate(rows)) for d in duties)
        )

    table = context.table(("masks", tables), masks)
    return context.shared(("tracker", table, lengths), lambda: _tracker(table, lengths))


def _tracker(masks: Table, lengths: Sequence[int]) -> Step:
    edges = [0, *accumulate(lengths)]
    firsts, lasts = sum(1 << edge for edge in edges[:-1]), sum(1 << edge - 1 for edge in edges[1:])

    def step(state: int, day: int, duty: int) -> tuple[int, int]:
        state = (state << 1 | firsts) & masks[day][duty]
        finished = state & lasts
        return state ^ finished, finished.bit_count()

    return step


def lower_pattern(line: Line, rule: Avoid) -> Lowered:
    step = tracker(line, [rule.entries])

    def describe(duties: Sequence[int], charges: Charges) -> list[Finding]:
        known, names = line.known(duties), line.context.choices.duties
        findings = []
        for last, units in charges:
            days = range(last + 1 - len(rule.entries), last + 1)
            worked = " then ".join("+".join(map(str, names[known[day]])) or "off" for day in days)
            findings.append(Finding(days, units, worked))
        return findings

    return Lowered(line.machine(step, no_units, line.replayed(step, 0)), describe)


def patterns_named(line: Line, name: str) -> list[Entries]:
    """The declared pattern, or else every `forbid` and `avoid` of that name that reaches the person."""
    declared: list[Entries] = [p.entries for p in line.context.problem.patterns if p.name == name]
    return declared or [r.entries for r in line.terms.rules if isinstance(r, Avoid) and r.name == name]


def overlap_bans(problem: Problem) -> Iterator[Avoid]:
    """Nobody starts a shift while one that is written with `+1` goes on."""
    shapes = Shapes(problem)
    for shift in problem.shifts:
        end = clock_span(shift.times)[1] if shift.times and shift.times.later else 0
        for days in range(1, end // MINUTES_A_DAY + 1):
            timings = ((one, shapes.span(one)) for name in shapes.shifts for one in shapes.timings(name))
            if early := [
                Shifts(one.shift, None, one.times)
                for one, span in timings
                if span and span[0] + days * MINUTES_A_DAY < end
            ]:
                entries: tuple[Entry, ...] = (
                    Shifts(shift.name),
                    *[DayKind("any")] * (days - 1),
                    AnyOf(tuple(early)),
                )
                yield Avoid(
                    tuple(map(DatedEntry, entries)), name=f"no shift during {shift.name}", at=shift.at
                )
