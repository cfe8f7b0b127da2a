"""Which problem a file belongs to, completion and hovers."""

import random
import re
from typing import get_args

import pytest
from attrs import frozen

from rosterdsl.editor.completion import KEYWORD, completions
from rosterdsl.editor.hover import hover
from rosterdsl.editor.outline import built, mentions_in, statements
from rosterdsl.editor.projects import project_of
from rosterdsl.editor.symbols import definitions
from rosterdsl.language.draft import Declared
from rosterdsl.language.text.sentences import sentences
from rosterdsl.language.text.templates import TEMPLATES
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Source
from rosterdsl.model.selectors import DayKind
from tests.editor.support import BUNDLE, RULES, at_cursor
from tests.language.helpers import EVERYTHING, HEAD, ROOT, write

COOKBOOK = (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8")
RECIPES = Source("recipes", EVERYTHING + "".join(re.findall(r"```rules.*\n([^`]*)", COOKBOOK)))


@pytest.mark.parametrize(
    ("files", "roots"),
    [
        (
            {"a/x.rules": "", "a/top.rules": 'use "mid.rules"', "a/mid.rules": 'use "x.rules"'},
            ["a/top.rules"],
        ),
        ({"a/x.rules": 'use "y.rules"', "a/y.rules": 'use "x.rules"'}, ["a/x.rules"]),
        ({"a/x.rules": "", "bundle.yaml": "format: 1\nfiles: [a/x.rules]"}, ["bundle.yaml"]),
        (
            {"x.rules": "", **{f"{m}/bundle.yaml": "format: 1\nfiles: [../x.rules]" for m in "12"}},
            ["2/bundle.yaml"],
        ),
        ({"x.rules": "for Ana { }", "bundle.yaml": "format: 1"}, ["bundle.yaml", "x.rules"]),
        ({"x.rules": HEAD, "bundle.yaml": "format: 1"}, ["x.rules"]),
    ],
)
def test_the_problem_that_a_file_belongs_to(files, roots, tmp_path):
    folder = tmp_path / "top" / "ward"
    assert project_of(write(folder, files), {}).roots == tuple(folder / root for root in roots)


def offered(folder, text):
    project, source, offset = at_cursor(folder, text)
    found = completions(project, source.text, offset)[2]
    return [{each.text for each in found if (each.kind == KEYWORD) == words} for words in (False, True)]


PEOPLE = {"Ana", "Bo", '"Zoë Li"', "Old", "Full", "Lead", "everyone"}


@pytest.mark.parametrize(
    ("text", "names", "some_words", "no_words"),
    [
        ("‸", set(), {"shift", "cover", "for", "spread of"}, {"forbid", "initialise"}),
        ("for Ana {\n  ru‸", set(), {"run of", "forbid"}, {"cover", "initialise"}),
        ("attribute day.x { ‸ }", set(), {"initialise", "dominance lower"}, {"forbid"}),
        ("for ‸", PEOPLE, set(), {"work"}),
        ("cover Early by Lead,\n    A‸", PEOPLE, set(), {"on"}),
        ('for "Z‸"', {'"' + name.strip('"') + '"' for name in PEOPLE}, set(), set()),
        ("for Ana { forbid (not Ni‸", {"Early", "Night", "Duties"}, {"work", "off"}, {"Mon"}),
        ("cover Early/‸", {"Lead"}, set(), {"work"}),
        ("double Early + ‸", {"Early", "Night"}, set(), {"work"}),
        ("cover Early on ‸: at least 1", {"Feast"}, {"Mon", "Sun"}, {"work"}),
        ("cover Early: ‸", {"person"}, {"at least", "at most", "exactly"}, {"true"}),
        ("cover Early: at least 1 ‸", set(), {"cost", "as"}, {"if", "or"}),
        ("for Ana { hours: at most person.‸", {"target"}, set(), set()),
        ("for Ana { except ‸", {'"stretch"', '"Night"'}, set(), set()),
        ("for Ana { count of ‸", {"Early", "Night", "Duties"}, {"runs of", "rests under"}, {"posts"}),
        ("for Ana { count of rests ‸", set(), {"under", "over"}, set()),
        ("for Ana { count of breaches of ‸", {'"stretch"', '"Night"'}, set(), set()),
        ("for Ana { kinds of ‸", {"Early", "Night", "Duties"}, {"posts"}, set()),
        ("staff Di: ‸", {"Full"}, {"skills"}, set()),
        ("staff ‸", set(), {"from"}, set()),
        ("for Ana { forbid # ‸", set(), set(), {"work"}),
        ("cover Early Early ‸", set(), set(), {"on"}),
    ],
)
def test_what_fits_is_offered(text, names, some_words, no_words, tmp_path):
    found, words = offered(tmp_path, text)
    assert found == names
    assert some_words <= words and no_words.isdisjoint(words)


def test_attributes_are_offered_by_entity(tmp_path):
    assert {"load", "minutes"} <= offered(tmp_path, "attribute day.x { initialise shift.‸")[0]
    names, _ = offered(tmp_path, "attribute day.x { initialise ‸")
    assert {"tired", "weekday", "shift"} <= names and "load" not in names


def test_every_name_in_the_recipes_is_of_a_known_kind():
    assert [mention.name for mention in mentions_in(RECIPES) if not mention.kinds] == []


def test_every_rule_in_the_recipes_has_a_sentence():
    nodes = [built(statement.piece, RECIPES) for statement in statements(RECIPES.text)]
    nodes = [each for node in nodes for each in (node.values if isinstance(node, Declared) else [node])]
    said = [sentences(node) for node in nodes if isinstance(node, ru.Clause | ru.TeamRule)]
    assert len(said) > 50
    assert [text for text in said if re.search(r"This says|^“|[{}\[\]]|None|  |,[,.]", text)] == []


def test_every_kind_of_measure_and_rule_has_a_template():
    kinds = (*get_args(ms.Measure), *get_args(ru.Clause), *get_args(ru.TeamRule))
    assert {kind.__name__ for kind in kinds} <= set(TEMPLATES)


def test_a_form_with_no_template_is_quoted(monkeypatch):
    @frozen
    class Count(ms.Count):
        doubled: bool = False

    monkeypatch.setattr("rosterdsl.language.text.sentences.phrase", lambda node: "as written")
    off, bound = DayKind("off"), ms.Bound(1, None)
    assert sentences(ru.Limit(Count(off), bound)).startswith("The number of days off")
    assert sentences(ru.Limit(Count(off, doubled=True), bound)).startswith("“as written”")


@pytest.mark.parametrize(
    ("rule", "meaning"),
    [
        (
            "hours per week: at most 40h cost 2",
            "The paid time in each week should be at most 40h. Each started hour over costs 2.",
        ),
        (
            "count of off on Sat..Sun except Feast: none or 2 to 3",
            "The number of days off on Saturdays and Sundays except Feast over the period must be "
            "either 0 or between 2 and 3. This is a hard rule.",
        ),
        (
            "avoid Night then not off cost 4",
            "There should never be Night, then on the next day anything but a day off. Each breach costs 4.",
        ),
        ("rest after last Night: at least 46h", "The rest after a run of Night shifts must be at least 46h."),
        ("require Early on 2027-03-02", "There must be Early on Tuesday 2 March 2027. This is a hard rule."),
        (
            "count of Night: at most 30% of count of work",
            "The number of Night shifts over the period must be at most 30% of the number of shifts.",
        ),
        ("weekend Mon..Tue", "A weekend lasts from Monday to Tuesday."),
    ],
)
def test_what_a_rule_means(rule, meaning, tmp_path):
    text = hover(*at_cursor(tmp_path, f"for Old {{ ‸{rule} }}")).text
    assert text.startswith(meaning) and text.endswith("It reaches 2 of the 3 people: Ana and Bo.")


def test_whom_a_rule_reaches_once_exceptions_are_applied(tmp_path):
    text = hover(*at_cursor(tmp_path, RULES.replace("run of", "r‸un of") + "for Nobody {", "ward.rules")).text
    assert "It reaches 2 of the 3 people: Ana and Zoë Li.\n\nNot Bo, for whom there is an exception" in text


def test_a_team_rule_and_a_name_in_it(tmp_path):
    assert hover(*at_cursor(tmp_path, "cover Du‸ties by Lead: at least 1")).text.split("\n\n") == [
        "The number of people among Lead who have Duties must be at least 1 on every day. "
        "This is a hard rule.",
        "It counts Ana.",
        "Duties is a set of shifts: Early and Night.",
    ]


@pytest.mark.parametrize("seed", range(6))
def test_half_typed_files_are_survived(seed, tmp_path):
    chance, whole = random.Random(seed), RULES + BUNDLE["own.rules"] + "staff Bo\ngroup G = G\ndates D = D"
    cut = chance.randrange(len(whole))
    text = whole[:cut] + chance.choice(["", whole[cut + chance.randrange(30) :]])
    project, source, _ = at_cursor(tmp_path, text, "ward.rules")
    assert all(found.at.line <= found.at.source.text.count("\n") + 1 for found in project.diagnostics)
    for offset in [cut, *chance.choices(range(len(text) + 1), k=10)]:
        start, end, _ = completions(project, text, offset)
        shown = hover(project, source, offset)
        assert start <= offset <= end and (not shown or shown.start <= offset <= shown.end)
        assert all(place.line for place in definitions(project, source, offset))
