"""Adds, changes, switches and ranks rules. Each change touches only that rule's line, and what names it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from attrs import evolve

from rosterdsl.language.text.mentions import RULES
from rosterdsl.language.text.sentences import demand
from rosterdsl.model.measures import Cost
from rosterdsl.model.phrases import name, names, phrase, quoted
from rosterdsl.model.rules import Clause, Except, Limit, Rule
from rosterdsl.workbench.store import statements
from rosterdsl.workbench.store.catalogue import catalogue
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.rewriting import Rewrite, is_standing
from rosterdsl.workbench.store.saving import Refusal
from rosterdsl.workbench.store.slots import Given, can_have_a_cost, filled
from rosterdsl.workbench.store.statements import Statement


class Terms(NamedTuple):
    """With no `weight` the rule is hard."""

    who: tuple[str, ...]
    slots: Given
    weight: int | None
    name: str
    priority: int | None


def standing_rules(rewrite: Rewrite) -> list[Statement]:
    files = filter(is_standing, rewrite.rule_files)
    return [
        one
        for path in files
        for one in statements.statements_in(rewrite, path)
        if isinstance(one.node, Rule | Clause)
    ]


def add(month: Month, number: int, terms: Terms) -> None:
    rewrite, offered = Rewrite(month), catalogue(month.workable().problem)
    if number >= len(offered):
        raise Refusal("There is no such rule to start from.")
    rule = _with_terms(month, offered[number][1], terms)
    rewrite.declare(_line(rule, terms.who))
    _rank(rewrite, rule, terms.priority)
    rewrite.save("adding a rule")


def change(month: Month, key: str, terms: Terms) -> None:
    rewrite, one = _found(month, key)
    rule = _with_terms(month, one.node, terms)
    if one.who and terms.who != one.who:
        statements.replace(rewrite, one, "")
        rewrite.append(one.path, _line(rule, terms.who))
    elif rule != one.node:
        statements.replace(rewrite, one, phrase(rule))
    if (old := _own_name(rewrite, one)) and old != rule.name:
        for other, at in statements.naming(rewrite, RULES, old):
            rewrite.splice(
                other.path, other.piece.start + at.start, other.piece.start + at.end, quoted(rule.name or old)
            )
    levels = {named: each.level for each in month.workable().problem.priorities for named in each.rules}
    if levels.get(getattr(one.node, "name", "")) != (terms.priority if getattr(rule, "cost", None) else None):
        _rank(rewrite, rule, terms.priority)
    rewrite.save("changing a rule")


def switch(month: Month, key: str, is_on: bool) -> list[str]:
    rewrite, one = _found(month, key)
    statements.switch(rewrite, one, is_on)
    remarks = [] if is_on else _release(rewrite, one)
    rewrite.save(f"switching a rule {'on' if is_on else 'off'}")
    return remarks


def remove(month: Month, key: str) -> list[str]:
    rewrite, one = _found(month, key)
    statements.replace(rewrite, one, "")
    remarks = _release(rewrite, one)
    rewrite.save("removing a rule")
    return remarks


def make_exception(month: Month, key: str, person: str, slots: Given) -> None:
    """Another figure for one person, in place of any that they had."""
    rewrite, one = _found(month, key)
    if not isinstance(rule := one.node, Limit):
        raise Refusal("Only a limit can have another figure.")
    if rule.name is None:
        statements.replace(rewrite, one, phrase(rule := evolve(rule, name=demand(rule).lower())))
    for other, _ in statements.naming(rewrite, RULES, str(rule.name)):
        if isinstance(other.node, Except) and other.who == (person,):
            statements.replace(rewrite, other, "")
    exception = Except(str(rule.name), filled(month.workable().problem, rule, slots).bound)
    rewrite.append(one.path, f"for {name(person)} {{ {phrase(exception)} }}")
    rewrite.save(f"another figure for {person}")


def _found(month: Month, key: str) -> tuple[Rewrite, Statement]:
    month.workable()
    rewrite = Rewrite(month)
    if (one := next((one for one in standing_rules(rewrite) if one.key == key), None)) is None:
        raise Refusal("There is no such rule.")
    return rewrite, one


def _with_terms(month: Month, rule: Any, terms: Terms) -> Any:
    rule = filled(month.workable().problem, rule, terms.slots)
    if can_have_a_cost(rule) and terms.weight != (rule.cost and rule.cost.weight):
        cost = terms.weight and evolve(rule.cost or Cost(1), weight=terms.weight, formula=None)
        rule = evolve(rule, cost=cost)
    if isinstance(rule, Rule):
        return evolve(
            rule, name=terms.name or (demand(rule).lower() if terms.priority and rule.cost else None)
        )
    return rule


def _line(rule: Any, who: Sequence[str]) -> str:
    if isinstance(rule, Clause) and not who:
        raise Refusal("Say whom the rule is for.")
    return f"for {names(who)} {{ {phrase(rule)} }}" if isinstance(rule, Clause) else phrase(rule)


def _own_name(rewrite: Rewrite, one: Statement) -> str | None:
    """The name that the rule had, if no other that is on has it now."""
    old = getattr(one.node, "name", None)
    return (
        None
        if any(getattr(each.node, "name", None) == old for each in standing_rules(rewrite) if each.is_on)
        else old
    )


def _rank(rewrite: Rewrite, rule: Any, priority: int | None) -> None:
    for one, mention in statements.naming(rewrite, RULES, getattr(rule, "name", None) or ""):
        if one.tree.data == "priority":
            statements.unlist(rewrite, one, mention)
    if priority and rule.cost:
        rewrite.declare(f"priority {priority}: {quoted(rule.name)}")


def _release(rewrite: Rewrite, one: Statement) -> list[str]:
    """What names a rule cannot stand without it."""
    remarks = []
    for other, mention in statements.naming(rewrite, RULES, _own_name(rewrite, one) or ""):
        if other.tree.data == "priority":
            statements.unlist(rewrite, other, mention)
            remarks.append("It has lost its priority.")
        else:
            statements.switch(rewrite, other, False)
            remarks.append("The rules that name it are switched off too.")
    return list(dict.fromkeys(remarks))
