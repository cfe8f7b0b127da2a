"""Gathers changes to several of a period's files, to be checked and saved as one step."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.language.draft import MARKS_FILE
from rosterdsl.language.text.pieces import split
from rosterdsl.loading.next_period.files import HANDED_ON
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model.diagnostics import Position, Source
from rosterdsl.model.phrases import quoted
from rosterdsl.model.selectors import WEEKDAYS
from rosterdsl.workbench.store.listing import with_file, with_table
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.saving import content_of, free_name
from rosterdsl.workbench.store.texts import encoded_like, text_of

_OWN_COLUMNS = (
    *("staff", "contract", "skills", "groups", "starts", "ends", "date", "days", "request", "paid"),
    *("shift", "by", "post", "min", "max", "cost", "name", *WEEKDAYS),
)


def is_standing(path: Path) -> bool:
    """Whether it is rule text that the ward wrote, and no program keeps."""
    return path.suffix == ".rules" and path.name != MARKS_FILE and Path(path.name) not in HANDED_ON


def is_table(at: Position) -> bool:
    """Whether it stands in a CSV file or a workbook."""
    return not at.source.text or Path(at.source.name).suffix.lower() in (".csv", ".tsv")


class Rewrite:
    def __init__(self, month: Month) -> None:
        self.month = month
        self.changes: dict[Path, tuple[bytes | None, bytes | None]] = {}

    def text(self, path: Path) -> str:
        """As the changes so far leave it."""
        return text_of(path, (self.changes[path][1] if path in self.changes else self._old(path)) or b"")

    def put(self, path: Path, content: str | bytes) -> None:
        old = self._old(path)
        self.changes[path] = old, encoded_like(old, content) if isinstance(content, str) else content

    def append(self, path: Path, line: str) -> None:
        text = self.text(path)
        self.put(path, text + "\n" * (text[-1:] not in ("", "\n")) + line + "\n")

    def use(self, path: Path) -> None:
        """Has the period read a further rule file."""
        root = self.month.root
        if is_yaml(Source(str(root), self.text(root))):
            self.put(root, with_file(self.text(root), path.name))
        else:
            self.append(root, f"use {quoted(path.name)}")

    def name_table(self, kind: str, path: Path, keep: bool = False) -> None:
        """Has the period read it in place of its tables of that kind, or beside them with `keep`."""
        root, naming = self.month.root, re.compile(rf"{kind}\s+from\s*\"")
        for file in (file for file in self.month.rules.contents if file.suffix == ".rules" and not keep):
            for piece in reversed([piece for piece in split(self.text(file)) if naming.match(piece.text)]):
                self.put(file, self.text(file)[: piece.start] + self.text(file)[piece.end :])
        if is_yaml(Source(str(root), self.text(root))):
            self.put(root, with_table(self.text(root), kind, path.name, keep))
        else:
            self.append(root, f"{kind} from {quoted(path.name)}")

    def splice(self, path: Path, start: int, end: int, new: str) -> None:
        """A line that is left empty goes."""
        before, after = self.text(path)[:start], self.text(path)[end:]
        if not new:
            after = re.sub(r"\A[ \t]*;", "", after)
            if not (before.rpartition("\n")[2] + after.partition("\n")[0]).strip():
                before, after = before.rstrip(" \t"), after.partition("\n")[2]
        self.put(path, before + new + after)

    @property
    def rule_files(self) -> list[Path]:
        return [path for path in {**self.month.rules.contents, **self.changes} if path.suffix == ".rules"]

    def declare(self, line: str) -> None:
        """At the end of the standing rules."""
        if (path := next(filter(is_standing, self.rule_files), None)) is None:
            self.use(path := free_name(self.month.folder / "ward.rules"))
        self.append(path, line)

    def put_table(self, kind: str, rows: Sequence[Sequence[str]], old: Iterable[Position]) -> None:
        """It replaces the tables that hold `old`. One with columns of its own stays on disk as it is."""
        paths = {Path(at.source.name) for at in old if is_table(at)}
        path = next(iter(paths)) if len(paths) == 1 else None
        header = (
            set(self.text(path).partition("\n")[0].strip().split(","))
            if path and path.suffix == ".csv"
            else {""}
        )
        if not (path and header <= {*rows[0], *_OWN_COLUMNS}):
            self.name_table(kind, path := free_name(self.month.folder / f"{kind}.csv"))
        self.put(path, csv_text(rows))

    def save(self, label: str) -> None:
        """Only if the bundle is left with no mistake. New files go first, in case of a kill."""
        changes = dict(sorted(self.changes.items(), key=lambda change: change[1][0] is not None))
        self.month.save(label, changes, self.month.rules_with(changes))

    def _old(self, path: Path) -> bytes | None:
        read = self.month.rules.contents
        return read[path] if path in read else content_of(path)
