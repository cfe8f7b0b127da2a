"""A roster as a list, with one row for each duty and perhaps further columns."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from rosterdsl.formats.tables.cells import Cell, Row, read_each
from rosterdsl.formats.tables.dates import Calendar, is_date
from rosterdsl.formats.tables.reader import Table
from rosterdsl.formats.tables.times import joined_times

_MOMENT = re.compile(r"(.{6,}?),?[ T](\d\d?:\d\d(?::00)?(?: ?[ap]m)?)", re.IGNORECASE)
_BREAK = re.compile(r"(?:^|, ?)[\d-]+T(\d\d:\d\d)")  # as in records; a bare `0:30` may be a length


class Listed(NamedTuple):
    name: Cell
    day: date
    dated: Cell
    duty: Cell


def listed_in(table: Table, calendar_of: Callable[[list[Cell]], Calendar], has_posts: bool) -> list[Listed]:
    """The date may come with the start, and a duty may be given by its name, its times or both."""

    def parts(row: Row, column: str) -> tuple[Cell, Cell]:
        cell = table.cell(row, column)
        if match := _MOMENT.fullmatch(cell.text):
            return cell.holding(match[1]), cell.holding(match[2])
        return (
            (cell, cell.holding("00:00"))
            if len(cell.text) > 7 and is_date(cell.text)
            else (cell.holding(""), cell)
        )

    dated = {
        row: table.cell(row, "date") if "date" in table.columns else parts(row, "start")[0]
        for row in table.rows
    }
    calendar = calendar_of(list(dated.values()))

    def read(row: Row) -> Listed:
        shift, post = table.cell(row, "shift"), table.cell(row, "post")
        times = joined_times(parts(row, "start")[1], parts(row, "end")[1])
        breaks = ", ".join(_BREAK.findall(table.cell(row, "breaks").text))
        text = " ".join(filter(None, [shift.text, times, breaks and f"({breaks})"])) + (
            f"/{post.text}" if post and has_posts else ""
        )
        duty = (shift or table.cell(row, "start")).holding(text)
        return Listed(table.cell(row, "staff"), calendar.read(dated[row]), dated[row], duty)

    return read_each(table.rows, read)
