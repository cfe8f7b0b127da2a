"""Runs a command's work in the background, so that progress shows, and its limit and Ctrl-C hold."""

from __future__ import annotations

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn, TypeVar

from attrs import evolve

from rosterdsl.commands.shared.printing import print_json, show_diagnostics
from rosterdsl.model.diagnostics import Diagnostic, Position, Source
from rosterdsl.model.result import Progress, Result, Statistics, Status, ranked_costs
from rosterdsl.model.roster import Roster
from rosterdsl.report.as_json import Json, progress_json
from rosterdsl.report.diagnostics import diagnostic_json
from rosterdsl.solving.punctuality import GRACE, Overdue, in_time

_SHORTEST_START = 2.5  # seconds; however short the limit, a small problem gets its mistakes named
T = TypeVar("T")


def prepared(task: Callable[[], T], deadline: Callable[[], float], keys: Json | None) -> T:
    """Reads and compiles within the time limit. `keys` are for the JSON, if any, when time runs out."""
    earliest = time.monotonic() + _SHORTEST_START
    try:
        return in_time(task, lambda: max(deadline(), earliest))
    except Overdue:
        give_up("the rules were being read and compiled", keys)


def give_up(doing: str, keys: Json | None) -> NoReturn:
    at, hint = Position(Source("<command line>")), "give a longer --time-limit"
    late = Diagnostic("out-of-time", f"the time ran out while {doing}", at, hint)
    show_diagnostics([late])
    if keys is not None:
        print_json({**keys, "diagnostics": [diagnostic_json(late)]})
    sys.exit(1)


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Inside the block Ctrl-C, SIGTERM and a lost terminal only set the event, so no write is cut short."""
    stop = threading.Event()
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # nohup, and a script's `&`, ignore a signal so that the run goes on.
    numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    earlier = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


class Search:
    """`solve` takes `on_progress` and `stop`. All times in the result count from `started`.

    `known` is a result that is in hand already; the search never ends with a worse one.
    """

    def __init__(
        self,
        solve: Callable[..., Result],
        started: float,
        stop: threading.Event,
        known: Result | None,
        streams: bool = False,
    ) -> None:
        self._streams = streams
        self._solve = solve
        self._started = started
        self._stop = stop
        self._offset = time.monotonic() - started
        self._known = known
        self._best = known or Result("unknown", None, 0, None)
        self._trace: list[Progress] = []
        self._stage = ""

    def watch(self, on_tick: Callable[[Result], None], scoring_seconds: float) -> Result:
        """Calls `on_tick` now and then with the result so far, and returns the final one.

        A stopped search scores its last roster. Leaving before then would mean scoring an earlier one too.
        """

        def tick() -> None:
            if not self._stop.is_set():
                so_far = self._so_far()
                _show_status(_progress_text(so_far, self._stage))
                on_tick(so_far)

        try:
            ending = in_time(
                lambda: self._solve(on_progress=self._note, stop=self._stop),
                lambda: math.inf,  # `solve` keeps its own time
                self._stop,
                lambda: 1.5 * GRACE + (scoring_seconds if self._best.roster else 0.0),
                tick,
            )
        except Overdue:
            return self._so_far()
        finally:
            _show_status("")
        return self._so_far() if self._is_setback(ending) else self._timed(ending)

    def _is_setback(self, found: Result | Progress) -> bool:
        return bool(self._known and (found.cost is None or ranked_costs(found) > ranked_costs(self._known)))

    def _note(self, progress: Progress, roster: Roster | None) -> None:
        best, self._stage = (
            evolve(self._best, bound=None if progress.breaks_rules else progress.bound),
            progress.stage,
        )
        if progress.cost is not None and not self._is_setback(progress):
            best = evolve(best, priorities=progress.priorities)
            if roster is not None:
                status: Status = "unknown" if progress.breaks_rules else "feasible"
                best = evolve(best, status=status, cost=progress.cost, roster=roster)
        if (best.cost, best.bound) != (self._best.cost, self._best.bound) and best.bound is not None:
            self._trace.append(evolve(progress, cost=best.cost))
            if self._streams:
                print_json(progress_json(evolve(self._trace[-1], seconds=progress.seconds + self._offset)))
        self._best = best

    def _so_far(self) -> Result:
        return self._timed(evolve(self._best, statistics=Statistics(trace=tuple(self._trace))))

    def _timed(self, result: Result) -> Result:
        trace = tuple(
            evolve(point, seconds=point.seconds + self._offset) for point in result.statistics.trace
        )
        seconds = time.monotonic() - self._started
        return evolve(result, statistics=evolve(result.statistics, seconds=seconds, trace=trace))


def _progress_text(result: Result, stage: str) -> str:
    parts = ["no roster yet" if result.cost is None else f"cost {result.cost}"]
    if result.bound is None:
        parts.append("with hard breaches")
    elif result.priorities:
        parts = ["cost " + " | ".join(str(level.cost) for level in result.priorities)]
        parts.append("bound " + " | ".join(str(level.bound) for level in result.priorities))
    else:
        parts += [f"bound {result.bound}", "" if result.gap is None else f"gap {result.gap:.1%}"]
    return "  ".join(
        filter(None, [*parts, f"time {result.statistics.seconds:.1f} s", stage and f"at: {stage}"])
    )


def _show_status(text: str) -> None:
    """Rewrites one line of a terminal. The cursor goes back to its start, so that a message replaces it."""
    if sys.stderr and sys.stderr.isatty():
        with suppress(OSError):  # a lost terminal must not lose the roster
            sys.stderr.write(f"\x1b[K{text}\r")
            sys.stderr.flush()
