"""Figures, dates and places, as a manager reads them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from rosterdsl.model.diagnostics import Diagnostic, Position
from rosterdsl.report.dates import day_text, spans_of

Json = dict[str, Any]
_MOST_SPANS = 3


def figure(number: int | None) -> str | None:
    return None if number is None else f"{number:,}"


@lru_cache(maxsize=4096)
def when(dates: Sequence[date]) -> str:
    texts = [" – ".join(map(day_text, dict.fromkeys(ends))) for ends in spans_of(dates)]
    return ", ".join(texts[:_MOST_SPANS]) + (" …" if texts[_MOST_SPANS:] else "")


def local(text: str, folder: Path) -> str:
    """With files named as from the bundle's folder."""
    return text.replace(f"{folder}{os.sep}", "")


def place(at: Position, folder: Path) -> Json | None:
    """None for what stands in no file, such as a question."""
    if at.source.name.startswith("<"):
        return None
    return {"file": _name(at.source.name, folder), "line": at.line, "column": at.column, "length": at.length}


def diagnostics_json(diagnostics: Iterable[Diagnostic], folder: Path) -> list[Json]:
    return [
        {
            "severity": each.severity,
            "message": local(each.message, folder),
            "help": each.help and local(each.help, folder),
            "at": place(each.at, folder),
            "related": [{"message": remark, "at": place(at, folder)} for remark, at in each.related],
            "fixes": [
                {"at": place(fix.at, folder), "text": fix.text, "line": fix.line, "was": _line_at(fix.at)}
                for fix in each.fixes
            ],
        }
        for each in diagnostics
    ]


def _line_at(at: Position) -> str:
    return at.source.text.split("\n", at.line)[at.line - 1]


@lru_cache(maxsize=256)
def _name(source: str, folder: Path) -> str:
    is_near = Path(source).is_relative_to(folder.parent)
    return Path(os.path.relpath(source, folder)).as_posix() if is_near else source
