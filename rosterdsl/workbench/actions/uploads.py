"""Takes a ward's own file into the bundle. One that does not fit changes nothing."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from rosterdsl.files.text import as_if_saved, on_trial, recording_reads
from rosterdsl.formats.rosters import read_roster
from rosterdsl.formats.tables.book import is_workbook, open_book
from rosterdsl.formats.tables.cells import fold
from rosterdsl.formats.tables.rosters import ROSTER
from rosterdsl.language.draft import BUNDLE_FILE, TABLE_KINDS
from rosterdsl.model.diagnostics import InputError
from rosterdsl.report.calendars.files import DEVICE_NAME
from rosterdsl.workbench.store.listing import with_table
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.saving import Changes, Refusal, free_name
from rosterdsl.workbench.store.texts import encoded_like, text_of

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


def load_file(month: Month, name: str, data: bytes, kind: str | None) -> list[str]:
    """With no `kind`, a workbook's sheets are taken by their names. Says what was read."""
    path = place_for(month.folder, name)
    with as_if_saved({path: data}):
        kinds = [kind] if kind else _named_sheets(path, name, data)
    changes = _as_tables(month, path, data, [each for each in kinds if each != "roster"])
    rules = month.rules_with(changes) if changes else None
    remarks = [account for account in rules.accounts if path.name in account] if rules else []
    if "roster" not in kinds:
        month.save(f"loading {path.name}", changes, rules)
        return remarks
    draft = month.workable()
    problem = (rules or month.rules).problem
    assert problem
    with as_if_saved({path: data}), recording_reads() as reads:
        new = draft.holding(read_roster(path, problem), rules)
    month.save(f"loading {path.name}", {**changes, **draft.changes_to(new)}, rules, new)
    return [*remarks, *reads.accounts, *(warning.message for warning in reads.warnings)]


def take_spare(month: Month, name: str) -> None:
    """Goes on from a roster that was put aside."""
    draft = month.workable()
    if (path := next((path for path in month.spares if path.name == name), None)) is None:
        raise Refusal(f"There is no roster `{name}`.")
    new = draft.holding(read_roster(path, draft.problem, staff_may_differ=True))
    month.save(f"taking {name}", draft.changes_to(new), draft=new)


def _named_sheets(path: Path, name: str, data: bytes) -> list[str]:
    """A text file goes by its own name. What is named after no table is taken for the roster."""
    titles = {fold(Path(name).stem)}
    if is_workbook(data):
        with on_trial():
            titles = {fold(sheet.title) for sheet in open_book(path, ROSTER.fit).sheets}
    if {"roster", "breaches"} <= titles:
        return ["roster"]  # our own output, whose other sheets are reports
    return [kind for kind in KINDS if kind in titles] or ["roster"]


def _as_tables(month: Month, path: Path, data: bytes, kinds: Sequence[str]) -> Changes:
    if not kinds:
        return {}
    bundle = month.folder / BUNDLE_FILE
    if (old := month.rules.contents.get(bundle)) is None:
        raise InputError(*month.rules.diagnostics)
    text = text_of(bundle, old)
    for kind in kinds:
        text = with_table(text, kind, path.name)
    return {path: (None, data), bundle: (old, encoded_like(old, text))}
