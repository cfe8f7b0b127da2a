"""Scores a roster by running the compiled closures over it."""

from __future__ import annotations

from collections.abc import Iterable

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.compiler.program import DayRule, LineRule, Program, TeamRange
from rosterdsl.compiler.rosters import encode_roster, holds_exactly
from rosterdsl.model.diagnostics import NOWHERE, Diagnostic, InputError
from rosterdsl.model.lookup import unknown_name
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Breach, Report
from rosterdsl.model.roster import Roster
from rosterdsl.scoring.breaches import Scorer, breach_of, in_order, report_of

_SECONDS_A_CELL = 30e-6


def scoring_seconds(problem: Problem) -> float:
    """A generous guess, by which a search leaves room to score its roster."""
    rows = problem.rotation.weeks if problem.rotation else len(problem.staff)
    return _SECONDS_A_CELL * rows * problem.period.length


def score(problem: Problem, roster: Roster) -> Report:
    """Takes any roster over the problem's period, and lists each breach with its rule, people and dates."""
    check_fit(problem, roster)
    return score_compiled(with_leave_of(problem, roster), roster, None)


def score_compiled(problem: Problem, roster: Roster, program: Program | None) -> Report:
    """`program` saves compiling the problem again."""
    check_fit(problem, roster)
    if program is None or not holds_exactly(program, roster):
        program = compile_problem(problem, roster)
    personal, team = breaches_in(program, roster)
    return report_of(program.people, in_order([*personal, *team]), personal, problem.priorities)


def breaches_in(program: Program, roster: Roster) -> tuple[list[Breach], list[Breach]]:
    """Those of personal rules, and those of the team's. The program must hold the roster exactly."""
    findings, start = Scorer(program, encode_roster(program, roster)).findings, roster.start

    def breaches(rules: Iterable[DayRule | LineRule | TeamRange]) -> list[Breach]:
        return [breach_of(program, start, r.origin, r.weight, found) for r in rules for found in findings(r)]

    return breaches(program.day_rules) + breaches(program.line_rules), breaches(program.team_ranges)


def check_fit(problem: Problem, roster: Roster) -> None:
    period, staff = problem.period, {person.name for person in problem.staff}
    for name, line in roster.lines.items():
        if name not in staff:
            raise unknown_name("person", name, staff)
        if (roster.start, len(line)) != (period.first, period.length):
            message = f"the line of {name} has {len(line)} days from {roster.start}"
            hint = f"the period has {period.length} days from {period.first}"
            raise InputError(Diagnostic("wrong-period", message, NOWHERE, hint))
