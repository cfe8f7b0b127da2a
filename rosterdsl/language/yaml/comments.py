"""Where a YAML file has comments, of which its parser says nothing."""

from __future__ import annotations

import re

import yaml

from rosterdsl.language.yaml.tree import LOADER
from rosterdsl.model.diagnostics import Position, Source

_LINE_END = re.compile("[\n\x85\u2028\u2029]")  # as YAML counts lines


def comments_in(source: Source) -> list[Position]:
    """Of a sound file. A comment is what starts with `#` after the last token of a line."""
    if "#" not in source.text:
        return []
    lines = _LINE_END.split(source.text)
    taken: dict[int, int] = {}
    for token in yaml.scan(source.text, Loader=LOADER):
        start, end = token.start_mark, token.end_mark
        assert start is not None and end is not None
        taken |= {line: len(lines[line]) for line in range(start.line, end.line)}
        if (start.line, start.column) != (end.line, end.column):
            taken[end.line] = end.column
    found = ((number, line, line.find("#", taken.get(number, 0))) for number, line in enumerate(lines))
    return [Position(source, number + 1, at + 1, len(line) - at) for number, line, at in found if at >= 0]
