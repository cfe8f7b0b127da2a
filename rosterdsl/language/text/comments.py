"""Carries the comments of rule files over to text that was printed from them.

The printer puts statements in its own order, so a comment follows the meaning of its statement.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

from attrs import Factory, define

from rosterdsl.language.draft import Declared
from rosterdsl.language.text.build_statements import StatementBuilder
from rosterdsl.language.text.formatting import format_text
from rosterdsl.language.text.pieces import Lines, Piece, split
from rosterdsl.language.text.syntax import parse_tree
from rosterdsl.model.diagnostics import Position, Source
from rosterdsl.model.problem import NamedSet

_INNER_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"|(#.*)')


@define(eq=False)
class _Statement:
    """Or a closing brace. `keys` say what it means, the most exact first."""

    piece: Piece
    keys: list[Hashable]
    above: list[str] = Factory(list)  # an empty one is a blank line
    beside: list[str] = Factory(list)


def with_comments(printed: Mapping[str, str], sources: Iterable[Source]) -> dict[str, str]:
    """`printed` holds rule text by file name. Comments that have lost their statement go to the first."""
    sources = list(sources)
    if not any("#" in source.text for source in sources):
        return dict(printed)
    targets = {name: _statements(Source(name, text))[0] for name, text in printed.items()}
    places: dict[Hashable, list[_Statement]] = defaultdict(list)
    for target in (target for statements in targets.values() for target in statements):
        target.above.clear()  # the printer's own, which stay in the text
        for key in target.keys:
            places[key].append(target)
    opening: list[str] = []
    closing: list[str] = []
    for source in sources:
        statements, last = _statements(source)
        if source is sources[0] and statements and "" in (above := statements[0].above):
            end = len(above) - above[::-1].index("")
            opening, above[:end] = above[:end], []
        for statement in statements:
            if alike := next((places[key] for key in statement.keys if key in places), None):
                target = alike.pop(0) if alike[1:] else alike[0]
                target.above += statement.above
                target.beside += statement.beside
            elif statement.above or statement.beside:
                closing += ["", *statement.above, "  ".join(["# " + _code(statement), *statement.beside])]
        closing += ["", *last]
    texts = {name: _written(printed[name], statements) for name, statements in targets.items()}
    first = next(iter(texts))
    texts[first] = "\n".join([*opening, texts[first], *closing])
    return {name: format_text(Source(name, text)) for name, text in texts.items()}


def comments_in(source: Source) -> list[Position]:
    found = ((n, _INNER_COMMENT.finditer(line)) for n, line in enumerate(source.text.split("\n"), 1))
    return [
        Position(source, n, each.start() + 1, len(each[1])) for n, on_it in found for each in on_it if each[1]
    ]


def _statements(source: Source) -> tuple[list[_Statement], list[str]]:
    """And the comments after the last of them."""
    lines, text = Lines(source), source.text
    statements: list[_Statement] = []
    block: list[_Statement] = []
    waiting: list[str] = []
    end = 0
    for piece in split(text):
        breaks, end = text.count("\n", end, piece.start), piece.end
        waiting += [""] * bool(waiting and breaks > 1)
        if piece.kind == "comment":
            (statements[-1].beside if statements and not breaks else waiting).append(piece.text)
            continue
        inner = [comment.rstrip() for comment in _INNER_COMMENT.findall(piece.text) if comment]
        keys = _meanings(piece, lines)
        keys = [(block[0].keys[0], key) for key in keys] if block else keys
        statements.append(_Statement(piece, keys, waiting + inner))
        waiting = []
        if piece.opens or block:
            block.append(statements[-1])
        if piece.kind == "close":  # the blocks for one person are told apart by what they hold
            whole = tuple(each.keys[0] for each in block)
            block[0].keys.insert(0, whole)
            block[-1].keys.insert(0, (whole, "}"))
            block = []
    return statements, waiting


def _meanings(piece: Piece, lines: Lines) -> list[Hashable]:
    if piece.kind == "close":
        return ["}"]
    locate = lines.within(piece)
    built = StatementBuilder(locate).build(parse_tree(piece.text, locate))
    if not isinstance(built, Declared):
        return [built]
    # A staff table may add members to a group.
    return [(built.field, each.name if isinstance(each, NamedSet) else each) for each in built.values]


def _code(statement: _Statement) -> str:
    bare = _INNER_COMMENT.sub(lambda match: "" if match[1] else match[0], statement.piece.text)
    return " ".join(part.strip() for part in bare.split("\n"))


def _written(text: str, statements: list[_Statement]) -> str:
    """A line has room for one comment at its end, and the others go above it."""
    above: dict[int, list[str]] = defaultdict(list)
    beside: dict[int, str] = {}
    line = offset = 0
    for statement in statements:
        line, offset = line + text.count("\n", offset, statement.piece.start), statement.piece.start
        above[line] += statement.above
        for comment in statement.beside:
            above[line] += [beside[line]] if line in beside else []
            beside[line] = comment
    return "\n".join(
        "\n".join([*above[number], f"{code}  {beside.get(number, '')}"])
        for number, code in enumerate(text.split("\n"))
    )
