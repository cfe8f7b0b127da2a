"""The statements of a rule file, changed one at a time so that all else and every comment stays."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from lark import ParseTree

from rosterdsl.language.draft import Declared
from rosterdsl.language.text.build_statements import StatementBuilder
from rosterdsl.language.text.mentions import Kinds, Mention, family, mentions
from rosterdsl.language.text.pieces import Lines, Piece, split
from rosterdsl.language.text.syntax import parse_tree
from rosterdsl.model.diagnostics import InputError, Source
from rosterdsl.model.problem import Block, Contract
from rosterdsl.workbench.store.rewriting import Rewrite

OFF = "# off: "  # before a rule that is switched off


class Statement(NamedTuple):
    """`who` is given inside a block. A block's head goes on to its `end`."""

    path: Path
    piece: Piece
    tree: ParseTree
    node: Any
    who: tuple[str, ...]
    is_on: bool
    end: int

    @property
    def key(self) -> str:
        return f"{self.piece.start} {self.path.name}"


def statements_in(rewrite: Rewrite, path: Path) -> list[Statement]:
    text = rewrite.text(path)
    lines, found, head = Lines(Source(str(path), text)), list[Statement](), None
    for piece in split(text):
        if piece.kind == "close" and head is not None:
            found[head], head = found[head]._replace(end=piece.end), None
        is_on = not (piece.kind == "comment" and piece.text.startswith(OFF))
        if not is_on:
            inner = next(split(piece.text.removeprefix(OFF)), piece)
            piece = inner._replace(start=piece.start + len(OFF) + inner.start)
        with suppress(InputError):
            if piece.kind == "statement":
                tree, holder = (
                    parse_tree(piece.text, lines.within(piece)),
                    head is not None and found[head].node,
                )
                who = (
                    holder.people
                    if isinstance(holder, Block)
                    else (holder.name,)
                    if isinstance(holder, Contract)
                    else ()
                )
                node = StatementBuilder(lines.within(piece)).build(tree)
                node = node.values[0] if isinstance(node, Declared) and node.field == "team_rules" else node
                found.append(
                    Statement(
                        path,
                        piece,
                        tree,
                        node,
                        who,
                        is_on,
                        piece.end,
                    )
                )
                head = len(found) - 1 if piece.opens and is_on else head
    return found


def backwards(rewrite: Rewrite) -> Iterator[Statement]:
    """Those that are on, last first, so that changing one leaves the others in their places."""
    for path in rewrite.rule_files:
        yield from (one for one in reversed(statements_in(rewrite, path)) if one.is_on)


def replace(rewrite: Rewrite, one: Statement, text: str) -> None:
    start = one.piece.start - len(OFF) * (not one.is_on and not text)
    comments = (
        piece.text
        for piece in split(rewrite.text(one.path)[one.piece.start : one.end])
        if piece.kind == "comment"
    )
    rewrite.splice(
        one.path, start, one.end, "".join(f"{comment}\n" for comment in comments) * one.is_on + text
    )


def switch(rewrite: Rewrite, one: Statement, is_on: bool) -> None:
    """A comment takes the rest of its line, so a rule that shares one is given its own."""
    start, text = one.piece.start, rewrite.text(one.path)
    if is_on and not one.is_on:
        rewrite.splice(one.path, start - len(OFF), one.end, one.piece.text)
    elif one.is_on and not is_on:
        before, after = text[:start].rpartition("\n")[2].strip(), text[one.end :].partition("\n")[0].strip()
        line = OFF + re.sub(r"\s*(?:#[^\n\"]*)?\n\s*", " ", one.piece.text)
        rewrite.splice(
            one.path, start, one.end, "\n  " * bool(before) + line + "\n" * (after[:1] not in ("", "#"))
        )


def naming(rewrite: Rewrite, kinds: Kinds, name: str) -> Iterator[tuple[Statement, Mention]]:
    """Each statement that names something, with the last place where it does."""
    for one in backwards(rewrite):
        if found := [
            each for each in mentions(one.tree) if each.symbol == (family(kinds), name) and not each.declares
        ]:
            yield one, found[-1]


def unlist(rewrite: Rewrite, one: Statement, mention: Mention) -> None:
    """Takes a name out of its list. If there is no other in it, the statement or the whole block goes."""
    text, start = one.piece.text, one.piece.start
    if comma := re.compile(r"\s*,\s*").match(text, mention.end):
        rewrite.splice(one.path, start + mention.start, start + comma.end(), "")
    elif comma := re.search(r"\s*,\s*\Z", text[: mention.start]):
        rewrite.splice(one.path, start + comma.start(), start + mention.end, "")
    elif one.tree.data == "group":
        rewrite.splice(one.path, start + mention.start, start + mention.end, "none")
    else:
        replace(rewrite, one, "")
