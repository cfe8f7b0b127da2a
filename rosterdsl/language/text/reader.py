"""Reads a file of rule text statement by statement, going on after each mistake."""

from __future__ import annotations

import re
from itertools import islice
from operator import attrgetter
from typing import Any

from attrs import evolve
from lark import ParseTree

from rosterdsl.files.text import record_warning
from rosterdsl.language.draft import Declared, Include, Reading
from rosterdsl.language.text.build_statements import AttributeHead, Setting, StatementBuilder, by_word
from rosterdsl.language.text.pieces import Lines, Piece, split
from rosterdsl.language.text.slips.clocks import twelve_hour_clock
from rosterdsl.language.text.syntax import parse_tree
from rosterdsl.model.diagnostics import Diagnostic, InputError, Source, mistake
from rosterdsl.model.limits import MAX_PEOPLE, MAX_REPORTED_MISTAKES, MAX_SHIFTS, MAX_STATEMENTS
from rosterdsl.model.problem import Attribute, Block, Contract
from rosterdsl.model.rules import Clause

_HEAD = re.compile(r"(?:contract|for|attribute)\b")
_USES_NAMES_ONLY = re.compile(r"(?:cover|apart|together|spread|for|history|double|code|substitute)\b")
_NAME = re.compile(r'"([^"\n]*)"|([^\s,:;={}()"]+)')
_RULE_NAME = re.compile(r'\bas\s*("[^"]*"|\w+)')
_MOST_REMEMBERED = 2000  # statements whose names guide a repair
_MOST_REPAIRED = 25  # a file with more mistakes than this is hardly rule text


def read_text(source: Source) -> Reading:
    return _TextReader(source).read()


class _TextReader:
    def __init__(self, source: Source) -> None:
        self._lines = Lines(source)
        pieces = (piece for piece in split(source.text) if piece.kind != "comment")
        self._pieces = list(islice(pieces, MAX_STATEMENTS + 1))[::-1]  # last first, to pop the next
        self._room = {"staff": MAX_PEOPLE, "shifts": MAX_SHIFTS}
        self._reading = Reading()
        self._warnings: list[Diagnostic] = []
        self._sound: list[ParseTree] = []
        self._broken: list[tuple[int, Piece]] = []  # each with the place of its mistake in the reading

    def read(self) -> Reading:
        if len(self._pieces) > MAX_STATEMENTS:
            message = f"this file has more statements than the limit of {MAX_STATEMENTS:,}"
            raise mistake("too-large", message, self._lines.of(self._pieces[0]), "split the problem")
        while self._pieces and self._is_worth_going_on():
            piece = self._pieces.pop()
            if piece.kind == "close":
                self._complain(piece, "this `}` closes nothing", "remove it, or add the missing `{`", "")
                continue
            statement = self._build(piece)
            if statement is None and not _USES_NAMES_ONLY.match(piece.text):
                self._lose(piece.text)
            if piece.opens or (statement is None and _HEAD.match(piece.text) and self._closes_next()):
                self._read_block(piece, statement)
            elif statement is not None:
                self._place_outside(piece, statement)
        self._reading.partial = bool(self._pieces)
        if self._broken:
            self._offer_repairs()
        # Recorded warnings are shown if the problem loads, and those among the mistakes if it does not.
        for warning in self._warnings:
            record_warning(warning)
        self._reading.mistakes += self._warnings
        return self._reading

    def _offer_repairs(self) -> None:
        """This comes last, since what a slip was meant to be depends on the names in the whole file."""
        from rosterdsl.language.text.mentions import mentions
        from rosterdsl.language.text.slips.search import repairs

        named = sorted((each for tree in self._sound for each in mentions(tree)), key=attrgetter("declares"))
        known = {mention.symbol: mention.declares for mention in named}
        mistakes = self._reading.mistakes
        for place, piece in self._broken[:_MOST_REPAIRED]:
            if found := repairs(piece.text, known):
                fixes = tuple(self._lines.fix(piece, repair.text) for repair in found)
                hint = "; ".join(dict.fromkeys(found[0].advice))
                mistakes[place] = evolve(mistakes[place], help=hint, fixes=fixes)
                if not _USES_NAMES_ONLY.match(piece.text):
                    self._lose(found[0].text)
                self._lose(" ".join(_RULE_NAME.findall(found[0].text)))

    def _is_worth_going_on(self) -> bool:
        """Too many people or shifts will be refused whatever follows."""
        return len(self._reading.mistakes) < MAX_REPORTED_MISTAKES and min(self._room.values()) >= 0

    def _build(self, piece: Piece) -> Any:
        """None if the statement has a mistake."""
        locate = self._lines.within(piece)
        try:
            tree = parse_tree(piece.text, locate)
            statement = StatementBuilder(locate).build(tree)
        except InputError as error:
            self._broken.append((len(self._reading.mistakes), piece))
            self._reading.mistakes += error.diagnostics
            self._lose(" ".join(_RULE_NAME.findall(piece.text)))
            return None
        if len(self._sound) < _MOST_REMEMBERED:
            self._sound.append(tree)
        if warning := twelve_hour_clock(piece, self._lines):
            self._warnings.append(warning)
        return statement

    def _lose(self, text: str) -> None:
        for in_quotes, bare in _NAME.findall(text):
            self._reading.lost.update([in_quotes or bare, *re.findall(r"\w+", bare)])

    def _complain(self, piece: Piece, message: str, hint: str, mended: str | None = None) -> None:
        fixes = () if mended is None else (self._lines.fix(piece, mended),)
        self._reading.mistakes.append(Diagnostic("syntax", message, self._lines.of(piece), hint, fixes=fixes))

    def _closes_next(self) -> bool:
        """Whether the next brace is a `}`."""
        braces = (piece for piece in reversed(self._pieces) if piece.opens or piece.kind == "close")
        return next((piece.kind == "close" for piece in braces), False)

    def _place_outside(self, piece: Piece, statement: Any) -> None:
        if isinstance(statement, Declared | Include):
            self._reading.statements.append(statement)
            if isinstance(statement, Declared) and statement.field in self._room:
                self._room[statement.field] -= len(statement.values)
        elif isinstance(statement, Setting):
            self._complain(piece, f"`{statement.word}` is part of an attribute", "put it inside `attribute`")
        else:
            hint = "put it inside `for everyone { ... }`, another `for` or a `contract`"
            mended = f"for everyone {{ {piece.text} }}"
            self._complain(piece, "this rule does not say whom it is for", hint, mended)
            self._add_block(None, [statement])

    def _read_block(self, opening: Piece, head: Any) -> None:
        closed = self._closes_next()
        if not closed and head is not None:
            self._complain(opening, "this block is never closed", "add `}` after its last line")
        mistakes_before = len(self._reading.mistakes)
        body = []
        while self._pieces and not self._pieces[-1].opens:
            piece = self._pieces.pop()
            if piece.kind == "close" or not self._is_worth_going_on():
                break
            statement = self._build(piece)
            if isinstance(statement, Declared | Include):
                self._reading.statements.append(statement)
                if closed and head is not None:
                    self._complain(piece, "this cannot stand inside a block", "move it after the `}`")
            elif statement is None:
                self._lose("" if closed else piece.text)
            elif head is None or isinstance(head, AttributeHead) == isinstance(statement, Setting):
                body.append(statement)
            elif isinstance(statement, Setting):
                self._place_outside(piece, statement)
            else:
                self._complain(piece, "a rule cannot stand inside an attribute", "move it to a `for` block")
        if not isinstance(head, AttributeHead):
            self._add_block(head, [clause for clause in body if not isinstance(clause, Setting)])
        elif len(self._reading.mistakes) > mistakes_before:
            self._reading.lost.add(head.name)
        else:
            self._add_attribute(head, body)

    def _add_block(self, head: Contract | Block | None, clauses: list[Clause]) -> None:
        """Rules whose head is missing go to nobody, so that they are still checked."""
        block = evolve(head or Block((), ()), clauses=tuple(clauses))
        field = "contracts" if isinstance(block, Contract) else "blocks"
        self._reading.statements.append(Declared(field, (block,), at=block.at))

    def _add_attribute(self, head: AttributeHead, body: list[Setting]) -> None:
        try:
            parts = by_word(body)
            if "initialise" not in parts:
                message = f"the attribute `{head.name}` has no first value"
                raise mistake("syntax", message, head.at, "add a line such as `initialise 0`")
        except InputError as error:
            self._reading.mistakes += error.diagnostics
            self._reading.lost.add(head.name)
        else:
            attribute = Attribute(head.entity, head.name, **parts, at=head.at)
            self._reading.statements.append(Declared("attributes", (attribute,), at=head.at))
