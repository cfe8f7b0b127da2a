"""The key to its codes that a sheet may hold: `E = Early` in one cell, or `E` and `Early` in two."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from attrs import evolve

from rosterdsl.formats.tables.cells import Cell, Sheet
from rosterdsl.formats.tables.grids.strips import Sought
from rosterdsl.formats.tables.times import CLOCK_RANGE, joined_times
from rosterdsl.formats.tables.vocabulary import LEAVE_KINDS, SHIFT_KINDS, mentions

_KEY = re.compile(
    r"(?:^|(?<=[\s,;|(]))([^\s,;|:=(]{1,8}) ?= ?|(?:^|(?<=[,;|] ))([^\s,;|:=]{1,3})(?:: | [-–] )(?=\D)"
)
_CAPTION = re.compile(r"key|legend|codes?|.*:", re.IGNORECASE)
_LONGEST_CODE = 4


def is_legend(cells: Sequence[Cell], name: Cell, sought: Sought, is_foot: bool) -> bool:
    """For a strip that names nobody on the staff."""
    own = [cell for cell in cells if not cell.is_copy]
    if sought.holds_names:
        return bool(own) and _explains_a_duty([cell.text for cell in own])
    has_entries = any(sought.is_entry(cell) for cell in own[1:]) and sought.is_person
    if _CAPTION.fullmatch(name.text) or (
        not has_entries and any(_KEY.search(cell.text[:500]) for cell in own)
    ):
        return True
    pairs = [pair for pair in pairwise(own) if _explains(*pair)]
    if sought.is_person and name and sought.is_entry(name):
        return True
    if not sought.is_person:
        coded = {id(cell) for pair in pairs if pair[0].text.isupper() for cell in pair}
        is_all = all(id(cell) in coded or cell.text.lstrip("(")[:1].isdigit() for cell in own)
        return bool(own) and own[0].text == name.text and id(own[0]) in coded and is_all
    return is_foot and 0 < len(pairs) >= len(own) // 2 and len({cell.text for cell in own}) == len(own)


def without_legend(sheet: Sheet) -> tuple[Sheet, dict[str, Cell]]:
    """For one at the foot, set apart by an empty row."""
    rows = sheet.rows
    top = max((n for n in range(1, len(rows)) if rows[n].number > rows[n - 1].number + 1), default=len(rows))
    if not any(_explains_a_duty([*row.texts.values()]) for row in rows[top:]) or any(
        len(row.texts) > 6 for row in rows[top:]
    ):
        return sheet, {}
    return evolve(sheet, rows=rows[:top]), legend_in(evolve(sheet, rows=rows[top:]), [])


def _explains_a_duty(texts: Sequence[str]) -> bool:
    code, *rest = texts
    if not rest:
        return bool(_KEY.match(code))
    is_code = len(code) <= _LONGEST_CODE and code.isupper()
    return is_code and bool(
        mentions(rest[0], *SHIFT_KINDS, *LEAVE_KINDS) or any(":" in text for text in rest)
    )


def legend_in(sheet: Sheet, taken: Sequence[Cell]) -> dict[str, Cell]:
    """Each code with its explanation, from outside the rows and columns that were `taken`."""
    rows, columns = {cell.row.number for cell in taken}, {cell.index for cell in taken}
    last, legend = max(columns, default=0), dict[str, Cell]()
    for row in sheet.rows:
        spare = [
            row.cell(i) for i in row.texts if i not in row.copies and (row.number not in rows or i > last)
        ]
        for cell in spare:
            keys = list(_KEY.finditer(cell.text[:2000]))
            for key, end in zip(keys, [*(later.start() for later in keys[1:]), None], strict=False):
                legend.setdefault(key[1] or key[2], cell.holding(cell.text[key.end() : end].strip(" ,;|")))
        for place, (code, explanation) in enumerate(pairwise(spare)):
            if _explains(code, explanation):
                words = _with_figures(explanation, spare[place + 2 : place + 5])
                legend.setdefault(code.text, explanation.holding(words))
    return legend


def _explains(code: Cell, explanation: Cell) -> bool:
    is_wordy = (
        sum(map(str.isalpha, explanation.text)) > 2
        or ":" in explanation.text
        or CLOCK_RANGE.fullmatch(explanation.text)
    )
    is_code = len(code.text) <= _LONGEST_CODE and code.text != "=" and not code.text.endswith(":")
    return is_code and bool(is_wordy) and len(explanation.text) > len(code.text)


def _with_figures(explanation: Cell, following: Sequence[Cell]) -> str:
    """With the start, the end and the hours that the next cells may hold."""
    figures = list(
        takewhile(
            lambda cell: cell.text.lstrip("(")[:1].isdigit(),
            [explanation, *following][explanation.text[0].isalpha() or explanation.text[0] == "=" :],
        )
    )
    texts = [] if figures[:1] == [explanation] else [explanation.text.lstrip("=")]
    if len(figures) > 1 and CLOCK_RANGE.fullmatch(times := joined_times(*figures[:2])):
        texts, figures = [*texts, times], figures[2:]
    return " ".join(
        [
            *texts,
            *(f"({cell.text}h)" if re.fullmatch(r"[\d.,]+", cell.text) else cell.text for cell in figures),
        ]
    )
