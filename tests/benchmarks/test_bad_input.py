"""Mistakes in instance files are found, placed and explained."""

import random
import re

import pytest

from rosterdsl.formats.benchmarks import is_benchmark, read_benchmark
from rosterdsl.model.diagnostics import InputError, Source
from tests.benchmarks.support import FIXTURES, HISTORY, INPUTS, SCENARIO, WEEK, edited, mistakes, pointed_at

XML, TEXT, CURTOIS = (FIXTURES / name for name in ("tiny.xml", "tiny.txt", "shifts.txt"))
FILES = [XML, TEXT, CURTOIS, SCENARIO, HISTORY, WEEK]


def inputs_with(original, changed):
    return (
        [changed if path == original else path for path in INPUTS["inrc2"]]
        if original in INPUTS["inrc2"]
        else [changed]
    )


@pytest.mark.parametrize(
    ("path", "old", "new", "code", "place", "hint"),
    [
        (XML, "2024-03-17", "2024-02-30", "bad-date", "<EndDate>", "YYYY-MM-DD"),
        (XML, "2024-03-17", "2024-02-17", "bad-period", "<EndDate>", "days"),
        (XML, "2024-03-15", "2025-03-15", "bad-date", "<Date>2025", "2024-03-17"),
        (XML, "<Day>Tuesday", "<Day>Tusday", "unknown-name", "<Day>Tusday", "`Tuesday`"),
        (XML, "<ShiftTypeID>N", "<ShiftTypeID>n", "unknown-name", "<ShiftTypeID>", "`N`"),
        (XML, "<ContractID>0", "<ContractID>7", "unknown-name", "<ContractID>7", "`0`"),
        (XML, "<Description>fulltime", "<Weekend/><Description>", "unknown-name", "<Weekend/>", "Weekend"),
        (XML, "<Preferred>1</Preferred>", "", "missing-element", "<Cover>", "<Preferred>"),
        (XML, 'Employee ID="2"', 'Employee ID="1"', "duplicate-name", "<Employee", "rename"),
        (XML, ">06:30:00", ">6.30", "bad-time", "<StartTime>", "HH:MM"),
        (XML, 'weight="3">6', 'weight="-3">6', "bad-number", "<MaxNum", "from 0"),
        (TEXT, "2, 2, 0, 1, Nurse", "2, 2, 0, 1, Nruse", "unknown-name", "Nruse;", "`Nurse`"),
        (TEXT, "(1|3|6)", "(1|3)", "bad-record", "(1|3),", "limit"),
        (TEXT, "SKILLS = 2", "SKILLS = 1", "bad-record", "Head;", "declares"),
        (TEXT, "2, 0 1;", "3, 0 1;", "bad-record", "3, 0 1", "number"),
        (CURTOIS, "L,600,D", "L,600,D|X", "unknown-name", "X", "`D`"),
        (CURTOIS, "B,4,D,3", "B,14,D,3", "bad-number", "14,D", "0 to 13"),
        (CURTOIS, "B,4,D,3", "B,4,D", "bad-record", "B,4", "weight"),
        (CURTOIS, "SECTION_DAYS_OFF", "SECTION_DAY_OFF", "unknown-name", "SECTION", "SECTION_DAYS_OFF"),
        (CURTOIS, "\n14\n", "\n99999999\n", "bad-number", "9999", "from 1"),
        (SCENARIO, "Cy Part", "Cy Prat", "unknown-name", "Prat", "`Part`"),
        (HISTORY, "0 n004w2", "0 n005w4", "wrong-instance", "n005w4", "one data set"),
        (HISTORY, "Early 1 3", "Early 4 3", "bad-history", "Early 4", "same shift"),
        (WEEK, "Cy Night Sat", "Cy Night Saturday", "unknown-name", "Saturday", "`Sat`"),
    ],
)
def test_a_mistake_is_placed_and_has_a_hint(tmp_path, path, old, new, code, place, hint):
    found = mistakes(*inputs_with(path, edited(tmp_path, path, (old, new))))[0]
    assert (found.code, found.at.source.name) == (code, str(tmp_path / path.name))
    assert pointed_at(found).startswith(place)
    assert hint in found.help


def test_independent_mistakes_come_together(tmp_path):
    path = edited(
        tmp_path, XML, ("<Day>Tuesday", "<Day>Tusday"), ("2024-03-15", "soon"), (">Head<", ">Haed<")
    )
    assert sorted(found.code for found in mistakes(path)) == ["bad-date", "unknown-name", "unknown-name"]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_truncated_file_is_refused_at_its_end(tmp_path, path):
    text = path.read_text()
    text = text[: len(text) // 3].rstrip()
    (tmp_path / path.name).write_text(text)
    assert mistakes(*inputs_with(path, tmp_path / path.name))[-1].at.line == text.count("\n") + 1


@pytest.mark.parametrize(
    "paths",
    [[SCENARIO], [WEEK], [SCENARIO, WEEK, HISTORY], [SCENARIO, HISTORY, *[WEEK] * 3], [XML, CURTOIS]],
)
def test_the_wrong_set_of_files_is_refused(paths):
    (found,) = mistakes(*paths)
    assert found.code in ("inrc2-inputs", "too-many-inputs")


@pytest.mark.parametrize("text", ["", "# SECTION_HORIZON\nperiod", "history Ana: off", "name: SCENARIO"])
def test_other_text_is_no_benchmark(text):
    assert not is_benchmark(Source("other", text))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_mutations_are_read_or_refused_in_place(path):
    chance, refused = random.Random(0), 0
    pieces = re.findall(r"\w+|\W", path.read_text())
    odd = ["", "", "-1", "0", "9" * 30, "\n", ",", "|", "(", ";", "None", "Any", "²", "0001-01-01", "9999"]
    for _ in range(100):
        mutant = list(pieces)
        mutant[chance.randrange(len(mutant))] = chance.choice([*odd, *chance.sample(pieces, 10)])
        sources = [
            Source(file.name, "".join(mutant) if file == path else file.read_text())
            for file in inputs_with(path, path)
        ]
        try:
            read_benchmark(sources)
        except InputError as error:
            refused += 1
            assert all(found.at.source in sources for found in error.diagnostics)
    assert refused > 25
