"""What a search needs of the engine, whether the problem is a rotation or not."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, partial
from typing import TYPE_CHECKING, Protocol, cast

from attrs import evolve

from rosterdsl.compiler.program import DayRule, LineRule, Program
from rosterdsl.compiler.rosters import decode_roster, encode_roster
from rosterdsl.compiler.selection import Compiled, rules_of, with_rules
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.result import Clash, Statistics
from rosterdsl.model.roster import Roster
from rosterdsl.scoring.breaches import Scorer
from rosterdsl.solving.clash import Doubt, explain_clash
from rosterdsl.solving.oversized import FEW_DUTIES, search_restricted
from rosterdsl.solving.running import Choices, Limits, Run, Standing

if TYPE_CHECKING:
    from rosterdsl.rotation.ring import RingRule as Rule

Listener = Callable[[Standing], bool]  # says whether the search should end


class Solver(Protocol):
    """`takes_any_row` says that a team rule may count any cells at all."""

    program: Program
    rules: Sequence[Rule]
    statistics: Statistics
    takes_any_row: bool

    def search(
        self, rules: Sequence[Rule], limits: Limits, start: Choices | None, listener: Listener, is_known: bool
    ) -> Standing:
        """The cheapest roster under these rules. `is_known` says that the start keeps the hard ones."""

    def cost(self, rules: Sequence[Rule], choices: Choices) -> int | None:
        """By the closures, which know nothing of the engine's tables. None if a hard rule is broken."""

    def clash(self, limits: Limits) -> Clash | None:
        """Once it is known that the hard rules have no roster."""

    def encoded(self, roster: Roster) -> Choices: ...

    def roster(self, choices: Choices) -> Roster: ...


class BranchAndPrice:
    takes_any_row = True

    def __init__(self, program: Program, first_day: date) -> None:
        self.program, self._first_day = program, first_day
        self.rules: Sequence[Rule] = rules_of(program)
        self.statistics = Statistics()

    def search(
        self, rules: Sequence[Rule], limits: Limits, start: Choices | None, listener: Listener, is_known: bool
    ) -> Standing:
        own = cast(Sequence[Compiled], rules)
        try:
            return self._search(own, limits, start, listener, is_known)
        except InputError as error:
            fault = error.diagnostics[0]
            large = [
                r
                for r in own
                if isinstance(r, LineRule)
                and r.origin.at == fault.at
                and f"`{r.origin.name}`" in fault.message
            ]
            is_narrowed = any(isinstance(r, DayRule) and large and r.origin == large[0].origin for r in own)
            if (
                fault.code != "too-many-states"
                or not large
                or is_narrowed
                or max(self.program.duty_of) <= FEW_DUTIES
            ):
                raise
        search, cost_of = partial(self.search, is_known=True), partial(self.cost, own)
        return search_restricted(self.program, own, large[0].origin, search, cost_of, limits, start, listener)

    def _search(
        self,
        rules: Sequence[Compiled],
        limits: Limits,
        start: Choices | None,
        listener: Listener,
        is_known: bool,
    ) -> Standing:
        program = with_rules(self.program, rules)
        run = Run(program, limits, start)
        doubt = Doubt(program, limits, run)
        cost_of_doubt = cache(lambda: self.cost(rules, doubt.choices or []))

        def known(found: Standing) -> Standing:
            if doubt.confirmed:
                found = Standing(settled=True)
            elif found.cost is None and doubt.choices:  # the graphs are still being built
                found = Standing(doubt.choices, cost_of_doubt(), settled=cost_of_doubt() == 0)
            return found if program.is_whole else evolve(found, bound=0, settled=found.cost == 0)

        standing = run.watch(
            lambda now: (
                (now.cost is None and not is_known and doubt.finds_no_roster()) or listener(known(now))
            )
        )
        self.statistics = with_effort(self.statistics, run.pricer, run.nodes, run.lp_solves)
        return known(standing)

    def cost(self, rules: Sequence[Rule], choices: Choices) -> int | None:
        scorer, total = Scorer(self.program, choices), 0
        for rule in cast(Sequence[Compiled], rules):
            if units := scorer.units(rule):
                if rule.weight is None:
                    return None
                total += rule.weight * units
        return total

    def clash(self, limits: Limits) -> Clash:
        return explain_clash(self.program, self._first_day, limits)

    def encoded(self, roster: Roster) -> Choices:
        return encode_roster(self.program, roster)

    def roster(self, choices: Choices) -> Roster:
        return decode_roster(self.program, self._first_day, choices)


def with_effort(so_far: Statistics, pricer: str, nodes: int, lp_solves: int) -> Statistics:
    nodes, lp_solves = so_far.nodes + nodes, so_far.lp_solves + lp_solves
    return evolve(so_far, pricer=pricer or so_far.pricer, nodes=nodes, lp_solves=lp_solves)
