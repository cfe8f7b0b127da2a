"""The TextMate grammar, made from the Lark one. `python -m rosterdsl.editor.textmate` prints it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable

from rosterdsl.language.text.grammar import parser
from rosterdsl.language.text.trails import follow, keywords, spellings, words_among

_FIGURES = ("DATE", "CLOCK", "DURATION", "INTEGER")  # as the lexer tries them
_CONSTANTS = ("WEEKDAY", "TRUE", "FALSE")


def textmate_grammar() -> str:
    terminals = [terminal.name for terminal in parser().terminals]
    signs = {sign for terminal in terminals for sign in spellings(terminal) if not sign[0].isalpha()}
    signs |= set("};")  # these end a statement, and the parser never sees them
    operators = [_pattern("COMPARATOR"), *map(re.escape, sorted(signs, key=lambda sign: (-len(sign), sign)))]
    constants = words_among(frozenset(_CONSTANTS))
    openers = words_among(follow("").expected())
    scopes = {
        "comment.line.number-sign": "#.*",
        "string.quoted.double": _pattern("TEXT"),
        "constant.numeric": "|".join(map(_pattern, _FIGURES)),
        "constant.language": _whole(constants),
        "keyword.control": r"(?:^|(?<=[{;]))\s*" + _whole(openers),
        "keyword.other": _whole(word for word in keywords() if word not in constants),
        "variable.other": _pattern("WORD"),
        "keyword.operator": "|".join(operators),
    }
    grammar = {
        "name": "rosterdsl",
        "scopeName": "source.rosterdsl",
        "fileTypes": ["rules"],
        "patterns": [{"name": f"{scope}.rosterdsl", "match": match} for scope, match in scopes.items()],
    }
    return json.dumps(grammar, indent=2) + "\n"


def _pattern(terminal: str) -> str:
    """A `[` in a class must be escaped for Oniguruma, as it is in the Lark grammar."""
    return str(parser().get_terminal(terminal).pattern.value)


def _whole(words: Iterable[str]) -> str:
    longest_first = sorted(words, key=lambda word: (-len(word), word))
    return r"\b(?:{})\b".format("|".join(word.replace(" ", r"\s+") for word in longest_first))


if __name__ == "__main__":
    print(textmate_grammar(), end="")
