"""Files in the format of the rotating workforce instances."""

import csv
from itertools import product
from pathlib import Path
from random import Random

import pytest

import rosterdsl
from benchmarks.cpsat.rotating import Instance
from benchmarks.rotating import ours, scaled
from tests.benchmarks.support import DATA, needs_data
from tests.commands.ward import run

TEXT = """# days
7
# people
4

2
1 1 1 1 1 1 1
1 1 1 1 1 0 0
# shifts
D 360 480 2 5
N 1320 480 2 3
1 4
2 5
1 1
N D
N - D
"""


def saved(text):
    Path("instance.txt").write_bytes(text.replace("\n", "\r\n").encode())
    return Path("instance.txt")


@pytest.mark.parametrize("seed", range(30))
def test_small_instances_are_decided_as_by_brute_force(seed, scratch):
    random = Random(seed)
    week, weeks = random.choice([(7, 1), (1, 6), (2, 3), (3, 2), (1, 1)])
    rows = [random.choices("DN--", k=week) for _ in range(weeks)]
    demand = [" ".join(str(sum(row[day] == shift for row in rows)) for day in range(week)) for shift in "DN"]
    runs = [f"{random.choice([1, 1, 2])} {random.choice([2, 4, 9])}" for _ in range(4)]
    lines = [week, weeks, 2, *demand, f"D 0 60 {runs[0]}", f"N 0 60 {runs[1]}", *runs[2:], "0 1", "N - D"]
    path = saved("\n".join(map(str, lines)))
    tables = product(product("DN-", repeat=week), repeat=weeks)
    assert ours(path, 60)[0] == ("yes" if any(map(Instance.read(path).allows, tables)) else "no")


@pytest.mark.parametrize(
    "text",
    [
        "7\n1\n1\n1 1 1 1 1 1 1\nD 0 60 1 99\n0 9\n1 99\n0 0",  # a run that never ends
        "7\n7\n1\n5 5 5 5 5 5 5\nD 0 60 1 9\n2 2\n5 5\n0 0",  # seven rings of one week each
        "7\n9\n1\n6 6 6 6 6 6 6\nD 0 60 1 9\n2 2\n3 7\n0 0",  # three off each day, in pairs
    ],
)
def test_a_fractional_or_broken_flow_is_no_rotation(text, scratch):
    assert ours(saved(text), 60)[0] == "no"


def test_five_hundred_people(scratch):
    assert ours(saved(scaled(Instance.read(saved(TEXT)), 500)), 60)[0] == "yes"


@pytest.mark.parametrize("text", [TEXT, TEXT.replace("7\n", "5\n").replace("1 1 1 1 1 ", "1 1 1 ")])
@pytest.mark.parametrize("output", ["out.rules", "out.yaml"])
def test_a_translation_is_the_same_problem(text, output, scratch):
    assert run("translate", str(saved(text)), "-o", output).exit_code == 0
    translated = rosterdsl.load(output)
    assert (translated, translated.warnings) == (rosterdsl.load("instance.txt"), ())


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("\n4\n", "\n0\n", 4),
        ("1 0 0", "1 0", 8),
        ("1 0 0", "1 x 0", 8),
        ("1 0 0", "1 -1 0", 8),
        ("N 1320", "D 1320", 11),
        ("480 2 3", "480 2", 11),
        ("N D", "N X", 15),
        ("N - D\n", "", 15),
        ("N - D\n", "N - D\nD N\n", 17),
    ],
)
def test_a_malformed_file_is_refused_at_its_line(old, new, line, scratch):
    with pytest.raises(rosterdsl.InputError) as refusal:
        rosterdsl.load(saved(TEXT.replace(old, new)))
    assert refusal.value.diagnostics[0].at.line == line


@needs_data
def test_published_instances():
    with (DATA / "rotating" / "known.csv").open() as file:
        known = dict(list(csv.reader(file))[1:])
    for name in [*list(known)[::30], "Example87"]:
        assert ours(DATA / "rotating" / "instances" / f"{name}.txt", 60)[0] == known[name], name
