"""The TextMate grammar is in step with the Lark one, and colours what the parser reads."""

import json
import re

from rosterdsl.editor.outline import statements
from rosterdsl.editor.textmate import textmate_grammar
from rosterdsl.language.text.trails import follow
from tests.language.helpers import EVERYTHING, ROOT

FILE = "grammars/rosterdsl.tmLanguage.json"
SHIPPED = (ROOT / FILE).read_text(encoding="utf-8")
SCOPES = {
    "TEXT": "string",
    "WEEKDAY|TRUE|FALSE": "constant.language",
    "DATE|CLOCK|DURATION|INTEGER": "constant.num",
}


def test_it_is_up_to_date():
    assert textmate_grammar() == SHIPPED, f"run: python -m rosterdsl.editor.textmate > {FILE}"


def test_each_token_of_the_parser_is_coloured_whole_and_as_what_it_is():
    patterns = json.loads(SHIPPED)["patterns"]
    scanner = re.compile("|".join(f"({pattern['match']})" for pattern in patterns))
    for statement in statements(EVERYTHING):
        tokens, coloured = follow(statement.piece.text).tokens, list(scanner.finditer(statement.piece.text))
        assert [match[0].strip() for match in coloured] == tokens
        for token, match in zip(tokens, coloured, strict=True):
            scope = next(
                (scope for types, scope in SCOPES.items() if token.type in types.split("|")), "keyword"
            )
            if token.type != "WORD" or not token.islower():  # a name may be spelt as a keyword is
                assert patterns[match.lastindex - 1]["name"].startswith(
                    "variable" if token.type == "WORD" else scope
                )
