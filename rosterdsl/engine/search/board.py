"""What the threads of one search share: the best roster, and the subtrees that are still open."""

from __future__ import annotations

import heapq
import itertools
import math
import threading
from collections import deque
from collections.abc import Iterable

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Lines
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.column_generation import Checkpoint, Solved
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.first_order import whole
from rosterdsl.engine.search.roles import Role
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.engine.search.tuning import Tuning
from rosterdsl.engine.search.turns import Gains

DRAWS = 4


def narrowing(by: float, to: float) -> float:
    """The gain when the gap narrows. As a logarithm, the large early steps do not outweigh all later ones."""
    return math.log1p(by / (1 + max(0.0, to))) if max(by, to) < INF else 0.0


class Blackboard:
    """Every roster that beats the best one lies in a subtree that is waiting or that a thread has taken."""

    def __init__(self, instance: Instance, subtrees: Iterable[Subtree], tuning: Tuning | None = None) -> None:
        self.tuning = tuning or Tuning()
        self.workers_role: Role = "alone"
        self._instance = instance
        self._lock = threading.Lock()
        self.cost: float = INF
        self.incumbent: Lines | None = None
        self.suggestion: Lines | None = None
        self._waiting: list[tuple[int, int, int, Subtree]] = []
        self._taken: dict[Subtree, float] = {}
        self._disowned: set[Subtree] = set()  # taken, but another worker's to prove
        self._holds_all = True
        self._order = itertools.count()
        self._proven = 0.0
        self.nodes = 0
        self.recent: deque[tuple[Domain, Solved]] = deque(maxlen=16)
        self.root_work = 0.0
        self.root: tuple[Domain, Solved] | None = None  # the first node solved, to dive from
        self.sketched = False  # the root has not had its linear programme yet
        self.checkpoint: Checkpoint | None = None  # of a root that is still being solved
        self.whole_root: tuple[Domain, Solved] | None = None  # the same, if it held every roster
        self.gains = Gains()
        self.put_back(None, subtrees)

    def offer(self, lines: Lines) -> float:
        """Keeps a roster if it is the best so far, or as good. Returns the gain."""
        cost = self._instance.cost_of(lines)
        with self._lock:
            if cost > self.cost or cost == INF:
                return 0.0
            gain = narrowing(self.cost - cost, cost - self._proven) if self.cost < INF else 1.0
            self.cost, self.incumbent = cost, lines
        return gain

    def suggest(self, lines: Lines) -> None:
        """Offers a roster from outside, which is worth starting from even if it breaks a hard row."""
        self.offer(lines)
        self.suggestion = lines

    def best(self) -> tuple[float, Lines | None]:
        with self._lock:
            return self.cost, self.incumbent

    def hopeful_nodes(self) -> list[tuple[Domain, Solved]]:
        """Recent nodes that may hold a better roster."""
        return [node for node in self.recent.copy() if whole(node[1].point.bound) < self.cost]

    def hopeful_level(self, random: np.random.Generator) -> tuple[Domain, Solved] | None:
        """The cheapest of a few such nodes, among those that have settled every spread's level if any has.

        Their bounds are often too loose to tell a good level from a poor one, so their mixes decide.
        """
        nodes = self.hopeful_nodes()
        nodes = [node for node in nodes if node[1].levelled] or nodes
        drawn = [nodes[place] for place in random.integers(len(nodes), size=DRAWS)] if nodes else []
        return min(drawn, key=lambda node: node[1].mix.value if node[1].mix else INF, default=None)

    def weights_at_stake(self) -> Floats:
        """Those that a better roster could still pay: the scale for temperatures and prices."""
        weights = self._instance.weights
        return weights[weights <= max(weights[0], self.cost - self.bound)]

    def take(self) -> Subtree | None:
        """The waiting subtree with the lowest bound, and of those the deepest."""
        with self._lock:
            if not self._waiting or self._waiting[0][0] >= self.cost:
                self._waiting.clear()
                return None
            subtree = heapq.heappop(self._waiting)[-1]
            self._taken[subtree] = subtree.bound
            return subtree

    def raise_bound(self, taken: Subtree, bound: float) -> None:
        with self._lock:
            self._taken[taken] = max(self._taken[taken], bound)

    def put_back(self, taken: Subtree | None, parts: Iterable[Subtree], keep: Subtree | None = None) -> None:
        """Replaces a taken subtree by what is left of it. The thread goes on with `keep`."""
        with self._lock:
            if taken in self._disowned:
                self._disowned = self._disowned - {taken} | ({keep} if keep else set())
                parts = ()
            for part in parts:
                heapq.heappush(self._waiting, (part.bound, -part.depth, -next(self._order), part))
            if keep is not None:
                self._taken[keep] = keep.bound
            if taken is not None:
                del self._taken[taken]

    def give_away(self, count: int) -> list[Subtree]:
        """Every second one of the most hopeful waiting subtrees, for another worker."""
        with self._lock:
            self._holds_all = False
            first = [heapq.heappop(self._waiting) for _ in range(min(2 * count, len(self._waiting)))]
            for entry in first[::2]:
                heapq.heappush(self._waiting, entry)
            return [entry[-1] for entry in first[1::2]]

    def disown(self) -> None:
        """Drops the tree, which other workers hold too. A plunge under way goes on, but leaves nothing."""
        with self._lock:
            self._holds_all = False
            self._waiting.clear()
            self._disowned = set(self._taken)

    @property
    def own_bound(self) -> float:
        """Of the subtrees that are here. Once some are elsewhere, `bound` rises only by `prove`."""
        with self._lock:
            return self._lowest()

    def _lowest(self) -> float:
        taken = [bound for subtree, bound in self._taken.items() if subtree not in self._disowned]
        return min([self._waiting[0][0] if self._waiting else INF, *taken])

    def prove(self, bound: float) -> None:
        """Takes a bound on all rosters that was found outside the tree."""
        with self._lock:
            self._proven = max(self._proven, bound)

    @property
    def bound(self) -> float:
        with self._lock:
            if self._holds_all:
                self._proven = max(self._proven, self._lowest())
            return min(self.cost, self._proven)

    @property
    def a_level_waits(self) -> bool:
        """Whether the lowest waiting bound is from a split on a helper, and so may rise a long way."""
        with self._lock:
            return bool(self._waiting) and self._waiting[0][-1].on_helper

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @property
    def settled(self) -> bool:
        return self.bound >= self.cost
