"""The process of one request: `python -m rosterdsl.service.worker TASK FOLDER`, which holds request.json.

It writes reply.json. A search also adds to progress.jsonl, and keeps best.json up to date.
"""

from __future__ import annotations

import json
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from attrs import evolve

import rosterdsl
from rosterdsl.api.rosters import repairing
from rosterdsl.api.rows import roster_from
from rosterdsl.api.views import solved_json
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.compiler.lint import unchecked
from rosterdsl.files.atomic import write_atomically
from rosterdsl.files.confinement import no_files
from rosterdsl.model.diagnostics import InputError, Position, Source, mistake
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Progress, Result
from rosterdsl.model.roster import Roster
from rosterdsl.report.as_json import Json, outcome_json, progress_json
from rosterdsl.report.diagnostics import diagnostic_json
from rosterdsl.report.outcome import Outcome

_SAVING = 0.1  # of the time, at most
_REPAIR = ("freeze_until", "fewest_changes", "change_cost")
_DATES = ("date", "other_date", "change_from", "freeze_until")
_STOP = threading.Event()


class _Request:
    """Its form has been checked against the service's description."""

    def __init__(self, folder: Path) -> None:
        self.folder, body = folder, json.loads((folder / "request.json").read_text(encoding="utf-8"))
        self.tables, self.options, self.service = (
            body.get("tables", {}),
            body.get("options", {}),
            body["service"],
        )
        try:
            self.options |= {
                key: date.fromisoformat(self.options[key]) for key in _DATES if key in self.options
            }
            problem_tables = {
                kind: rows for kind, rows in self.tables.items() if kind not in ("roster", "published")
            }
            problem = rosterdsl.loads(body["rules"], **problem_tables)
            published = self.tables.get("published")
            old = (
                None
                if published is None
                else roster_from(published, problem, "published", staff_may_differ=True)
            )
            self.problem = repairing(
                problem, old, **{key: self.options.pop(key) for key in _REPAIR if key in self.options}
            )
        except ValueError as error:
            raise mistake("bad-option", str(error), Position(Source("<options>"))) from None

    def scored(self) -> tuple[Problem, Roster]:
        roster = roster_from(self.tables["roster"], self.problem)
        return with_leave_of(self.problem, roster), roster

    def limits(self, usual: float | None = None) -> dict[str, Any]:
        """No more than the service allows."""
        own, most = self.problem.settings, self.service
        seconds = min(self.options.pop("time_limit", usual or own.time_limit or 60), most["seconds"])
        return {
            "time_limit": seconds,
            "threads": min(self.options.pop("threads", own.threads or most["threads"]), most["threads"]),
        }


def _check(request: _Request) -> Json:
    warnings = (*request.problem.warnings, *unchecked(request.problem))
    return {"status": "ok", "diagnostics": list(map(diagnostic_json, warnings))}


def _score(request: _Request) -> Json:
    return outcome_json(Outcome(*request.scored())) | {
        "diagnostics": list(map(diagnostic_json, request.problem.warnings))
    }


def _asking(name: str) -> Callable[[_Request], Json]:
    def ask(request: _Request) -> Json:
        subject = (request.problem,) if name == "staffing" else request.scored()
        limits = {} if name == "swap" else request.limits(5)
        answer: Json = getattr(rosterdsl, name)(*subject, **limits, **request.options).json()
        return answer

    return ask


def _solve(request: _Request) -> Json:
    problem, limits = request.problem, request.limits()
    if scheduler := request.service["scheduler"]:
        return solved_json(problem, _on_a_cluster(request, limits, scheduler))
    last, best, due = None, None, 0.0

    def note(progress: Progress, roster: Roster | None) -> None:
        nonlocal last, best, due
        if last != (last := evolve(progress, seconds=0)):
            with (request.folder / "progress.jsonl").open("a", encoding="utf-8") as file:
                file.write(json.dumps(progress_json(progress)) + "\n")
        if (best := roster or best) and (began := time.monotonic()) >= due:
            write_atomically(
                request.folder / "best.json", json.dumps(solved_json(problem, _so_far(progress, best)))
            )
            best, due = None, began + (time.monotonic() - began) / _SAVING

    return solved_json(
        problem, rosterdsl.solve(problem, **limits, **request.options, on_progress=note, stop=_STOP)
    )


def _so_far(progress: Progress, roster: Roster) -> Result:
    if progress.breaks_rules:
        return Result("unknown", progress.cost, None, roster, priorities=progress.priorities)
    return Result("feasible", progress.cost, progress.bound, roster, priorities=progress.priorities)


def _on_a_cluster(request: _Request, limits: dict[str, Any], scheduler: str) -> Result:
    from rosterdsl.cluster.remote import solve_remotely
    from rosterdsl.cluster.tasks import with_settings

    for _, answer in solve_remotely(
        [with_settings(request.problem, **limits, **request.options)], scheduler, _STOP
    ):
        if isinstance(answer, BaseException):
            raise answer
        return answer
    return Result("unknown", None, 0, None)


_TASKS: dict[str, Callable[[_Request], Json]] = {"check": _check, "score": _score, "solve": _solve}
_TASKS |= {name.replace("_", "-"): _asking(name) for name in ("stand_in", "swap", "why", "staffing")}


def _cap_memory(megabytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (megabytes * 2**20,) * 2)


def main(task: str, folder: Path, megabytes: int) -> None:
    signal.signal(signal.SIGTERM, lambda *_: _STOP.set())
    _cap_memory(megabytes)
    try:
        with no_files():
            request = _Request(folder)
        if (folder / "stop").exists():  # asked for before the signal could be heard
            _STOP.set()
        reply = _TASKS[task](request)
    except InputError as error:
        reply = {"status": "error", "diagnostics": list(map(diagnostic_json, error.diagnostics))}
    write_atomically(folder / "reply.json", json.dumps(reply))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
