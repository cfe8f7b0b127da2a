"""Between an editor's lines and columns, and offsets in a file as the language reads it.

An editor counts UTF-16 units or whatever else was agreed, in text that may end its lines in any way and
write an accent as a character of its own. The language counts the characters of normalised text.
"""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate

from rosterdsl.model.diagnostics import Position, Source

Place = tuple[int, int]  # a line and a column, both from 0


def _normal(text: str) -> str:
    return unicodedata.normalize("NFC", text)


class Coordinates:
    """`units` gives the length of a text as the editor counts it."""

    def __init__(self, name: str, text: str, units: Callable[[str], int]) -> None:
        self._units = units
        self._mark = "\ufeff" * text.startswith("\ufeff")
        self._lines = re.split(r"\r\n?|\n", text.removeprefix(self._mark))
        normal = [_normal(line) for line in self._lines]
        self._starts = [0, *accumulate(len(line) + 1 for line in normal)]
        self.source = Source(name, "\n".join(normal))

    def offset(self, place: Place) -> int:
        """A place past the end of a line or of the file is at that end."""
        number, column = place
        if number >= len(self._lines):
            return len(self.source.text)
        line = self._lines[number]
        ends = list(accumulate(map(self._units, line), initial=self._indent(number)))
        return self._starts[number] + len(_normal(line[: max(bisect_right(ends, column) - 1, 0)]))

    def place(self, offset: int) -> Place:
        number = min(bisect_right(self._starts, offset), len(self._lines)) - 1
        line, count = self._lines[number], offset - self._starts[number]
        if _normal(line) != line:
            count = bisect_right(range(len(line) + 1), count, key=lambda end: len(_normal(line[:end]))) - 1
        return number, self._indent(number) + self._units(line[:count])

    def span(self, at: Position) -> tuple[int, int]:
        """Within one line. A whole file is marked by its first line, and the end of one by its last sign."""
        number = min(max(at.line, 1), len(self._lines)) - 1
        first, last = self._starts[number], self._starts[number + 1] - 1
        if not at.line:
            return first, last
        start = max(first, min(first + at.column - 1, last - 1))
        return start, min(start + at.length, last)

    def _indent(self, number: int) -> int:
        return 0 if number else self._units(self._mark)
