"""Real searches that trade subtrees, in one process and without Dask."""

import math
import threading
import time
import uuid

import pytest

from rosterdsl.cluster import seat
from rosterdsl.cluster.ledger import Ledger, Letter
from rosterdsl.cluster.tasks import with_settings
from rosterdsl.cluster.tickets import Ticket
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.search.tree import Tree
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving import running
from rosterdsl.solving.solve import solve

# Its proof takes some dozens of nodes, and its costs have a common factor.
WARD = """
period 2027-02-01 to 2027-02-12
shift Day 08:00-16:00
shift Night 22:00-06:00
staff Ana, Bo, Cy, Di, Ed
cover Day: exactly 2
cover Night: exactly 1
for everyone {
  run of work: at most 3 cost 6
  run of off: at least 2 cost 9
  run of Night: at least 2 cost 15
  run of Day: at least 3 cost 12
  count of Night: at most 2 cost 21
}
"""


@pytest.fixture
def search():
    name = uuid.uuid4().hex
    yield name
    seat.end_search(name)


@pytest.fixture
def paced(monkeypatch):
    """Each seat has only a tree, and solves a node when the test says so."""
    steps = {}

    class Paced:
        lp_solves = 0

        def __init__(self, instance, board, clock, random, *_):
            self.clock = clock
            steps[len(steps)] = Tree(Generator(instance, clock), board, random).step

        def run(self):
            while True:
                self.clock.spend()
                time.sleep(0.01)

    monkeypatch.setattr(running, "Searcher", Paced)
    return steps


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def seated(search, number):
    ticket = Ticket(search, f"worker {number}", number)
    problem = with_settings(parse_problem(WARD), seed=number)
    seat.take_seat(ticket, problem, time.monotonic() + 300, None)
    return ticket


@pytest.fixture(scope="module")
def optimum():
    result = solve(parse_problem(WARD), threads=1)
    assert result.status == "optimal"
    return result.cost


@pytest.mark.parametrize("lost", [None, 0, 1])
def test_seats_that_trade_subtrees_prove_the_optimum(lost, optimum, paced, search, monkeypatch):
    monkeypatch.setattr(seat, "NEAR", math.inf)  # so the finder trades too
    ledger, members, handed = Ledger(), {}, set()
    for number in range(3):
        members[number] = seated(search, number), ledger.open()
        wait_until(lambda count=number + 1: len(paced) == count)
    for turn in range(2000):
        for number, (ticket, account) in list(members.items()):
            letter = ledger.letter(account)
            news = seat.visit(ticket, turn, letter, 0)
            if number == lost and account.joined and len(handed) > 1:
                ledger.lose(members.pop(number)[1])
                continue
            handed |= {number} if letter.subtrees else set()
            ledger.absorb(account, news.report)
            assert ledger.bound <= optimum
            paced[number]()
        if ledger.settled:
            break
    assert (ledger.status, ledger.cost) == ("optimal", optimum)
    assert len(handed) > 1 and lost not in members


@pytest.mark.parametrize(("role", "joins"), [("prover", True), ("reserve", True), ("finder", False)])
def test_a_finder_keeps_out_of_the_tree_while_the_gap_is_wide(role, joins, paced, search):
    ticket, ledger = seated(search, 0), Ledger()
    wait_until(lambda: paced)
    paced[0]()
    ledger.absorb(account := ledger.open(), seat.visit(ticket, 0, Letter(role=role), 0).report)
    assert account.joined == joins


def test_a_visit_that_is_repeated_is_refused(paced, search):
    ticket = seated(search, 0)
    assert seat.visit(ticket, 0, Letter(), 0) is not None
    assert seat.visit(ticket, 0, Letter(), 0) is None


@pytest.mark.parametrize("ending", ["no visits", "told", "told too early"])
def test_a_seat_does_not_outlive_its_search(ending, paced, search, monkeypatch):
    before = set(threading.enumerate())
    if ending == "no visits":
        monkeypatch.setattr(seat, "LEASE", 0.05)
    if ending == "told too early":
        seat.end_search(search)
    ticket = seated(search, 0)
    if ending == "told":
        seat.end_search(search)
    wait_until(lambda: set(threading.enumerate()) <= before)
    assert seat.visit(ticket, 0, Letter(), 0) is None
