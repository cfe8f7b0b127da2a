"""Cuts rule text into statements, closing braces and the comments between them."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import Literal, NamedTuple

from attrs import evolve

from rosterdsl.model.diagnostics import Fix, Position, Source

Locate = Callable[[int, int], Position]  # from the start and end of a span

_FRAGMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"?|#[^\n]*|[{};\n()]|[^"#{};\n()]+')
_NEXT_LINE = re.compile(r"(?:[^\S\n]*+(?:#[^\n]*+)?\n)*+([^\S\n]*+)(\S)")
_INDENT = re.compile(r"[^\S\n]*")


class Piece(NamedTuple):
    """A block's head is a statement that ends with `{`."""

    kind: Literal["statement", "close", "comment"]
    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def opens(self) -> bool:
        return self.kind == "statement" and self.text.endswith("{")


def split(text: str) -> Iterator[Piece]:
    offset = 0
    while fragment := _FRAGMENT.match(text, offset):
        found = fragment[0]
        offset = fragment.end()
        if found == "}":
            yield Piece("close", fragment.start(), found)
        elif found.startswith("#"):
            yield Piece("comment", fragment.start(), found.rstrip())
        elif found != ";" and found.strip():
            start = offset - len(found.lstrip())
            offset = _end_of_statement(text, start)
            yield Piece("statement", start, text[start:offset])


def _end_of_statement(text: str, start: int) -> int:
    """A statement goes on in a line indented further, after a comma or inside parentheses."""
    offset = end = start
    depth = 0
    while (fragment := _FRAGMENT.match(text, offset)) and fragment[0] not in ("}", ";"):
        found = fragment[0]
        offset = fragment.end()
        if found == "{":
            return offset
        if found == "\n":
            line = _NEXT_LINE.match(text, offset)
            unfinished = depth > 0 or text[end - 1] == ","
            if not line or not (line[2] in "{)" or (unfinished and len(line[1]) > _indent(text, start))):
                break
            offset = line.start(2)
        elif found.strip() and not found.startswith("#"):
            depth += (found == "(") - (found == ")")
            end = fragment.start() + len(found.rstrip())
    return end


def _indent(text: str, offset: int) -> int:
    indent = _INDENT.match(text, text.rfind("\n", 0, offset) + 1)
    return len(indent[0]) if indent else 0


class Lines:
    """Turns offsets in a source into positions. A span over several lines is marked on its first."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._starts = [0, *(end.end() for end in re.finditer("\n", source.text)), len(source.text) + 1]

    def within(self, piece: Piece) -> Locate:
        def locate(start: int, end: int) -> Position:
            offset = piece.start + start
            line = bisect_right(self._starts, offset)
            length = max(1, min(end - start, self._starts[line] - 1 - offset))
            return Position(self._source, line, offset - self._starts[line - 1] + 1, length)

        return locate

    def of(self, piece: Piece) -> Position:
        return self.within(piece)(0, len(piece.text))

    def fix(self, piece: Piece, mended: str) -> Fix:
        """The least change that turns a piece into `mended`."""
        head = _alike(piece.text, mended)
        tail = _alike(piece.text[head:][::-1], mended[head:][::-1])
        at = evolve(self.within(piece)(head, head), length=len(piece.text) - head - tail)
        return Fix(at, mended[head : len(mended) - tail])


def _alike(one: str, other: str) -> int:
    """How many characters they share at the start."""
    return sum(takewhile(bool, map(str.__eq__, one, other)))
