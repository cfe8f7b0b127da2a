"""Who holds which subtrees of a search that is spread over workers, and what follows for its bound.

Each worker begins a whole search of its own. The tree of the first to offer one becomes the common one,
and the others drop theirs when they are first handed a part of it. A worker answers each letter before it
gets the next, so no subtree is ever in two places, or in none.
"""

from __future__ import annotations

import math

from attrs import Factory, define, evolve, frozen

from rosterdsl.engine.search.roles import Role, role_of
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.model.result import Status

Choices = list[list[int]]

FEW = 4  # waiting subtrees, with which a worker may soon have none
HANDFUL = 8  # subtrees that are asked for, for each worker in need


@frozen
class Letter:
    """To a worker."""

    cost: int | None = None
    choices: Choices | None = None  # if they are better than the worker's
    bound: int = 0
    drop_tree: bool = False
    subtrees: tuple[Subtree, ...] = ()
    wanted: int = 0  # subtrees to give away
    role: Role = "alone"


@frozen
class Report:
    """From a worker. No roster that is cheaper than `cost` is below `bound`, nor in its subtrees below
    `own_bound`.
    """

    cost: int | None = None
    choices: Choices | None = None  # if they are better than the letter's
    bound: float = 0
    own_bound: float = 0
    waiting: int = 0
    given: tuple[Subtree, ...] = ()
    is_ready: bool = False  # to share a tree


@define(eq=False)
class Account:
    """`held` is all that the worker was handed, which covers whatever it has split that into."""

    last: Report = Report()
    joined: bool = False
    held: list[Subtree] = Factory(list)
    bound: float = math.inf
    in_need: bool = False


class Ledger:
    """Every roster better than the best so far lies in the pool, or in what a worker holds."""

    def __init__(self) -> None:
        self.cost: int | None = None
        self.choices: Choices | None = None
        self._accounts: list[Account] = []
        self._pool = [Subtree()]
        self._proven: float = 0

    def open(self) -> Account:
        self._accounts.append(Account())
        return self._accounts[-1]

    def lose(self, account: Account) -> None:
        self._accounts.remove(account)
        if account.bound < self._cutoff:
            whole_tree = [part for part in account.held if part.allowed is None]
            held = whole_tree[:1] or account.held
            self._pool += [part.with_bound(max(part.bound, int(account.bound))) for part in held]

    def absorb(self, account: Account, report: Report) -> None:
        account.last = evolve(report, choices=None, given=())
        if report.cost is not None and report.cost < self._cutoff:
            self.cost, self.choices = report.cost, report.choices
        if report.is_ready and not self._joined:
            account.joined, account.held, self._pool = True, [Subtree()], []
        if account.joined:
            account.bound = report.own_bound
            if account.bound >= self._cutoff:
                account.held = []
        self._pool = [part for part in (*self._pool, *report.given) if part.bound < self._cutoff]
        lowest = min([part.bound for part in self._pool] + [other.bound for other in self._accounts])
        self._proven = max(self._proven, report.bound, lowest)

    def letter(self, account: Account) -> Letter:
        """It must be sent, or the account lost."""
        subtrees = self._deal(account)
        drop_tree = bool(subtrees) and not account.joined
        account.joined |= drop_tree
        account.held += [evolve(part, warm=None) for part in subtrees]
        account.bound = min([account.bound, *(part.bound for part in subtrees)])
        choices = self.choices if account.last.cost != self.cost else None
        wanted = 0 if subtrees else self._ask(account)
        role = role_of(self._accounts.index(account), len(self._accounts))
        return Letter(self.cost, choices, self.bound, drop_tree, tuple(subtrees), wanted, role)

    def _deal(self, account: Account) -> list[Subtree]:
        hands = sum(other.in_need for other in self._accounts)
        if not self._pool or not self._can_take(account) or (hands and not account.in_need):
            return []
        account.in_need, hands = False, hands or 1
        ranked = sorted(self._pool, key=lambda part: part.bound)
        self._pool = [part for place, part in enumerate(ranked) if place % hands]
        return ranked[::hands]

    def _ask(self, giver: Account) -> int:
        """Subtrees go to those who have few, or only less hopeful ones."""
        spare = giver.last.waiting // 2
        if self._pool or not giver.joined or not spare:
            return 0
        takers = [
            other
            for other in self._accounts
            if self._can_take(other) and (other.bound > giver.bound or other.last.waiting < min(FEW, spare))
        ]
        for taker in takers:
            taker.in_need = True
        return min(spare, HANDFUL * len(takers))

    def _can_take(self, account: Account) -> bool:
        return account.last.is_ready and bool(self._joined)

    @property
    def _joined(self) -> list[Account]:
        return [account for account in self._accounts if account.joined]

    @property
    def _cutoff(self) -> float:
        return math.inf if self.cost is None else self.cost

    @property
    def settled(self) -> bool:
        return self._proven >= self._cutoff

    @property
    def bound(self) -> int:
        return (self.cost or 0) if self.settled else int(self._proven)

    @property
    def status(self) -> Status:
        if self.cost is None:
            return "infeasible" if self.settled else "unknown"
        return "optimal" if self.settled else "feasible"
