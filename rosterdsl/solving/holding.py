"""The rules under which one level is solved, with each level before it held at its best."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from attrs import evolve

from rosterdsl.compiler.program import DayRule, Form, Origin, Range, TeamRange, Term
from rosterdsl.model.diagnostics import NOWHERE
from rosterdsl.solving.levels import Level
from rosterdsl.solving.running import MOST_STEPS, Choices
from rosterdsl.solving.solvers import Solver

if TYPE_CHECKING:
    from rosterdsl.rotation.ring import RingRule as Rule


def holding(
    solver: Solver,
    hard: Sequence[Rule],
    levels: Sequence[Level],
    roster: Choices,
    costs: Sequence[int],
    proven: Sequence[bool],
) -> tuple[list[Rule], int]:
    """Rules for the last of these levels, and the most that they charge for the others.

    That is for any roster that is no worse at the others than this one, and all those are allowed. So a bound
    under these rules, less the charge, is a bound on the last level, whatever the weights. What cannot be
    made hard is priced above all that the later levels could save.
    """
    *earlier, own = levels
    rules, loose = list(hard), []
    is_personal = not any(isinstance(rule, TeamRange) for rule in hard)
    for level, cost, is_proven in zip(earlier, costs, proven, strict=False):
        # Where nothing ties people together, a total is at its least only if each person's is.
        is_personal &= is_proven and not any(isinstance(rule, TeamRange) for rule in level.rules)
        priced = []
        for part in _by_person(level.rules) if is_personal and cost else [level.rules]:
            most = cost if part is level.rules else solver.cost(part, roster) or 0
            rules += [evolve(rule, weight=None) for rule in part if (rule.weight or 0) > most]
            priced += [rule for rule in part if (rule.weight or 0) <= most]
        if priced and solver.takes_any_row and all(isinstance(rule, DayRule) for rule in priced):
            rules.append(_capped(level, cast(list[DayRule], priced), cost, solver.program.days))
            priced = [] if is_proven else priced
        loose.append(priced)
    rules += own.rules
    at_stake = own_steps = costs[len(earlier)] // own.step
    for level, cost, priced in reversed(list(zip(earlier, costs, loose, strict=False))):
        if priced:
            step = level.step
            factor = max(1, min(at_stake + 1, MOST_STEPS // (2 * len(levels)) // (cost // step)))
            rules += [evolve(r, weight=(r.weight or 0) // step * factor * own.step) for r in priced]
            at_stake += factor * (cost // step)
    return rules, (at_stake - own_steps) * own.step


def _by_person(rules: Sequence[Rule]) -> list[Sequence[Rule]]:
    parts: dict[int, list[Rule]] = {}
    for rule in rules:
        assert not isinstance(rule, TeamRange)
        parts.setdefault(rule.person, []).append(rule)
    return list(parts.values())


def _capped(level: Level, rules: Sequence[DayRule], most: int, days: int) -> TeamRange:
    """Costs that are linear in the cells make one hard row, which gives far better bounds than a weight."""
    step = level.step
    terms = (
        Term((rule.person,), (rule.day,), tuple((rule.weight or 0) // step * units for units in rule.units))
        for rule in rules
    )
    total = Range((Form(tuple(terms)),), None, most // step)
    return TeamRange(Origin(level.name, NOWHERE), None, total, "cover", "", (), tuple(range(days)))
