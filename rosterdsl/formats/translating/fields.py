"""The words of a benchmark file, each with its place, and their checks."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import NoReturn, TypeVar

from rosterdsl.model.diagnostics import Diagnostic, InputError, Name, Position, Source, located, nearest
from rosterdsl.model.limits import MAX_NUMBER, MAX_REPORTED_MISTAKES
from rosterdsl.model.problem import Period

UNDATED_START = date(2024, 1, 1)  # a Monday

T = TypeVar("T")


def lines_of(source: Source, comment: str | None = None) -> Iterator[Name]:
    """The lines that are neither blank nor comments, stripped."""
    for number, line in enumerate(source.text.split("\n"), 1):
        text = line.strip()
        if text and not (comment and text.startswith(comment)):
            yield located(text, Position(source, number, line.index(text) + 1, len(text)))


def part(whole: Name, start: int, end: int) -> Name:
    text = whole[start:end]
    stripped = text.strip()
    column = whole.at.column + start + text.index(stripped)
    return located(stripped, Position(whole.at.source, whole.at.line, column, len(stripped) or 1))


def split(whole: Name, separator: str) -> list[Name]:
    """Like `str.split`, with each piece stripped and placed."""
    pieces, start = [], 0
    for text in whole.split(separator):
        pieces.append(part(whole, start, start + len(text)))
        start += len(text) + len(separator)
    return pieces


def words(whole: Name, pattern: str = r"\S+") -> list[Name]:
    return [part(whole, *match.span()) for match in re.finditer(pattern, whole)]


def end_of(source: Source) -> Position:
    lines = source.text.rstrip().split("\n")
    return Position(source, len(lines), len(lines[-1]) + 1)


def suggest(word: str, known: Collection[str]) -> str | None:
    if match := nearest(word, known):
        return f"did you mean `{match}`?"
    listed = ", ".join(f"`{name}`" for name in list(known)[:12])
    return f"the choices are {listed}{' and more' if len(known) > 12 else ''}" if known else None


class Checker:
    """Converts fields and gathers their mistakes, which leaving the `with` block raises together.

    A bad field yields a stand-in value, so that reading goes on to find the other mistakes.
    """

    def __init__(self) -> None:
        self.mistakes: list[Diagnostic] = []

    def __enter__(self) -> Checker:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            self.settle()

    def settle(self) -> None:
        """Stop here if anything is wrong, for what follows relies on the fields so far."""
        if self.mistakes:
            raise InputError(*self.mistakes)

    def note(self, code: str, message: str, at: Position, help: str | None = None) -> None:
        self.mistakes.append(Diagnostic(code, message, at, help))
        if len(self.mistakes) >= MAX_REPORTED_MISTAKES:
            self.settle()

    def stop(self, code: str, message: str, at: Position, help: str | None = None) -> NoReturn:
        raise InputError(*self.mistakes, Diagnostic(code, message, at, help))

    def truncated(self, source: Source, wanted: str) -> NoReturn:
        self.stop("truncated", f"the file ends before {wanted}", end_of(source), "was it copied in full?")

    def fields(self, line: Name, pieces: list[Name], layout: Sequence[str]) -> list[Name]:
        if len(pieces) != len(layout):
            message = f"expected {len(layout)} fields here, found {len(pieces)}"
            self.stop("bad-record", message, line.at, f"the fields are: {', '.join(layout)}")
        return pieces

    def number(self, word: Name, least: int = 0, most: int = MAX_NUMBER) -> int:
        if not re.fullmatch(r"[-+]?[0-9]{1,18}", word):
            self.note("bad-number", f"`{word}` is not a whole number", word.at, "write it in digits")
        elif not least <= int(word) <= most:
            self.note("bad-number", f"{word} is out of range", word.at, f"it must be from {least} to {most}")
        else:
            return int(word)
        return least

    def day(self, word: Name, within: Period | None = None) -> date:
        try:
            day = date.fromisoformat(word)
        except ValueError:
            self.note("bad-date", f"`{word}` is not a date", word.at, "write a real date as YYYY-MM-DD")
            return within.first if within else UNDATED_START
        if within and not within.first <= day <= within.last:
            span = f"the period is {within.first} to {within.last}"
            self.note("bad-date", f"{day} is outside the period", word.at, span)
            return within.first
        return day

    def known(self, word: Name, names: Collection[str], what: str) -> Name:
        if word not in names:
            self.note("unknown-name", f"unknown {what} `{word}`", word.at, suggest(word, names))
        return word

    def one_of(self, word: Name, meanings: Mapping[str, T], what: str) -> T:
        return meanings.get(self.known(word, meanings, what), next(iter(meanings.values())))

    def declare(self, table: dict[str, T], name: Name, value: T, what: str) -> None:
        if not name:
            self.note("bad-record", f"this {what} has no id", name.at, "give it one")
        elif name in table:
            self.note("duplicate-name", f"{what} `{name}` is given twice", name.at, "remove or rename one")
        table.setdefault(name, value)
