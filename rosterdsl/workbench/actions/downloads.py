"""The outputs of `solve` and `score`, as files to download."""

from __future__ import annotations

import io
import re
from functools import cache
from typing import TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

from attrs import evolve

from rosterdsl.files.atomic import write_atomically
from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.loading.next_period.dates import period_name
from rosterdsl.model.diagnostics import Source
from rosterdsl.model.problem import Repair
from rosterdsl.model.result import Breach, ClashingRule, Result
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.page.html import page_text, statement_text
from rosterdsl.report.wording import entry_text
from rosterdsl.report.writing import format_of
from rosterdsl.workbench.store.draft import roster_text
from rosterdsl.workbench.store.month import Month, Stage
from rosterdsl.workbench.store.saving import Refusal

STAFF_PAGE, CHANGES, STATEMENT = "staff-page", "changes", "statement"
KINDS = ("xlsx", STAFF_PAGE, "html", "ics", "csv", "json", "xml", "txt", "roster", CHANGES, STATEMENT)
_Placed = TypeVar("_Placed", Breach, ClashingRule)


def output(month: Month, kind: str, title: str, result: Result | None, person: str = "") -> tuple[str, bytes]:
    """A name and the content; several files come as a ZIP file. `result` must be of this very roster."""
    draft = month.workable(Stage.PUBLISHED if kind == CHANGES else Stage.DRAFT)
    outcome = _outcome(month, title, result)
    stem = "-".join([*re.findall(r"\w+", title)[:8], period_name(draft.problem.period)])
    if kind == "csv":
        return f"{stem}.csv", roster_text(draft.problem, outcome.roster)
    if kind == CHANGES:
        rows = ([c.person, str(c.date), entry_text(c.before), entry_text(c.after)] for c in draft.amendments)
        return f"{stem}-changes.csv", _encoded(csv_text([["staff", "date", "before", "after"], *rows]))
    if kind == STATEMENT and outcome.statement:
        return f"{stem}-statement.html", _encoded(statement_text(outcome, person or None))
    if kind == STAFF_PAGE:
        return f"{stem}-wall.html", _encoded(page_text(outcome, for_staff=True))
    path = draft.path.with_name(f"{draft.path.stem.removesuffix('-draft')}.{kind}")
    if draft.problem.rotation and kind in ("ics", "xml", "roster") or kind == STATEMENT:
        raise Refusal("That needs dates, and a rotation has none.")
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


def _outcome(month: Month, title: str, result: Result | None) -> Outcome:
    """With its changes since publishing, and with no path of this machine: a download is passed on."""
    draft = month.workable()
    published = draft.publication.roster
    repair = Repair(published, change_cost=0) if published else None
    outcome = Outcome(evolve(draft.problem, name=title, repair=repair), draft.roster, result, draft.program)
    source = cache(lambda name: Source(name if name.startswith("<") else month.name_of(name)))

    def local(found: _Placed) -> _Placed:
        return evolve(found, at=evolve(found.at, source=source(found.at.source.name)))

    outcome.report = evolve(draft.outcome.report, breaches=tuple(map(local, draft.outcome.report.breaches)))
    if result and (clash := result.clash):
        outcome.result = evolve(result, clash=evolve(clash, rules=tuple(map(local, clash.rules))))
    return outcome


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content
