"""check, fmt, init and translate, as a user runs them."""

import json

import pytest

from rosterdsl.loading.load import load
from tests.language.helpers import HEAD, HERE, run, write

MESSY = """

use   "house.rules"   # shared
staff Ana ,Bo:Temp;shift  Night 21:45 - 06:45 with x=- 2 # nights



for Ana{forbid Night / Lead on Mon .. Fri}
for Bo {forbid Night;hours:at most max (1h,- person . x/2)}
contract Temp
{

      # why
    run of work:at most 5

}
"""
TIDY = """\
use "house.rules"  # shared
staff Ana, Bo: Temp
shift Night 21:45-06:45 with x = -2  # nights

for Ana { forbid Night/Lead on Mon..Fri }
for Bo {
  forbid Night
  hours: at most max(1h, -person.x / 2)
}
contract Temp {
  # why
  run of work: at most 5
}
"""


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_check_passes_every_form():
    result = run("check", HERE / "stored" / "everything.rules", "--json")
    assert json.loads(result.stdout) == {
        "status": "ok",
        "people": 7,
        "days": 28,
        "shifts": 5,
        "diagnostics": [],
    }


@pytest.mark.parametrize(
    ("rules", "status", "severity"),
    [
        ("for Ana { forbid Nigth }", 2, "error"),
        ("for Ana { rest per week: at least 11h }", 2, "error"),
        ("shift Call; for Ana { rest: at least 11h }", 2, "error"),
        ("shift Call; for Ana { hours: at most 90h }", 2, "error"),
        ("for Lead { forbid Night }", 0, "warning"),
        ("for Ana { count of work: at least 40 cost 1 }", 0, "warning"),
    ],
)
def test_check_reports_on_standard_error_and_as_json(rules, status, severity, tmp_path):
    result = run("check", write(tmp_path, {"ward.rules": HEAD + rules}), "--json")
    (found,) = [one for one in json.loads(result.stdout)["diagnostics"] if "unchecked" not in one["code"]]
    assert (result.exit_code, found["severity"], found["line"]) == (status, severity, 8)
    assert "ward.rules:8:" in result.stderr


def test_check_refuses_a_false_dominance(tmp_path):
    rules = """attribute day.nights {
      initialise 0
      accumulate min(5, nights + (1 if shift is Night else 0))
      dominance higher
    }
    for Ana { day.nights at end: at most 2 cost 1 }"""
    result = run("check", write(tmp_path, {"ward.rules": HEAD + rules}))
    assert result.exit_code == 2
    assert "dominance" in result.stderr


def test_fmt_lays_out_a_part_of_a_problem(tmp_path):
    path = write(tmp_path, {"ward.rules": MESSY})
    assert (run("fmt", "--check", path).exit_code, path.read_text()) == (1, MESSY)
    assert (run("fmt", tmp_path).exit_code, path.read_text()) == (0, TIDY)
    assert run("fmt", "--check", path).exit_code == 0


@pytest.mark.parametrize("other", ["shift 9", "format: 1"])
def test_fmt_changes_no_file_if_one_is_bad(other, tmp_path):
    write(tmp_path, {"a.rules": MESSY, "b.rules": other})
    before = contents(tmp_path)
    assert run("fmt", tmp_path / "a.rules", tmp_path / "b.rules").exit_code == 2
    assert contents(tmp_path) == before


def test_init_gives_a_tidy_bundle_that_solves(tmp_path):
    folder = tmp_path / "new" / "ward"
    assert run("init", folder).exit_code == 0
    assert json.loads(run("check", folder, "--json").stdout)["diagnostics"] == []
    assert run("fmt", "--check", folder).exit_code == 0
    assert json.loads(run("solve", folder, "--json").stdout)["status"] == "optimal"


def test_init_never_overwrites(tmp_path):
    write(tmp_path, {"staff.csv": "mine"})
    assert run("init", tmp_path).exit_code == 2
    assert contents(tmp_path) == {tmp_path / "staff.csv": b"mine"}


@pytest.mark.parametrize("output", ["out.rules", "out.yaml", "out"])
def test_translate_keeps_the_problem(output, tmp_path):
    source = HERE / "stored" / "bundle"
    result = run("translate", source, "-o", tmp_path / output)
    assert load(tmp_path / output) == load(source)
    if output.endswith(".rules"):
        assert "solver settings are left out" in result.stderr
    else:
        assert load(tmp_path / output).settings == load(source).settings


def test_a_bundle_has_tables_where_they_hold_the_data(tmp_path):
    rules = 'staff "=1+1"\ncover (Early or Late) and not Night: at most 2\nfor "=1+1" { require off on Mon }'
    run("translate", write(tmp_path, {"ward.rules": HEAD + rules}), "-o", tmp_path / "out")
    files = {path.name: path.read_text() for path in (tmp_path / "out").iterdir()}
    assert set(files) == {"bundle.yaml", "standing.rules", "staff.csv", "cover.rules", "requests.csv"}
    assert files["requests.csv"] == "staff,days,request\n'=1+1,Mon,off\n"
    assert load(tmp_path / "out") == load(tmp_path / "ward.rules")


@pytest.mark.parametrize(
    ("text", "output"),
    [
        (HEAD + "for Ana { forbid Nigth }", "old.rules"),
        (HEAD + "for Ana { rest per week: at least 9h }", "new"),
        (HEAD, "ward.rules"),
        (HEAD + 'use "old.rules"', "old.rules"),
        (HEAD + 'staff from "staff.csv"', "."),
        (HEAD, "out.pdf"),
    ],
    ids=["bad name", "bad scope", "the input", "a used file", "a used table", "unknown format"],
)
def test_translate_touches_nothing_when_it_refuses(text, output, tmp_path):
    path = write(tmp_path, {"ward.rules": text, "old.rules": "# mine", "staff.csv": "staff\nDi\n"})
    before = contents(tmp_path), set(tmp_path.iterdir())
    assert run("translate", path, "-o", tmp_path / output).exit_code == 2
    assert (contents(tmp_path), set(tmp_path.iterdir())) == before
