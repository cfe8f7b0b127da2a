"""From a problem to a program: every rule that reaches a person is lowered for them, then the team rules."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import fields, frozen

from rosterdsl.compiler.allowance import weight_of
from rosterdsl.compiler.clauses import terms_by_person
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.personal.days import built_in_rules, is_day_rule, lower_day_rule
from rosterdsl.compiler.personal.lowering import lower_line_rule
from rosterdsl.compiler.personal.patterns import overlap_bans
from rosterdsl.compiler.program import DayRule, LineRule, Program, TeamRange
from rosterdsl.compiler.rosters import holds_exactly
from rosterdsl.compiler.team.lowering import lower_team_rule
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import is_ring
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Leave, PersonalRule


@frozen
class Compilation:
    """A program, with what it was made from."""

    program: Program
    context: Context
    lines: Sequence[Line]


_latest: Compilation | None = None  # loading, solving and scoring a problem then compile it once


def is_same(one: Problem, other: Problem) -> bool:
    """Warnings and settings may differ. Equal rules from other files would report other places."""
    return all(getattr(one, part.name) is getattr(other, part.name) for part in fields(Problem) if part.eq)


def compile_problem(problem: Problem, scored: Roster | None = None) -> Program:
    """Raises InputError with every rule that makes no sense.

    Whatever a `scored` roster holds is allowed in the program, and breaks a hard rule if it should.
    """
    return (compilation_of(problem) if scored is None else compilation_holding(problem, scored)).program


def compilation_holding(problem: Problem, scored: Roster) -> Compilation:
    latest = _latest
    if latest and is_same(latest.context.problem, problem) and holds_exactly(latest.program, scored):
        return latest
    return compile_afresh(problem, scored)


def compilation_of(problem: Problem) -> Compilation:
    global _latest
    latest = _latest
    if not (latest and is_same(latest.context.problem, problem)):
        _latest = latest = compile_afresh(problem)
    return latest


def compile_afresh(problem: Problem, scored: Roster | None = None) -> Compilation:
    if is_ring(problem):
        at, hint = (problem.rotation or problem.period).at, "make one with `rosterdsl unroll`"
        raise mistake("not-on-a-ring", "this needs a roster that does not repeat", at, hint)
    context, mistakes = Context(problem, scored), Mistakes()
    everyones_terms = terms_by_person(problem, context.lookup, mistakes)
    lines = [Line(context, person, terms, live=0) for person, terms in enumerate(everyones_terms)]
    allowed = {line.person: context.allowed(line.member, [line.name]) for line in lines}
    day_rules: list[DayRule] = []
    line_rules: list[LineRule] = []
    team_ranges: list[TeamRange] = []
    unwritten = list(overlap_bans(problem))
    for line in lines:
        past_frozen = line.from_day(context.frozen) if context.frozen else line
        day_rules += built_in_rules(line, allowed[line.person])
        for rule in (*line.terms.rules, *unwritten):
            if weight_of(rule) == 0 and not isinstance(rule, Leave):
                continue
            with mistakes.gathering():
                if is_day_rule(rule):
                    day_rules += lower_day_rule(line, rule)
                else:
                    line_rules += _line_rules(line if rule.cost else past_frozen, rule)
    for team_rule in problem.team_rules:
        if weight_of(team_rule) != 0:
            with mistakes.gathering():
                team_ranges += lower_team_rule(context, lines, team_rule)
    mistakes.raise_any()
    program = Program(
        people=tuple(line.name for line in lines),
        days=context.days,
        choices=context.choices.all,
        duty_of=context.choices.duty_of,
        allowed=allowed,
        day_rules=tuple(day_rules),
        line_rules=tuple(line_rules),
        team_ranges=tuple(team_ranges),
        is_whole=context.choices.is_whole,
    )
    return Compilation(program, context, lines)


def _line_rules(line: Line, rule: PersonalRule) -> list[LineRule]:
    line.easings, line.waivers = [], []
    lowered = lower_line_rule(line, rule)
    origin, weight = line.context.origin(rule), weight_of(rule)
    line.context.easings += ((origin, line.name, easing) for easing in line.easings)
    if weight is None:
        line.context.waivers += ((origin, line.name, how) for how in dict.fromkeys(line.waivers))
    return [one.rule(origin, line.person, weight) for one in lowered]
