"""One thread's part of a search: it takes turns at the tree and the heuristics."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.master.first_order import whole
from rosterdsl.engine.master.loosening import loose_start
from rosterdsl.engine.search import journal
from rosterdsl.engine.search.board import Blackboard, narrowing
from rosterdsl.engine.search.day_bound import day_bound
from rosterdsl.engine.search.finding import Finder
from rosterdsl.engine.search.heuristics.levelling import Leveller
from rosterdsl.engine.search.heuristics.neighbourhoods import NeighbourhoodSearch
from rosterdsl.engine.search.roles import Role
from rosterdsl.engine.search.tree import Tree
from rosterdsl.engine.search.turns import TURN, URGENCY, Share, Turns

NODES_BEFORE_DAYS = 30
NODE_GAIN = 0.1  # of the lightest weight: what a node is taken to close of the gap, since most move no bound
FIRST_PATIENCE, MORE_PATIENCE = 1.0 * SECOND, 1.3  # with a node, and after each that has outlasted it
FEW_WAITING, WAIT = 4, 0.005  # subtrees, and seconds
LOADING_SIMPLEX = 0.15 * SECOND  # dives get as long as that would take, and often make it needless


class Searcher:
    def __init__(
        self, instance: Instance, board: Blackboard, clock: Clock, random: np.random.Generator, role: Role
    ) -> None:
        self._instance, self._board, self._clock = instance, board, clock
        self._own_role, self._turns, self._patience = role, Turns(board.gains), FIRST_PATIENCE
        self._generator = generator = Generator(instance, clock)
        self._tree = Tree(generator, board, random, role != "levelled" and board.tuning.rough_root)
        self._finder = Finder(instance, generator, board, random)
        self._neighbourhoods = NeighbourhoodSearch(instance, generator, board, random)
        levelled_search = partial(Searcher, clock=clock, random=random, role="levelled")
        self._leveller = Leveller(instance, generator, board, random, levelled_search)
        self._bounds_days = role in ("alone", "prover") and board.tuning.day_bound
        self._loosens = role != "levelled" and board.tuning.loose_root
        self.seconds_in = dict.fromkeys(self._tasks, 0.0)

    @property
    def lp_solves(self) -> int:
        return self._generator.lp_solves

    @property
    def _tasks(self) -> dict[str, Callable[[], float]]:
        """Each takes a turn, and returns its gain."""
        return {
            "annealing": self._finder.anneal,
            "auctions": self._finder.hold_auction,
            "dives": self._finder.dive,
            "rebuilding": self._neighbourhoods.rebuild,
            "levelling": self._leveller.search,
            "tree": self._prove,
        }

    def run(self) -> None:
        """Returns once the search is settled, unless the clock raises first."""
        board, step = self._board, self._instance.step
        while not board.settled:
            self.take_turn()
            if journal.is_kept():
                figures = {"cost": step * board.cost, "bound": step * board.bound, "nodes": board.nodes}
                journal.note("turn", **figures, seconds_in=self.seconds_in)

    def take_turn(self) -> None:
        board, clock = self._board, self._clock
        if (root := board.whole_root) and board.tuning.arc_fixing:
            self._generator.rule_out(root[0], root[1].point, board.cost)
        task, began, since = self._turns.next(self.shares()), clock.work, time.monotonic()
        is_scarce = self._tree.is_closing or board.waiting < FEW_WAITING
        if task != "tree" and is_scarce and board.root and self._own_role not in ("alone", "levelled"):
            self._tree.let_go()  # a proof must not wait for a node that is held through a long dive
        gain = self._tasks[task]()
        self.seconds_in[task] = round(self.seconds_in[task] + time.monotonic() - since, 4)
        clock.spend(1e4)
        self._turns.taken(task, gain, clock.work - began)

    def shares(self) -> dict[str, Share]:
        """Of the tasks that can be done now. A thread alone on its worker has a role once it has a root."""
        board, tuning, has_roster = self._board, self._board.tuning, self._board.incumbent is not None
        role = board.workers_role if self._own_role == "alone" and board.root else self._own_role
        if role == "reserve":
            role = "prover" if board.root and (self._tree.has_node or board.waiting) else "finder"
        is_ready = {
            "annealing": True,
            "auctions": True,
            "dives": board.root or board.checkpoint,
            "rebuilding": has_roster,
            "levelling": self._generator.spreads.all and (board.root or has_roster),
        }
        shares = {}
        for task in filter(is_ready.get, is_ready):
            share = getattr(tuning, task) or Share(0, 0, 0)
            if share.weight and not has_roster:
                share = Share(tuning.proving.weight, 0.0, URGENCY)
            elif role == "prover":
                share = Share(share.weight, share.floor * (task == "dives" and bool(board.root)), 0.0)
            elif task == "dives" and not self._finder.has_dived:  # the first gains the most
                share = share._replace(weight=2 * share.weight, hope=URGENCY)
            shares[task] = share
        if board.sketched and self._clock.work < board.root_work + LOADING_SIMPLEX:
            return shares
        if board.root or role != "finder":
            shares["tree"] = tuning.tree if board.root and role in ("finder", "levelled") else tuning.proving
        return shares

    def _prove(self) -> float:
        board, clock = self._board, self._clock
        began, had_root, bound, nodes = clock.work, board.root is not None, board.bound, 0
        if self._bounds_days and board.nodes >= NODES_BEFORE_DAYS:
            self._bounds_days = False
            board.prove(day_bound(self._instance, clock))
        # Labels can take far longer on a node than on the root, and the heuristics must not wait for that.
        allowance = self._patience
        with clock.allowing(allowance):
            while clock.work < began + TURN and had_root == (board.root is not None):
                if self._tree.step():
                    nodes += 1
                else:  # other threads hold every node
                    time.sleep(WAIT * (self._own_role not in ("alone", "levelled")))
                    clock.spend(TURN / 4)
        board.root_work += (clock.work - began) * (not had_root)
        if clock.work - began >= allowance:
            self._interrupt()
        cost, closed = board.cost, NODE_GAIN * self._instance.weights[0] * nodes
        return narrowing(board.bound - bound + closed, cost - board.bound)

    def _interrupt(self) -> None:
        """A node goes on later from where it has got to. If labels make the root slow, a weaker one may get
        further first."""
        board, reached = self._board, self._generator.checkpoint()
        self._patience *= MORE_PATIENCE
        if board.root is None:
            if self._loosens:
                self._loosens = False
                loose = loose_start(self._instance, self._clock, lambda bound: board.prove(whole(bound)))
                reached = max(reached, loose, key=lambda each: each.estimate)
            board.checkpoint = reached
        self._tree.checkpoint = reached
