"""Graphs thinned by reduced costs, and the restarts of a tree that works on them."""

from itertools import product

import numpy as np
import pytest

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.pricing import pricer, thinning
from rosterdsl.engine.search import board as boards
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.engine.search.tree import Tree
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving.solve import solve
from tests.cluster.test_seat import WARD
from tests.engine.test_pricing import ROOMY, price_all, random_prices, with_a_row_for_each_cell
from tests.properties.generator import Case
from tests.properties.test_solver import check_result, solved_by_force


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(pricer, "THINNING_PAYS", 0)
    monkeypatch.setattr(thinning, "MOST_KEPT", 1.0)
    monkeypatch.setattr(boards, "RESTARTS", (2, 3, 4))


def test_every_line_within_the_ceiling_is_kept_at_its_cost(eager):
    kept = dropped = 0
    for seed in range(30):
        program = with_a_row_for_each_cell(compile_problem(Case(seed).problem))
        instance, _ = build_instance(program, "tables", ROOMY)
        prices, duals, _ = random_prices(instance, seed)
        least = price_all(instance, instance.allowed, duals).least
        if len(instance.graphs) > len(instance.teams) or np.isinf(least).any():
            continue
        ceilings = least + prices.std()
        thin = thinning.thinned(instance, duals, ceilings)
        for person in range(instance.people):
            lines = np.array(list(product(*map(np.flatnonzero, instance.allowed[person]))), np.int16)
            owner = np.full(len(lines), person, np.int32)
            whole, left = instance.columns(owner, lines), thin.columns(owner, lines).cost
            column = np.repeat(np.arange(len(lines)), np.diff(whole.start))
            priced = whole.cost - np.bincount(column, duals[whole.row] * whole.amount, len(lines))
            must_stay = (priced < ceilings[person]) | (left < np.inf)
            assert np.array_equal(left[must_stay], whole.cost[must_stay]), (seed, person)
            kept, dropped = kept + must_stay.sum(), dropped + (left > whole.cost).sum()
    assert kept > 50 and dropped > kept


def least_by_tree(problem, cutoff):
    """With no heuristic to help, so that the tree itself has to come upon every better roster."""
    instance, _ = build_instance(compile_problem(problem), "tables")
    board, generator = boards.Board(instance, [Subtree()]), Generator(instance, Clock())
    board.cost, tree = cutoff // instance.step + 1, Tree(generator, board, np.random.default_rng(0))
    while not board.settled:
        if board.whole_root:
            generator.rule_out(board.whole_root[0], board.whole_root[1].point, board.cost)
        tree.step()
    return board.cost * instance.step, generator.is_thinned, board.may_restart


def test_a_thinned_tree_that_restarts_finds_the_optimum(eager):
    problem = parse_problem(WARD)
    optimum = solve(problem, threads=1, pricer="nested").cost
    assert least_by_tree(problem, optimum) == (optimum, True, False)
    assert least_by_tree(problem, optimum + 20)[0] == optimum


@pytest.mark.parametrize("threads", [1, 2])
def test_results_stay_exact(threads, eager):
    for seed in range(30):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, pricer="tables", threads=threads))
