"""How far the parser gets in a statement, and what could have come at each step of the way."""

from __future__ import annotations

import functools
import re
from typing import Any, NamedTuple

from lark import Token, UnexpectedInput
from lark.lexer import PatternStr
from lark.parsers.lalr_analysis import Shift

from rosterdsl.language.text.grammar import parser

END = "$END"

Stack = tuple[int, ...]  # the parser's states

_DECORATION = re.compile(r"\(\?[=!].*|\(\?:|\)|\\b")
_WORDS = re.compile(r"[A-Za-z][A-Za-z_ |]*")


class Trail(NamedTuple):
    """The tokens that fit, the parser's stack before each and after the last, and where the rest begins."""

    tokens: list[Token]
    stacks: list[Stack]
    stop: int

    def expected(self, step: int = -1) -> frozenset[str]:
        return frozenset(moves(self.stacks[step]))


@functools.lru_cache(maxsize=512)
def follow(text: str, start: str = "statement") -> Trail:
    parsing = parser().parse_interactive(text, start=start)
    state = parsing.parser_state
    state.parse_conf.callbacks = {}  # no tree is needed; the configuration is this parse's own
    tokens: list[Token] = []
    stacks = [tuple(state.state_stack)]
    try:
        for token in parsing.lexer_thread.lex(state):  # type: ignore[no-untyped-call]
            parsing.feed_token(token)
            tokens.append(token)
            stacks.append(tuple(state.state_stack))
    except UnexpectedInput as error:
        return Trail(tokens, stacks, error.pos_in_stream or 0)
    return Trail(tokens, stacks, len(text))


@functools.lru_cache(maxsize=4096)
def moves(stack: Stack) -> dict[str, Stack]:
    """Each terminal that can come next, with the stack after it.

    Lark's `accepts` says the same, but only once the parser has stumbled, and ten times as slowly.
    """
    options = (terminal for terminal in _table().states[stack[-1]] if terminal.isupper())
    return {terminal: after for terminal in sorted(options) if (after := _fed(stack, terminal))}


@functools.cache
def _table() -> Any:
    return parser().parse_interactive("", start="statement").parser_state.parse_conf.parse_table


def _fed(stack: Stack, terminal: str) -> Stack | None:
    states = _table().states
    while step := states[stack[-1]].get(terminal):
        action, argument = step
        if action is Shift:
            return (*stack, argument)
        stack = stack[: len(stack) - len(argument.expansion)]
        stack = (*stack, states[stack[-1]][argument.origin.name][1])
        if terminal == END and stack[-1] in _table().end_states.values():
            return stack
    return None


@functools.cache
def spellings(terminal: str) -> tuple[str, ...]:
    """The ways to write a keyword or a sign; none for a name, a figure or the end."""
    if terminal == END:
        return ()
    pattern = parser().get_terminal(terminal).pattern
    if isinstance(pattern, PatternStr):
        return (pattern.value,)
    plain = _DECORATION.sub("", pattern.value).replace(r"\s+", " ")
    return tuple(plain.split("|")) if _WORDS.fullmatch(plain) else ()


def words_among(terminals: frozenset[str]) -> list[str]:
    return sorted({word for terminal in terminals for word in spellings(terminal) if word[0].isalpha()})


@functools.cache
def keywords() -> list[str]:
    return words_among(frozenset(terminal.name for terminal in parser().terminals))
