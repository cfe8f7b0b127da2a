"""How the work is shared: the rule itself, and what a thread's role changes."""

from collections import Counter

import numpy as np
import pytest

from rosterdsl import load
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.search import tree
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.roles import role_of
from rosterdsl.engine.search.scheduler import Searcher
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.engine.search.tuning import Tuning
from rosterdsl.engine.search.turns import Gains, Share, Turns

EVEN = {"one": Share(1, 0.25, 0), "other": Share(1, 0.25, 0)}


def seconds_given(turns, shares, seconds, rates=(), lengths=()):
    given = Counter()
    while given.total() < seconds:
        task = turns.next(shares)
        length = dict(lengths).get(task, 0.1)
        turns.taken(task, dict(rates).get(task, 0) * length, length * SECOND)
        given[task] += length
    return given


def test_with_no_gains_the_work_goes_by_the_floors_however_long_the_turns():
    shares = {"short": Share(1, 0.3, 0), "long": Share(3, 0.3, 0)}
    given = seconds_given(Turns(Gains()), shares, 200, lengths={"long": 2})
    assert given["long"] == pytest.approx(150, abs=2)


def test_the_task_that_gains_gets_more_until_the_other_does():
    turns = Turns(Gains())
    assert seconds_given(turns, EVEN, 30, {"one": 1})["one"] == pytest.approx(25, abs=1)
    seconds_given(turns, EVEN, 30, {"other": 1})
    assert seconds_given(turns, EVEN, 30, {"other": 1})["other"] == pytest.approx(25, abs=1)


def test_hope_puts_a_task_first_and_fades_if_it_gains_nothing():
    turns, shares = Turns(Gains()), {"hoped": Share(1, 0.05, 30), "steady": Share(1, 0.05, 0)}
    assert seconds_given(turns, shares, 5, {"steady": 0.05})["hoped"] > 4.5
    seconds_given(turns, shares, 300, {"steady": 0.05})
    assert seconds_given(turns, shares, 50, {"steady": 0.05})["hoped"] < 5


def test_a_thread_takes_up_what_pays_in_another():
    gains, shares = Gains(), {"own": Share(1, 0.1, 0), "theirs": Share(1, 0, 0)}
    turns = Turns(gains)
    assert seconds_given(turns, shares, 10)["theirs"] == 0
    gains.enter("theirs", 1.0, SECOND)
    assert seconds_given(turns, shares, 2)["theirs"] > 1


@pytest.fixture
def ward(monkeypatch):
    monkeypatch.setattr(tree, "ROOT_ROUNDS", 25)
    monkeypatch.setattr(tree, "LARGEST_MASTER", 0)
    return build_instance(compile_problem(load("configs/ward")))[0]


def only_the_tree(instance, **more):
    without = ["annealing", "auctions", "dives", "rebuilding", "loose_root"]
    return Blackboard(instance, [Subtree()], Tuning(**dict.fromkeys(without), **more))


def searcher_of(instance, board, role):
    return Searcher(instance, board, Clock(), np.random.default_rng(0), role)


def test_a_third_thread_proves_whenever_a_subtree_waits(ward):
    board = only_the_tree(ward)
    searchers, tuning = [searcher_of(ward, board, role_of(n, 4)) for n in range(4)], board.tuning
    assert [each.shares().get("tree") for each in searchers] == [tuning.rooting, None, None, None]
    searchers[0].take_turn()
    assert [each.shares()["tree"] == tuning.tree for each in searchers] == [False, True, False, True]
    searchers[2].take_turn()
    assert board.nodes > 1


def test_a_lone_thread_becomes_a_finder_only_once_it_has_a_root(ward):
    board = only_the_tree(ward)
    searcher, board.workers_role = searcher_of(ward, board, "alone"), "finder"
    assert searcher.shares()["tree"] == board.tuning.rooting
    searcher.take_turn()
    assert searcher.shares()["tree"] == board.tuning.tree


def test_a_slow_node_ends_the_turn_and_goes_on_from_where_it_was(ward):
    board = only_the_tree(ward)
    searcher_of(ward, board, "alone").take_turn()
    interrupted, turns = only_the_tree(ward, node_patience=0.005 * SECOND), 0
    searcher = searcher_of(ward, interrupted, "alone")
    while interrupted.root is None:
        searcher.take_turn()
        turns += 1
    assert turns > 3
    assert interrupted.root[1].mix.value >= board.root[1].mix.value - 1
