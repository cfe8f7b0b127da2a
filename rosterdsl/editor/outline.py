"""The statements of a rule file that may be half typed, and where names stand in them."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

from lark import ParseTree

from rosterdsl.language.text.build_statements import StatementBuilder
from rosterdsl.language.text.mentions import Mention, entity_of, mentions
from rosterdsl.language.text.pieces import Lines, Piece, split
from rosterdsl.language.text.syntax import parse_tree
from rosterdsl.model.diagnostics import NOWHERE, InputError, Source


class Statement(NamedTuple):
    """`head` is that of the block round it."""

    piece: Piece
    head: Piece | None

    @property
    def owner(self) -> str | None:
        """The entity of the attribute that it is part of."""
        tree = self.head and tree_of(self.head.text)
        return entity_of(tree) if tree else None

    @property
    def mentions(self) -> list[Mention]:
        """With offsets in the file."""
        tree, start = tree_of(self.piece.text), self.piece.start
        found = mentions(tree, self.owner) if tree else []
        return [each._replace(start=start + each.start, end=start + each.end) for each in found]

    def mention_at(self, offset: int) -> Mention | None:
        return next((each for each in self.mentions if each.start <= offset <= each.end), None)


def statements(text: str) -> Iterator[Statement]:
    head = None
    for piece in split(text):
        if piece.kind == "close" or piece.opens:
            head = None
        if piece.kind == "statement":
            yield Statement(piece, head)
        head = piece if piece.opens else head


def statement_at(text: str, offset: int) -> Statement | None:
    return next((each for each in statements(text) if each.piece.start <= offset <= each.piece.end), None)


def mentions_in(source: Source) -> list[Mention]:
    return [mention for statement in statements(source.text) for mention in statement.mentions]


@functools.lru_cache(maxsize=8192)
def tree_of(statement: str) -> ParseTree | None:
    try:
        return parse_tree(statement, lambda start, end: NOWHERE)
    except InputError:
        return None


def built(piece: Piece, source: Source) -> Any:
    """What the reader makes of it; None if it has a mistake."""
    tree = tree_of(piece.text)
    try:
        return tree and StatementBuilder(Lines(source).within(piece)).build(tree)
    except InputError:
        return None
