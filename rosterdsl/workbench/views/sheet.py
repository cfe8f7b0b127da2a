"""A ward's sheet as it was read, to be confirmed or corrected before anything is written."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from pathlib import Path

from rosterdsl.files.text import as_if_saved, recording_reads
from rosterdsl.formats.tables.cells import fold
from rosterdsl.loading.bundles.codebook import Codebook
from rosterdsl.loading.bundles.drafting import draft_from
from rosterdsl.model.phrases import duration, phrase
from rosterdsl.report.dates import day_text
from rosterdsl.workbench.views.words import Json, local

_MOST_ROWS, _MOST_COLUMNS, _MOST_CODES = 200, 70, 100


def sheet_json(path: Path, stated: Path, data: bytes, meanings: Mapping[str, str]) -> Json:
    with as_if_saved({path: data}), recording_reads() as reads:
        draft = draft_from(stated, date.today(), meanings)
    grid, codebook, period = draft.grid, draft.month.codebook, draft.period
    cells = [cell for line in grid.lines for cell in line.days.values() if cell]
    marked = {"code": cells, "person": [line.name for line in grid.lines], "date": list(grid.dates.values())}
    marks = {(cell.row.number, cell.index): kind for kind, own in marked.items() for cell in own}
    rows = grid.sheet.rows[:_MOST_ROWS]
    columns = range(min(max(max(row.texts, default=0) for row in rows) + 1, _MOST_COLUMNS))
    codes = list({fold(cell.text): cell for cell in cells if "+" not in cell.text}.values())[:_MOST_CODES]
    dates = f"{day_text(period.first)} {period.first.year} to {day_text(period.last)} {period.last.year}"
    doubts = [*(warning.message for warning in reads.warnings), *draft.doubts]
    return {
        "summary": f"{len(draft.month.members)} people, {dates}",
        "rows": [[(row.texts.get(n, "")[:40], marks.get((row.number, n))) for n in columns] for row in rows],
        "codes": [
            {"code": cell.text, **_meaning(codebook, cell.text, codebook.read(cell))} for cell in codes
        ],
        "doubts": [local(doubt, path.parent) for doubt in dict.fromkeys(doubts)],
    }


def _meaning(codebook: Codebook, text: str, worked: tuple[str, ...] | None) -> Json:
    if worked:
        shift = codebook.shifts[worked[0]]
        paid, times = duration(shift.paid) if shift.paid else "", phrase(shift.times) if shift.times else ""
        return {"kind": "shift", "name": shift.name, "times": times, "paid": paid}
    code = codebook.codes.get(fold(text))
    return {
        "kind": "leave" if worked is None else "off",
        "paid": duration(code.paid) if code and code.paid else "",
    }
