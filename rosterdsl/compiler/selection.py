"""A program's rules taken apart, and programs made of some of them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence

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


def statement_of(rule: Compiled) -> Hashable:
    return rule.origin


def parts_of(rules: Iterable[Compiled], part_of: Callable[[Compiled], Hashable]) -> list[list[Compiled]]:
    parts: dict[Hashable, list[Compiled]] = {}
    for rule in rules:
        parts.setdefault(part_of(rule), []).append(rule)
    return list(parts.values())


def cells_read(program: Program, rule: Compiled) -> list[tuple[int, int]]:
    """Each person and day whose choice the rule may depend on."""
    if isinstance(rule, DayRule):
        return [(rule.person, rule.day)]
    if isinstance(rule, LineRule):
        return [(rule.person, day) for day in range(program.days)]
    cells = []
    for form in rule.range.forms:
        cells += [(person, day) for term in form.terms for person in term.people for day in term.days]
        cells += [(tally.person, day) for tally in form.tallies for day in range(program.days)]
    return list(dict.fromkeys(cells))
