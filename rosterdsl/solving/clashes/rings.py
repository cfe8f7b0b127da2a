"""Why there is no rotation: hard rules are dropped by halves while the flow proves that the rest clash."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from rosterdsl.compiler.program import DayRule, Origin, TeamRange
from rosterdsl.engine.clock import SECOND, Clock, Stopped
from rosterdsl.engine.rings.search import RingSearch
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Clash, ClashingRule
from rosterdsl.model.rings import days_in_words
from rosterdsl.rotation.loops import Loop
from rosterdsl.rotation.ring import Ring, RingRule

WORK_A_QUESTION = 1.5 * SECOND
# For a benchmark's file, whose rules nobody is going to edit. Less is no quicker: what is left undecided
# about several rules is asked again about each.
WORK_A_GLANCE = 0.12 * SECOND
Price = Callable[[Ring, list[int]], int | None]


def explain_ring_clash(problem: Problem, proof: RingSearch, price: Price, clock: Clock) -> Clash:
    """Out of time, it gives the smallest set that it has."""
    narrowing = _Narrowing(proof, price, clock, WORK_A_GLANCE if problem.translated else WORK_A_QUESTION)
    with suppress(Stopped):
        narrowing.halve(list(narrowing.statements))
    statements, period = narrowing.statements, problem.period
    rules = []
    for origin, parts in statements.items():
        days = {rule.day % period.length for rule in parts if isinstance(rule, DayRule)}
        days |= {day for rule in parts if isinstance(rule, TeamRange) for day in rule.days}
        dates = tuple(period.dates[day] for day in sorted(days))
        rules.append(ClashingRule(origin.name, origin.at, (), dates, days_in_words(period, days)))
    weeks = proof.ring.program.days // period.length
    size = f"The rotation has {weeks} weeks, so {weeks} people share each day." if weeks > 1 else None
    return Clash(tuple(rules), statements.keys() <= narrowing.needed, size)


class _Narrowing:
    def __init__(self, proof: RingSearch, price: Price, clock: Clock, work: float) -> None:
        self._first, self._price, self._clock, self._work = proof, price, clock, work
        self.needed: set[Origin] = set()
        self.statements: dict[Origin, list[RingRule]] = {}
        self._keep(
            sorted((rule for rule in proof.ring.rules if rule.weight is None), key=_keeping_order), proof
        )

    def _keep(self, rules: Sequence[RingRule], proof: RingSearch) -> None:
        """Cover that the proof does without goes too."""
        used = None if proof.needed is None else {id(row.limits) for row in proof.needed}
        self.statements = defaultdict(list)
        for rule in rules:
            if used is None or not isinstance(rule, TeamRange) or id(rule.range) in used:
                self.statements[rule.origin].append(rule)

    def halve(self, origins: list[Origin]) -> None:
        """Later statements are dropped in preference to earlier ones."""
        origins = [origin for origin in origins if origin in self.statements]
        # Most of the cover that a proof rests on is needed, so halves of it are not worth a question.
        is_cover = all(isinstance(self.statements[origin][0], TeamRange) for origin in origins)
        is_worth_asking = len(origins) == 1 or not (is_cover or len(origins) == len(self.statements))
        if origins and not (is_worth_asking and self._drop(origins)) and len(origins) > 1:
            covers = sum(isinstance(self.statements[origin][0], TeamRange) for origin in origins)
            middle = covers if 0 < covers < len(origins) else len(origins) // 2
            self.halve(origins[middle:])
            self.halve(origins[:middle])

    def _drop(self, origins: list[Origin]) -> bool:
        rest = [rule for origin, rules in self.statements.items() if origin not in origins for rule in rules]
        ring = self._first.ring.with_rules(rest)
        search = RingSearch(ring, partial(self._price, ring), self._clock, 0, self._first.memo, checks=False)
        with self._clock.allowing(self._work):
            search.run()
        if search.line is None and search.is_settled:
            self._keep(rest, search)
            return True
        if search.line is not None and len(origins) == 1:
            self.needed.update(origins)
        return False


def _keeping_order(rule: RingRule) -> int:
    if isinstance(rule, Loop):
        return 2 if rule.is_run else 3
    return 0 if isinstance(rule, TeamRange) else 1
