"""A compiled ring: an ordinary program, and the rules that reach across its join."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve, frozen

from rosterdsl.compiler.program import DayRule, LineRule, Program, TeamRange
from rosterdsl.rotation.loops import Loop

RingRule = DayRule | LineRule | TeamRange | Loop


@frozen(eq=False)
class Ring:
    """A rotation is one person's line, whose cover counts the same day of every `week`."""

    program: Program
    loops: tuple[Loop, ...]
    week: int

    @property
    def rules(self) -> list[RingRule]:
        program = self.program
        return [*program.day_rules, *program.line_rules, *self.loops, *program.team_ranges]

    def with_rules(self, rules: Sequence[RingRule]) -> Ring:
        program = evolve(
            self.program,
            day_rules=tuple(rule for rule in rules if isinstance(rule, DayRule)),
            line_rules=tuple(rule for rule in rules if isinstance(rule, LineRule)),
            team_ranges=tuple(rule for rule in rules if isinstance(rule, TeamRange)),
        )
        return Ring(program, tuple(rule for rule in rules if isinstance(rule, Loop)), self.week)
