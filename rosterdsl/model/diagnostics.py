"""Places in input files, and what is wrong there."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from typing import Literal

from attrs import field, frozen


@frozen(eq=False)
class Source:
    """An input file. A workbook has no text: its lines and columns are rows and columns of cells."""

    name: str
    text: str = field(default="", repr=False)


@frozen
class Position:
    """Lines and columns count from 1; line 0 stands for the whole file."""

    source: Source
    line: int = 0
    column: int = 1
    length: int = 1

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}" if self.line else self.source.name


NOWHERE = Position(Source("<problem>"))


class Name(str):
    """A name that remembers where it was written. The model takes plain strings as well."""

    at: Position = NOWHERE


def located(text: str, at: Position) -> Name:
    name = Name(text)
    name.at = at
    return name


def position_of(name: str, otherwise: Position) -> Position:
    return name.at if isinstance(name, Name) else otherwise


@frozen
class Diagnostic:
    """`code` is a stable word such as `unknown-name`; `related` holds other places, each with a remark."""

    code: str
    message: str
    at: Position
    help: str | None = None
    severity: Literal["error", "warning"] = "error"
    related: tuple[tuple[str, Position], ...] = ()

    def __str__(self) -> str:
        hint = f" ({self.help})" if self.help else ""
        return f"{self.at}: {self.severity}: {self.message}{hint}"


class InputError(Exception):
    """The input cannot be used; `diagnostics` says why and where."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known name that the author most likely meant."""
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5)
    return by_folded[matches[0]] if matches else None
