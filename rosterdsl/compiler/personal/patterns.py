"""Patterns. Bit n of a tracker says that the last n + 1 days match the first n + 1 entries."""

from __future__ import annotations

from collections.abc import Sequence

from rosterdsl.compiler.context import Row, Table
from rosterdsl.compiler.line import Line, Lowered, Step, no_units
from rosterdsl.compiler.program import Charges, Finding
from rosterdsl.model.diagnostics import Position, located, position_of
from rosterdsl.model.lookup import unknown_name
from rosterdsl.model.rules import Avoid
from rosterdsl.model.selectors import DatedEntry


def tracker(line: Line, entries: Sequence[DatedEntry]) -> Step:
    """Gives 1 on the last day of each match, overlapping ones included. Its first state is 0."""
    context = line.context
    tables = tuple(line.matching(one.entry, one.on) for one in entries)

    def masks(day: int) -> Row:
        rows = tuple(table[day] for table in tables)
        return context.shared(
            ("masks", rows),
            lambda: tuple(sum(bit << n for n, bit in enumerate(bits)) for bits in zip(*rows, strict=True)),
        )

    table = context.table(("masks", tables), masks)
    return context.shared(("tracker", table, len(tables)), lambda: _tracker(table, len(tables) - 1))


def _tracker(masks: Table, last: int) -> Step:
    unfinished = (1 << last) - 1

    def step(state: int, day: int, duty: int) -> tuple[int, int]:
        state = (state << 1 | 1) & masks[day][duty]
        return state & unfinished, state >> last

    return step


def lower_pattern(line: Line, rule: Avoid) -> Lowered:
    step = tracker(line, rule.entries)

    def describe(duties: Sequence[int], charges: Charges) -> list[Finding]:
        known, names = line.known(duties), line.context.choices.duties
        findings = []
        for last, units in charges:
            days = range(last + 1 - len(rule.entries), last + 1)
            worked = " then ".join("+".join(map(str, names[known[day]])) or "off" for day in days)
            findings.append(Finding(days, units, worked))
        return findings

    return Lowered(line.machine(step, no_units, line.replayed(step, 0)), describe)


def named_pattern(line: Line, name: str, at: Position) -> tuple[DatedEntry, ...]:
    """A declared pattern comes first, then the person's own rule of that name, then anybody's."""
    problem = line.context.problem

    def declared() -> dict[str, tuple[DatedEntry, ...]]:
        lists = [*(c.clauses for c in problem.contracts), *(b.clauses for b in problem.blocks)]
        return {r.name: r.entries for clauses in lists for r in clauses if isinstance(r, Avoid) and r.name}

    known = line.context.shared("named patterns", declared)
    known = known | {r.name: r.entries for r in line.terms.rules if isinstance(r, Avoid) and r.name}
    known |= {pattern.name: pattern.entries for pattern in problem.patterns}
    if name not in known:
        raise unknown_name("pattern", located(name, position_of(name, at)), known)
    return known[name]
