"""Warnings about rules that compile, but are unlikely to do what their author meant."""

from __future__ import annotations

from rosterdsl.compiler.compile import compilation_of
from rosterdsl.compiler.lint.contradictions import contradictions
from rosterdsl.compiler.lint.costs import idle_costs
from rosterdsl.compiler.lint.eased import eased_limits, waived_rules
from rosterdsl.compiler.lint.idle import idle_rules
from rosterdsl.compiler.lint.never_met import never_met
from rosterdsl.compiler.lint.posts import shifts_without_posts
from rosterdsl.compiler.lint.survey import Survey
from rosterdsl.compiler.lint.unchecked import (
    idle_breaks,
    quick_turns,
    sampled_shapes,
    unchecked_hours,
    unchecked_rest,
)
from rosterdsl.compiler.lint.unread import unread_clauses
from rosterdsl.model.diagnostics import Diagnostic, Position
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import is_ring

_CHECKS = (
    never_met,
    idle_rules,
    idle_costs,
    unread_clauses,
    contradictions,
    shifts_without_posts,
    eased_limits,
    waived_rules,
    quick_turns,
    sampled_shapes,
    idle_breaks,
)


def lint(problem: Problem) -> list[Diagnostic]:
    """One warning of a kind for a place. Raises InputError if the problem does not compile."""
    survey = Survey(compilation_of(problem))
    found: dict[tuple[str, Position], Diagnostic] = {}
    for check in (never_met, eased_limits) if problem.translated else _CHECKS:
        for warning in check(survey):
            if warning.code not in problem.accepted:
                found.setdefault((warning.code, warning.at), warning)
    if not problem.translated:
        return list(found.values())
    # A benchmark's costs are whatever its official scoring says.
    rules = (*(rule for rule, _ in survey.personal), *problem.team_rules)
    hard = {rule.at for rule in rules if rule.cost is None}
    return [warning for warning in found.values() if warning.at in hard]


def unchecked(problem: Problem) -> list[Diagnostic]:
    """What a whole ward would want and the rules leave out. A part of one, to score by, may well lack it."""
    if problem.translated or is_ring(problem):
        return []
    survey = Survey(compilation_of(problem))
    return [
        one for one in (*unchecked_rest(survey), *unchecked_hours(survey)) if one.code not in problem.accepted
    ]
