"""Seeded properties of reading, writing and laying out."""

import random
import re

import pytest

from rosterdsl.language.text.formatting import format_text
from rosterdsl.language.text.printer import print_problem
from rosterdsl.language.yaml.writer import print_yaml
from rosterdsl.loading.bundles.laying_out import bundle_files
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import Source
from tests.language.generator import Generator
from tests.language.helpers import EVERYTHING, regardless_of_order, run, write

TOKEN = re.compile(r'"[^"\n]*"|\w+|\s+|.')
ODD_TOKENS = [
    *'{}()[]",:;#\\-.*&!|>\n\t\0',
    "9" * 30,
    "0",
    "é",
    "25:61",
    "2027-02-31",
    "none",
    "to",
    "\ufeff",
]


@pytest.mark.parametrize("seed", range(50))
def test_printing_then_reading_changes_nothing(seed):
    problem = Generator(seed).problem()
    text = print_problem(problem)
    assert parse_problem(text) == problem
    assert parse_problem(print_yaml(problem)) == problem
    assert format_text(Source("printed", text)) == text


@pytest.mark.parametrize("seed", range(20))
def test_a_bundle_holds_the_same_rules(seed, tmp_path):
    problem = Generator(seed).problem()
    files = bundle_files(problem)
    write(tmp_path, files)
    read = parse_problem(files["bundle.yaml"], str(tmp_path / "bundle.yaml"))
    assert regardless_of_order(read) == regardless_of_order(problem)


def mutated(text, chance):
    tokens = TOKEN.findall(text)
    for _ in range(chance.randint(1, 3)):
        place, other = chance.randrange(len(tokens)), chance.choice(tokens)
        tokens[place] = chance.choice(["", other, other, tokens[place] * 2, chance.choice(ODD_TOKENS)])
    return "".join(tokens[: chance.randrange(len(tokens))] if chance.random() < 0.1 else tokens)


@pytest.fixture(scope="module")
def valid_files():
    """Attributes compile slowly with a past or a declared dominance, so those are kept away from them."""
    text = EVERYTHING.replace("dominance lower", "dominance equal").replace("2027-02-28", "2027-02-14")
    text = text.replace("for everyone {", "for Bo {")
    return {"ward.rules": text, "ward.yaml": print_yaml(parse_problem(text))}


@pytest.mark.parametrize("name", ["ward.rules", "ward.yaml"])
@pytest.mark.parametrize("seed", range(40))
def test_mutated_files_give_diagnostics_and_no_traceback(name, seed, valid_files, tmp_path):
    text = mutated(valid_files[name], random.Random(seed))
    result = run("check", write(tmp_path, {name: text}))
    assert result.exit_code == 0 or (result.exit_code == 2 and re.search(rf"{name}:\d+:\d+", result.stderr))


@pytest.mark.parametrize("seed", range(12))
def test_fmt_keeps_meaning_and_comments_and_is_idempotent(seed):
    chance = random.Random(seed)
    spacing = {" ": [" ", "   ", "\t"], "\n": ["\n", "\n\n\n", " # a\n", "\n  #b\n", ";\n"]}
    deeper = " " * 8
    breaks = {",": [",", " ,", ", # c\n" + deeper], "(": ["(", "( ", "(\n # d\n" + deeper]}
    body = re.sub(r'"[^"]*"|#.*|[ \n]', lambda m: chance.choice(spacing.get(m[0], [m[0]])), EVERYTHING)
    text = re.sub(r'"[^"]*"|#.*|[,(]', lambda m: chance.choice(breaks.get(m[0], [m[0]])), body)
    laid_out = format_text(Source("scrambled", text))
    assert parse_problem(laid_out) == parse_problem(EVERYTHING)
    assert re.findall("#.*", laid_out) == re.findall("#.*", text)
    assert format_text(Source("again", laid_out)) == laid_out
