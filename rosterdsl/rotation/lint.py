"""The ordinary warnings, as far as they hold on a ring."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta

from attrs import evolve

from rosterdsl.compiler.lint import lint
from rosterdsl.language.validation.problem import in_order
from rosterdsl.model.diagnostics import Diagnostic, InputError
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.rings import day_names, with_rows
from rosterdsl.rotation.compile import ring_of
from rosterdsl.rotation.ring import Ring

# The others depend on how long a line is, or on its edges.
_ALWAYS_TRUE = ("idle-exception", "idle-substitute", "uncounted-rule", "no-post", "paid-longer")
_TRIAL_WEEKS = 8


def checked_ring(problem: Problem) -> Problem:
    """Compiles a problem that repeats, and gives it its warnings."""
    known = [one for one in problem.warnings if problem.staff or one.code != "touches-nobody"]
    try:
        ring = ring_of(problem)
    except InputError as error:
        raise InputError(*in_order([*known, *error.diagnostics])) from None
    found = [] if problem.translated else _warnings(with_rows(problem), ring)
    return evolve(problem, warnings=tuple(in_order([*known, *found])))


def _by_weekday(message: str, period: Period) -> str:
    for day, name in zip(period.dates, day_names(period), strict=True):
        message = message if period.repeats else message.replace(day.isoformat(), name)
    return message


def _warnings(problem: Problem, ring: Ring) -> Iterator[Diagnostic]:
    period = problem.period
    once = evolve(problem, rotation=None, period=evolve(period, repeats=False))
    team = {rule.at for rule in problem.team_rules}
    for one in lint(once):
        if one.code in _ALWAYS_TRUE or one.at in team:
            yield evolve(one, message=_by_weekday(one.message, period)) if problem.rotation else one
    if period.repeats:
        return
    # Personal rules by weekday mean the same on a long line, unless they add up over the whole ring.
    local = {loop.origin.at for loop in ring.loops if not loop.total and loop.reach < 7 * _TRIAL_WEEKS // 2}
    weeks = Period(period.first, period.first + timedelta(7 * _TRIAL_WEEKS - 1))
    for one in lint(evolve(once, period=weeks, team_rules=())) if local else ():
        if one.at in local and one.code in ("idle-rule", "idle-cost", "contradiction"):
            yield one
