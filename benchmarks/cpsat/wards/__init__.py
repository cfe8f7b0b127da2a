"""A model of any rule file that keeps to the forms in `benchmarks.wards`. Others get the exported model.

It takes from rosterdsl what names and entries stand for and whom a rule reaches. What a rule costs is
worked out here, so that the two can check each other.
"""

from __future__ import annotations

from pathlib import Path

from benchmarks.cpsat.exported import exported_model
from benchmarks.cpsat.model import RosterModel
from benchmarks.cpsat.wards.line import Line
from benchmarks.cpsat.wards.personal import add_personal_rules
from benchmarks.cpsat.wards.support import Unsupported, is_beyond, require
from benchmarks.cpsat.wards.team import add_team_rule
from rosterdsl.compiler.choices import Choices
from rosterdsl.compiler.clauses import terms_by_person
from rosterdsl.compiler.entries import ShiftLookup
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.loading.load import read_problem
from rosterdsl.model.problem import Problem
from rosterdsl.model.walk import walk


def build(path: Path) -> RosterModel:
    """The export takes any form. This is kept since, on our wards, CP-SAT does far better with it."""
    problem = read_problem(path)  # `load` would spend CP-SAT's time on compiling for our warnings
    try:
        return model_of(problem)
    except Unsupported:
        return exported_model(problem)


def model_of(problem: Problem) -> RosterModel:
    require(not (problem.breaks or any(shift.shape for shift in problem.shifts)), "shaped shifts")
    require(not (problem.doubles or problem.timezone or problem.repair), "doubles, a time zone or a repair")
    for node, _ in walk(problem):
        if is_beyond(node):
            raise Unsupported(repr(node))
    model, lookup = RosterModel(problem.period.first, problem.period.length), ShiftLookup(problem)
    choices = Choices(problem, lookup, ())
    lines = {}
    for person, terms in zip(problem.staff, terms_by_person(problem, lookup, Mistakes()), strict=True):
        costs = {
            duty: choices.stand_in(person, duty[0].post)[0] if duty else 0
            for duty in choices.all
            if not choices.faults(person, duty)
        }
        lines[person.name] = Line(model, problem, lookup, person.name, terms, costs)
        add_personal_rules(lines[person.name])
    for rule in problem.team_rules:
        add_team_rule(lines, rule)
    return model
