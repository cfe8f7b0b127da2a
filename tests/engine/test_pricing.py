"""Every pricer against brute force, for random rule sets, prices and barred choices."""

from itertools import product

import numpy as np
import pytest
from attrs import evolve

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.program import Form, Origin, Range, TeamRange, Term
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.graphs.placement import Budget
from rosterdsl.engine.master.column_generation import pricer_for
from rosterdsl.engine.pricing import nested_pricer
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import NOWHERE
from tests.properties.generator import Case

ROOMY = Budget(work_with_sums=10**9, work_a_round=10**12)


def with_a_row_for_each_cell(program):
    """So that duals can give each person, day and choice any price."""
    choices = range(len(program.choices))
    cells = product(range(len(program.people)), range(program.days), choices)
    terms = (Term((p,), (d,), tuple(int(c == other) for other in choices)) for p, d, c in cells)
    ranges = (Range((Form((term,)),), 1, 1) for term in terms)
    rows = tuple(TeamRange(Origin("cell", NOWHERE), 1, limits, "cover", "", (), ()) for limits in ranges)
    return evolve(program, team_ranges=rows)


def line_cost(program, person, line):
    """By the closures, not the tables."""
    duties = [program.duty_of[choice] for choice in line]
    charges = [(rule, rule.units[line[rule.day]]) for rule in program.day_rules if rule.person == person]
    for rule in program.line_rules:
        if rule.person == person:
            charges.append((rule, sum(units for _, units in rule.machine.charges(duties))))
    return sum(units and (np.inf if rule.weight is None else rule.weight * units) for rule, units in charges)


def random_prices(instance, seed):
    random = np.random.default_rng(seed)
    prices = random.normal(0, random.choice([0.5, 5, 50]) * instance.weights[-1], instance.cell_cost.shape)
    duals = np.zeros(instance.row_count)
    duals[: prices.size] = -prices.ravel()
    return prices, duals, instance.allowed & (random.random(prices.shape) > 0.1)


def price_all(instance, allowed, duals):
    return pricer_for(instance, Clock()).price(np.arange(instance.people, dtype=np.int32), allowed, duals)


@pytest.mark.parametrize("method", ["tables", "nested", "nested without its beam"])
def test_least_reduced_cost_equals_brute_force(method, monkeypatch):
    if method.endswith("beam"):
        monkeypatch.setattr(nested_pricer, "BEAMS", [])
    compared = 0
    for seed in range(40):
        program = with_a_row_for_each_cell(compile_problem(Case(seed).problem))
        instance, placements = build_instance(program, "nested" if "nested" in method else "tables", ROOMY)
        prices, duals, allowed = random_prices(instance, seed)
        priced, days = price_all(instance, allowed, duals), np.arange(program.days)
        in_rows = {placement.rule.person for placement in placements if placement.place == "rows"}
        for person in set(range(instance.people)) - in_rows:
            lines = product(*(np.flatnonzero(day) for day in allowed[person]))
            costs = {ln: line_cost(program, person, ln) + prices[person, days, ln].sum() for ln in lines}
            least = min(costs.values(), default=np.inf)
            assert priced.least[person] == pytest.approx(least), (seed, person)
            if least < np.inf:
                assert costs[tuple(priced.lines[person])] == pytest.approx(least), (seed, person)
                compared += 1
    assert compared >= 40


FOUR_WEEKS = """
period 2027-02-01 to 2027-02-28
shift E 06:00-13:40
shift L 14:00-21:30
shift N 22:00-06:45
staff A, B
for everyone {
  run of work: 2 to 5 cost 4
  run of off: at least 2 cost 3
  forbid N then E or L
  count of weekends worked: at most 2 cost 9
}
for A { hours: exactly 150h cost 1 per minute }
for B { hours: 100h to 101h }
"""


def test_the_pricers_agree_where_lines_are_too_many_to_list():
    program = with_a_row_for_each_cell(compile_problem(parse_problem(FOUR_WEEKS)))
    tables, nested = (build_instance(program, pricer, ROOMY)[0] for pricer in ("tables", "nested"))
    for seed in range(6):
        _, duals, allowed = random_prices(tables, seed)
        whole_graph = price_all(tables, allowed, duals).least
        assert price_all(nested, allowed, duals).least == pytest.approx(whole_graph)
