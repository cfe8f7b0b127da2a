"""A priority lists priced rules, each of them once."""

from __future__ import annotations

from collections.abc import Container, Iterator

from rosterdsl.model.diagnostics import Diagnostic, Position, correction, nearest, position_of, text_at
from rosterdsl.model.phrases import quoted, title
from rosterdsl.model.problem import CHANGES, Problem
from rosterdsl.model.rules import Except, Rule


def check_priorities(problem: Problem, lost: Container[str]) -> Iterator[Diagnostic]:
    if not problem.priorities:
        return
    rules = [rule for rule in (*problem.clauses, *problem.team_rules) if isinstance(rule, Rule)]
    priced = {CHANGES, *(title(rule) for rule in rules if rule.cost)}
    priced |= {clause.rule for clause in problem.clauses if isinstance(clause, Except) and clause.cost}
    priced |= {f"substitute {way.skill} for {way.post}" for way in problem.substitutes if way.cost}
    hard = set(map(title, rules)) - priced
    listed: dict[str, Position] = {}
    for priority in problem.priorities:
        if priority.level < 1:
            yield Diagnostic("bad-number", "priorities count from 1", priority.at, "write `priority 1`")
        for name in priority.rules:
            at = position_of(name, priority.at)
            if name in listed:
                message, related = f'the rule "{name}" is listed twice', (("first here", listed[name]),)
                yield Diagnostic("duplicate", message, at, "give it one priority", related=related)
            elif name in hard:
                message = f'the rule "{name}" is hard, so it comes before every priority'
                yield Diagnostic("bad-rule", message, at, "leave it out here, or give the rule a cost")
            elif name not in priced and name not in lost:
                meant = nearest(name, sorted(priced))
                hint = (
                    f"did you mean `{meant}`?" if meant else 'give a priced rule that name, with `as "name"`'
                )
                fixes = correction(at, text_at(at), meant and quoted(meant))
                yield Diagnostic("unknown-name", f"unknown rule `{name}`", at, hint, fixes=fixes)
            listed.setdefault(name, at)
