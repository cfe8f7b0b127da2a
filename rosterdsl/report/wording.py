"""Small phrases that reports, answers and the editor share."""

from __future__ import annotations

from collections.abc import Iterable

from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.model.diagnostics import Position
from rosterdsl.model.roster import Duty


def counted(count: int, one: str, several: str) -> str:
    return f"{count or 'no'} {one if count == 1 else several}"


def listed(items: Iterable[str], most: int | None = None, word: str = "and") -> str:
    """`A, B and C`. If there are more than `most`, the last place says how many more."""
    parts = list(items)
    if most and len(parts) > most:
        parts[most - 1 :] = [f"{len(parts) - most + 1} more"]
    return f" {word} ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def entry_text(duty: Duty) -> str:
    return duty_text(duty) or "off"


def line_of(at: Position) -> str:
    return f"{at.source.name}:{at.line}" if at.line else at.source.name
