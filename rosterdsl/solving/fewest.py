"""Repairs that change as little as they can.

The changes are first counted by themselves, and their number then becomes a hard cap. A weight that outdid
every cost would not stay exact in the engine's doubles.
"""

from __future__ import annotations

from attrs import evolve

from rosterdsl.compiler.program import DayRule, Form, Origin, Program, Range, TeamRange, Term
from rosterdsl.compiler.selection import rules_of, with_rules
from rosterdsl.model.diagnostics import NOWHERE
from rosterdsl.solving.running import Choices

_ORIGIN = Origin("fewest changes", NOWHERE)


class Changes:
    """`published` holds the choices of the roster to stay close to."""

    def __init__(self, program: Program, published: Choices) -> None:
        self._program = program
        numbers = range(len(program.choices))
        others = [tuple(int(choice != kept) for choice in numbers) for kept in numbers]
        self._rules = [
            DayRule(_ORIGIN, person, 1, day, others[kept])
            for person, line in enumerate(published)
            for day, kept in enumerate(line)
        ]

    def made_by(self, choices: Choices) -> int:
        return sum(rule.units[choices[rule.person][rule.day]] for rule in self._rules)

    def as_the_only_cost(self) -> Program:
        hard = [rule for rule in rules_of(self._program) if rule.weight is None]
        return with_rules(self._program, [*hard, *self._rules])

    def capped_at(self, most: int) -> Program:
        if most == 0:  # said day by day, it leaves nothing to search
            return with_rules(
                self._program, [*rules_of(self._program), *(evolve(r, weight=None) for r in self._rules)]
            )
        count = Form(tuple(Term((rule.person,), (rule.day,), rule.units) for rule in self._rules))
        days = tuple(range(self._program.days))
        cap = TeamRange(_ORIGIN, None, Range((count,), None, most), "cover", "changes", (), days)
        return evolve(self._program, team_ranges=(*self._program.team_ranges, cap))
