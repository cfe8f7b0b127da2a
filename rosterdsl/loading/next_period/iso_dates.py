"""Writes the dates of a table in ISO form, so that they mean the same in any period."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rosterdsl.files.text import SettledDate, read_bytes
from rosterdsl.formats.tables.book import is_workbook
from rosterdsl.formats.tables.workbooks.renewing import edited


def with_iso_dates(file: Path, dates: Sequence[SettledDate]) -> bytes:
    """The file as it is if it has no such dates, or is a workbook that would lose something."""
    data, identity = read_bytes(file), os.path.realpath(file)
    names = {name for name in {one.at.source.name for one in dates} if os.path.realpath(name) == identity}
    cells: dict[tuple[int, int], list[SettledDate]] = {}
    for each in (each for each in dates if each.at.source.name in names):
        cells.setdefault((each.at.line, each.at.column), []).append(each)
    if not cells:
        return data

    def rewrite(book: Any) -> None:
        for cell in (cell for sheet in book.worksheets for row in sheet.iter_rows() for cell in row):
            if cell.data_type == "s" and isinstance(cell.value, str) and (cell.row, cell.column) in cells:
                cell.value, cell.data_type = _in_iso(cell.value, cells[cell.row, cell.column]), "s"

    if is_workbook(data):
        return edited(data, rewrite) or data
    lines = next(iter(cells.values()))[0].at.source.text.split("\n")
    for (line, column), found in sorted(cells.items(), reverse=True):
        text, start, end = lines[line - 1], column - 1, column - 1 + found[0].at.length
        lines[line - 1] = text[:start] + _in_iso(text[start:end], found) + text[end:]
    # Excel takes a file with no byte order mark for one in the local code page.
    return (text := "\n".join(lines)).encode("utf-8" if text.isascii() else "utf-8-sig")


def _in_iso(text: str, dates: Sequence[SettledDate]) -> str:
    days = {each.text: str(each.day) for each in dates}
    forms = "|".join(map(re.escape, sorted(days, key=len, reverse=True)))
    return re.sub(rf"(?<![\d/])(?:{forms})(?![\d/])", lambda match: days[match[0]], text)
