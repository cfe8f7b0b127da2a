"""The roster that breaks hard rules least: personal rules first, then rules between people, then cover.

Each rank is solved in turn. What a rank can keep stays hard. What it cannot is priced above anything that the
later ranks could save, which the roster in hand puts a limit on. Frozen days, leave and absence have no
rank: they can always be kept, so they never give way.
"""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve, frozen

from rosterdsl.compiler.program import DayRule, Program, TeamRange
from rosterdsl.compiler.selection import Compiled, rules_of, with_rules
from rosterdsl.scoring.breaches import Scorer
from rosterdsl.solving.running import Choices, Limits, Run

PERSONAL, BETWEEN_PEOPLE, COVER = range(3)


@frozen
class Relaxed:
    """`program` has the soft rules too, and `choices` keeps what is hard in it."""

    program: Program
    choices: Choices | None
    breaks_rules: bool
    proven_infeasible: bool


def relax_program(program: Program, frozen_days: int, limits: Limits, start: Choices | None) -> Relaxed:
    hard = [rule for rule in rules_of(program) if rule.weight is None]
    settled = [rule for rule in hard if _rank(rule, frozen_days) is None]
    choices, broken, proven = start, False, False
    for rank in (PERSONAL, BETWEEN_PEOPLE, COVER):
        rules = [rule for rule in hard if _rank(rule, frozen_days) == rank]
        if not rules:
            continue
        priced = [evolve(rule, weight=1) for rule in rules]
        settled = _outweighing(program, settled, priced, choices)
        standing = Run(with_rules(program, settled + priced), limits.share(1 / 3), choices).watch()
        if standing.choices is None:
            return Relaxed(program, None, broken, proven)
        choices = standing.choices
        proven |= standing.bound > 0
        for group in _independent(rules) if rank == PERSONAL else [rules]:
            loose = [evolve(rule, weight=1) for rule in group]
            kept = _cost(program, loose, choices) == 0
            settled += group if kept else loose
            broken |= not kept
    soft = [rule for rule in rules_of(program) if rule.weight is not None]
    whole = with_rules(program, _outweighing(program, settled, soft, choices) + soft)
    return Relaxed(whole if broken else program, choices, broken, proven)


def _rank(rule: Compiled, frozen_days: int) -> int | None:
    if isinstance(rule, TeamRange):
        return COVER if rule.kind == "cover" else BETWEEN_PEOPLE
    return None if isinstance(rule, DayRule) and (rule.absence or rule.day < frozen_days) else PERSONAL


def _independent(rules: Sequence[Compiled]) -> list[list[Compiled]]:
    by_person: dict[int, list[Compiled]] = {}
    for rule in rules:
        if not isinstance(rule, TeamRange):
            by_person.setdefault(rule.person, []).append(rule)
    return list(by_person.values())


def _cost(program: Program, rules: Sequence[Compiled], choices: Choices) -> int:
    scorer = Scorer(program, choices)
    return sum((rule.weight or 0) * scorer.units(rule) for rule in rules)


def _outweighing(
    program: Program, earlier: list[Compiled], later: Sequence[Compiled], choices: Choices | None
) -> list[Compiled]:
    if choices is None or all(rule.weight is None for rule in earlier):
        return earlier
    factor = _cost(program, later, choices) + 1
    return [rule if rule.weight is None else evolve(rule, weight=rule.weight * factor) for rule in earlier]
