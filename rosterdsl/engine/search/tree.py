"""Branch-and-price: best bound first, plunging depth first from each subtree that is taken."""

from __future__ import annotations

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import SECOND
from rosterdsl.engine.master.column_generation import Checkpoint, Effort, Generator, Solved
from rosterdsl.engine.master.domain import Domain
from rosterdsl.engine.master.first_order import whole
from rosterdsl.engine.master.fractional import FRACTION, WarmStart, rounded_roster
from rosterdsl.engine.search import journal
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.branching import Brancher
from rosterdsl.engine.search.subtree import Subtree

LARGEST_MASTER = 400  # rows; beyond this the first-order master works alone
ROOT_ROUNDS, NODE_ROUNDS = 400, 25
THIN_ROUNDS = 40  # after arc fixing these are cheap, and come as near as a linear programme would
QUICK_ROOT = 0.5 * SECOND
NEAR = 3  # a gap within which the last fraction of a node's bound is worth a linear programme
WARM_START_BYTES = 1e9  # for all waiting subtrees together
PLUNGE = 0.3  # of the gap: how far above the lowest bound a plunge goes on


class Tree:
    def __init__(
        self, generator: Generator, board: Blackboard, random: np.random.Generator, sketches: bool = False
    ) -> None:
        """If it `sketches`, a quick root is left waiting before its linear programme, for dives to try."""
        self._sketches = sketches
        self._generator, self._board = generator, board
        self._brancher = Brancher(generator, random)
        self._exact = (~generator.relaxation.lazy).sum() + generator.instance.people <= LARGEST_MASTER
        self._node: Subtree | None = None
        self._rounds = 0  # that the node has had, before it was interrupted
        self.checkpoint: Checkpoint | None = None
        self._parent: tuple[tuple[int, int, int], float] | None = None

    @property
    def has_node(self) -> bool:
        return self._node is not None

    @property
    def is_closing(self) -> bool:
        """Whether the gap is so small, and the graphs so thin, that nodes are quick and may soon run out."""
        return self._generator.has_fixed_arcs and self._board.cost - self._board.bound <= NEAR

    def step(self) -> bool:
        """Solves and splits one node; False if none is waiting."""
        board = self._board
        if self._node is None:
            self._node, self._parent, self._rounds = board.take(), None, 0
        node = self._node
        if node is None:
            return False
        domain = self._region(node)
        effort = self._effort(node)
        sketching = (
            self._sketches and effort.exact and board.root is None and self._generator.clock.work < QUICK_ROOT
        )
        if sketching:
            effort = effort._replace(exact=False)
        warm, checkpoint = node.warm, self.checkpoint if self._rounds else board.checkpoint
        if checkpoint and (self._rounds or board.root is None):
            warm, effort = checkpoint.warm, effort._replace(penalty=checkpoint.penalty)
        solved = self._solve(node, domain, warm, effort)
        if not (effort.exact or sketching) and solved.mix is not None and solved.mix.is_whole:
            # With nothing to split on, only an exact bound can close the node.
            solved = self._solve(node, domain, solved.warm, effort._replace(exact=True))
        self._rounds = 0
        board.nodes += not (board.sketched and not node.depth)
        if solved.mix is not None:
            solved = solved._replace(levelled=self._generator.spreads.cut(domain, solved.mix, 0.01) is None)
            if board.root is None or (board.sketched and not node.depth):
                board.sketched, board.root = sketching, (domain, solved)
            if node.allowed is None:
                board.whole_root = domain, solved
            board.recent.append((domain, solved))
            if sketching:
                bound, self._node = max(node.bound, int(whole(solved.point.bound))), None
                board.put_back(node, [evolve(node, bound=bound, warm=solved.warm)])
                return True
        self._learn(solved)
        children = self._children(node, domain, solved)
        self._node = children[0] if children and self._worth_plunging(children[0]) else None
        board.put_back(node, self._to_wait(children[self._node is not None :]), self._node)
        return True

    def let_go(self) -> None:
        """Leaves the plunge for any thread to go on with."""
        if self._node is not None:
            warm = self.checkpoint.warm if self._rounds and self.checkpoint else self._node.warm
            self._board.put_back(self._node, [evolve(self._node, warm=warm)])
            self._node = None

    def _effort(self, node: Subtree) -> Effort:
        if not node.depth or node.on_helper:
            return Effort(max(NODE_ROUNDS, ROOT_ROUNDS - self._rounds), 0.2, self._exact)
        gap = self._board.cost - node.bound if self._board.cost < INF else 0.0
        if self._generator.has_fixed_arcs and gap <= NEAR:
            return Effort(THIN_ROUNDS, 0.1, exact=False)
        return Effort(NODE_ROUNDS, max(0.3, 0.01 * gap), self._exact and gap <= NEAR)

    def _solve(self, node: Subtree, domain: Domain, warm: WarmStart | None, effort: Effort) -> Solved:
        board = self._board

        def on_round(bound: float) -> None:
            self._rounds += 1
            board.raise_bound(node, whole(bound))
            if journal.is_kept():
                step, columns = self._generator.instance.step, len(self._generator.lagrangian.in_use().lines)
                journal.note(
                    "round", bound=step * bound, columns=columns, nodes=board.nodes, depth=node.depth
                )

        return self._generator.solve(domain, warm, lambda: board.cost, effort, on_round)

    def _learn(self, solved: Solved) -> None:
        if self._parent is not None:
            where, before = self._parent
            after = min(self._board.cost, self._generator.ceiling) if solved.mix is None else solved.mix.value
            self._brancher.learn(where, after - before)

    def _worth_plunging(self, child: Subtree) -> bool:
        lowest = self._board.bound
        if not child.on_helper and child.bound > lowest and self._board.a_level_waits:
            return False
        return child.bound <= lowest + PLUNGE * (self._board.cost - lowest)

    def _children(self, node: Subtree, domain: Domain, solved: Solved) -> list[Subtree]:
        board, point, mix = self._board, solved.point, solved.mix
        if mix is not None and mix.is_whole:
            board.offer(rounded_roster(domain, mix))
        bound = max(node.bound, whole(point.bound))
        if bound >= min(board.cost, self._generator.ceiling + 1):
            return []
        split = self._brancher.split(domain, mix, FRACTION if solved.exact else 0.01)
        if split is None:
            if domain.allowed.any(axis=2).all():
                board.offer(domain.allowed.argmax(axis=2).astype(np.int16))
            return []
        self._parent = split.where and (split.where, point.bound if mix is None else mix.value)
        warm = solved.warm or node.warm
        return [
            Subtree(
                int(bound),
                np.packbits(part.allowed),
                part.helper_limits,
                warm,
                node.depth + 1,
                split.on_helper,
            )
            for part in split.domains
        ]

    def _to_wait(self, children: list[Subtree]) -> list[Subtree]:
        """Once too many are waiting, they share the root's start, or a long run would fill the memory."""
        warm, root = children[0].warm if children else None, self._board.root
        if warm and root and self._board.waiting * sum(part.nbytes for part in warm) > WARM_START_BYTES:
            return [evolve(child, warm=root[1].warm) for child in children]
        return children

    def _region(self, node: Subtree) -> Domain:
        everything = self._generator.everything()
        if node.allowed is None:
            return everything
        allowed = np.unpackbits(node.allowed, count=everything.allowed.size).view(bool)
        limits = everything.helper_limits if node.helper_limits is None else node.helper_limits
        return Domain(allowed.reshape(everything.allowed.shape), limits, everything.twins)
