"""YAML keeps what was typed, and its mistakes have lines."""

import json

import jsonschema
import pytest
import yaml

from rosterdsl.language.yaml.writer import json_schema, print_yaml
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.selectors import ClockRange
from tests.language.helpers import EVERYTHING, ROOT, marked, mistakes_in

HEAD = """\
format: 1
period: {first: 2027-02-01, last: 2027-02-28}
shifts: [{name: ON, times: 06:30-14:30}, {name: OFF}]
staff: [{name: NO}, {name: 007}, {name: null}, {name: 1.10}, {name: 06:30}]
"""
RULE = "blocks:\n- people: NO\n  rules:\n  - "


def test_scalars_stay_as_typed():
    problem = parse_problem(HEAD)
    assert [person.name for person in problem.staff] == ["NO", "007", "null", "1.10", "06:30"]
    assert [(shift.name, shift.times) for shift in problem.shifts] == [
        ("ON", ClockRange(390, 870)),
        ("OFF", None),
    ]


def test_other_readers_take_written_names_as_text():
    written = yaml.safe_load(print_yaml(parse_problem(HEAD)))
    assert [person["name"] for person in written["staff"]] == ["NO", "007", "null", "1.10", "06:30"]


def test_json_is_read_too():
    problem = parse_problem(EVERYTHING)
    assert parse_problem(json.dumps(yaml.safe_load(print_yaml(problem)), ensure_ascii=False)) == problem


def test_aliases_repeat_a_value():
    problem = parse_problem(HEAD + "contracts: [{name: A, rules: &r [{forbid: ON}]}, {name: B, rules: *r}]")
    assert problem.contracts[0].clauses == problem.contracts[1].clauses != ()


@pytest.mark.parametrize(
    ("text", "code", "word", "advice"),
    [
        ("skils: [A]", "unknown-key", "skils", "`skills`"),
        ("staff: []", "duplicate", "staff", "twice"),
        ("groups: [{name: G, name: H, members: []}]", "duplicate", "name", "twice"),
        ("groups: [{name: G}]", "missing-key", "{", "`members:`"),
        ("groups: [{name: [G], members: []}]", "bad-value", "[", "a name"),
        ("groups: [{name: G, members: [No]}]", "unknown-name", "No", "`NO`"),
        ("date_sets: [{name: H, dates: 2027-02-30}]", "bad-date", "2027-02-30", "28 days"),
        (RULE + "forbit: ON", "bad-value", "forbit", "`forbid`"),
        (RULE + "{measure: {type: cuont}, bound: {at_most: 1}}", "bad-value", "cuont", "`count`"),
        (RULE + "{measure: {type: hours}, bound: {}}", "bad-value", "{", "at_least"),
        (RULE + "{measure: {type: count, of: ON}, bound: {at_most: 1 + * 2}}", "syntax", "*", "a number"),
        (RULE + "{avoid: ON}", "missing-cost", "{", "`forbid`"),
        ("solver: {time_limit: -1}", "bad-value", "-1", "seconds"),
        ("solver: {pricer: nest}", "bad-value", "nest", "`nested`"),
        ("name: !!python/name:os.getcwd x", "syntax", "!!python/name:os.getcwd x", "tags"),
        ("name: *x", "syntax", "*x", "&x"),
        ("skills: &x [*x]", "syntax", "*x", "contain"),
        ("name: a: b", "syntax", ":", "YAML"),
        ("name: a\x07", "syntax", "\x07", "control"),
        ("---\nname: b", "syntax", "n", "one YAML document"),
    ],
)
def test_one_mistake_gives_one_diagnostic(text, code, word, advice):
    (found,) = mistakes_in(HEAD + text)
    assert (found.code, marked(found)) == (code, word)
    assert found.at.line == (HEAD + text).count("\n") + 1
    assert advice in f"{found.message} {found.help}"


def test_a_missing_colon_is_reported_on_its_own_line():
    assert [found.at.line for found in mistakes_in(HEAD + "skills\nname: x")] == [5]


def test_independent_mistakes_come_in_one_run():
    text = "skills: [[]]\nteam_rules:\n- {cover: Onn, bound: {at_most: 1}}\n- {cover: ON, bound: {most: 1}}"
    assert [found.at.line for found in mistakes_in(HEAD + text)] == [5, 7, 8]


@pytest.mark.parametrize(("start", "advice"), [("format: 2\nnew: 1", "upgrade"), ("name: x", "format: 1")])
def test_the_format_version_is_checked_first(start, advice):
    (found,) = mistakes_in(start)
    assert found.code == "format-version"
    assert advice in found.help


def test_an_alias_bomb_is_refused():
    levels = "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12))
    assert [found.code for found in mistakes_in(f"format: 1\na0: &a0 x\n{levels}")] == ["too-large"]


@pytest.mark.parametrize(
    "text",
    [
        "skills: " + "[" * 500 + "]" * 500,
        "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(300)),
    ],
    ids=["brackets", "aliases"],
)
def test_deep_nesting_is_refused(text):
    assert [found.code for found in mistakes_in(f"format: 1\n{text}")] == ["too-deep"]


def test_a_file_of_too_many_values_is_refused(monkeypatch):
    monkeypatch.setattr("rosterdsl.language.yaml.tree.MAX_YAML_VALUES", 10)
    assert [found.code for found in mistakes_in(HEAD)] == ["too-large"]


def test_the_shipped_schema_is_current():
    """Renew it with `python -m rosterdsl.language.yaml.writer > grammars/rosterdsl.schema.json`."""
    assert (ROOT / "grammars" / "rosterdsl.schema.json").read_text(encoding="utf-8") == json_schema()


def test_the_schema_accepts_what_we_write_and_refuses_a_wrong_key():
    schema = json.loads(json_schema())
    written = yaml.safe_load(print_yaml(parse_problem(EVERYTHING)))
    jsonschema.validate(written, schema)
    validator = jsonschema.Draft202012Validator(schema)
    validator.validate(yaml.safe_load((ROOT / "rosterdsl/loading/bundles/starter/bundle.yaml").read_text()))
    written["team_rules"][0]["bound"]["most"] = 1
    assert not validator.is_valid(written)
