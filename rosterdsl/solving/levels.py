"""The aims of a search, in their order: hard rules that may give way, changes, and priorities."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from attrs import evolve, frozen

from rosterdsl.compiler.program import DayRule, Origin, Program, TeamRange
from rosterdsl.model.diagnostics import NOWHERE
from rosterdsl.model.phrases import priority_name
from rosterdsl.model.problem import Priority

if TYPE_CHECKING:
    from rosterdsl.rotation.ring import RingRule as Rule

# Weights act as ranks where one is this many times the next, and the heaviest this many times the lightest.
_STEP, _SPAN = 100, 10_000
_GIVING_WAY = ("hard personal rules", "hard rules between people", "hard cover")


@frozen(eq=False, slots=False)
class Level:
    """Priced rules whose costs add up. Unless it `is_cost`, it counts breaches or changes."""

    name: str
    rules: Sequence[Rule]
    is_cost: bool = True
    priority: int | None = None

    @cached_property
    def weights(self) -> list[int]:
        return sorted({rule.weight for rule in self.rules if rule.weight})

    @property
    def step(self) -> int:
        """Every cost of the level is a multiple of it."""
        return math.gcd(*self.weights) or 1

    def cost_above(self, cost: int) -> float:
        """No cost of the level lies between the one given and this."""
        return max(cost + self.step, self.weights[0]) if self.weights else math.inf


def hard_rules(rules: Iterable[Rule]) -> list[Rule]:
    return [rule for rule in rules if rule.weight is None]


def by_priority(priorities: Sequence[Priority], rules: Iterable[Rule]) -> list[Level]:
    """A level for each priority, and a last one for the priced rules that none names."""
    level_of = {name: priority.level for priority in priorities for name in priority.rules}
    found: dict[int | None, list[Rule]] = {priority.level: [] for priority in priorities} | {None: []}
    for rule in rules:
        if rule.weight:
            found[level_of.get(rule.origin.name)].append(rule)
    return [Level(priority_name(n) if priorities else "", own, priority=n) for n, own in found.items()]


def by_weight(level: Level) -> list[Level]:
    """The level, cut wherever its weights lie so far apart that they were meant as ranks."""
    weights = level.weights
    if not weights or weights[-1] < _SPAN * weights[0]:
        return [level]
    cuts = [0, *(heavier for lighter, heavier in pairwise(weights) if heavier >= _STEP * lighter), math.inf]
    ranks = ([r for r in level.rules if low <= (r.weight or 0) < high] for low, high in pairwise(cuts))
    return [evolve(level, rules=rules) for rules in ranks][::-1]


def fewest_changes(program: Program, published: Sequence[Sequence[int]]) -> Level:
    origin, numbers = Origin("fewest changes", NOWHERE), range(len(program.choices))
    others = [tuple(int(choice != kept) for choice in numbers) for kept in numbers]
    rules = [
        DayRule(origin, person, 1, day, others[kept])
        for person, line in enumerate(published)
        for day, kept in enumerate(line)
    ]
    return Level(origin.name, rules, is_cost=False)


def giving_way(hard: Iterable[Rule], frozen_days: int) -> tuple[list[Rule], list[Level]]:
    """The hard rules that stay so, and the others as levels that count each unit of breach.

    Frozen days, leave and absence can always be kept, so they never give way.
    """
    kept: list[Rule] = []
    loosened: list[list[Rule]] = [[] for _ in _GIVING_WAY]
    for rule in hard:
        if isinstance(rule, DayRule) and (rule.absence or rule.day < frozen_days):
            kept.append(rule)
        else:
            place = 0 if not isinstance(rule, TeamRange) else 2 if rule.kind == "cover" else 1
            loosened[place].append(evolve(rule, weight=1))
    return kept, [
        Level(name, rules, is_cost=False) for name, rules in zip(_GIVING_WAY, loosened, strict=True)
    ]
