"""Places in input files, and what is wrong there."""

from __future__ import annotations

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
class Fix:
    """Puts `text` in place of the characters at `at`, which may be none or go on into later lines."""

    at: Position
    text: str

    @property
    def span(self) -> tuple[int, int]:
        """As offsets in the source."""
        start = offset_of(self.at)
        return start, start + self.at.length

    @property
    def line(self) -> str:
        """The corrected line; several are joined."""
        (start, end), text = self.span, self.at.source.text
        mended = text[text.rfind("\n", 0, start) + 1 : start] + self.text + text[end:].partition("\n")[0]
        return " ".join(part.strip() for part in mended.split("\n"))


def offset_of(at: Position) -> int:
    text = at.source.text
    return len(text) - len(text.split("\n", max(at.line - 1, 0))[-1]) + at.column - 1


def text_at(at: Position) -> str:
    start = offset_of(at)
    return at.source.text[start : start + at.length]


def correction(at: Position, written: str, meant: str | None) -> tuple[Fix, ...]:
    """For rule text at `at` that ends with `written`. YAML and tables spell things otherwise."""
    if not (meant and at.line and at.source.name.endswith(".rules") and text_at(at).endswith(written)):
        return ()
    return (Fix(at, text_at(at).removesuffix(written) + meant),)


@frozen
class Diagnostic:
    """`code` is a stable word such as `unknown-name`; `related` holds other places, each with a remark.

    `fixes` are alternatives, the likeliest first.
    """

    code: str
    message: str
    at: Position
    help: str | None = None
    severity: Literal["error", "warning"] = "error"
    related: tuple[tuple[str, Position], ...] = ()
    fixes: tuple[Fix, ...] = ()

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


_NEAR = 0.65  # `Nite` is near `Night`, but `hours` is not near `or`
# What people write for words of the language, though it looks nothing like them.
_OTHER_WORDS = {
    "Sat..Sun": "weekend weekends",
    "Mon..Fri": "weekday weekdays",
    "everyone": "all everybody anyone anybody",
    "off": "free rest",
    "leave": "holiday vacation",
    "staff": "person people nurse nurses employee employees",
    "cost": "weight penalty",
    "forbid": "no never ban",
    "group": "team",
    "cover": "need demand",
    "count": "number",
    "each": "every",
    "starts": "begins",
}


def mistake(
    code: str, message: str, at: Position, hint: str | None = None, fixes: tuple[Fix, ...] = ()
) -> InputError:
    return InputError(Diagnostic(code, message, at, hint, fixes=fixes))


def nearest(word: str, known: Iterable[str]) -> str | None:
    """What the author most likely meant, if any of the known words is near in spelling or in sense."""
    by_folded, folded = {name.casefold(): name for name in known}, word.casefold()
    if folded in by_folded:
        return by_folded[folded]
    from difflib import get_close_matches  # sound input never needs it

    matches = get_close_matches(folded, by_folded, n=1, cutoff=_NEAR)
    for meant, others in _OTHER_WORDS.items():
        fits = folded in others.split() and set(meant.split("..")) <= set(by_folded.values())
        if fits and not (matches and matches[0].startswith(folded)):
            return meant
    return by_folded[matches[0]] if matches else None
