"""Copies a problem's files to a new folder, less its period, its history and its tables of requests."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from rosterdsl.files.text import SettledDate, read_source
from rosterdsl.formats.tables.book import file_and_sheet
from rosterdsl.language.draft import Include
from rosterdsl.language.text.pieces import split
from rosterdsl.language.text.reader import read_text
from rosterdsl.loading.next_period.iso_dates import with_iso_dates
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model.diagnostics import Source
from rosterdsl.model.phrases import quoted

MARK = "# Written by `rosterdsl next`"  # such a file is written afresh each time

_OF_THE_PERIOD = re.compile(r"period\b|history\b")
_NAMES_A_FILE = re.compile(r"use\b|\w+\s+from\b")
_OPENING_COMMENTS = re.compile(r"(?:#.*\n)*")


class Move:
    """Files outside the old folder are shared, so they stay where they are. The problem must be valid.

    `files` are by their paths in the new folder. `requests` are the old tables, and `written` our own files.
    """

    def __init__(self, old: Path, new: Path, dates: Sequence[SettledDate]) -> None:
        self._old, self._new = Path(os.path.abspath(old)), Path(os.path.abspath(new))  # noqa: PTH100
        self._dates = dates
        self.files: dict[Path, str | bytes] = {}
        self.requests: list[Path] = []
        self.written: list[Path] = []

    def inside(self, path: Path) -> Path | None:
        path = Path(os.path.abspath(path))  # noqa: PTH100
        return path.relative_to(self._old) if path.is_relative_to(self._old) else None

    def sections(self, source: Source) -> dict[str, Any]:
        """The keys of a YAML file. Every value stays as it was typed."""
        keys: dict[str, Any] = yaml.load(source.text, _KeepingQuotes)
        for key in ("period", "history"):
            keys.pop(key, None)
        for block in _listed(keys.get("blocks")):  # they would come after the new ones, and win
            block["rules"] = [rule for rule in _listed(block.get("rules")) if "carry" not in rule]

        def follow(paths: Any, table: Any) -> list[str]:
            return list(filter(None, (self.follow(source, Include(path, table)) for path in _listed(paths))))

        if "files" in keys:
            keys["files"] = follow(keys["files"], None)
        if "tables" in keys:
            tables = {kind: follow(paths, kind) for kind, paths in keys["tables"].items()}
            keys["tables"] = {
                kind: paths[0] if len(paths) == 1 else paths for kind, paths in tables.items() if paths
            }
        return keys

    def follow(self, source: Source, include: Include) -> str | None:
        """Copies a file that `source` names. Gives its name from the copy, if it is still wanted."""
        folder = Path(source.name).parent
        path = folder / include.path
        if include.table in ("requests", "history"):
            self.requests += [path] * (include.table == "requests")
            return None
        file = file_and_sheet(path)[0] if include.table else path
        if (place := self.inside(file)) is None:
            return Path(os.path.relpath(path, self._new / (self.inside(folder) or ""))).as_posix()
        if include.table:
            self.files[place] = with_iso_dates(file, self._dates)
        elif (used := read_source(file)).text.startswith(MARK):
            self.written.append(file)
            return None
        elif place not in self.files:
            self.files[place] = (
                yaml_text(self.sections(used), used) if is_yaml(used) else self._rule_text(used)
            )
        return Path(os.path.relpath(path, folder)).as_posix()

    def _rule_text(self, source: Source) -> str:
        text, edits = source.text, []
        for piece in split(text):
            if piece.kind != "statement":
                continue
            if _NAMES_A_FILE.match(piece.text):
                for include in read_text(Source(source.name, piece.text)).statements:
                    if isinstance(include, Include):
                        path, head = self.follow(source, include), piece.text.partition('"')[0]
                        edits.append((piece, head + quoted(path) if path else ""))
            elif _OF_THE_PERIOD.match(piece.text):
                edits.append((piece, ""))
        for piece, new in reversed(edits):
            is_whole_line = not new and text[piece.end : piece.end + 1] == "\n" == (
                text[piece.start - 1 : piece.start] or "\n"
            )
            text = text[: piece.start] + new + text[piece.end + is_whole_line :]
        return text


def yaml_text(keys: dict[str, Any], old: Source) -> str:
    """Only the comments at the top of the old file are kept."""
    opening = _OPENING_COMMENTS.match(old.text)
    paragraphs = (
        yaml.dump(
            {key: value}, Dumper=_AsTyped, sort_keys=False, allow_unicode=True, default_flow_style=False
        )
        for key, value in keys.items()
    )
    return (opening[0] if opening else "") + "\n".join(paragraphs)


class _AsTyped(yaml.SafeDumper):
    """Our reader takes every value as text, so only what was in quotes gets them."""

    yaml_implicit_resolvers: dict[Any, Any] = {}


class _Quoted(str):
    pass


class _KeepingQuotes(yaml.BaseLoader):
    def construct_scalar(self, node: Any) -> str:
        return _Quoted(node.value) if node.style in ("'", '"') else str(node.value)


_AsTyped.add_representer(
    _Quoted, lambda dumper, text: dumper.represent_scalar(dumper.DEFAULT_SCALAR_TAG, text, "'")
)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []
