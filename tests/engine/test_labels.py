"""The label search, and the search that rests on it, against brute force and against the table pricer."""

from functools import partial
from itertools import product

import numpy as np
import pytest

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.graphs.placement import Budget
from rosterdsl.engine.pricing import label_pricer
from rosterdsl.engine.search import board, finding, scheduler, tuning
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving import running
from rosterdsl.solving.solve import solve
from tests.engine.test_pricing import (
    FOUR_WEEKS,
    ROOMY,
    line_cost,
    price_all,
    random_prices,
    with_a_row_for_each_cell,
)
from tests.engine.test_search import LABELLED
from tests.properties.generator import Case
from tests.properties.test_solver import check_result, solved_by_force


def labelled(program, budget):
    instance, _ = build_instance(program, budget=budget)
    assert instance.labelled
    tight = instance.tightened()[0]
    return tight, label_pricer.LabelPricer(tight, Clock())


def everyone(instance):
    return np.arange(instance.people, dtype=np.int32)


def narrow_beams(monkeypatch, widest):
    monkeypatch.setattr(label_pricer, "NARROWEST", 1)
    monkeypatch.setattr(label_pricer, "WIDEST", widest)


@pytest.mark.parametrize("squeeze", LABELLED)
@pytest.mark.parametrize("widest", [1, label_pricer.WIDEST])
def test_no_line_is_below_the_least_and_a_wide_search_finds_it(squeeze, widest, monkeypatch):
    narrow_beams(monkeypatch, widest)
    compared = 0
    for seed in range(30):
        program = with_a_row_for_each_cell(compile_problem(Case(seed).problem))
        instance, pricer = labelled(program, LABELLED[squeeze])
        rows, days = instance.rows, np.arange(program.days)
        own = (np.diff(rows.first_hinge) > 2) | (np.arange(instance.row_count) >= instance.cell_cost.size)
        in_rows = set(rows.owner[own].tolist())  # limits on one day stay in the master
        for turn in range(2):  # the second meets what the first left active
            prices, duals, allowed = random_prices(instance, seed + 100 * turn)
            priced = pricer.price(everyone(instance), allowed, duals)
            for person in set(range(instance.people)) - in_rows:
                lines = product(*(np.flatnonzero(day) for day in allowed[person]))
                costs = {ln: line_cost(program, person, ln) + prices[person, days, ln].sum() for ln in lines}
                least = min(costs.values(), default=np.inf)
                assert priced.least[person] <= least + 1e-9 * (1 + abs(least)), (seed, person)
                if widest > 1:
                    assert priced.least[person] == pytest.approx(least), (seed, person)
                    assert priced.prices[person] == pytest.approx(least), (seed, person)
                if priced.found[person]:
                    assert costs[tuple(priced.lines[person])] == pytest.approx(priced.prices[person])
                    compared += 1
    assert compared >= 40


MORE_SUMS = """for everyone {
  count of N: 2 to 5 cost 3 squared
  count of work on Sat..Sun: at most 3 cost 7 flat
  count of L in any 5 days: at most 2 cost 2
  count of E per week: at least 1 cost 2
}"""


@pytest.mark.parametrize("squeeze", ["labels", "labels with every total"])
def test_labels_agree_with_one_large_graph(squeeze):
    rules = FOUR_WEEKS.replace("02-28", "02-14").replace("150h", "75h").replace("100h to 101h", "52h to 53h")
    program = with_a_row_for_each_cell(compile_problem(parse_problem(rules + MORE_SUMS)))
    whole, placements = build_instance(program, "tables", ROOMY)
    assert {placement.place for placement in placements} == {"graph", "lanes"}
    instance, pricer = labelled(program, LABELLED[squeeze])
    for seed in range(8):
        _, duals, allowed = random_prices(whole, seed)
        least = price_all(whole, allowed, duals).least
        assert pricer.price(everyone(instance), allowed, duals).least == pytest.approx(least), seed


BY_THE_CLOCK = """period 2027-02-01 to 2027-02-06
shift E 06:00-14:00
shift L 13:00-23:30
shift N 21:00-07:00
staff A, B, C
history A: N, N
for B { leave on 2027-02-04 paid 7h30m }
for everyone { hours in any 60h: at most 22h cost 3 SHAPE }
"""


@pytest.mark.parametrize("shape", ["", "flat", "squared"])
@pytest.mark.parametrize(("arcs", "place"), [(120_000, "graph"), (0, "own table")])
def test_the_worst_of_several_sums_costs_what_its_closure_gives(shape, arcs, place):
    program = compile_problem(parse_problem(BY_THE_CLOCK.replace("SHAPE", shape)))
    budget = Budget(work_with_sums=0, steering_arcs=arcs)
    instance, placements = build_instance(program, budget=budget)
    assert instance.labelled and {placement.place for placement in placements} == {place}
    for person in range(3):
        lines = np.array(list(product(*map(np.flatnonzero, instance.allowed[person])))[::7], np.int16)
        costs = instance.step * instance.columns(np.full(len(lines), person, np.int32), lines).cost
        assert costs.tolist() == [line_cost(program, person, tuple(line)) for line in lines.tolist()]
        assert costs.max() > costs.min()


@pytest.mark.parametrize("squeeze", [*LABELLED, "overflowing beams", "days first"])
def test_results_stay_exact(squeeze, monkeypatch):
    budget = LABELLED.get(squeeze, LABELLED["labels with every rule"])
    monkeypatch.setattr(running, "build_instance", partial(build_instance, budget=budget))
    if squeeze == "overflowing beams":
        narrow_beams(monkeypatch, 1)
    if squeeze == "days first":
        monkeypatch.setattr(scheduler, "NODES_BEFORE_DAYS", 0)
    for seed in range(30):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, threads=1))


@pytest.mark.parametrize("squeeze", ["labels with every total", "labels with every rule"])
def test_results_stay_exact_when_the_root_is_slow(squeeze, monkeypatch):
    monkeypatch.setattr(running, "build_instance", partial(build_instance, budget=LABELLED[squeeze]))
    for module in (scheduler, finding):
        monkeypatch.setattr(module, "TURN", 1e4)
    monkeypatch.setattr(board, "Tuning", lambda: tuning.Tuning(node_patience=2e5))
    bounds, loose_root = [], scheduler.loose_root

    def noting_bounds(instance, clock, on_bound):
        return loose_root(instance, clock, lambda n: (bounds.append(n * instance.step), on_bound(n)))

    monkeypatch.setattr(scheduler, "loose_root", noting_bounds)
    loosened = 0
    for seed in range(30):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, threads=1))
        if bounds and force.least_cost() is not None:
            assert max(bounds) <= force.least_cost() + 1e-6, seed
            loosened += 1
        bounds.clear()
    assert loosened >= 3
