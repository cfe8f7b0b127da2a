"""Runs the engine in threads of its own, so that the caller can always stop on time."""

from __future__ import annotations

import atexit
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from attrs import define, evolve, field, frozen

from rosterdsl.compiler.program import Program
from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock, Stopped
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.native.kernels import load_kernels, seconds_compiling
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.heuristics.annealer import Annealer
from rosterdsl.engine.search.roles import role_of
from rosterdsl.engine.search.scheduler import Searcher
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.model.problem import Pricer

WAKE_EVERY = 0.05
_EXCHANGING, _HURRIED = 1e-7, 0.2  # seconds: for each pair of cells, and when there are none left
MOST_STEPS = 2**53  # whole numbers up to this are exact in double precision
Choices = list[list[int]]


@frozen
class Limits:
    """`work` is for each thread. A level is left within `gap`, or after `patience` seconds with no gain."""

    _deadline: float
    work: float
    threads: int
    seed: int
    pricer: Pricer
    stop: threading.Event | None = None
    gap: float = 0.0
    patience: float = INF
    _compiled_before: float = field(factory=seconds_compiling, kw_only=True)

    @property
    def deadline(self) -> float:
        """A reading of `time.monotonic`. It moves back while kernels are being compiled."""
        return self._deadline + (seconds_compiling() - self._compiled_before)

    @property
    def is_over(self) -> bool:
        return time.monotonic() >= self.deadline or bool(self.stop and self.stop.is_set())

    def share(self, part: float) -> Limits:
        """The same limits, with only a part of the time that is left."""
        now = time.monotonic()
        return evolve(self, deadline=now + part * (self.deadline - now), compiled_before=seconds_compiling())


@frozen
class Standing:
    """Where a search has got to. `settled` means that nothing better than `cost` exists."""

    choices: Choices | None = None
    cost: int | None = None
    bound: int = 0
    settled: bool = False
    exact: bool = True  # if not, the cost is too large to be held to the last step


@define
class Patience:
    """It begins with the first roster, and again with each better one."""

    _seconds: float
    _cost: int | None = None
    _since: float = INF

    def is_spent(self, cost: int | None) -> bool:
        if cost != self._cost:
            self._cost, self._since = cost, time.monotonic()
        return time.monotonic() - self._since > self._seconds


class Run:
    def __init__(self, program: Program, limits: Limits, start: Choices | None = None) -> None:
        self._program, self._limits, self._start = program, limits, start
        self._halt, self._finished = np.zeros(1, bool), threading.Event()
        cells, seconds = len(program.people) * program.days, limits.deadline - time.monotonic()
        self._exchanging = min(_EXCHANGING * cells**2, seconds / 20)
        self._failures: list[BaseException] = []
        self._searchers: list[Searcher] = []
        self._prepared: tuple[Instance, Blackboard] | None = None

    def watch(self, on_standing: Callable[[Standing], bool] = lambda _: False) -> Standing:
        """Starts the search, and reports on it until it ends, has to, or the listener says that it should."""
        limits, patience = self._limits, Patience(self._limits.patience)
        try:
            self._spawn(self._lead)
            while not self._finished.wait(min(WAKE_EVERY, max(0.0, self._left()))):
                if (
                    self._left() <= 0
                    or limits.is_over
                    or on_standing(now := self.standing())
                    or patience.is_spent(now.cost)
                ):
                    break
        finally:
            self._halt[0] = True
        if self._failures:
            raise self._failures[0]
        self._take_free_gains()
        return self.standing()

    def suggest(self, choices: Choices) -> None:
        self._start = choices
        if self._prepared:
            self._prepared[1].suggest(np.array(choices, np.int16))

    def _left(self) -> float:
        """Seconds for the search itself."""
        return self._limits.deadline - time.monotonic() - self._exchanging * self.has_roster

    def _take_free_gains(self) -> None:
        """So that nobody finds a swap that the search missed. Only a very large roster runs out of time."""
        if not self._prepared or (lines := self._prepared[1].incumbent) is None or self._prepared[1].settled:
            return
        (instance, board), limits, now = self._prepared, self._limits, time.monotonic()
        is_hurried = limits.stop and limits.stop.is_set()
        clock = Clock(
            deadline=now + _HURRIED
            if is_hurried
            else min(limits.deadline + _HURRIED, now + 3 * self._exchanging + 1)
        )
        with suppress(Stopped):
            Annealer(instance, clock, np.random.default_rng(limits.seed)).descend(lines, board.offer)

    def standing(self) -> Standing:
        if self._prepared is None:
            return Standing()
        instance, board = self._prepared
        # The bound is read first: the cost can only have fallen to meet it since.
        bound = board.bound
        cost, lines = board.best()
        if lines is None:
            return Standing(bound=int(bound) * instance.step if bound < INF else 0, settled=bound == INF)
        return Standing(
            lines.tolist(),
            int(cost) * instance.step,
            int(min(bound, cost)) * instance.step,
            bound >= cost,
            cost < MOST_STEPS,
        )

    @property
    def prepared(self) -> tuple[Instance, Blackboard] | None:
        """None until the graphs are built."""
        return self._prepared

    @property
    def has_roster(self) -> bool:
        return self._prepared is not None and self._prepared[1].incumbent is not None

    @property
    def pricer(self) -> str:
        return self._prepared[0].pricer if self._prepared else ""

    @property
    def nodes(self) -> int:
        return self._prepared[1].nodes if self._prepared else 0

    @property
    def lp_solves(self) -> int:
        return sum(searcher.lp_solves for searcher in self._searchers)

    def _lead(self) -> None:
        load_kernels(should_stop=lambda: bool(self._halt[0]))
        self._clock().spend()
        instance, _ = build_instance(self._program, self._limits.pricer, check=self._clock().spend)
        board = Blackboard(instance, [Subtree()])
        self._prepared = instance, board
        if self._start is not None:
            self.suggest(self._start)
        others = [self._spawn(self._search, instance, board, n) for n in range(1, self._limits.threads)]
        self._search(instance, board, 0)
        for other in others:
            other.join()
        self._finished.set()

    def _search(self, instance: Instance, board: Blackboard, thread: int) -> None:
        try:
            random, threads = np.random.default_rng([self._limits.seed, thread]), self._limits.threads
            searcher = Searcher(instance, board, self._clock(), random, role_of(thread, threads))
            self._searchers.append(searcher)
            searcher.run()
        except Stopped:
            return
        self._halt[0] = True
        self._finished.set()

    def _clock(self) -> Clock:
        return Clock(self._halt, self._limits.deadline, self._limits.work)

    def _spawn(self, task: Callable[..., None], *arguments: object) -> threading.Thread:
        def guarded() -> None:
            try:
                task(*arguments)
            except Stopped:
                self._finished.set()
            except BaseException as failure:  # raised again in the caller's thread
                self._failures.append(failure)
                self._finished.set()

        thread = threading.Thread(target=guarded, name=_THREAD_NAME, daemon=True)
        thread.start()
        return thread


_THREAD_NAME = "rosterdsl-engine"


@atexit.register
def _wait_for_threads() -> None:
    """A thread that is still inside CBC or LLVM would crash the interpreter as it shuts down."""
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join(10)
