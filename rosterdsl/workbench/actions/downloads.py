"""The outputs of `solve` and `score`, as files to download."""

from __future__ import annotations

import io
import re
from zipfile import ZIP_DEFLATED, ZipFile

from rosterdsl.files.atomic import write_atomically
from rosterdsl.loading.next_period.dates import period_name
from rosterdsl.model.result import Result
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.writing import format_of
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.saving import Refusal

STAFF_PAGE = "staff-page"
KINDS = ("xlsx", STAFF_PAGE, "html", "ics", "csv", "json", "xml", "txt", "roster")


def output(month: Month, kind: str, result: Result | None) -> tuple[str, bytes]:
    """A name and the content; several files come as a ZIP file. `result` must be of this very roster."""
    draft = month.workable()
    if not draft.exists:
        raise Refusal("There is no roster yet.")
    outcome = Outcome(draft.problem, draft.roster, result, draft.outcome.program)
    stem = "-".join([*re.findall(r"\w+", outcome.title)[:8], period_name(draft.problem.period)])
    if kind == STAFF_PAGE:
        from rosterdsl.report.page.html import page_text

        return f"{stem}-wall.html", _encoded(page_text(outcome, for_staff=True))
    path = month.folder / f"roster.{kind}"
    files = {file: _encoded(content) for file, content in format_of(path).render(path, outcome).items()}
    if kind == "ics":
        write_atomically(path, files[path])  # so that the next calendars cancel the shifts that have gone
    if len(files) == 1:
        return f"{stem}.{kind}", files[path]
    packed = io.BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for file, content in files.items():
            archive.writestr(month.name_of(file), content)
    return f"{stem}-{kind}.zip", packed.getvalue()


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content
