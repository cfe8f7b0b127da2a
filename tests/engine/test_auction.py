"""The auction: its bookkeeping on random problems, and its rosters where the optimum is known."""

import itertools
import time

import numpy as np
import pytest

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.graphs.placement import Budget
from rosterdsl.engine.master.column_generation import pricer_for
from rosterdsl.engine.master.linearisation import Relaxation
from rosterdsl.engine.search import board
from rosterdsl.engine.search.heuristics.auction import Auction
from rosterdsl.engine.search.tuning import Tuning
from rosterdsl.engine.search.turns import Share
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving.solve import solve
from tests.engine.test_search import SQUEEZED
from tests.properties.generator import Case
from tests.properties.test_solver import check_result, solved_by_force

# 26 weeks ask for 1,456 shifts, and twelve people may work 1,440: 16 stay unfilled, at 50 each.
HALF_A_YEAR = """
period 2027-01-04 to 2027-07-04
shift Early 07:00-15:00
shift Late 14:00-22:00
staff A, B, C, D, E, F, G, H, I, J, K, L
cover Early: exactly 4 cost 50
cover Late: exactly 4 cost 50
for everyone {
  forbid Late then Early
  run of work: at most 5
  run of work: at least 2 cost 1
  count of work: 118 to 120
  count of Late: at most 64
  count of weekends worked: at most 20
}
"""


def auction_of(instance, seed, deadline=np.inf):
    clock = Clock(deadline=deadline)
    return Auction(
        Relaxation(instance),
        pricer_for(instance, clock),
        np.arange(instance.row_count),
        instance.weights,
        clock,
        np.random.default_rng(seed),
    )


@pytest.mark.parametrize("budget", [Budget(labelled_size=0), *SQUEEZED.values()])
def test_lines_keep_to_their_graphs_and_the_rows_keep_count(budget):
    with_helpers = 0
    for seed in range(12):
        instance, _ = build_instance(compile_problem(Case(seed, tiny=False, hard=0.1).problem), budget=budget)
        auction = auction_of(instance, seed)
        lines = auction.hold(6)
        if lines is None:
            continue
        cost, activity = instance.measure(lines)
        assert cost < np.inf, seed
        _, _, helper, row, amount = auction._relaxation.helper_arrays
        counted = auction._market.activity.copy()
        np.subtract.at(counted, row, auction._helpers[helper] * amount)
        assert counted[: len(activity)] == pytest.approx(activity, abs=1e-6), seed
        with_helpers += auction._helpers.any()
    assert with_helpers >= 2


@pytest.mark.parametrize("budget", [Budget(labelled_size=0), SQUEEZED["no lanes"]])
def test_half_a_year_keeps_its_limits_and_fills_all_that_can_be_filled(budget):
    instance, _ = build_instance(compile_problem(parse_problem(HALF_A_YEAR)), budget=budget)
    assert 800 <= instance.cost_of(auction_of(instance, 0).hold(450)) < 850


def test_an_auction_that_would_overrun_the_time_limit_ends_before_it(monkeypatch):
    instance, _ = build_instance(compile_problem(parse_problem(HALF_A_YEAR)))
    readings = itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: next(readings))
    assert instance.cost_of(auction_of(instance, 0, deadline=6000).hold(10**6)) < 1000


def test_results_stay_exact_when_every_problem_is_auctioned(monkeypatch):
    eager = Tuning(auctions=Share(30, 1, 1), first_auction=3)
    monkeypatch.setattr(board, "Tuning", lambda: eager)
    for seed in range(30):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, threads=1))
