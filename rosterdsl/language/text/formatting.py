"""Lays rule text out in the standard way. Only white space and `;` change."""

from __future__ import annotations

import re
from itertools import groupby, pairwise

from attrs import define
from lark import Token, Tree

from rosterdsl.language.text.grammar import parser
from rosterdsl.language.text.pieces import Piece, split
from rosterdsl.language.text.printer import CONTINUED, INDENT
from rosterdsl.language.text.reader import read_text
from rosterdsl.model.diagnostics import InputError, Position, Source, mistake

_TIGHT_BEFORE = {",", ":", ")", ".", ".."}
_TIGHT_AFTER = {"(", ".", ".."}
_WIDEST_ALIGNED = 70  # a comment after a longer line does not push its neighbours out


@define
class _Line:
    code: str = ""
    comment: str = ""


def format_text(source: Source) -> str:
    """The text need not be a whole problem, but it must parse."""
    reading = read_text(source)
    mistakes = [found for found in reading.mistakes if found.severity == "error"]
    if reading.partial and not mistakes:
        raise mistake(
            "too-large", "this file declares too many people or shifts", Position(source), "run `check`"
        )
    if mistakes:
        raise InputError(*mistakes)
    text, pieces = source.text, list(split(source.text))
    lines: list[_Line] = []
    indent, inline, after_head, end = "", False, False, 0
    for index, piece in enumerate(pieces):
        breaks = text.count("\n", end, piece.start)
        end = piece.end
        if piece.kind == "comment" and lines and not breaks:
            lines[-1].comment = piece.text
            continue
        if breaks > 1 and lines and not after_head and piece.kind != "close":
            lines.append(_Line())
        if piece.kind == "close":
            indent = ""
        written = _lines_of(piece, indent)
        if inline:
            lines[-1].code += " " + written[0].code.lstrip()
            inline = piece.kind != "close"
        else:
            lines += written
        after_head = piece.opens
        if piece.opens:
            indent, inline = INDENT, _is_one_line_block(text, pieces[index : index + 3])
    return "".join(line + "\n" for line in _with_comments_aligned(lines))


def _is_one_line_block(text: str, pieces: list[Piece]) -> bool:
    """A block of at most one rule stays on one line if it was written so."""
    close = next((piece for piece in pieces if piece.kind == "close"), None)
    return close is not None and "\n" not in text[pieces[0].start : close.end]


def _lines_of(piece: Piece, indent: str) -> list[_Line]:
    if piece.kind != "statement":
        return [_Line(indent + piece.text) if piece.kind == "close" else _Line(indent, piece.text)]
    tokens = parser().parse_interactive(piece.text, start="statement").exhaust_lexer()
    joined = _joined_offsets(piece.text)
    lines = [_Line(indent + tokens[0])]
    for before, token in pairwise(tokens):
        gap = piece.text[before.end_pos : token.start_pos]
        spelling = token if token.type == "TEXT" else " ".join(token.split())
        if "#" in gap or ("\n" in gap and token != "{"):
            trailing, *between, _ = (part.strip() for part in gap.split("\n"))
            lines[-1].comment = trailing
            lines += [_Line(indent + CONTINUED, comment) for comment in between if comment]
            lines.append(_Line(indent + CONTINUED + spelling))
        else:
            tight = token in _TIGHT_BEFORE or before in _TIGHT_AFTER or before.end_pos in joined
            lines[-1].code += spelling if tight else " " + spelling
    return lines


def _joined_offsets(statement: str) -> set[int | None]:
    """Ends of tokens that take no space after them for what they are part of: a `-` may be three things."""
    offsets: set[int | None] = set()
    for node in parser().parse(statement, start="statement").iter_subtrees():
        if node.data in ("clock_range", "times", "shifts"):
            named = [child for child in node.children if isinstance(child, Tree) and child.data == "name"]
            offsets.update(range(node.meta.start_pos + 1, (named or [node])[-1].meta.end_pos))
        elif node.data == "cover_times":
            offsets.update(at for m in re.finditer(r"(?<=\d)\s*/", statement) for at in m.span())
        elif node.data in ("unary", "value"):
            offsets.update(sign.end_pos for sign in node.children if isinstance(sign, Token) and sign == "-")
        elif node.data == "call" and not isinstance(function := node.children[0], Token):
            offsets.add(function.meta.end_pos)
    return offsets


def _with_comments_aligned(lines: list[_Line]) -> list[str]:
    written = []
    for trailing, group in groupby(lines, key=lambda line: bool(line.comment and line.code.strip())):
        neighbours = list(group)
        width = max((len(line.code) for line in neighbours if len(line.code) <= _WIDEST_ALIGNED), default=0)
        written += [
            (f"{line.code:{width}}  " if trailing else line.code) + line.comment for line in neighbours
        ]
    return written
