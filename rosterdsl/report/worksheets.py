"""A sheet of the XLSX output: its styles, and its set-up for printing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from rosterdsl.formats.tables.workbooks.writing import write_cell
from rosterdsl.report.characters import display_width, printable
from rosterdsl.report.dates import period_text
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.posts import View

HEADER, _WEEKEND, _HOLIDAY = "F2F2F2", "D9D9D9", "F4CCE4"
_A4 = 9
_LONGEST_MARGIN = 220  # Excel allows 255 characters, with the commands
Value = str | int | float | date | None


class Cell(NamedTuple):
    value: Value
    fill: str = ""
    bold: bool = False
    marked: bool = False
    form: str = ""


class StyledSheet:
    """It prints in landscape on `pages` across and down, where 0 is as many as it takes."""

    def __init__(
        self,
        book: Any,
        title: str,
        widths: Iterable[float],
        view: View,
        pages: tuple[int, int] = (1, 0),
    ) -> None:
        self._book, self.worksheet, self.rows = book, book.add_worksheet(title), 0
        self._style: Callable[..., Any] = cache(self._new_style)
        sheet = self.worksheet
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width, 70) + 2)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(*pages)
        sheet.set_margins(left=0.35, right=0.35, top=0.7, bottom=0.6)
        heading = f"{view.title[:80]}, {period_text(view.outcome.problem)}" + f": {title}" * (
            title != "Roster"
        )
        sheet.set_header(f'&C&14&"Calibri,Bold"{_in_margin(heading)}', {"scale_with_doc": False})

    def keep_headings(self) -> None:
        """The first row and column stay in sight, and are on every printed page."""
        self.worksheet.freeze_panes(1, 1)
        self.worksheet.repeat_rows(0)
        self.worksheet.repeat_columns(0)

    def set_footer(self, text: str) -> None:
        if text:
            self.worksheet.set_footer(f'&C&9&"Calibri,Regular"{_in_margin(text)}', {"scale_with_doc": False})

    def add_note(self, text: str, bold: bool = False) -> None:
        """With no frame, so that it runs on over the empty cells beside it."""
        write_cell(
            self.worksheet, self.rows, 0, text, self._book.add_format({"bold": True}) if bold else None
        )
        self.rows += 1

    def append(self, cells: Iterable[Cell | None], height: int | None = None, hidden: bool = False) -> None:
        if height:
            self.worksheet.set_row(self.rows, height, None, {"hidden": hidden})
        for column, cell in enumerate(cells):
            if cell:
                style = self._style(type(cell.value), *cell[1:])
                write_cell(self.worksheet, self.rows, column, cell.value, style)
        self.rows += 1

    def add_table(self, header: Sequence[str], rows: Iterable[Sequence[Value]]) -> None:
        self.append(Cell(heading, HEADER, bold=True) for heading in header)
        for row in rows:
            self.append(map(Cell, row))

    def date_header(self, corner: str, outcome: Outcome) -> None:
        dates = (
            Cell(
                outcome.day_names[n] if outcome.day_names else day,
                day_fill(outcome, day) or HEADER,
                bold=True,
                form="@" if outcome.day_names else "d mmm" if day.day == 1 or not n else "ddd d",
            )
            for n, day in enumerate(outcome.dates)
        )
        self.keep_headings()
        self.append([Cell(corner, HEADER, bold=True), *dates], height=24)

    def _new_style(self, kind: type, fill: str, bold: bool, marked: bool, form: str) -> Any:
        style: dict[str, object] = {"bold": bold, "border": 1, "border_color": "#BFBFBF", "valign": "vcenter"}
        if marked:
            style |= {"bold": True, "underline": 1, "border": 2, "border_color": "#C00000"}
        if fill:
            style["bg_color"] = f"#{fill}"
        if issubclass(kind, str):
            style["num_format"] = "@"  # so that what a manager types in stays text as well
        if kind is date:
            # A date that is too wide for its column would show as ####.
            style |= {"num_format": form or "ddd d mmm", "align": "center", "shrink": True}
        elif form == "@":
            style |= {"align": "center", "text_wrap": True}
        return self._book.add_format(style)


def widest(texts: Iterable[Value], least: int) -> int:
    return max([least, *(display_width(str(text)) for text in set(texts))])


def fits_margin(text: str) -> bool:
    return len(text.replace("&", "&&").encode("utf-16-le", "replace")) // 2 <= _LONGEST_MARGIN


def _in_margin(text: str) -> str:
    """There `&` begins a command. XlsxWriter takes `&G` and `&[` for one even after another `&`."""
    text = printable(text)[:_LONGEST_MARGIN].replace("&G", "& G").replace("&[", "& [")
    while not fits_margin(text):
        text = text[:-1]
    return text.replace("&", "&&")


def day_fill(outcome: Outcome, day: date) -> str:
    if len(outcome.day_names) % 7:
        return ""
    return _HOLIDAY if day in outcome.holidays else _WEEKEND if day.weekday() >= 5 else ""
