"""A sheet of the XLSX output: its styles, its set-up for printing, and writing it in memory."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache, lru_cache
from html import escape
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.writer.excel import ExcelWriter

from rosterdsl.formats.tables.workbooks.writing import as_text
from rosterdsl.report.characters import printable
from rosterdsl.report.dates import period_text
from rosterdsl.report.outcome import Outcome

HEADER, _WEEKEND, _HOLIDAY = "F2F2F2", "D9D9D9", "F4CCE4"
_THIN, _HEAVY = Side("thin", "BFBFBF"), Side("medium", "C00000")
_A4 = 9
_LONGEST_TEXT = 32_767  # that a cell can hold
Value = str | int | float | date | None
Cell = str  # its XML, after its place


class InMemoryWriter(ExcelWriter):
    """openpyxl's own keeps sheets in temporary files. On a full disk lxml then fails in its finalisers."""

    def write_worksheet(self, ws: Any) -> None:
        ws.close()
        before, after = re.split("<sheetData ?/>|<sheetData></sheetData>", ws._writer.read().decode())
        xml = f"{before}<sheetData>{''.join(ws.rows_as_xml)}</sheetData>{after}"
        self._archive.writestr(ws.path[1:], xml)  # type: ignore[attr-defined]
        self.manifest.append(ws)


class StyledSheet:
    """It prints in landscape on `pages` across and down, where 0 is as many as it takes.

    openpyxl writes all but the rows. Its cells would take seconds for a year's roster.
    """

    def __init__(
        self,
        book: Workbook,
        title: str,
        widths: Iterable[float],
        outcome: Outcome,
        pages: tuple[int, int] = (1, 0),
    ) -> None:
        self._sheet: Any = book.create_sheet(title)
        self._sheet.freeze_panes = "B2"
        self._set_up_page(outcome, title, pages)
        for column, width in enumerate(widths, 1):
            self._sheet.column_dimensions[get_column_letter(column)].width = min(width, 70) + 2
        self._sheet._writer = WorksheetWriter(self._sheet, io.BytesIO())
        self._sheet._writer.write_top()
        self._rows = self._sheet.rows_as_xml = list[str]()
        self._heights: dict[int, int] = {}
        # Looking a style up afresh for each cell takes far longer.
        self._style: Callable[..., int] = cache(self._new_style)
        self.cell: Callable[..., Cell] = lru_cache(maxsize=None, typed=True)(self._new_cell)

    def _set_up_page(self, outcome: Outcome, title: str, pages: tuple[int, int]) -> None:
        sheet = self._sheet
        sheet.print_title_rows, sheet.print_title_cols = "1:1", "A:A"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", _A4
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = pages
        sheet.page_margins = PageMargins(left=0.35, right=0.35, top=0.7, bottom=0.6, header=0.3, footer=0.3)
        sheet.HeaderFooter.scaleWithDoc = False
        heading = f"{outcome.title[:80]}, {period_text(outcome.problem)}"
        sheet.oddHeader.center.text = in_margin(heading if title == "Roster" else f"{heading}: {title}")
        sheet.oddHeader.center.size, sheet.oddHeader.center.font = 14, "Calibri,Bold"

    def set_footer(self, text: str) -> None:
        self._sheet.oddFooter.center.text, self._sheet.oddFooter.center.size = in_margin(text), 9

    def set_heights(self, rows: int, points: int) -> None:
        self._heights |= dict.fromkeys(range(2, rows + 2), points)

    def add_note(self, text: str) -> None:
        """With no frame, so that it runs on over the empty cells beside it."""
        self.append([_content(text)])

    def _new_cell(
        self, value: Value, fill: str = "", bold: bool = False, marked: bool = False, form: str = ""
    ) -> Cell:
        return f' s="{self._style(type(value), fill, bold, marked, form)}"{_content(value)}'

    def append(self, cells: Iterable[Cell | None]) -> None:
        row = len(self._rows) + 1
        height = f' ht="{self._heights[row]}" customHeight="1"' if row in self._heights else ""
        placed = [f'<c r="{get_column_letter(n)}{row}"{cell}' for n, cell in enumerate(cells, 1) if cell]
        self._rows.append(f'<row r="{row}"{height}>{"".join(placed)}</row>')

    def date_header(self, corner: str, outcome: Outcome) -> None:
        self._heights[1] = 24
        dates = (
            self.cell(
                outcome.day_names[n] if outcome.day_names else day,
                day_fill(outcome, day) or HEADER,
                True,
                form="@" if outcome.day_names else "d mmm" if day.day == 1 or not n else "ddd d",
            )
            for n, day in enumerate(outcome.dates)
        )
        self.append([self.cell(corner, HEADER, bold=True), *dates])

    def _new_style(self, kind: type, fill: str, bold: bool, marked: bool, form: str) -> int:
        model = WriteOnlyCell(self._sheet)
        model.font = Font(
            name="Calibri", size=11, bold=bold or marked, underline="single" if marked else None
        )
        side = _HEAVY if marked else _THIN
        model.border = Border(side, side, side, side)
        model.alignment = Alignment(vertical="center")
        if fill:
            model.fill = PatternFill("solid", fgColor=fill)
        if issubclass(kind, str):
            model.number_format = "@"  # so that what a manager types in stays text as well
        if kind is date:
            model.number_format = form or "ddd d mmm"
            # A date that is too wide for its column would show as ####.
            model.alignment = Alignment("center", "center", shrink_to_fit=True)
        elif form == "@":
            model.alignment = Alignment("center", "center", wrap_text=True)
        return model.style_id


def _content(value: Value) -> Cell:
    if isinstance(value, str) and value:  # never a formula or an error value, whatever it looks like
        text = escape(as_text(printable(value))[:_LONGEST_TEXT], quote=False)
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    if value is None or value == "":
        return "/>"
    number = to_excel(value) if isinstance(value, date) else value  # type: ignore[no-untyped-call]
    return f"><v>{number:.16g}</v></c>"


def in_margin(text: str) -> str:
    """There `&` begins a command."""
    return printable(text).replace("&", "&&")


def day_fill(outcome: Outcome, day: date) -> str:
    if len(outcome.day_names) % 7:
        return ""
    return _HOLIDAY if day in outcome.holidays else _WEEKEND if day.weekday() >= 5 else ""
