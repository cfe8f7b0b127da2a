"""One thread's part of a search: it takes turns at the tree and the heuristics."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

import numpy as np

from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.column_generation import Checkpoint, Generator
from rosterdsl.engine.master.first_order import whole
from rosterdsl.engine.master.loosening import loose_root
from rosterdsl.engine.search import journal
from rosterdsl.engine.search.board import Blackboard, narrowing
from rosterdsl.engine.search.day_bound import day_bound
from rosterdsl.engine.search.finding import Finder
from rosterdsl.engine.search.heuristics.neighbourhoods import NeighbourhoodSearch
from rosterdsl.engine.search.roles import Role
from rosterdsl.engine.search.tree import Tree
from rosterdsl.engine.search.turns import TURN, Share, Turns

NODES_BEFORE_DAYS = 30
FEW_WAITING, WAIT = 4, 0.005  # subtrees, and seconds
LOADING_SIMPLEX = 0.15 * SECOND  # dives get as long as that would take, and often make it needless


class Searcher:
    def __init__(
        self, instance: Instance, board: Blackboard, clock: Clock, random: np.random.Generator, role: Role
    ) -> None:
        self._instance, self._board, self._clock = instance, board, clock
        self._own_role, self._turns, self._patience = role, Turns(board.gains), board.tuning.node_patience
        self._generator = generator = Generator(instance, clock)
        self._tree = Tree(generator, board, random, board.tuning.rough_root)
        self._finder = Finder(instance, generator, board, random)
        self._neighbourhoods = NeighbourhoodSearch(instance, generator, board, random)
        self._bounds_days = role in ("alone", "prover") and board.tuning.day_bound
        self._loose: Iterator[Checkpoint] | None = None
        if board.tuning.loose_root and instance.labelled:
            self._loose = loose_root(instance, clock, lambda bound: board.prove(whole(bound)))
        board.gains.expect("auctions", board.tuning.first_auction * 0.2 * TURN)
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
        if task != "tree" and is_scarce and board.root and self._own_role != "alone":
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
            "auctions": not (has_roster and role == "prover"),
            "dives": board.root or board.checkpoint,
            "rebuilding": has_roster,
        }
        shares = {}
        for task in (task for task in is_ready if is_ready[task] and getattr(tuning, task)):
            share: Share = getattr(tuning, task)
            if not has_roster:
                share = tuning.first_roster._replace(floor=0.0) if role == "prover" else tuning.first_roster
            elif role == "prover":  # it takes up only what pays, and dives from its nodes
                is_kept_up = task == "dives" and board.root is not None
                share = Share(share.weight, tuning.proving.floor * is_kept_up, 0.0)
            elif task == "auctions" and self._finder.auction_won:
                share = tuning.winning_auctions
            elif task == "dives" and not self._finder.has_dived:
                share = tuning.first_dive
            shares[task] = share
        if shares and board.sketched and self._clock.work < board.root_work + LOADING_SIMPLEX:
            return shares
        if role != "finder":
            shares["tree"] = tuning.rooting if not board.root or board.a_level_waits else tuning.proving
        elif board.root:
            shares["tree"] = tuning.tree
        return shares

    def _prove(self) -> float:
        board, clock = self._board, self._clock
        began, had_root, bound, nodes = clock.work, board.root is not None, board.bound, 0
        if self._bounds_days and board.nodes >= NODES_BEFORE_DAYS:
            self._bounds_days = False
            board.prove(day_bound(self._instance, clock))
        if self._loose and self._tree.checkpoint and not had_root:
            self._loosen(self._loose, self._tree.checkpoint)
        else:
            nodes = self._solve_nodes()
        board.root_work += (clock.work - began) * (not had_root)
        board.gains.expect("dives", 2 * board.root_work * bool(board.root))
        closed = board.tuning.node_gain * self._instance.weights[0] * nodes
        return narrowing(board.bound - bound + closed, board.cost - board.bound)

    def _solve_nodes(self) -> int:
        """A node that is slow is interrupted, so that the heuristics need not wait for it."""
        board, clock, nodes = self._board, self._clock, 0
        began, had_root = clock.work, board.root is not None
        is_wanted = self._own_role == "alone" and board.incumbent is None
        with clock.allowing(self._patience * (0.2 if is_wanted else 1.0)):
            while clock.work < began + TURN and had_root == (board.root is not None):
                if self._tree.step():
                    nodes += 1
                else:  # other threads hold every node
                    time.sleep(WAIT * (self._own_role != "alone"))
                    clock.spend(TURN / 4)
            return nodes
        self._patience *= 1.3
        self._tree.checkpoint = reached = self._generator.checkpoint()
        if not (had_root or self._loose) and reached.estimate > 0.9 * board.bound - 1:  # it first falls
            board.checkpoint = reached
        return nodes

    def _loosen(self, turns: Iterator[Checkpoint], reached: Checkpoint) -> None:
        """The root has proved slow, and a weaker one may get further first."""
        if (loose := next(turns, None)) is None:
            self._loose, self._board.checkpoint = None, reached
        elif loose.estimate > reached.estimate:
            warm = loose.warm._replace(duals=self._generator.own_duals(loose.warm.duals))
            self._tree.checkpoint = loose._replace(warm=warm)
