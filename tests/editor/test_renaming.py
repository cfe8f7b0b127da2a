"""A name changes everywhere or nowhere."""

import re

import pytest
from openpyxl import Workbook

from rosterdsl.editor.renaming import Refusal, applied, rename
from rosterdsl.loading.load import load
from tests.editor.support import BUNDLE, at_cursor
from tests.language.helpers import write


def renamed(folder, word, new, file="ward.rules"):
    """The changed files, after renaming at the first `word`."""
    text = (folder / file).read_text() if (folder / file).exists() else BUNDLE[file]
    edits = rename(*at_cursor(folder, text.replace(word, "‸" + word, 1), file), new)
    return {str(path.relative_to(folder)): applied(source.text, own) for path, (source, own) in edits.items()}


@pytest.mark.parametrize(
    ("word", "file", "changed"),
    [
        ("Lead", "ward.rules", "ward.rules staff.csv cover.csv past.csv"),
        ("Full", "ward.rules", "ward.rules staff.csv"),
        ("Feast", "own.rules", "ward.rules own.rules cover.csv"),
        ("Old", "own.rules", "own.rules staff.csv"),
        ("target", "ward.rules", "ward.rules staff.csv"),
        ("tired", "ward.rules", "ward.rules"),
        ("stretch", "own.rules", "ward.rules own.rules"),
    ],
)
def test_each_kind_of_name(word, file, changed, tmp_path):
    expected = {
        name: re.sub(f"(?<!per ){word}", "fresh", BUNDLE[name], flags=re.IGNORECASE)
        for name in changed.split()
    }
    assert renamed(tmp_path, word, "fresh", file) == expected


def test_comments_remarks_and_other_things_of_that_name_stay(tmp_path):
    files = renamed(tmp_path, "Night", "Dark hours")
    assert 'forbid "Dark hours" on Feast }  # Ana, at Night' in files["own.rules"]
    assert "Early or Dark hours,Mon..Fri except Feast,1,Night\n" in files["cover.csv"]
    assert '{cover: "Dark hours",' in files["bundle.yaml"]
    assert 'Old,32h,Bo\n"Li, Bo",Full' in renamed(tmp_path, "Bo", "Li, Bo", "own.rules")["staff.csv"]
    write(tmp_path, files)
    assert load(tmp_path).history[0].days[0][0].shift == "Dark hours"


def test_every_bundle_that_shares_the_file_is_renamed(tmp_path):
    april = "format: 1\nperiod: {first: 2027-04-01, last: 2027-04-07}\nfiles: [../ward.rules, a.rules]"
    write(tmp_path, {"april/bundle.yaml": april, "april/a.rules": "staff Di: Full"})
    assert renamed(tmp_path, "Full", "Whole")["april/a.rules"] == "staff Di: Whole"


@pytest.mark.parametrize(
    ("word", "new", "files", "why"),
    [
        ("Early", "night", {}, "a shift called `Night` already"),
        ("Lead", "Ana", {}, "a person called `Ana` already"),
        ("Lead", "everyone", {}, "already"),
        ("tired", "weekday", {}, "already"),
        ("Early", " ", {}, "at least one letter"),
        ("Early", "off", {}, "cannot be renamed everywhere"),
        ("person", "x", {}, "not one of the problem's own names"),
        ("with", "x", {}, "no name here"),
        ("Early", "Day", {"own.rules": "for Ana { forbid Early Early }"}, "Mend the mistakes first"),
    ],
)
def test_refusals(word, new, files, why, tmp_path):
    write(tmp_path, BUNDLE | files)
    with pytest.raises(Refusal, match=why):
        renamed(tmp_path, word, new)


def test_a_name_in_a_workbook_is_refused_and_others_are_not(tmp_path):
    write(tmp_path, BUNDLE | {"bundle.yaml": BUNDLE["bundle.yaml"].replace("staff.csv", "staff.xlsx")})
    book = Workbook()
    for row in ("staff contract skills groups target", "Ana Full Lead Old 32h", "Bo Full Lead Old 8h"):
        book.active.append(row.split())
    book.save(tmp_path / "staff.xlsx")
    for word in ("Full", "target"):  # the second would still load, with the contract's figure for all
        with pytest.raises(Refusal, match="staff.xlsx"):
            renamed(tmp_path, word, "fresh")
    assert set(renamed(tmp_path, "Duties", "fresh")) == {"ward.rules"}


def test_a_table_in_a_code_page_is_not_touched(tmp_path):
    write(tmp_path, BUNDLE)
    (tmp_path / "staff.csv").write_bytes(BUNDLE["staff.csv"].encode("cp1252"))
    with pytest.raises(Refusal, match="not in UTF-8"):
        renamed(tmp_path, "Full", "Whole")
