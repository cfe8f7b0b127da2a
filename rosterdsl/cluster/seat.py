"""A worker's part in a spread search. It runs in threads of its own, and short tasks visit it for news."""

from __future__ import annotations

import math
import threading
import time
from collections import deque

import numpy as np
from attrs import frozen

from rosterdsl.cluster.ledger import Choices, Letter, Report
from rosterdsl.cluster.tickets import Ticket
from rosterdsl.engine.native.kernels import seconds_compiling
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.tree import NEAR
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Statistics
from rosterdsl.rotation.any_problem import program_of
from rosterdsl.solving.clash import Doubt
from rosterdsl.solving.running import Limits, Run

LEASE = 30.0  # seconds without a visit, after which each side gives the other up
# Young trees differ severalfold in size, so at first each worker does better to try its own luck.
_GLANCE_EVERY = 0.03  # seconds

_seats: dict[Ticket, Seat] = {}
_over: deque[str] = deque(maxlen=100)  # searches; the word may come before a seat is ready


@frozen
class News:
    report: Report
    statistics: Statistics
    exact: bool  # whether the cost is small enough to be held to the last step
    compiling: bool
    ended: bool


def take_seat(ticket: Ticket, problem: Problem, deadline: float, start: Choices | None) -> None:
    for earlier in list(_seats):
        if (earlier.search, earlier.worker) == (ticket.search, ticket.worker):
            _leave(earlier)
    _seats[ticket] = Seat(ticket, problem, deadline, start)
    if ticket.search in _over:
        _leave(ticket)


def visit(ticket: Ticket, number: int, letter: Letter, seconds: float) -> News | None:
    """None if the search is not here, or Dask has run this visit before, whose subtrees would be lost."""
    seat = _seats.get(ticket)
    return seat.visit(letter, seconds) if seat and seat.visits == number else None


def end_search(search: str) -> None:
    _over.append(search)
    for ticket in list(_seats):
        if ticket.search == search:
            _leave(ticket)


def _leave(ticket: Ticket) -> None:
    if seat := _seats.pop(ticket, None):
        seat.close()


class Seat:
    def __init__(self, ticket: Ticket, problem: Problem, deadline: float, start: Choices | None) -> None:
        settings = problem.settings
        self.visits = 0
        self._ticket, self._stop, self._ended = ticket, threading.Event(), threading.Event()
        self._compiled, self._failure = seconds_compiling(), list[BaseException]()
        threads, pricer = settings.threads or 1, settings.pricer or "auto"
        self._is_one_thread, self._has_joined = threads == 1, False
        limits = Limits(deadline, math.inf, threads, settings.seed or 0, pricer, self._stop)
        program = program_of(problem)
        self._run = Run(program, limits, start)
        self._doubt = Doubt(program, limits, self._run)
        self._lease = self._new_lease()
        threading.Thread(target=self._search, daemon=True).start()

    def visit(self, letter: Letter, seconds: float) -> News:
        """Stays for `seconds`, unless it has subtrees to give, runs out of them, or ends."""
        self.visits += 1
        self._lease.cancel()
        self._lease = self._new_lease()
        self._read(letter)
        until, was_idle = time.monotonic() + (0 if letter.wanted else seconds), self._is_idle()
        while (left := until - time.monotonic()) > 0 and (was_idle or not self._is_idle()):
            if self._ended.wait(min(left, _GLANCE_EVERY)):
                break
        ended, run = self._ended.is_set(), self._run
        if self._failure:
            raise self._failure[0]
        before, self._compiled = self._compiled, seconds_compiling()
        report = self._report(letter)
        statistics = Statistics(pricer=run.pricer, nodes=run.nodes, lp_solves=run.lp_solves)
        return News(report, statistics, run.standing().exact, self._compiled > before, ended)

    def close(self) -> None:
        self._lease.cancel()
        self._stop.set()

    def _search(self) -> None:
        try:
            self._run.watch(lambda standing: standing.cost is None and self._doubt.finds_no_roster())
        except BaseException as failure:  # raised again in the next visit
            self._failure.append(failure)
        self._ended.set()

    def _new_lease(self) -> threading.Timer:
        lease = threading.Timer(LEASE, _leave, [self._ticket])
        lease.daemon = True
        lease.start()
        return lease

    def _is_idle(self) -> bool:
        prepared = self._run.prepared
        return prepared is not None and prepared[1].own_bound >= prepared[1].cost

    def _read(self, letter: Letter) -> None:
        """Before the graphs are built, a letter holds nothing that the next will not repeat."""
        if self._run.prepared is None:
            return
        instance, board = self._run.prepared
        board.workers_role = letter.role
        if letter.choices is not None:
            board.offer(np.array(letter.choices, np.int16))
        board.prove(letter.bound // instance.step)
        if letter.drop_tree:
            board.disown()
        board.put_back(None, [part.with_bound(part.bound // instance.step) for part in letter.subtrees])

    def _is_ready_to_join(self, board: Blackboard) -> bool:
        """A finder would hold up the bound with its subtrees, until so little is left that it proves too."""
        is_finder = self._is_one_thread and board.workers_role == "finder"
        only_finds = is_finder and board.cost - board.bound > NEAR
        return board.root is not None and not (board.sketched or only_finds)

    def _report(self, letter: Letter) -> Report:
        if self._doubt.confirmed:
            return Report(bound=math.inf)
        if self._run.prepared is None:
            return Report()
        instance, board = self._run.prepared

        def in_cost(steps: float) -> float:
            return steps if steps == math.inf else int(steps) * instance.step

        given = board.give_away(letter.wanted) if letter.wanted else []
        self._has_joined = self._has_joined or self._is_ready_to_join(board)
        # Bounds hold only for rosters that beat the best, so that is read after them.
        own_bound, standing = board.own_bound, self._run.standing()
        is_better = standing.cost is not None and (letter.cost is None or standing.cost < letter.cost)
        return Report(
            standing.cost,
            standing.choices if is_better else None,
            math.inf if standing.settled and standing.cost is None else standing.bound,
            in_cost(own_bound),
            board.waiting,
            tuple(part.with_bound(part.bound * instance.step) for part in given),
            self._has_joined,
        )
