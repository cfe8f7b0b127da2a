"""Reads a rotation: a row for each week, from CSV, a workbook, JSON, HTML or plain words."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from rosterdsl.files.text import decode_source, read_bytes
from rosterdsl.formats.saved import saved_weeks
from rosterdsl.formats.tables.book import HEADER_WITHIN, file_and_sheet, is_workbook, open_book
from rosterdsl.formats.tables.cells import Cell, Row, Sheet, filled, fold, read_each
from rosterdsl.formats.tables.duties import Duties
from rosterdsl.formats.translating.fields import lines_of
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import day_names, with_rows
from rosterdsl.model.roster import DayOfLeave, Duty, Roster

Weeks = list[tuple[str, list[Cell]]]  # each with what it is called


def read_rotation(path: Path, problem: Problem) -> Roster:
    """Rows count in their order, unless each has the name of one of the weeks."""
    names, days = [person.name for person in with_rows(problem).staff], day_names(problem.period)
    weeks, duties = _weeks(path, days), Duties(problem)
    if len(weeks) != len(names):
        at = weeks[len(names)][1][0].at if len(weeks) > len(names) else Position(Source(str(path)))
        message = f"the rotation should have {len(names)} weeks, and this one has {len(weeks)}"
        raise InputError(Diagnostic("bad-table", message, at, f"give a row for each, under {_header(days)}"))
    places = {fold(name): place for place, name in enumerate(names)}
    if {fold(name) for name, _ in weeks} == places.keys():
        weeks.sort(key=lambda week: places[fold(week[0])])

    def duty(cell: Cell) -> Duty:
        meaning = duties.read(cell)
        if isinstance(meaning, DayOfLeave):
            raise cell.error("not-on-a-ring", "a rotation holds no leave", "add it once it is unrolled")
        return meaning

    rows = read_each(weeks, lambda week: tuple(read_each(week[1], duty)))
    return Roster(problem.period.first, dict(zip(names, rows, strict=True)))


def _header(days: Sequence[str]) -> str:
    return f"`week,{days[0]},...,{days[-1]}`"


def _weeks(path: Path, days: list[str]) -> Weeks:
    file, title = file_and_sheet(path)
    data = read_bytes(file, None)
    source = None if title or is_workbook(data) else decode_source(str(path), data)
    if source and (saved := saved_weeks(source)) is not None:
        return _listed(source, [(0, week) for week in saved], len(days))

    def fit(rows: Sequence[Row]) -> tuple[int, int]:
        return max((len(_columns(row, days)) for row in rows), default=0), 0

    for sheet in open_book(path, fit).sheets:
        for place, row in enumerate(sheet.rows[:HEADER_WITHIN]):
            if columns := _columns(row, days):
                rows = [row for row in sheet.rows[place + 1 :] if not _is_legend(row)]
                return [(row.texts.get(columns[0] - 1, ""), list(map(row.cell, columns))) for row in rows]
    if source is None or path.suffix.lower() in (".csv", ".tsv"):
        message, hint = "this is no rotation, as no row names the days", f"start it with {_header(days)}"
        raise InputError(Diagnostic("bad-table", message, Position(Source(str(path))), hint))
    return _listed(source, [(line.at.line, line.split()) for line in lines_of(source, "#")], len(days))


def _columns(row: Row, days: list[str]) -> list[int]:
    """Those headed by the days in order, in full or not; none unless all are there."""
    columns: list[int] = []
    for column, text in sorted(row.texts.items()):
        if len(columns) < len(days):
            wanted, heading = fold(days[len(columns)]), fold(text)
            if heading == wanted or (len(days) == 7 and heading.startswith(wanted[:2])):
                columns.append(column)
    return columns if len(columns) == len(days) else []


def _is_legend(row: Row) -> bool:
    return list(row.texts) == [0] and " = " in row.texts[0]


def _listed(source: Source, rows: Sequence[tuple[int, Sequence[str]]], days: int) -> Weeks:
    sheet, weeks = Sheet(source), []
    for number, (line, texts) in enumerate(rows, 1):
        if len(texts) != days:
            message = f"week {number} should have {days} days, and has {len(texts)}"
            raise InputError(Diagnostic("bad-table", message, Position(source, line)))
        row = Row(sheet, number, filled(dict(enumerate([f"week {number}", *texts]))), line)
        weeks.append(("", [row.cell(day + 1) for day in range(days)]))
    return weeks
