"""Reads back, as a table, the roster that the .json and .html outputs both hold."""

from __future__ import annotations

import json
import re
from operator import index

from rosterdsl.formats.tables.book import Book
from rosterdsl.formats.tables.cells import Row, Sheet, check_size, filled
from rosterdsl.formats.tables.codes import Codes
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import DayOfLeave

_IN_PAGE = re.compile(r'<meta name="rosterdsl" content="([^"]*)"')
_SHAPE = '{"roster": {"dates": ["2027-03-01", "2027-03-02"], "lines": {"Ana": ["Early", ""]}}}'


def saved_book(source: Source, problem: Problem) -> Book | None:
    """None if the file is neither JSON nor one of our pages."""
    if (saved := _json_in(source)) is None:
        return None
    sheet = Sheet(Source(source.name))
    for number, texts in enumerate(_grid(saved, Codes(problem)), 1):
        if cells := filled(dict(enumerate(texts))):
            sheet.rows.append(Row(sheet, number, cells, line=0))
    return Book(sheet.source, [sheet])


def saved_weeks(source: Source) -> list[list[str]] | None:
    """The weeks of a rotation. None if the file is neither JSON nor one of our pages."""
    if (saved := _json_in(source)) is None:
        return None
    at, message = Position(saved), "the file holds no rotation"
    try:
        weeks = json.loads(saved.text)["rotation"]
        if all(isinstance(week, list) and all(isinstance(text, str) for text in week) for week in weeks):
            return list(weeks)
    except json.JSONDecodeError as error:
        at, message = Position(saved, error.lineno, error.colno), f"this is not valid JSON: {error.msg}"
    except (KeyError, TypeError, ValueError, RecursionError):
        pass
    raise InputError(
        Diagnostic("bad-json", message, at, 'one looks like {"rotation": [["Early", "", ...], ...]}')
    )


def _json_in(source: Source) -> Source | None:
    if in_page := _IN_PAGE.search(source.text):
        from html import unescape  # its tables are slow to load

        return Source(source.name, unescape(in_page[1]))
    return source if source.text.lstrip().startswith("{") or source.name.lower().endswith(".json") else None


def _grid(source: Source, codes: Codes) -> list[list[str]]:
    def refuse(message: str, line: int = 0, column: int = 1) -> InputError:
        at = Position(source, line, column)
        return InputError(Diagnostic("bad-json", message, at, f"a roster looks like {_SHAPE}"))

    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        found: dict[str, object] = {}
        for key, value in pairs:
            if key in found:
                raise refuse(f"`{key}` is given twice")
            found[key] = value
        return found

    try:
        saved = json.loads(source.text, object_pairs_hook=without_repeats)
        roster = saved["roster"]
        grid = [["staff", *roster["dates"]], *([name, *line] for name, line in roster["lines"].items())]
    except json.JSONDecodeError as error:
        raise refuse(f"this is not valid JSON: {error.msg}", error.lineno, error.colno) from None
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError):
        raise refuse("the file holds no roster") from None
    check_size(source, len(grid), len(grid[0]), sum(map(len, grid)))
    for row in grid:
        if len(row) != len(grid[0]) or not all(isinstance(text, str) for text in row):
            raise refuse(f"`{row[0]}` should have one text for each of the {len(grid[0]) - 1} dates")
    rows, places = {row[0]: row for row in grid[1:]}, {day: place for place, day in enumerate(grid[0])}
    try:
        for each in saved.get("leave", ()):
            row, place = rows[each["staff"]], places[each["date"]]
            row[place] = row[place] or codes.full(DayOfLeave(index(each["paid_minutes"]), each.get("code")))
    except (KeyError, TypeError, AttributeError):
        raise refuse(
            "each `leave` should have the `staff` and `date` of a cell, and `paid_minutes`"
        ) from None
    return grid
