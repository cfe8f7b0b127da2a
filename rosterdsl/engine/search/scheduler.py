"""One thread's share of a search: it takes turns at the tree, dives and the other heuristics.

Whatever has lately gained the most for its work gets more turns than its share.
"""

from __future__ import annotations

import time
from contextlib import closing

import numpy as np

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import SECOND, Clock
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.master.first_order import whole
from rosterdsl.engine.master.loosening import loose_start
from rosterdsl.engine.search import journal
from rosterdsl.engine.search.board import Board
from rosterdsl.engine.search.day_bound import day_bound
from rosterdsl.engine.search.finding import Finder
from rosterdsl.engine.search.heuristics.levelling import Leveller
from rosterdsl.engine.search.heuristics.rebuilding import Rebuilder
from rosterdsl.engine.search.roles import Role
from rosterdsl.engine.search.tree import Tree
from rosterdsl.engine.search.turns import TURN, Task, Turns

SLOW_ROOT = 12 * SECOND  # past this much work, nodes and dives are too slow to be worth more than a bound
NODES_BEFORE_DAYS = 30
WIDE_GAP = 1.4  # cost over bound
FEW_WAITING, WAIT = 4, 0.005  # subtrees, and seconds
URGENT = 4.0  # the share of whatever gives the first roster, or the first from the master
LOADING_SIMPLEX = 0.15 * SECOND  # dives get as long as that would take, and often make it needless


class Searcher:
    def __init__(
        self,
        instance: Instance,
        board: Board,
        clock: Clock,
        random: np.random.Generator,
        role: Role,
        threads: int,
    ) -> None:
        self._instance, self._board, self._clock, self._random = instance, board, clock, random
        self._own_role, self._shares_board = role, role not in ("alone", "levelled")
        self._threads, self._roots_a_node = threads, 1
        generator = Generator(instance, clock, board.sparingly)
        self._finder = finder = Finder(instance, generator, board, random)
        self._use(generator)
        self._bounds_days, self._has_loosened = role in ("alone", "prover"), role == "levelled"
        self._bounds_days &= board.tuning.day_bound
        finding = [
            Task("annealing", finder.anneal, self._annealing_share),
            Task("auctions", finder.hold_auction, self._auction_share),
            Task("dives", finder.dive, self._diving_share),
            Task("rebuilding", lambda: self._rebuilder.rebuild(), self._rebuilding_share),
            Task("levelling", lambda: self._leveller.search(), self._levelling_share),
        ]
        self._turns = Turns(clock, Task("tree", self._prove, self._proving_share), finding)

    def _use(self, generator: Generator) -> None:
        instance, board, random = self._instance, self._board, self._random
        sketches = self._role != "levelled" and board.tuning.rough_root
        self._generator, self._tree = generator, Tree(generator, board, random, sketches)
        self._finder.use(generator)
        self._rebuilder = Rebuilder(instance, generator, board, random, self._rebuilders)
        self._leveller = Leveller(instance, generator, board, random, self._levelled_search)

    @property
    def _role(self) -> Role:
        """A thread that is alone on its worker takes a role among the workers, once it has a root."""
        board = self._board
        has_company = self._own_role == "alone" and board.root is not None
        return board.workers_role if has_company else self._own_role

    @property
    def _alone(self) -> bool:
        return self._role in ("alone", "levelled")

    @property
    def lp_solves(self) -> int:
        return self._generator.lp_solves

    def run(self) -> None:
        """Returns once the search is settled, unless the clock raises first."""
        with closing(self):
            while not self._board.settled:
                self.take_turn()
                if journal.is_kept():
                    board, step = self._board, self._instance.step
                    figures = {"cost": step * board.cost, "bound": step * board.bound, "nodes": board.nodes}
                    journal.note("turn", **figures, seconds_in=self._turns.seconds)

    def close(self) -> None:
        """Its tasks refer back to it, so its arrays would otherwise wait for the garbage collector."""
        self._leveller.close()
        del self._turns, self._rebuilder, self._leveller

    def take_turn(self) -> None:
        root = self._board.whole_root  # read first, so that it is never newer than the generator
        if self._outdated:
            self._leveller.close()
            self._use(Generator(self._instance, self._clock, sparingly=True))
        if root and self._board.tuning.arc_fixing:
            self._generator.rule_out(root[0], root[1].point, self._board.cost)
        self._turns.take(self._share_node)

    def _share_node(self) -> None:
        """A proof must not wait for a node that is held through a long dive."""
        scarce = self._tree.is_closing or self._board.waiting < FEW_WAITING
        if scarce and self._shares_board and self._board.root is not None:
            self._tree.let_go()

    def _levelled_search(self, instance: Instance, board: Board) -> Searcher:
        board.sparingly = self._board.sparingly
        return Searcher(instance, board, self._clock, self._random, "levelled", 1)

    @property
    def _proves(self) -> bool:
        if self._role != "reserve":
            return self._role != "finder"
        return self._board.root is not None and (self._tree.has_node or self._board.waiting > 0)

    @property
    def _outdated(self) -> bool:
        return self._board.sparingly and not self._generator.sparingly

    @property
    def _large(self) -> bool:
        return self._board.root_work > SLOW_ROOT

    @property
    def _is_slow(self) -> bool:
        return self._board.root_work > self._board.tuning.slow_root or self._board.sparingly

    @property
    def _is_far(self) -> bool:
        """Whether better rosters would close more of the gap than slow nodes could."""
        board = self._board
        return board.root is not None and self._is_slow and WIDE_GAP * board.bound < board.cost < INF

    @property
    def _only_proves(self) -> bool:
        return self._proves and not (self._alone or self._large or self._is_far)

    @property
    def _has_levels_to_prove(self) -> bool:
        """The bound stands still until every level of a spread has had its node."""
        return self._only_proves and self._board.a_level_waits

    def _rebuilders(self) -> int:
        """How many threads may be rebuilding at once."""
        return self._threads if self._large else max(1, self._threads // 2)

    def _annealing_share(self) -> float:
        if self._only_proves:
            return 0.0
        return URGENT if self._board.lines is None else self._board.tuning.annealing

    def _auction_share(self) -> float:
        board, finder = self._board, self._finder
        if board.lines is None:  # while annealing is getting there, only the prover tries another way
            is_due = not finder.is_nearing or (self._only_proves and board.root_work > 0)
            return URGENT * (is_due and board.tuning.auctions > 0)
        if self._only_proves or self._clock.work < board.tuning.before_auctions:
            return 0.0
        return min(1.0, board.tuning.auctions) if board.root is None or self._large else board.tuning.auctions

    def _diving_share(self) -> float:
        board, dives, is_diving = self._board, self._finder.dives, self._finder.is_diving
        share = board.tuning.dives * (URGENT if dives == is_diving else 1.0)  # the first gains the most
        goes_ahead = self._is_slow and board.foothold and not self._only_proves and self._role != "levelled"
        if goes_ahead and (is_diving or not dives):
            return share * (URGENT if dives <= 1 else 1.0)
        if board.root is None or self._has_levels_to_prove or (self._large and board.lines is not None):
            return 0.0
        is_levelled = board.nodes > 40 or any(node[1].levelled for node in board.recent.copy())
        return share * (is_diving or is_levelled)

    def _rebuilding_share(self) -> float:
        if self._board.lines is None or self._only_proves:
            return 0.0
        share = self._board.tuning.rebuilding
        return share if self._finder.dives else min(1.0, share)

    def _levelling_share(self) -> float:
        board = self._board
        if not self._generator.spreads.all or self._has_levels_to_prove:
            return 0.0
        if board.root is None and (board.lines is None or self._only_proves):
            return 0.0
        return min(1.0, board.tuning.levelling) if self._only_proves else board.tuning.levelling

    def _proving_share(self) -> float:
        board, tuning = self._board, self._board.tuning
        if self._role == "levelled":
            return 0.0 if self._is_slow and board.root is not None else tuning.tree
        if board.root is None:
            return 0.0 if not self._proves else 0.3 if self._large else 2 * tuning.proving
        if board.sketched and self._clock.work < board.root_work + LOADING_SIMPLEX:
            return 0.0
        if self._large:
            return 0.05 * self._proves
        if self._is_far:  # and if labels never settled the root, nodes will gain least
            return self._proves * (0.3 if board.root_work > tuning.longest_roots[-1] else tuning.proving)
        if self._tree.is_closing:
            return 8.0 if self._only_proves else tuning.proving
        return tuning.proving if self._proves else tuning.tree

    def _prove(self) -> float:
        board, clock = self._board, self._clock
        began, had_root = clock.work, board.root is not None
        if self._bounds_days and board.nodes >= NODES_BEFORE_DAYS:
            self._bounds_days = False
            board.prove(day_bound(self._instance, clock))
        allowance = self._proving_allowance()
        with clock.allowing(allowance):
            while clock.work < began + TURN and had_root == (board.root is not None) and not self._outdated:
                if not self._tree.step():
                    time.sleep(0.0 if self._alone else WAIT)  # other threads hold every node
                    clock.spend(TURN / 4)
        if not had_root:
            board.root_work += clock.work - began
        elif clock.work - began >= allowance:
            self._roots_a_node *= 2
            self._tree.let_go()
        if board.root is None and self._tree.has_node:
            self._keep_foothold()
        return 0.0

    def _proving_allowance(self) -> float:
        """Labels can take far longer on a node than on the root, and finding must not wait for that."""
        board = self._board
        if board.root is not None:
            is_wanted = board.tuning.slow_root < INF and not self._only_proves
            return self._roots_a_node * max(20 * TURN, board.root_work) if is_wanted else INF
        if self._tree.is_ending_root:
            return INF
        shortest = (4 if self._role == "levelled" or (self._alone and board.lines is None) else 20) * TURN
        return max(shortest, 0.25 * board.root_work)

    def _keep_foothold(self) -> None:
        """The root was interrupted. If labels make it slow, a weaker one may get further first."""
        board, foothold = self._board, self._generator.foothold()
        if board.tuning.loose_root and not self._has_loosened:
            self._has_loosened = True
            loose = loose_start(self._instance, self._clock, lambda bound: board.prove(whole(bound)))
            foothold = max(foothold, loose, key=lambda reached: reached.estimate)
        board.foothold = foothold
