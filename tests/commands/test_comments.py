"""What `translate` does with comments, and what it and `fmt` do with a file that is held open."""

import random
import re

import pytest

from rosterdsl.language.text.comments import with_comments
from rosterdsl.language.text.formatting import format_text
from rosterdsl.language.text.printer import print_problem
from rosterdsl.loading.load import load
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import Source
from tests.files.locks import hold_open
from tests.language.helpers import EVERYTHING, HEAD, run, write

BUNDLE = {
    "bundle.yaml": "format: 1\nperiod: {first: 2027-02-01, last: 2027-02-07}\nfiles: [a.rules, b.rules]",
    "a.rules": """\
# Ward 7

for Ana {  # her first
  # agreed in May
  forbid Night  # doctor's note
  forbid Day on Mon as "# no comment"
  # review in June
}
for Ana { forbid Day on Tue }  # her second
staff from "staff.csv"  # from the office
group Old = Ana  # and those of the table
# The end
""",
    "b.rules": "# Times\nshift Day 07:00-19:00\nshift Night 19:00-07:00  # long\nskill A,  # one\n    B\n",
    "staff.csv": "staff,groups\nAna,\nBo,Old\n",
}
MERGED = """\
# Ward 7

period 2027-02-01 to 2027-02-07

# Times
shift Day 07:00-19:00
shift Night 19:00-07:00  # long

# one
skill A, B

group Old = Ana, Bo  # and those of the table

staff Ana, Bo

for Ana {  # her first
  # agreed in May
  forbid Night  # doctor's note
  forbid Day on Mon as "# no comment"
  # review in June
}

for Ana { forbid Day on Tue }  # her second

# staff from "staff.csv"  # from the office

# The end
"""


def test_comments_follow_their_statements_out_of_several_files(tmp_path):
    write(tmp_path, BUNDLE)
    assert run("translate", tmp_path, "-o", tmp_path / "all.rules").exit_code == 0
    assert (tmp_path / "all.rules").read_text() == MERGED
    assert load(tmp_path / "all.rules") == load(tmp_path)


def test_a_bundle_keeps_the_comments_of_rules_that_went_into_tables(tmp_path):
    assert run("translate", write(tmp_path, {"all.rules": MERGED}), "-o", tmp_path / "out").exit_code == 0
    standing = (tmp_path / "out" / "standing.rules").read_text()
    assert [comment for comment in re.findall('# [^"]*?$', MERGED, re.M) if comment not in standing] == []
    assert (
        "# forbid Day on Tue" not in standing
        and load(tmp_path / "out").staff == load(tmp_path / "all.rules").staff
    )


@pytest.mark.parametrize("seed", range(3))
def test_no_comment_is_lost_or_parted_from_its_line(seed):
    chance, lines = random.Random(seed), list(filter(None, EVERYTHING.split("\n")[1:]))
    forms = ["{0}", "{0}  # c{1}.", "# c{1}.\n{0}"]
    text = "\n".join(chance.choice(forms).format(line, number) for number, line in enumerate(lines))
    problem = parse_problem(text)
    written = with_comments({"out": print_problem(problem)}, [Source("in", text)])["out"]
    assert parse_problem(written) == problem and format_text(Source("out", written)) == written
    found = re.findall(r"^(.*?) *# c(\d+)\.(?=\n(.*))", written, re.MULTILINE)
    assert sorted(number for _, number, _ in found) == sorted(re.findall(r"# c(\d+)", text))
    for beside, number, below in found:
        assert (beside or below).partition("  #")[0].strip() == lines[int(number)].strip()


def test_translate_saves_a_spare(tmp_path, monkeypatch):
    path = write(tmp_path, {"ward.rules": HEAD, "out.yaml": "old"})
    hold_open(monkeypatch, "out.yaml")
    result = run("translate", path, "-o", tmp_path / "out.yaml")
    assert result.exit_code == 2 and "out.new.yaml" in result.stderr
    assert (load(tmp_path / "out.new.yaml"), (tmp_path / "out.yaml").read_text()) == (load(path), "old")


def test_fmt_changes_no_file_if_one_is_held_open(tmp_path, monkeypatch):
    files = {"a.rules": "staff  A", "b.rules": "staff  B"}
    write(tmp_path, files)
    hold_open(monkeypatch, "b.rules")
    result = run("fmt", tmp_path)
    assert result.exit_code == 2 and not result.stdout and "b.rules`: it is open" in result.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


COMMENTED_YAML = """\
format: 1  # one
name: 'Ward
  # 7'
period: {first: 2027-02-01, last: 2027-02-07}
shifts:
  # two
  - name: é#1
staff: [{name: "é # b"}]  # three
files: [a.rules]
# four"""


@pytest.mark.parametrize(
    ("output", "told"),
    [
        ("out.rules", [("4 comments", "ward.yaml:1:12")]),
        ("out", [("4 comments", "ward.yaml:1:12")]),
        ("out.yaml", [("4 comments", "ward.yaml:1:12"), ("1 comment", "a.rules:2:10")]),
    ],
)
def test_comments_that_are_left_out_are_told_of(tmp_path, output, told):
    path = write(tmp_path, {"ward.yaml": COMMENTED_YAML, "a.rules": 'staff "#2"\nskill A  # five'})
    result = run("translate", path, "-o", tmp_path / output)
    assert result.exit_code == 0
    assert re.findall(r"comments-left-out.*'s (.*)\n.*/(.*)", result.stderr) == told
