"""One hard problem on a Dask cluster: a long search on each worker, and letters between them."""

from __future__ import annotations

import sys
import threading
import time
import uuid
from collections.abc import Callable
from typing import Any

from attrs import define, evolve, field

from rosterdsl.cluster import seat as seats
from rosterdsl.cluster.ledger import Account, Ledger
from rosterdsl.cluster.parcels import refusal
from rosterdsl.cluster.remote import Tasks, connect
from rosterdsl.cluster.tasks import begin_search, with_settings
from rosterdsl.cluster.tickets import Ticket
from rosterdsl.compiler.rosters import decode_roster, encode_roster
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Progress, Result, Statistics
from rosterdsl.model.roster import Roster
from rosterdsl.rotation.any_problem import program_of
from rosterdsl.solving.solve import DEFAULT_TIME_LIMIT, confirm_cost, solve

# A visit costs Dask some milliseconds, so visits lengthen as the search goes on.
SHORTEST_VISIT, VISITS, LONGEST_VISIT = 0.1, 20, 0.5
HANDING_BACK = 0.3  # seconds kept free for the last answers to arrive
_POLL_SECONDS = 0.02
_LAST_LOOK = 2.0  # seconds

OnProgress = Callable[[Progress, Roster | None], None]


def solve_on_cluster(
    problem: Problem,
    scheduler: str,
    *,
    start: Roster | None = None,
    relax: bool = False,
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
    **settings: Any,
) -> Result:
    """As `solve`, with `threads` for each worker. What has no tree to share is done on this machine."""
    problem = with_settings(problem, **settings)
    if problem.settings.work_limit:
        raise refusal("a work limit cannot be shared out over a cluster", "give a time limit instead")
    if (
        problem.rotation
        or (problem.repair and problem.repair.fewest_changes)
        or not program_of(problem).is_whole
    ):
        return solve(problem, start=start, relax=relax, on_progress=on_progress, stop=stop)
    start = start or (problem.repair.published if problem.repair else None)
    search = _Search(problem, start, on_progress, stop or threading.Event())
    with connect(scheduler) as client:
        try:
            search.run(Tasks(client, _POLL_SECONDS))
        except (OSError, InputError) as error:
            if search.ledger.cost is not None:
                print(f"The search ended early: {error}.", file=sys.stderr)
            elif isinstance(error, InputError):
                raise
            else:
                raise refusal(str(error), "see that the scheduler and its workers are running") from None
    if not search.exact:  # `solve` says why such a cost is refused
        return solve(problem, time_limit=max(search.left(), _LAST_LOOK), start=search.roster(), stop=stop)
    result = search.result()
    if result.status != "infeasible" or search.is_over():
        return result
    explained = solve(problem, time_limit=search.left(), relax=relax, stop=stop)
    if explained.status != "infeasible":
        return search.result()
    return evolve(explained, statistics=search.result().statistics)


@define(eq=False)
class _Member:
    """A worker, as seen from here. It has one call under way until it has ended."""

    ticket: Ticket
    account: Account
    visits: int = 0
    called: float = field(factory=time.monotonic)
    news: seats.News | None = None


class _Search:
    def __init__(
        self, problem: Problem, start: Roster | None, on_progress: OnProgress | None, stop: threading.Event
    ) -> None:
        self._name, self._started = uuid.uuid4().hex, time.monotonic()
        self._deadline = self._started + (problem.settings.time_limit or DEFAULT_TIME_LIMIT)
        self._problem, self._on_progress, self._stop = problem, on_progress, stop
        self._program = program_of(problem)
        self._start = None if start is None else encode_roster(self._program, start)
        self._members: list[_Member] = []  # all that there have been; a call's number is a place here
        self._present: dict[str, int] = {}
        self._trace: list[Progress] = []
        self._has_waited = False
        self.ledger, self.exact = Ledger(), True

    def left(self) -> float:
        return self._deadline - time.monotonic()

    def is_over(self) -> bool:
        return self._stop.is_set() or self.left() <= 0

    def run(self, tasks: Tasks) -> None:
        try:
            while not self.is_over() and not self._has_answer():
                began = time.monotonic()
                self._muster(tasks)
                if self._present and not tasks:
                    return
                for number, answer in tasks.finished():
                    self._hear(tasks, number, answer)
                self._allow_for_compiling(time.monotonic() - began)
        finally:
            tasks.announce(seats.end_search, self._name)

    def _has_answer(self) -> bool:
        ledger = self.ledger
        return ledger.settled or (not self.exact and ledger.bound > 0.9 * (ledger.cost or 0))

    def _muster(self, tasks: Tasks) -> None:
        workers, now = tasks.workers(), time.monotonic()
        for address, number in list(self._present.items()):
            member = self._members[number]
            # The first call may wait behind other people's tasks, and nothing depends on it.
            if address not in workers or (member.visits and now > member.called + seats.LEASE):
                self._lose(tasks, number)
        for address in workers:
            if address not in self._present:
                self._seat(tasks, address)

    def _seat(self, tasks: Tasks, address: str) -> None:
        number = len(self._members)
        member = _Member(Ticket(self._name, address, number), self.ledger.open())
        self._members.append(member)
        self._present[address] = number
        problem = with_settings(self._problem, seed=(abs(self._problem.settings.seed or 0) + number) % 2**31)
        seconds = max(self.left() - HANDING_BACK, self.left() / 2)
        start = self.ledger.choices or self._start
        tasks.submit(number, begin_search, member.ticket, problem, seconds, start, worker=address)

    def _lose(self, tasks: Tasks, number: int) -> None:
        member = self._members[number]
        tasks.forget(number)
        self.ledger.lose(member.account)
        del self._present[member.ticket.worker]

    def _hear(self, tasks: Tasks, number: int, answer: seats.News | BaseException | None) -> None:
        from distributed import KilledWorker

        member = self._members[number]
        if isinstance(answer, KilledWorker) or (answer is None and member.visits):
            self._lose(tasks, number)
            return
        if isinstance(answer, BaseException):
            raise answer
        if answer is not None:
            self._note(member, answer)
            if answer.ended or self.ledger.settled:
                return
        seconds = min(max(SHORTEST_VISIT, self._seconds / VISITS), LONGEST_VISIT, self.left() / 2)
        arguments = member.ticket, member.visits, self.ledger.letter(member.account), seconds
        tasks.submit(number, seats.visit, *arguments, worker=member.ticket.worker)
        member.visits, member.called = member.visits + 1, time.monotonic()

    def _note(self, member: _Member, news: seats.News) -> None:
        ledger, before = self.ledger, (self.ledger.cost, self.ledger.bound)
        member.news = evolve(news, report=evolve(news.report, choices=None, given=()))
        ledger.absorb(member.account, news.report)
        if improved := ledger.cost != before[0]:
            self.exact = news.exact
        progress = Progress(self._seconds, ledger.cost, ledger.bound)
        if (ledger.cost, ledger.bound) != before:
            self._trace.append(progress)
        if self._on_progress:
            self._on_progress(progress, self.roster() if improved else None)

    def _allow_for_compiling(self, seconds: float) -> None:
        """The clock stands still while no worker can search."""
        news = [news for number in self._present.values() if (news := self._members[number].news)]
        if news and all(each.compiling for each in news):
            self._deadline += seconds
            if not self._has_waited:
                message = (
                    "the workers are compiling their kernels, which does not count against the time limit"
                )
                print(f"rosterdsl: {message}", file=sys.stderr)
            self._has_waited = True

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def roster(self) -> Roster | None:
        choices = self.ledger.choices
        return None if choices is None else decode_roster(self._program, self._problem.period.first, choices)

    def result(self) -> Result:
        ledger, roster = self.ledger, self.roster()
        if roster is not None:
            confirm_cost(self._problem, roster, self._program, ledger.cost)
        parts = [member.news.statistics for member in self._members if member.news]
        statistics = Statistics(
            self._seconds,
            max((part.pricer for part in parts), default=""),
            sum(part.nodes for part in parts),
            sum(part.lp_solves for part in parts),
            tuple(self._trace),
        )
        bound = None if ledger.status == "infeasible" else ledger.bound
        return Result(ledger.status, ledger.cost, bound, roster, statistics)
