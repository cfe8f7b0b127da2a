"""Which rules reach each person, after exceptions."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import evolve, frozen

from rosterdsl.compiler.attributes.expressions import constant
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.expressions import Expression
from rosterdsl.model.limits import MAX_WEIGHT
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import (
    EVERYONE,
    Absent,
    Available,
    Carry,
    Clause,
    Except,
    Leave,
    Limit,
    PersonalRule,
    Prefer,
    Rule,
    Weekend,
)

_ALL, _SOME, _NAMED = range(3)  # how narrowly a clause picks out a person


@frozen
class Terms:
    """All that holds for one person. Of several carries for one measure, the last counts."""

    rules: tuple[PersonalRule, ...]
    available: tuple[Available, ...]  # they hold together, as one rule
    weekend: Weekend
    carries: tuple[Carry, ...]
    exceptions: tuple[Except, ...]  # those that found a rule to apply to

    def paid_days(self, kind: type[Leave | Absent | Prefer], lookup: Lookup, days: range) -> dict[int, int]:
        """The minutes by day. Absences at different times add up. Otherwise the better paid rule counts."""
        best: dict[tuple[int, object], int] = {}
        for rule in self.rules:
            if isinstance(rule, kind) and rule.paid is not None:
                for day in lookup.days(rule.wanted.on if isinstance(rule, Prefer) else rule.on, days):
                    key = day, rule.times if isinstance(rule, Absent) else None
                    best[key] = max(best.get(key, 0), rule.paid)
        paid: dict[int, int] = {}
        for (day, _), minutes in best.items():
            paid[day] = paid.get(day, 0) + minutes
        return paid


@frozen
class _Reach:
    clause: Clause
    rank: int
    block: int


def terms_by_person(problem: Problem, lookup: Lookup, mistakes: Mistakes) -> list[Terms]:
    reached: dict[str, list[_Reach]] = {person.name: [] for person in problem.staff}
    for block, (person, rank, clauses) in enumerate(_blocks(problem, lookup)):
        reached[person] += (_Reach(clause, rank, block) for clause in clauses)
    # People with the same weight share one rule. Its original is kept, so that no other gets that `id`.
    priced: dict[tuple[int, int], tuple[PersonalRule, PersonalRule]] = {}

    def with_weights(person: str, terms: Terms) -> Terms:
        rules = list(terms.rules)
        for index, rule in enumerate(rules):
            if rule.cost and rule.cost.formula:
                with mistakes.gathering():
                    cost = evolve(rule.cost, weight=_weight(rule.cost.formula, person, lookup))
                    _, rules[index] = priced.setdefault(
                        (id(rule), cost.weight), (rule, evolve(rule, cost=cost))
                    )
        return evolve(terms, rules=tuple(rules))

    return [with_weights(person, _terms(reaches, mistakes)) for person, reaches in reached.items()]


def _weight(formula: Expression, person: str, lookup: Lookup) -> int:
    weight = constant(formula, lookup.values(person))
    if not 0 <= weight <= MAX_WEIGHT:
        message = f"the cost `{phrase(formula)}` comes to {weight} for {person}"
        raise mistake("bad-number", message, formula.at, "a cost is 0 or more: write `max(0, ...)`")
    return weight


def _blocks(problem: Problem, lookup: Lookup) -> Iterator[tuple[str, int, tuple[Clause, ...]]]:
    for contract in problem.contracts:
        for member in problem.staff:
            if member.contract == contract.name:
                yield member.name, _SOME, contract.clauses
    for block in problem.blocks:
        wide = _ALL if EVERYONE in block.people else _SOME
        for person in lookup.people(block.people):
            yield person, _NAMED if person in block.people else wide, block.clauses


def _terms(reaches: list[_Reach], mistakes: Mistakes) -> Terms:
    widest_first = sorted(reaches, key=lambda reach: reach.rank)
    own = {r.clause.name for r in reaches if r.rank == _NAMED and isinstance(r.clause, Rule)} - {None}
    exceptions = [(reach, reach.clause) for reach in widest_first if isinstance(reach.clause, Except)]
    rules: list[PersonalRule | Available] = []
    applied: list[Except] = []
    for reach in reaches:
        rule = reach.clause
        if not isinstance(rule, Rule) or (rule.name in own and reach.rank != _NAMED):
            continue
        applying = [
            exception
            for other, exception in exceptions
            if exception.rule == rule.name
            and other.block != reach.block
            and (other.rank == _NAMED or reach.rank != _NAMED)
        ]
        applied += applying
        if not applying:
            rules.append(rule)
        elif applying[-1].bound or applying[-1].cost:
            with mistakes.gathering():
                rules.append(_amended(rule, applying[-1]))
    weekends = [reach.clause for reach in widest_first if isinstance(reach.clause, Weekend)]
    carries = tuple(reach.clause for reach in widest_first if isinstance(reach.clause, Carry))
    return Terms(
        tuple(rule for rule in rules if not isinstance(rule, Available)),
        tuple(rule for rule in rules if isinstance(rule, Available)),
        weekends[-1] if weekends else Weekend(),
        carries,
        tuple(applied),
    )


def _amended(rule: PersonalRule | Available, exception: Except) -> PersonalRule:
    cost = exception.cost or rule.cost
    if isinstance(rule, Limit):
        return evolve(rule, bound=exception.bound or rule.bound, cost=cost, at=exception.at)
    if exception.bound or isinstance(rule, Leave | Available) or (isinstance(rule, Absent) and rule.paid):
        hint = f'write `except "{rule.name}"` alone to lift it'
        raise mistake(
            "bad-exception", f'the rule "{rule.name}" has no figures to replace', exception.at, hint
        )
    return evolve(rule, cost=cost, at=exception.at)
