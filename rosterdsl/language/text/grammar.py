"""The Lark parser for grammars/rules.lark. Building it would be half of a `check`, so it is cached."""

from __future__ import annotations

import functools
import io
import pickle
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, cast

import lark
from lark.lexer import PatternRE, PatternStr, TerminalDef
from lark.parsers import lalr_analysis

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
        return cast(lark.Lark, pickle.loads(kept))
    built, saved, pickled = build_parser(), io.BytesIO(), io.BytesIO()
    built.save(saved, exclude_options=("edit_terminals",))
    # What Lark loads is without its working for the grammar, and unpickling it is quicker than loading again.
    with suppress(pickle.PicklingError, TypeError, AttributeError):
        _Pickler(pickled).dump(lark.Lark.load(io.BytesIO(saved.getvalue())))
        cache.keep("grammar", pickled.getvalue(), recipe)
    return built


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Lark holds the module `re`, and tells its two actions apart by identity."""
        if isinstance(value, ModuleType):
            return import_module, (value.__name__,)
        if isinstance(value, lalr_analysis.Action):
            return getattr, (lalr_analysis, value.name)
        return NotImplemented
