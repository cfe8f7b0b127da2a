"""Parses one statement or expression, and words Lark's errors for the author."""

from __future__ import annotations

import functools
import re

from lark import ParseTree, Tree, UnexpectedInput

from rosterdsl.language.literals import shortened
from rosterdsl.language.text.grammar import parser
from rosterdsl.language.text.pieces import Locate
from rosterdsl.language.text.trails import END, Trail, follow, spellings
from rosterdsl.model import phrases
from rosterdsl.model.diagnostics import Diagnostic, InputError, mistake
from rosterdsl.model.limits import MAX_EXPRESSION_DEPTH, MAX_STATEMENT_CHARACTERS

_DESCRIPTIONS = {
    "WORD": "a name",
    "TEXT": "text in quotes",
    "DATE": "a date such as 2027-02-01",
    "WEEKDAY": "a weekday such as `Mon`",
    "INTEGER": "a number",
    "DURATION": "a length of time such as `7h30m`",
    "CLOCK": "a time such as 06:30",
    "COMPARATOR": "a comparison",
    END: "the end of the statement",
}
_OPERATORS = {"PLUS", "MINUS", "STAR", "SLASH", "PERCENT", "COMPARATOR", "AND", "OR", "IF"}
_BOUNDS = "a bound is `at least N`, `at most N`, `exactly N` or `N to M`"
_STATEMENTS = "a statement starts with a word such as `shift`, `staff`, `cover`, `for`, `run of` or `forbid`"
_FOUND = re.compile(r'"(?:[^"\\\n]|\\.)*"|\w[\w:.-]*\w|\.\.|\S')
_MOST_CHOICES = 12
_RARE_KEYWORDS = ("each", "from", "last", "none", "skills", "weekends")  # more likely meant as names


def parse_tree(text: str, locate: Locate, start: str = "statement") -> ParseTree:
    if len(text) > MAX_STATEMENT_CHARACTERS:
        message = f"this statement is longer than the limit of {MAX_STATEMENT_CHARACTERS:,} characters"
        raise mistake("too-large", message, locate(0, 1), "split it up")
    try:
        tree = _parsed(text, start)
    except UnexpectedInput:
        raise InputError(_explain(text, locate, follow(text, start))) from None
    if len(text) > MAX_EXPRESSION_DEPTH and _is_too_deep(tree):
        message = f"this is nested more than {MAX_EXPRESSION_DEPTH} levels deep"
        raise mistake(
            "too-deep", message, locate(0, len(text)), "split it up, using named sets or attributes"
        )
    return tree


@functools.lru_cache(maxsize=512)
def _parsed(text: str, start: str) -> ParseTree:
    """Between two keystrokes in an editor, all statements but one stay the same."""
    return parser().parse(text, start=start)


def _is_too_deep(tree: ParseTree) -> bool:
    level = [tree]
    for _ in range(MAX_EXPRESSION_DEPTH):
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    return bool(level)


def _explain(text: str, locate: Locate, trail: Trail) -> Diagnostic:
    expected, start = trail.expected(), trail.stop
    match = _FOUND.match(text, start)
    found = match[0] if match else ""
    at = locate(start, start + len(found))
    if found == '"':
        return Diagnostic("syntax", "this quote is never closed", at, 'add `"` before the end of the line')
    shown = shortened(found if found.isprintable() else ascii(found)[1:-1])
    if "ROSTER" in expected:
        return Diagnostic("syntax", f"no statement starts with `{shown}`", at, _STATEMENTS)
    message = f"unexpected `{shown}`" if found else "this statement is not finished"
    advice = _advice(text[max(0, start - 80) : start], found, expected)
    return Diagnostic("syntax", message, at, "; ".join(filter(None, [_choices(expected), advice])))


def _choices(expected: frozenset[str]) -> str:
    """What could have come next, leaving out the ways in which any expression may go on."""
    if "STAR" in expected:
        expected = expected - _OPERATORS - {"DOT", "LPAR", "IS", "ON"}
    if "TRUE" in expected:
        expected = expected - {"TRUE", "FALSE", "NOT", "MINUS", "LPAR", "WORD", "TEXT", "CLOCK"}
    if "WORD" in expected:
        expected = expected - {"TEXT"}
    choices = sorted({f"`{word}`" for each in expected - set(_DESCRIPTIONS) for word in spellings(each)})
    choices += [description for terminal, description in _DESCRIPTIONS.items() if terminal in expected]
    *others, last = choices[-_MOST_CHOICES:] or ["something else"]
    return f"expected {', '.join(others)} or {last}" if others else f"expected {last}"


def _advice(before: str, found: str, expected: frozenset[str]) -> str | None:
    previous = (before.split() or [""])[-1].rstrip(",:")
    if ("TO" in expected and ":" in before and "COLON" not in expected) or expected & {"EXACTLY", "LEAST"}:
        return _BOUNDS
    if previous in _RARE_KEYWORDS and "WORD" not in expected and "TRUE" not in expected:
        return f'if `{previous}` is a name, quote it: "{previous}"'
    if found in phrases.RESERVED_WORDS and "WORD" in expected:
        return f'if `{found}` is a name, quote it: "{found}"'
    return None
