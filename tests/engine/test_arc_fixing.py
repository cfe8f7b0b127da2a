"""Arc fixing under either pricer, and a tree that works on what is left."""

from functools import partial
from itertools import product

import numpy as np
import pytest

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.master.column_generation import Generator, pricer_for
from rosterdsl.engine.pricing import arc_fixing
from rosterdsl.engine.search import board as boards
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.engine.search.tree import Tree
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving import running
from rosterdsl.solving.solve import solve
from tests.cluster.test_seat import WARD
from tests.engine.test_labels import MORE_SUMS
from tests.engine.test_pricing import FOUR_WEEKS, ROOMY, random_prices, with_a_row_for_each_cell
from tests.engine.test_search import LABELLED
from tests.properties.generator import Case
from tests.properties.test_solver import check_result, solved_by_force

PRICERS = {"lanes": ("tables", ROOMY), "labels": ("auto", LABELLED["labels with every total"])}


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(arc_fixing, "PASSES", 0)
    monkeypatch.setattr(arc_fixing, "THIN", 1.0)
    monkeypatch.setattr(arc_fixing, "WORTH_A_COPY", 1.0)


def with_pricer(problem, kind):
    instance = build_instance(with_a_row_for_each_cell(compile_problem(problem)), *PRICERS[kind])[0]
    instance = instance.tightened()[0]
    return instance, pricer_for(instance, Clock()), np.arange(instance.people, dtype=np.int32)


@pytest.mark.parametrize("kind", PRICERS)
def test_every_allowed_line_within_the_ceiling_is_kept_at_its_cost(kind, eager):
    kept = dropped = 0
    for seed in range(30):
        instance, pricer, everyone = with_pricer(Case(seed).problem, kind)
        prices, duals, allowed = random_prices(instance, seed)
        least = pricer.price(everyone, instance.allowed, duals).least
        if instance.pricer == "nested" or np.isinf(least).any():
            continue
        pricer.keep_below(duals, ceilings := least + prices.std())
        for domain, person in product((allowed, instance.allowed), everyone):  # narrower, and wider again
            pricer.price(everyone, domain, duals)
            lines = np.array(list(product(*map(np.flatnonzero, domain[person]))), np.int16)
            lines, owner = lines.reshape(-1, instance.days), np.full(len(lines), person, np.int32)
            whole, left = instance.columns(owner, lines), pricer.graphs.instance.columns(owner, lines).cost
            column = np.repeat(np.arange(len(lines)), np.diff(whole.start))
            priced = whole.cost - np.bincount(column, duals[whole.row] * whole.amount, len(lines))
            must_stay = (priced < ceilings[person] - 1e-6) | (left < np.inf)
            assert np.array_equal(left[must_stay], whole.cost[must_stay]), (seed, person)
            kept, dropped = kept + must_stay.sum(), dropped + (left > whole.cost).sum()
    assert kept > 50 and dropped > kept


@pytest.mark.parametrize("kind", PRICERS)
def test_the_cheapest_line_survives_a_ceiling_just_above_it(kind, eager):
    """Over four weeks the limits bind, so labels charge them at rates."""
    problem = parse_problem(FOUR_WEEKS + MORE_SUMS * (kind == "labels"))
    for seed in range(5):
        instance, pricer, everyone = with_pricer(problem, kind)
        _, duals, _ = random_prices(instance, seed)
        before, steps = pricer.price(everyone, instance.allowed, duals), pricer.graphs.copies.steps.sum()
        pricer.keep_below(duals, before.prices + 1e-6)
        assert pricer.price(everyone, instance.allowed, duals).prices == pytest.approx(before.prices)
        assert pricer.graphs.copies.steps.sum() < steps / 2
        pricer.keep_below(duals, before.least - 1e4)
        assert (pricer.price(everyone, instance.allowed, duals).least == np.inf).all()


def least_by_tree(problem, cutoff):
    """With no heuristic to help, so that the tree itself has to come upon every better roster."""
    instance, _ = build_instance(compile_problem(problem), "tables")
    board, generator = boards.Blackboard(instance, [Subtree()]), Generator(instance, Clock())
    board.cost, tree = cutoff // instance.step + 1, Tree(generator, board, np.random.default_rng(0))
    while not board.settled:
        if board.whole_root:
            generator.rule_out(board.whole_root[0], board.whole_root[1].point, board.cost)
        tree.step()
    return board.cost * instance.step, generator.has_fixed_arcs


def test_a_tree_with_fixed_arcs_finds_the_optimum(eager):
    problem = parse_problem(WARD)
    optimum = solve(problem, threads=1, pricer="nested").cost
    assert least_by_tree(problem, optimum) == (optimum, True)
    assert least_by_tree(problem, optimum + 20)[0] == optimum


@pytest.mark.parametrize(("kind", "threads"), [("lanes", 1), ("lanes", 2), ("labels", 1)])
def test_results_stay_exact(kind, threads, eager, monkeypatch):
    if kind == "labels":
        monkeypatch.setattr(running, "build_instance", partial(build_instance, budget=PRICERS[kind][1]))
    for seed in range(30):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, pricer=PRICERS[kind][0], threads=threads))
