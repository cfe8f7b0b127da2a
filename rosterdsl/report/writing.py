"""Output files: which formats there are, what each costs to make, and writing them."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path

from attrs import frozen

from rosterdsl.files.atomic import check_writable
from rosterdsl.files.spares import Spares
from rosterdsl.formats.tables.codes import Codes, duty_text
from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source, nearest
from rosterdsl.model.problem import Problem
from rosterdsl.report.as_json import outcome_json
from rosterdsl.report.calendars.files import calendar_files, personal_paths
from rosterdsl.report.outcome import Outcome

Files = Mapping[Path, str | bytes]


@frozen
class Format:
    """The times are generous guesses, by which `solve` leaves room to write within its time limit."""

    render: Callable[[Path, Outcome], Files]
    seconds_to_import: float
    seconds_a_cell: float
    needs_score: bool = False
    reads_back: bool = True

    def seconds(self, problem: Problem) -> float:
        return self.seconds_to_import + self.seconds_a_cell * _cells(problem)


def _cells(problem: Problem) -> int:
    return (problem.rotation.weeks if problem.rotation else len(problem.staff)) * problem.period.length


def format_of(path: Path) -> Format:
    suffix = path.suffix.lower()
    if suffix not in _FORMATS:
        meant = nearest(suffix, _FORMATS) if suffix else None
        hint = f"end the name with one of {', '.join(_FORMATS)}" + (f"; perhaps {meant}" if meant else "")
        message = f"the extension of `{path}` names no output format"
        raise InputError(Diagnostic("unknown-format", message, Position(Source(str(path))), hint))
    return _FORMATS[suffix]


def check_outputs(paths: Iterable[Path], problem: Problem, inputs: Sequence[Path]) -> None:
    """Raises InputError now for any file that could not be written later, or that is an input."""
    for path in paths:
        render = format_of(path).render
        if problem.rotation and path.suffix.lower() in (".ics", ".xml", ".roster"):
            message = f"a {path.suffix} file needs dates, and a rotation has none"
            hint = "`rosterdsl unroll` gives it some"
            raise InputError(Diagnostic("not-on-a-ring", message, Position(Source(str(path))), hint))
        check_writable(path, inputs)
        if render is calendar_files:
            for own in personal_paths(path, (person.name for person in problem.staff)).values():
                if own.parent.exists():
                    check_writable(own, inputs)


def rendered(path: Path, outcome: Outcome, post: str | None = None) -> Files:
    """A page or a workbook shows only `post`, but still holds the whole roster. Other formats are whole."""
    render = format_of(path).render
    if post and render in (_html, _xlsx):
        return (_html if render is _html else _xlsx)(path, outcome, post)
    return render(path, outcome)


def write_outputs(
    paths: Iterable[Path],
    outcome: Outcome,
    spares: Spares | None = None,
    staff_page: Path | None = None,
    also: Files | None = None,
    post: str | None = None,
) -> list[Diagnostic]:
    """Writes all of them or none, along with the files in `also`, and says what went wrong."""
    files = dict(also or {})
    try:
        for path in paths:
            files |= rendered(path, outcome, post)
        if staff_page:
            files |= _html(staff_page, outcome, post, for_staff=True)
        (spares or Spares()).write_together(files)
    except InputError as error:
        return list(error.diagnostics)
    return []


def loses_leave(paths: Iterable[Path], outcome: Outcome) -> bool:
    """Whether the roster is saved only as CSV with no codes, where leave is an empty cell."""
    kept = {path.suffix.lower() for path in paths} - {".ics"}
    return (
        kept == {".csv"}
        and not outcome.problem.codes
        and any(day.paid for day in outcome.roster.leave.values())
    )


def _csv(path: Path, outcome: Outcome) -> Files:
    header = ["staff", *(day.isoformat() for day in outcome.dates)]
    if outcome.day_names:
        header = ["week", *outcome.day_names]
    if outcome.problem.codes:
        text = cache(Codes(outcome.problem).full)
        lines = [[person, *map(text, cells)] for person, cells in outcome.cells.items()]
    else:
        lines = [[person, *map(duty_text, line)] for person, line in outcome.roster.lines.items()]
    return {path: csv_text([header, *lines])}


def _json(path: Path, outcome: Outcome) -> Files:
    return {path: json.dumps(outcome_json(outcome), ensure_ascii=False) + "\n"}


def _html(path: Path, outcome: Outcome, post: str | None = None, for_staff: bool = False) -> Files:
    from rosterdsl.report.page.html import page_text

    return {path: page_text(outcome, for_staff=for_staff, post=post)}


def _xlsx(path: Path, outcome: Outcome, post: str | None = None) -> Files:
    from rosterdsl.report.spreadsheet import workbook_bytes

    return {path: workbook_bytes(outcome, post)}


def _solution(path: Path, outcome: Outcome) -> Files:
    if outcome.day_names:
        codes = Codes(outcome.problem)
        rows = (["".join(codes.short(duty).split()) or "-" for duty in row] for row in outcome.cells.values())
        return {path: "".join(" ".join(row) + "\n" for row in rows)}
    from rosterdsl.formats.benchmarks import solution_files

    return solution_files(path, outcome.problem, outcome.roster, outcome.cost)


_FORMATS = {
    ".csv": Format(_csv, 0, 2e-6),
    ".xlsx": Format(_xlsx, 0.2, 160e-6, needs_score=True),
    ".html": Format(_html, 0.1, 110e-6, needs_score=True),
    ".ics": Format(calendar_files, 0.1, 200e-6, reads_back=False),
    ".json": Format(_json, 0, 20e-6, needs_score=True),
    # The benchmarks' SOLUTION_SUFFIXES, spelt out so that their readers are imported only when needed.
    **dict.fromkeys((".xml", ".roster", ".txt"), Format(_solution, 0.02, 8e-6)),
}
