"""The Lark parser for grammars/rules.lark. Building it would be half of a `check`, so it is cached."""

from __future__ import annotations

import functools
import io
from pathlib import Path

import lark
from lark.lexer import PatternRE, PatternStr, TerminalDef

from rosterdsl.files import cache

_PACKAGE = Path(__file__).resolve().parents[2]
_KEYWORD_PRIORITY = 2


def grammar_text() -> str:
    """A wheel holds the grammar inside the package, a checkout beside it."""
    installed = _PACKAGE / "grammars" / "rules.lark"
    path = installed if installed.exists() else _PACKAGE.parent / "grammars" / "rules.lark"
    return path.read_text(encoding="utf-8")


def build_parser(debug: bool = False) -> lark.Lark:
    """With `debug`, Lark logs each conflict that it had to settle."""
    return lark.Lark(
        grammar_text(),
        parser="lalr",
        lexer="contextual",
        start=["statement", "expression"],
        propagate_positions=True,
        edit_terminals=_as_whole_word,
        debug=debug,
    )


def _as_whole_word(terminal: TerminalDef) -> None:
    """Left alone, Lark would read `format` as `for mat` wherever no name may stand."""
    if isinstance(terminal.pattern, PatternStr) and terminal.pattern.value.isidentifier():
        terminal.pattern = PatternRE(terminal.pattern.value + r"\b")
        terminal.priority = _KEYWORD_PRIORITY


@functools.cache
def parser() -> lark.Lark:
    recipe = f"{grammar_text()}{lark.__version__}".encode() + Path(__file__).read_bytes()
    if kept := cache.recall("grammar", recipe):
        return lark.Lark.load(io.BytesIO(kept))
    built, saved = build_parser(), io.BytesIO()
    built.save(saved, exclude_options=("edit_terminals",))
    cache.keep("grammar", saved.getvalue(), recipe)
    return built
