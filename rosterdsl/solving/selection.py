"""Programs made of some of another program's rules."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from rosterdsl.compiler.program import DayRule, LineRule, Program, TeamRange

Compiled = DayRule | LineRule | TeamRange


def rules_of(program: Program) -> list[Compiled]:
    return [*program.day_rules, *program.line_rules, *program.team_ranges]


def with_rules(program: Program, rules: Sequence[Compiled]) -> Program:
    return evolve(
        program,
        day_rules=tuple(rule for rule in rules if isinstance(rule, DayRule)),
        line_rules=tuple(rule for rule in rules if isinstance(rule, LineRule)),
        team_ranges=tuple(rule for rule in rules if isinstance(rule, TeamRange)),
    )
