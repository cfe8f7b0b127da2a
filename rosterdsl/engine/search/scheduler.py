"""One thread's part of a search: it takes turns at the tree and the heuristics."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing

import numpy as np

from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.master.first_order import whole
from rosterdsl.engine.master.loosening import loose_start
from rosterdsl.engine.search import journal
from rosterdsl.engine.search.board import Board, narrowing
from rosterdsl.engine.search.day_bound import day_bound
from rosterdsl.engine.search.finding import Finder
from rosterdsl.engine.search.heuristics.levelling import Leveller
from rosterdsl.engine.search.heuristics.rebuilding import Rebuilder
from rosterdsl.engine.search.roles import Role
from rosterdsl.engine.search.tree import Tree
from rosterdsl.engine.search.turns import TURN, URGENCY, Share, Turns

NODES_BEFORE_DAYS = 30
NODE_GAIN = 0.1  # of the lightest weight: what a node is taken to close of the gap, since most move no bound
FEW_WAITING, WAIT = 4, 0.005  # subtrees, and seconds
LOADING_SIMPLEX = 0.15 * SECOND  # dives get as long as that would take, and often make it needless


class Searcher:
    def __init__(
        self, instance: Instance, board: Board, clock: Clock, random: np.random.Generator, role: Role
    ) -> None:
        self._instance, self._board, self._clock, self._random = instance, board, clock, random
        self._own_role, self._turns, self._roots_a_node = role, Turns(board.ledger), 1
        generator = Generator(instance, clock, board.sparingly)
        self._finder = Finder(instance, generator, board, random)
        self._use(generator)
        self._bounds_days = role in ("alone", "prover") and board.tuning.day_bound
        self._loosens = role != "levelled" and board.tuning.loose_root
        self.seconds_in: defaultdict[str, float] = defaultdict(float)

    def _use(self, generator: Generator) -> None:
        instance, board, random = self._instance, self._board, self._random
        sketches = self._own_role != "levelled" and board.tuning.rough_root
        self._generator, self._tree = generator, Tree(generator, board, random, sketches)
        self._finder.use(generator)
        self._rebuilder = Rebuilder(instance, generator, board, random)
        self._leveller = Leveller(instance, generator, board, random, self._levelled_search)

    def _levelled_search(self, instance: Instance, board: Board) -> Searcher:
        board.sparingly = self._board.sparingly
        return Searcher(instance, board, self._clock, self._random, "levelled")

    @property
    def lp_solves(self) -> int:
        return self._generator.lp_solves

    @property
    def _outdated(self) -> bool:
        return self._board.sparingly and not self._generator.sparingly

    def run(self) -> None:
        """Returns once the search is settled, unless the clock raises first."""
        with closing(self):
            while not self._board.settled:
                self.take_turn()
                if journal.is_kept():
                    board, step = self._board, self._instance.step
                    figures = {"cost": step * board.cost, "bound": step * board.bound, "nodes": board.nodes}
                    journal.note("turn", **figures, seconds_in=self.seconds_in)

    def close(self) -> None:
        """The leveller refers back to it, so its arrays would otherwise wait for the garbage collector."""
        self._leveller.close()
        del self._leveller

    def take_turn(self) -> None:
        board, clock = self._board, self._clock
        root = board.whole_root  # read first, so that it is never newer than the generator
        if self._outdated:
            self._leveller.close()
            self._use(Generator(self._instance, clock, sparingly=True))
        if root and board.tuning.arc_fixing:
            self._generator.rule_out(root[0], root[1].point, board.cost)
        task, began, since = self._turns.next(self.shares()), clock.work, time.monotonic()
        is_scarce = self._tree.is_closing or board.waiting < FEW_WAITING
        if task != "tree" and is_scarce and board.root and self._own_role not in ("alone", "levelled"):
            self._tree.let_go()  # a proof must not wait for a node that is held through a long dive
        tasks: dict[str, Callable[[], float]] = {
            "annealing": self._finder.anneal,
            "auctions": self._finder.hold_auction,
            "dives": self._finder.dive,
            "rebuilding": self._rebuilder.rebuild,
            "levelling": self._leveller.search,
            "tree": self._prove,
        }
        gain = tasks[task]()
        self.seconds_in[task] = round(self.seconds_in[task] + time.monotonic() - since, 4)
        clock.spend(1e4)
        self._turns.taken(task, gain, clock.work - began)

    def shares(self) -> dict[str, Share]:
        """Of the tasks that can be done now. A thread alone on its worker has a role once it has a root."""
        board, tuning, has_roster = self._board, self._board.tuning, self._board.lines is not None
        role = board.workers_role if self._own_role == "alone" and board.root else self._own_role
        if role == "reserve":
            role = "prover" if board.root and (self._tree.has_node or board.waiting) else "finder"
        is_ready = {
            "annealing": True,
            "auctions": True,
            "dives": board.root or board.foothold,
            "rebuilding": has_roster,
            "levelling": self._generator.spreads.all and (board.root or has_roster),
        }
        shares = {}
        for task in filter(is_ready.get, is_ready):
            share = getattr(tuning, task) or Share(0, 0, 0)
            if share.weight and not has_roster:
                share = share._replace(weight=tuning.proving.weight, hope=URGENCY)
            if role == "prover":
                share = Share(share.weight, share.floor * (task == "dives"), share.hope * (not has_roster))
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
        allowance = self._roots_a_node * max(SECOND, board.root_work * (1.0 if had_root else 0.25))
        with clock.allowing(allowance if had_root or not self._tree.is_ending_root else np.inf):
            while clock.work < began + TURN and had_root == (board.root is not None) and not self._outdated:
                if self._tree.step():
                    nodes += 1
                else:  # other threads hold every node
                    time.sleep(WAIT * (self._own_role not in ("alone", "levelled")))
                    clock.spend(TURN / 4)
        if not had_root:
            board.root_work += clock.work - began
        elif clock.work - began >= allowance:
            self._roots_a_node *= 2
            self._tree.let_go()
        if board.root is None and self._tree.has_node:
            self._keep_foothold()
        cost, closed = board.cost, NODE_GAIN * self._instance.weights[0] * nodes
        return narrowing(board.bound - bound + closed, cost - board.bound)

    def _keep_foothold(self) -> None:
        """The root was interrupted. If labels make it slow, a weaker one may get further first."""
        board, foothold = self._board, self._generator.foothold()
        if self._loosens:
            self._loosens = False
            loose = loose_start(self._instance, self._clock, lambda bound: board.prove(whole(bound)))
            foothold = max(foothold, loose, key=lambda reached: reached.estimate)
        board.foothold = foothold
