"""Saves the best roster while the search goes on, so that a killed run leaves something to resume from."""

from __future__ import annotations

import time
from contextlib import suppress
from pathlib import Path

from attrs import evolve

from rosterdsl.commands.shared.job import Job
from rosterdsl.compiler.program import Program
from rosterdsl.files.spares import Spares
from rosterdsl.model.result import Result
from rosterdsl.model.roster import Roster
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.writing import check_outputs, format_of, write_outputs
from rosterdsl.scoring.score import scoring_seconds

_PAUSE = 1.0  # seconds between saves, at least
_MOST_OF_THE_TIME = 0.05
_QUICK = 0.6  # seconds; a slower save could delay Ctrl-C too much


class Checkpoints:
    """Keeps the outputs up to date. If none is both quick to write and readable, a CSV file stands in."""

    def __init__(self, job: Job, program: Program | None) -> None:
        self._job = job
        self._program = program
        self.spares = Spares()
        self._paths = [path for path in job.outputs if self._suits(path)]
        self._stand_in: Path | None = None
        if job.outputs and not self._paths:
            self._stand_in = job.outputs[0].with_suffix(".partial.csv")
            self._paths = [self._stand_in]
            check_outputs(self._paths, job.problem, job.inputs)
        self._saved: Roster | None = None
        self._due = time.monotonic() + _PAUSE
        self._warned = False

    def offer(self, result: Result) -> None:
        began = time.monotonic()
        if result.roster is None or result.roster is self._saved or began < self._due:
            return
        failures = write_outputs(
            self._paths, Outcome(self._job.problem, result.roster, result, self._program), self.spares
        )
        self._due = time.monotonic() + max(_PAUSE, (time.monotonic() - began) / _MOST_OF_THE_TIME)
        if not failures:
            self._saved = result.roster
        elif not self._warned:  # there may be room again by the end
            self._warned = True
            self._job.warn([evolve(failure, severity="warning") for failure in failures])

    def save_bare(self, outcome: Outcome) -> str:
        """Saves a roster in a file that needs no score, and names the file if that worked."""
        bare = [path for path in self._paths if not format_of(path).needs_score]
        paths = bare or [path.with_suffix(".partial.csv") for path in self._job.outputs[:1]]
        return "" if not paths or write_outputs(paths, outcome, self.spares) else str(paths[0])

    def tidy_up(self) -> None:
        if self._stand_in and self._saved:
            with suppress(OSError):  # Windows deletes nothing that is open
                self._stand_in.unlink()

    def _suits(self, path: Path) -> bool:
        kind, problem = format_of(path), self._job.problem
        return (
            kind.reads_back and kind.seconds(problem) + kind.needs_score * scoring_seconds(problem) < _QUICK
        )
