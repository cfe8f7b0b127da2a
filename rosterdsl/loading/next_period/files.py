"""The files of the next period: its history, an empty grid for requests, and what is carried on."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import groupby
from pathlib import Path
from typing import Any, cast

from attrs import evolve

from rosterdsl.compiler.leave import leave_by_rules
from rosterdsl.files.text import SettledDate, on_trial, read_bytes, read_source, record_warning
from rosterdsl.formats.tables.book import file_and_sheet, is_workbook, open_book
from rosterdsl.formats.tables.cells import fold
from rosterdsl.formats.tables.codes import Codes, duty_text
from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.formats.tables.requests import REQUESTS
from rosterdsl.formats.tables.workbooks.renewing import with_sheet_renewed
from rosterdsl.formats.tables.workbooks.writing import Rows, workbook_of
from rosterdsl.language.draft import BUNDLE_FILE, Include
from rosterdsl.language.text import printer
from rosterdsl.loading.next_period.copying import MARK, Move, yaml_text
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model.diagnostics import Diagnostic, Position, Source, mistake
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Block, Period, Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Absent, Avoid, Carry, Clause, Leave, Prefer
from rosterdsl.scoring.carrying import Carried

_HISTORY_FILE, _CARRIED_FILE = "history.csv", "carried.rules"
HANDED_ON = (Path(_HISTORY_FILE), Path(_CARRIED_FILE))
_LONGEST_HISTORY = 400  # days: a year's window, and more


def next_files(
    root: Path,
    folder: Path,
    problem: Problem,
    roster: Roster,
    period: Period,
    carried: Sequence[Carried],
    dates: Sequence[SettledDate],
) -> dict[Path, str | bytes]:
    """By their paths in `folder`. `root` is the file that the problem was read from."""
    source, move = read_source(root), Move(root.parent, folder, dates)
    keys: dict[str, Any] = {"files": []}
    if is_yaml(source):
        keys = move.sections(source)
    else:
        keys["files"].append(move.follow(source, Include(root.name)))
    own: dict[Path, str | bytes] = {Path(_HISTORY_FILE): csv_text(_history_rows(problem, roster))}
    # Even with nothing in it, so that catching up need never edit the bundle's own file.
    own[Path(_CARRIED_FILE)] = _carried_text(problem, period, carried, move)
    keys["files"] = [*keys.get("files", ()), _CARRIED_FILE]
    requests = _place_requests(_request_rows(problem, period), move, own)
    keys["tables"] = keys.get("tables", {}) | {"requests": requests, "history": _HISTORY_FILE}
    head: dict[str, Any] = {"format": "1", **({"name": keys["name"]} if "name" in keys else {})}
    head["period"] = {"first": str(period.first), "last": str(period.last)}
    own[Path(BUNDLE_FILE)] = yaml_text(head | keys, source if is_yaml(source) else Source(""))
    for path in own.keys() & move.files.keys():
        message = f"the next period has a `{path}` of its own, and this one uses that name for something else"
        raise mistake("exists", message, Position(Source(str(root.parent / path))), "rename the file")
    return move.files | own


def _history_length(problem: Problem) -> int:
    length = problem.period.length
    return min(
        length + max((len(past.days) for past in problem.history), default=0), max(_LONGEST_HISTORY, length)
    )


def _history_rows(problem: Problem, roster: Roster) -> list[list[str]]:
    period, codes = problem.period, Codes(problem)
    before = {past.person: past.days for past in problem.history}
    length = _history_length(problem)
    span = Period(period.last - timedelta(length - 1), period.last)
    dates, leave = span.dates, leave_by_rules(problem, span)
    rows = [["staff", *map(str, dates)]]
    for person, line in roster.lines.items():
        days = zip(dates, (*[()] * length, *before.get(person, ()), *line)[-length:], strict=True)
        away = {day: codes.full(leave[person, day]) for day in dates if (person, day) in leave}
        rows.append([person, *(duty_text(duty) or away.get(day, "") for day, duty in days)])
    return rows


def _request_rows(problem: Problem, period: Period) -> Rows:
    people = (person.name for person in problem.staff if person.is_present_in(period))
    return [["staff", "cost", "paid", *period.dates], *([name] for name in people)]


def _place_requests(rows: Rows, move: Move, own: dict[Path, str | bytes]) -> str:
    """The name of the empty grid. In a workbook that is copied, it takes the place of the old sheet."""
    for path in move.requests:
        file, title = file_and_sheet(path)
        _warn_of_other_sheets(file)
        if (place := move.inside(file)) and place in move.files:
            with on_trial():
                sheets = open_book(path, REQUESTS.fit).sheets
            title = next((each.title for each in sheets if title or fold(each.title) == "requests"), None)
            if title and (renewed := with_sheet_renewed(cast(bytes, move.files[place]), title, rows)):
                move.files[place] = renewed
                return place.as_posix() + (f"#{title}" if fold(title) != "requests" else "")
            message = (
                f"`{place}` was copied as it is, so as to lose nothing; its old requests are no longer read"
            )
            hint = "enter the new ones in requests.xlsx"
            record_warning(Diagnostic("old-requests", message, Position(Source(str(file))), hint, "warning"))
    if all(is_workbook(read_bytes(file_and_sheet(path)[0])) for path in move.requests):
        own[Path("requests.xlsx")] = workbook_of({"Requests": rows})
        return "requests.xlsx"
    own[Path("requests.csv")] = csv_text([*map(str, row), *[""] * (len(rows[0]) - len(row))] for row in rows)
    return "requests.csv"


def _warn_of_other_sheets(file: Path) -> None:
    with on_trial():
        book = open_book(file, REQUESTS.fit)
    if len(sheets := REQUESTS.candidates(book)) > 1:
        message = f"of the {len(sheets)} sheets here, only requests that this period read are carried on"
        hint = "if one has requests for the next period, name it under `tables` in the new bundle"
        record_warning(Diagnostic("old-requests", message, Position(book.source), hint, "warning"))


def _carried_text(problem: Problem, period: Period, carried: Sequence[Carried], move: Move) -> str:
    totals = [
        Block((person,), tuple(each.carry for each in own))
        for person, own in groupby(carried, lambda each: each.person)
    ]
    kept = list(_requests_to_keep(problem, period, move))
    paragraphs = [[f"{MARK}, and afresh for each period."]]
    if totals:
        paragraphs += [[f"# Totals and balances on {problem.period.last}."], *printer.blocks(totals)]
    if kept:
        paragraphs += [
            [f"# Requests from earlier tables that reach {period.first} or later."],
            *printer.blocks(kept),
        ]
    return printer.join(paragraphs)


def _requests_to_keep(problem: Problem, period: Period, move: Move) -> Iterator[Block]:
    """Leave that was entered early, and wishes for every week, would be lost with the old table."""
    files = {os.path.realpath(file_and_sheet(path)[0]) for path in (*move.requests, *move.written)}
    lookup = Lookup(evolve(problem, period=period))

    def is_wanted(clause: Clause) -> bool:
        match clause:
            case Absent(on=on, paid=paid) if paid:
                return bool(
                    lookup.days(on, range(-_history_length(problem), MAX_DAYS))
                )  # its hours still count
            case Leave(on=on) | Absent(on=on):
                return bool(lookup.days(on, range(MAX_DAYS)))
            case Prefer(wanted) | Avoid((wanted,)):
                return bool(lookup.days(wanted.on, range(MAX_DAYS)))
        return not isinstance(clause, Carry)

    for block in problem.blocks:
        if os.path.realpath(block.at.source.name) in files and (
            clauses := tuple(filter(is_wanted, block.clauses))
        ):
            yield evolve(block, clauses=clauses)
