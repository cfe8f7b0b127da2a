"""A search for rules whose tables are too large, as when one must remember which of 36 shifts were worked.

Bounds come from a relaxation without them. Rosters come from restrictions, in which each of their people
keeps to the few duties that they have mostly been given, so that the tables are small.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Callable, Sequence

from attrs import evolve

from rosterdsl.compiler.program import DayRule, LineRule, Machine, Origin, Program, State
from rosterdsl.compiler.selection import Compiled
from rosterdsl.solving.running import Choices, Limits, Standing

FEW_DUTIES = 4  # and the day off
_RELAXED, _EACH = 0.3, 0.4  # of the time that is left

Listener = Callable[[Standing], bool]
Search = Callable[[Sequence[Compiled], Limits, Choices | None, Listener], Standing]


def search_restricted(
    program: Program,
    rules: Sequence[Compiled],
    oversized: Origin,
    search: Search,
    cost_of: Callable[[Choices], int | None],
    limits: Limits,
    start: Choices | None,
    listener: Listener,
) -> Standing:
    large = [rule for rule in rules if isinstance(rule, LineRule) and rule.origin == oversized]
    others = [rule for rule in rules if not (isinstance(rule, LineRule) and rule.origin == oversized)]
    best, is_dismissed, chance = Standing(), False, random.Random(limits.seed)

    def take(choices: Choices | None, bound: int = 0) -> bool:
        nonlocal best, is_dismissed
        cost = cost_of(choices) if choices and choices != best.choices else None
        if cost is not None and (best.cost is None or cost < best.cost):
            best = evolve(best, choices=choices, cost=cost)
        bound = max(bound, best.bound)
        best = evolve(best, bound=bound, settled=best.cost == bound)
        is_dismissed |= listener(best)
        return is_dismissed or best.settled

    take(start)
    share = limits.share(_RELAXED)
    relaxed = search(
        others, limits, start, lambda now: take(None, now.bound) or (share.is_over and now.cost is not None)
    )
    if relaxed.choices is None:
        return relaxed if best.choices is None else best
    take(relaxed.choices, relaxed.bound)
    guide, rounds = relaxed.choices, 0
    while not (best.settled or is_dismissed or limits.is_over or (rounds and limits.work < math.inf)):
        kept = {
            rule.person: _usual_duties(program, guide[rule.person], chance if rounds else None)
            for rule in large
        }
        narrowed: list[Compiled] = [
            evolve(rule, machine=_only(rule.machine, kept[rule.person])) for rule in large
        ]
        for person, duties in kept.items():
            barred = tuple(int(duty not in duties) for duty in program.duty_of)
            narrowed += (DayRule(oversized, person, None, day, barred) for day in range(program.days))
        found = search(
            [*others, *narrowed], limits.share(_EACH if rounds < 3 else 1), best.choices, lambda _: take(None)
        )
        take(found.choices)
        guide, rounds = found.choices or guide, rounds + 1
    return best


def _usual_duties(program: Program, line: Sequence[int], chance: random.Random | None) -> frozenset[int]:
    """With `chance`, the least used gives way to any other."""
    worked = Counter(program.duty_of[choice] for choice in line if choice)
    usual = [duty for duty, _ in worked.most_common(FEW_DUTIES - bool(chance))]
    return frozenset([0, *usual, *([chance.choice(program.duty_of)] if chance else [])])


def _only(machine: Machine, duties: frozenset[int]) -> Machine:
    def step(state: State, day: int, duty: int) -> tuple[State, int]:
        return machine.step(state, day, duty if duty in duties else 0)

    return Machine((machine.key, duties), machine.start, step, machine.finish)
