"""Each heuristic by itself, on a fortnight whose optimum is plain from its rules."""

from itertools import islice

import numpy as np
import pytest
from attrs import evolve

from benchmarks.wards import ambulance_station
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.graphs.placement import Budget
from rosterdsl.engine.master.column_generation import Effort, Generator
from rosterdsl.engine.master.loosening import loose_root
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.finding import Finder
from rosterdsl.engine.search.heuristics.diving import Diver
from rosterdsl.engine.search.heuristics.neighbourhoods import NeighbourhoodSearch
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.engine.search.tree import Tree
from rosterdsl.loading.parser import parse_problem

# Six people with nine shifts each leave two of the 56 unfilled.
FORTNIGHT = """period 2027-02-01 to 2027-02-14
shift Day 08:00-16:00
shift Night 22:00-06:00
staff A, B, C, D, E, F
cover Day: exactly 3 cost 10
cover Night: exactly 1 cost 30
for everyone {
  rest: at least 11h
  count of work: at most 9
  run of work: at most 5
  run of work: at least 2 cost 3
  count of Night in any 7 days: at most 3 cost 2
}
for A { prefer off on 2027-02-03 cost 4 }
"""
OPTIMUM = 20
BUDGETS = {"lanes": Budget(), "labels": Budget(work_with_sums=0, steering_arcs_with_totals=0)}


def prepared(budget, rules=FORTNIGHT):
    instance, _ = build_instance(compile_problem(parse_problem(rules)), budget=budget)
    return instance, Generator(instance, Clock()), Blackboard(instance, [Subtree()]), np.random.default_rng(0)


@pytest.fixture(params=BUDGETS)
def search(request):
    made = prepared(BUDGETS[request.param])
    assert made[0].labelled == (request.param == "labels")
    return made


def cost_after(turn, board, optimum=OPTIMUM, turns=12):
    """A turn's gain must say whether the roster got better."""
    for _ in range(turns):
        if board.cost > optimum:
            before, gain = board.cost, turn()
            assert (gain > 0) == (board.cost < before)
    return board.cost


def nobody_works(instance):
    return np.zeros((instance.people, instance.days), np.int16)


def test_annealing_reaches_the_optimum_from_nothing(search):
    assert cost_after(Finder(*search).anneal, search[2]) == OPTIMUM


def test_an_auction_reaches_the_optimum_with_no_root(search):
    assert cost_after(Finder(*search).hold_auction, search[2], turns=3) == OPTIMUM
    assert search[2].root is None


def test_a_dive_turns_the_root_into_an_optimal_roster(search):
    _, generator, board, random = search
    Tree(generator, board, random).step()
    assert (board.bound, board.incumbent) == (OPTIMUM, None)
    assert cost_after(Finder(*search).dive, board, turns=3) == OPTIMUM


def test_a_dive_needs_no_solved_root(search):
    _, generator, board, _ = search
    generator.solve(generator.everything(), None, lambda: INF, Effort(2, 0.0, exact=False))
    board.checkpoint = generator.checkpoint()
    assert cost_after(Finder(*search).dive, board, turns=3) == OPTIMUM
    assert board.root is None


def test_the_bias_of_a_dive_under_way_stays_out_of_the_bounds(search):
    _, generator, _, random = search
    everything = generator.everything()
    root = generator.solve(everything, None, lambda: INF, Effort(100, 0.1, exact=False))
    on_work = np.where(np.arange(everything.allowed.shape[2]) > 0, 50.0, 0.0) * everything.allowed
    biased = generator.solve(
        evolve(everything, bias=on_work), root.warm, lambda: INF, Effort(100, 0.1, False)
    )
    assert biased.point.estimate > 10 * OPTIMUM
    for _ in Diver(generator, random).steps(everything, root, lambda: INF, 20):
        assert OPTIMUM - 1 < generator.lagrangian.at(everything, root.point.duals, 0.0).bound <= OPTIMUM


def test_neighbourhood_search_fills_an_empty_roster(search):
    instance, _, board, _ = search
    board.offer(nobody_works(instance))
    assert board.cost == 14 * 60
    assert cost_after(NeighbourhoodSearch(*search).rebuild, board) == OPTIMUM


def test_dives_share_the_nights_as_evenly_as_they_divide():
    """Fourteen among six leave a spread of one."""
    search = prepared(Budget(), FORTNIGHT + "spread of count of Night among everyone: at most 0 cost 7")
    _, generator, board, random = search
    Tree(generator, board, random).step()
    assert cost_after(Finder(*search).dive, board, OPTIMUM + 7) == OPTIMUM + 7
    assert sorted((board.incumbent == 2).sum(axis=1)) == [2, 2, 2, 2, 3, 3]


def test_duals_that_must_drift_a_long_way_get_there_in_a_few_hundred_rounds():
    """The cover takes 1% more hours than the contracts have. At a steady pace the bound would be 375."""
    instance, bounds = prepared(Budget(), ambulance_station())[0], []
    assert len(list(islice(loose_root(instance, Clock(), bounds.append), 12))) == 12
    assert max(bounds) > 420
