"""A compiled program to an instance."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from rosterdsl.compiler.program import DayRule, Form, LineRule, Program, TeamRange
from rosterdsl.engine.arrays import INF, Floats, Ints
from rosterdsl.engine.formulation.cliques import with_cliques
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.formulation.ratios import implied_by_ratios
from rosterdsl.engine.formulation.row_builder import RowBuilder
from rosterdsl.engine.graphs.dominance import check_declarations
from rosterdsl.engine.graphs.label_placement import LabelTeamBuilder
from rosterdsl.engine.graphs.line_graph import number_alike
from rosterdsl.engine.graphs.packing import Team
from rosterdsl.engine.graphs.placement import Budget, Placement, TeamBuilder
from rosterdsl.engine.graphs.rounding import owner_of
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.problem import Pricer

MANY_DUTIES = 16


def build_instance(
    program: Program,
    pricer: Pricer = "auto",
    budget: Budget | None = None,
    check: Callable[[], None] = lambda: None,
) -> tuple[Instance, list[Placement]]:
    """`check` is called between the steps, and may raise to end the work."""
    if mistakes := check_declarations(program):
        raise InputError(*mistakes)
    rules: list[DayRule | LineRule | TeamRange] = [
        *program.day_rules,
        *program.line_rules,
        *program.team_ranges,
    ]
    weights = [rule.weight for rule in rules if rule.weight]
    step = math.gcd(*weights) or 1
    builder, teams = _teams(program, step, pricer, budget or Budget(), check)
    labelled = isinstance(builder, LabelTeamBuilder)
    cell_cost = _cell_costs(program, step)
    rows = RowBuilder(np.isfinite(cell_cost), builder.tallies)
    for limits, weight in with_cliques([rule for rule in program.team_ranges if rule.weight != 0]):
        rows.add(limits, _in_steps(weight, step))
    for limits in implied_by_ratios(program.team_ranges):
        rows.add(limits, INF)
    for rule in (placement.rule for placement in builder.placements if placement.place == "rows"):
        for limits in rule.ranges or ():
            rows.add(limits, _in_steps(rule.weight, step))
    check()
    duty_of = np.array(program.duty_of, np.int32)
    if labelled and duty_of.max() >= MANY_DUTIES:
        duty_of = _told_apart(teams, rows.forms, len(duty_of))
    scale = np.sort(weights or [step]) / step
    return Instance(
        teams, cell_cost, rows.rows(), duty_of, scale, step=step, labelled=labelled, forms=rows.forms
    ), builder.placements


def _teams(
    program: Program, step: int, pricer: Pricer, budget: Budget, check: Callable[[], None]
) -> tuple[TeamBuilder, list[Team]]:
    """Labels are for problems whose rules do not all fit one quick pass, unless they are too large."""

    builder = TeamBuilder(program, step, pricer, budget, check)
    spreads = any(rule.range.spread and rule.weight != 0 for rule in program.team_ranges)
    # Over a long period, a total loses far less by being a row than a spread or a window does.
    only_totals = not spreads and all(len(rule.ranges or ()) <= 1 for rule in program.line_rules)
    if (
        pricer != "auto"
        or len(program.people) * program.days**2 * (1 + 3 * only_totals) > budget.labelled_size
    ):
        return builder, list(builder.teams())
    if not spreads and (teams := builder.teams_that_fit()) is not None:
        return builder, teams
    builder = LabelTeamBuilder(program, step, pricer, budget, check, builder.tables)
    return builder, list(builder.teams())


def _told_apart(teams: list[Team], forms: list[tuple[Form, int]], choices: int) -> Ints:
    """Labels try each duty in turn, so those that no graph or sum tells apart become one."""
    own = (form for form, _ in forms if owner_of(form) >= 0 and sum(len(t.days) for t in form.terms) > 1)
    amounts = {id(term.amounts): term.amounts for form in own for term in form.terms}
    classes = [graph.class_of for team in teams for graph in team.graphs]
    seen = np.array([np.arange(choices) > 0, *classes, *amounts.values()])
    return number_alike([column.tobytes() for column in seen.T])[0]


def _in_steps(weight: int | None, step: int) -> float:
    return INF if weight is None else weight / step


def _cell_costs(program: Program, step: int) -> Floats:
    costs = np.zeros((len(program.people), program.days, len(program.choices)))
    for person, allowed in program.allowed.items():
        costs[person, :, ~np.array(allowed)] = INF
    if program.day_rules:
        rules = program.day_rules
        kinds: dict[tuple[tuple[int, ...], int | None], int] = {}
        kind_of = [kinds.setdefault((rule.units, rule.weight), len(kinds)) for rule in rules]
        by_kind = np.array(
            [
                [unit and (INF if weight is None else unit * weight // step) for unit in units]
                for units, weight in kinds
            ]
        )
        np.add.at(costs, ([rule.person for rule in rules], [rule.day for rule in rules]), by_kind[kind_of])
    return costs
