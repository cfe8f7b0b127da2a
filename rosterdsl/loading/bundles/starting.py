"""The files of a first bundle: a small example, or a draft from a ward's own roster."""

from __future__ import annotations

import csv
import re
from collections.abc import Mapping, Sequence
from datetime import date
from importlib import resources
from pathlib import Path

from attrs import frozen

from rosterdsl.files.text import recording_reads
from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.problem import Period

WORKBOOK, RULES = "ward.xlsx", "ward.rules"
Files = Mapping[str, str | bytes]


@frozen
class Drafted:
    """`remarks` say what was read, and what had to be guessed."""

    period: Period
    files: Files
    remarks: Sequence[str]
    warnings: Sequence[Diagnostic]


def starter_files(workbook: bool) -> Files:
    starter = resources.files("rosterdsl.loading.bundles") / "starter"
    texts = {file.name: file.read_text(encoding="utf-8") for file in starter.iterdir()}
    if not workbook:
        return texts
    kinds = ("staff", "cover", "requests")
    tables = {kind: list(csv.reader(texts.pop(f"{kind}.csv").splitlines())) for kind in kinds}
    return {
        **texts,
        BUNDLE_FILE: re.sub(r"\w+\.csv", WORKBOOK, texts[BUNDLE_FILE]),
        **_table_files(tables, True),
    }


def drafted_files(roster: Path, workbook: bool, meanings: Mapping[str, str] | None = None) -> Drafted:
    from rosterdsl.language.yaml.writer import print_sections
    from rosterdsl.loading.bundles.drafting import draft_from

    with recording_reads() as reads:
        draft = draft_from(roster, date.today(), meanings)
    tables = {kind: [WORKBOOK if workbook else f"{kind}.csv"] for kind in draft.tables}
    sections = {"period": draft.period, "files": [RULES], "tables": tables}
    bundle = print_sections(sections, ["The period of the roster. `rosterdsl next` moves it on."])
    remarks = [*reads.accounts, *(f"To confirm: {doubt}" for doubt in draft.doubts)]
    files = {BUNDLE_FILE: bundle, RULES: draft.rules, **_table_files(draft.tables, workbook)}
    return Drafted(draft.period, files, remarks, reads.warnings)


def _table_files(tables: Mapping[str, Sequence[Sequence[str | date]]], workbook: bool) -> Files:
    if not workbook:
        return {f"{kind}.csv": csv_text(map(str, row) for row in rows) for kind, rows in tables.items()}
    from rosterdsl.formats.tables.workbooks.writing import workbook_of

    return {WORKBOOK: workbook_of({kind.title(): rows for kind, rows in tables.items()})}
