"""The bookkeeping of a spread search, against a toy tree whose every leaf is known."""

import math
import random

import pytest

from rosterdsl.cluster.ledger import Ledger, Report
from rosterdsl.engine.search.subtree import Subtree

NONE = 999  # the cost of a leaf that is no roster


class ToyWorker:
    """A subtree's `allowed` is a range of leaves."""

    def __init__(self, costs, chance, ledger):
        self.costs, self.chance, self.account = costs, chance, ledger.open()
        self.stack, self.best, self.is_ready = [Subtree()], NONE, False
        self.answer(ledger.letter(self.account))

    def answer(self, letter):
        assert self.is_ready or not letter.subtrees
        self.best = min(self.best, letter.choices or NONE)
        self.stack = [*([] if letter.drop_tree else self.stack), *letter.subtrees]
        for _ in range(self.chance.randrange(4)):
            self.step()
        given = [self.stack.pop(0) for _ in self.stack[: letter.wanted]]
        own_bound = min((part.bound for part in self.stack), default=math.inf)
        cost = None if self.best == NONE else self.best
        bound = letter.bound if self.account.joined else min(own_bound, cost or math.inf)
        self.report = Report(cost, cost, bound, own_bound, len(self.stack), tuple(given), self.is_ready)

    def step(self):
        if not self.stack:
            return
        leaves, self.is_ready = self.stack.pop().allowed or range(len(self.costs)), True
        if len(leaves) == 1:
            self.best = min(self.best, self.costs[leaves[0]])
        for half in (leaves[: len(leaves) // 2], leaves[len(leaves) // 2 :]) if len(leaves) > 1 else ():
            bound = min(self.costs[leaf] for leaf in half) - self.chance.randrange(30)
            self.stack.append(Subtree(bound, half))
        self.stack = [part for part in self.stack if part.bound < self.best]


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_valid_throughout_though_workers_come_and_go(seed):
    chance, ledger = random.Random(seed), Ledger()
    costs = [chance.choice([NONE, chance.randrange(30, 60)]) if seed % 8 else NONE for _ in range(128)]
    workers = [ToyWorker(costs, chance, ledger) for _ in range(chance.randrange(1, 6))]
    for _ in range(20_000):
        worker = chance.choice(workers)
        if chance.random() < 0.005:
            ledger.lose(worker.account)  # with its report, and whatever it gave away in that
            workers[workers.index(worker)] = ToyWorker(costs, chance, ledger)
            continue
        ledger.absorb(worker.account, worker.report)
        assert ledger.bound <= min(costs)
        if ledger.settled:
            break
        worker.answer(ledger.letter(worker.account))
    assert (ledger.status, ledger.cost) == (("optimal", min(costs)) if seed % 8 else ("infeasible", None))


def test_four_workers_need_far_fewer_turns_than_one():
    def turns(count):
        chance, ledger, taken = random.Random(0), Ledger(), 0
        workers = [ToyWorker([NONE] * 512, chance, ledger) for _ in range(count)]
        for worker in workers:
            worker.is_ready = True
            worker.answer(ledger.letter(worker.account))
        while not ledger.settled:
            taken += 1
            for worker in workers:
                ledger.absorb(worker.account, worker.report)
                worker.answer(ledger.letter(worker.account))
        return taken

    assert turns(4) < turns(1) / 3


def test_somebody_always_has_the_role_of_proving():
    ledger = Ledger()
    accounts = [ledger.open() for _ in range(3)]
    for roles in (["prover", "finder", "reserve"], ["prover", "finder"], ["alone"]):
        assert [ledger.letter(account).role for account in accounts] == roles
        ledger.lose(accounts.pop(0))
