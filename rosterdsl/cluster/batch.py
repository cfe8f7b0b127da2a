"""Many inputs solved into one folder, passing over those that are finished and unchanged."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from pathlib import Path

from attrs import asdict, frozen

from rosterdsl.cluster.folder import WITH_ROSTER, Folder, Row, own_stem
from rosterdsl.cluster.tasks import Answer, with_settings
from rosterdsl.files.text import recording_reads
from rosterdsl.loading.load import load
from rosterdsl.model.diagnostics import Diagnostic, InputError
from rosterdsl.model.problem import Problem, Settings
from rosterdsl.model.result import Result
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.writing import check_outputs, write_outputs


@frozen
class Loaded:
    source: Path
    problem: Problem | Exception
    files: tuple[Path, ...]
    fingerprint: str = ""


def _load(source: Path, settings: Settings) -> Loaded:
    with recording_reads() as reads:
        try:
            problem = with_settings(load(source), **asdict(settings))
            digests = [hashlib.sha256(path.read_bytes()).hexdigest() for path in reads.paths]
        except Exception as error:  # whatever is wrong with one input, the others go on
            return Loaded(source, error, (source, *reads.paths))
    fingerprint = hashlib.sha256(repr((problem.settings, digests)).encode())
    return Loaded(source, problem, tuple(reads.paths), fingerprint.hexdigest())


class Batch:
    """`todo` is what must be solved; `record` takes each answer, and saves it at once."""

    def __init__(
        self, inputs: Sequence[Path], out: Path, suffixes: Sequence[str], settings: Settings
    ) -> None:
        distinct = {source.resolve(): source for source in inputs}
        loaded = [_load(source, settings) for source in distinct.values()]
        self.folder = Folder(out, suffixes, (file for each in loaded for file in each.files))
        self.todo: list[tuple[Row, Problem]] = []
        self.skipped: list[Row] = []
        self.diagnostics: list[Diagnostic] = []
        for each in loaded:
            row = self.folder.enter(each.source, each.fingerprint)
            if isinstance(each.problem, Exception):
                self._fail(row, each.problem)
            elif row.status != "pending":
                self.skipped.append(row)
            else:
                self._plan(row, each.problem)
        self.folder.save()

    def _plan(self, row: Row, problem: Problem) -> None:
        try:
            check_outputs(self.folder.files_of(row.stem), problem, [])
        except InputError as error:
            self._fail(row, error)
        else:
            self.diagnostics += problem.warnings
            self.todo.append((row, problem))

    def record(self, index: int, answer: Answer) -> Row:
        row, problem = self.todo[index]
        if isinstance(answer, BaseException):
            self._fail(row, answer)
        else:
            row.status, row.cost, row.bound = answer.status, answer.cost, answer.bound
            row.seconds = round(answer.statistics.seconds, 2)
            files = self.folder.files_of(row.stem)
            if answer.roster is None:
                self._explain(row, _why_no_roster(answer))
            elif failures := write_outputs(files, Outcome(problem, answer.roster, answer)):
                self._fail(row, InputError(*failures))
            elif row.stem != own_stem(Path(row.input)):
                row.message = f"the roster is {files[0].name}"
        self.folder.save()
        return row

    def _fail(self, row: Row, error: BaseException) -> None:
        row.status = "error"
        if isinstance(error, InputError):
            self.diagnostics += error.diagnostics
            more = len(error.diagnostics) - 1
            self._explain(row, f"{error.diagnostics[0]}" + (f", and {more} more" if more else ""))
        else:
            self._explain(row, f"{type(error).__name__}: {error}")

    def _explain(self, row: Row, message: str) -> None:
        """An earlier roster is not deleted, but must not pass for this run's."""
        older = [file.name for file in self.folder.files_of(row.stem) if file.is_file()]
        remark = f"; not from this run: {', '.join(older)}" if older else ""
        row.message = " ".join(message.split()) + remark

    @property
    def exit_status(self) -> int:
        statuses = {row.status for row in self.folder.rows}
        if "error" in statuses or self.folder.held_open:
            return 2
        return 0 if statuses <= set(WITH_ROSTER) else 1


def _why_no_roster(result: Result) -> str:
    if result.status != "infeasible":
        return "no roster was found within the limit"
    if result.clash is None:
        return "the hard rules cannot hold together"
    rules = ", ".join(dict.fromkeys(f"{rule.rule} ({rule.at})" for rule in result.clash.rules))
    return "; ".join(filter(None, [f"these rules cannot hold together: {rules}", result.clash.arithmetic]))
