"""Takes a ward's own file into the bundle. One that does not fit changes nothing."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from attrs import frozen

from rosterdsl.files.text import as_if_saved, on_trial, recording_reads
from rosterdsl.formats.rosters import read_roster
from rosterdsl.formats.tables.book import is_workbook, open_book
from rosterdsl.formats.tables.cells import fold
from rosterdsl.formats.tables.rosters import ROSTER
from rosterdsl.language.draft import TABLE_KINDS
from rosterdsl.report.calendars.files import DEVICE_NAME
from rosterdsl.workbench.actions.requests import Arrivals, add_requests, arrivals
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.rewriting import Rewrite
from rosterdsl.workbench.store.rules import Rules
from rosterdsl.workbench.store.saving import Changes, Refusal, free_name

MAX_UPLOAD_BYTES = 8 * 2**20
KINDS = (*TABLE_KINDS, "roster")
_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".xls", ".csv", ".tsv", ".json", ".html")


def place_for(folder: Path, name: str) -> Path:
    """A free name in the folder, made of the letters and digits of the one that the browser gave."""
    stem, dot, suffix = unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1]).rpartition(".")
    if (suffix := dot + suffix.lower()) not in _SUFFIXES:
        raise Refusal(f"Choose a file whose name ends with one of {', '.join(_SUFFIXES)}.")
    stem = "-".join(re.findall(r"\w+", stem))[:50]
    if not stem or DEVICE_NAME.fullmatch(stem) or stem.casefold().startswith("roster"):
        stem = f"loaded-{stem}".rstrip("-")  # the roster that is worked on has such a name
    return free_name(folder / f"{stem}{suffix}")


@frozen
class Loading:
    """What loading a file would do. `requests` tells of those that it brings, if it holds any."""

    label: str
    kinds: Sequence[str]
    changes: Changes
    remarks: Sequence[str]
    requests: Arrivals | None
    rules: Rules | None
    draft: Draft | None

    def save(self, month: Month) -> Sequence[str]:
        month.save(self.label, self.changes, self.rules, self.draft)
        return self.remarks


def loading(month: Month, name: str, data: bytes, kind: str | None, replace: bool = False) -> Loading:
    """With no `kind`, a workbook's sheets are taken by their names. Requests are added, or else `replace`."""
    path = place_for(month.folder, name)
    with as_if_saved({path: data}):
        kinds = [kind] if kind else _named_sheets(path, name, data)
    rewrite, rules, requests, remarks = Rewrite(month), None, None, []
    if tables := [each for each in kinds if each != "roster"]:
        rewrite = _as_tables(month, path, data, tables)
        rules = month.rules_with(rewrite.changes)
        remarks = [account for account in rules.accounts if path.name in account]
    if rules and rules.problem and "requests" in kinds:
        requests = arrivals(month.rules.problem, rules.problem, path)
        if requests.old and not replace:
            rewrite = _as_tables(month, path, data, [each for each in tables if each != "requests"])
            add_requests(rewrite, requests, path, data)
            rules = month.rules_with(rewrite.changes)
    changes, new = dict(rewrite.changes), None
    if "roster" in kinds:
        draft = month.workable()
        with as_if_saved({path: data}), recording_reads() as reads:
            new = draft.holding(read_roster(path, (rules and rules.problem) or draft.problem), rules)
        changes |= draft.changes_to(new)
        remarks += [*reads.accounts, *(warning.message for warning in reads.warnings)]
    return Loading(f"loading {path.name}", kinds, changes, remarks, requests, rules, new)


def _named_sheets(path: Path, name: str, data: bytes) -> list[str]:
    """A text file goes by its own name. What is named after no table is taken for the roster."""
    titles = {fold(Path(name).stem)}
    if is_workbook(data):
        with on_trial():
            titles = {fold(sheet.title) for sheet in open_book(path, ROSTER.fit).sheets}
    if {"roster", "breaches"} <= titles:
        return ["roster"]  # our own output, whose other sheets are reports
    return [kind for kind in KINDS if kind in titles] or ["roster"]


def _as_tables(month: Month, path: Path, data: bytes, kinds: Sequence[str]) -> Rewrite:
    rewrite = Rewrite(month)
    for kind in kinds:
        rewrite.put(path, data)
        rewrite.name_table(kind, path)
    return rewrite
