"""The API that needs no file: rows in, records out, and repair."""

import json
from datetime import date

import pandas
import polars
import pytest

import rosterdsl
from rosterdsl.model.roster import Assignment

RULES = """
period 2027-03-01 to 2027-03-07
shift Day 08:00-16:00
shift Night 22:00-06:00
skill Senior
for everyone { rest: at least 11h; hours: at most person.cap }
"""
TABLES = {
    "staff": [
        {"staff": "Ana", "skills": "Senior", "cap": "40h"},
        {"staff": "007", "skills": None, "cap": "40h"},
        {"staff": "=Cy", "skills": None, "cap": "40h"},
        {"staff": "Zoë", "skills": "Senior", "cap": "24h"},
    ],
    "cover": [{"shift": "Day", "min": 1, "max": 1}, {"shift": "Night", "min": 1, "max": 1}],
    "requests": [
        {"staff": "Ana", "date": date(2027, 3, 2), "request": "off", "cost": 5},
        {"staff": "007", "date": date(2027, 3, 3), "request": "Day", "cost": None},
    ],
    "history": [{"staff": "Ana", "date": date(2027, 2, 28), "shift": "Night"}],
}


@pytest.fixture(scope="module")
def solved():
    problem = rosterdsl.loads(RULES, **TABLES)
    return problem, rosterdsl.solve(problem, threads=1)


@pytest.mark.parametrize("frame", [iter, pandas.DataFrame, polars.DataFrame])
def test_frames_and_rows_give_one_problem(frame, solved):
    assert rosterdsl.loads(RULES, **{kind: frame(rows) for kind, rows in TABLES.items()}) == solved[0]


def test_every_table_takes_effect(solved):
    lines = solved[1].roster.lines
    assert (solved[1].status, solved[1].cost) == ("optimal", 0)
    assert lines["007"][2] == (Assignment("Day"),)
    assert lines["Ana"][0] != (Assignment("Day"),) and lines["Ana"][1] == ()
    assert sum(map(len, lines["Zoë"])) <= 3


def test_a_mapping_is_the_yaml_format():
    body = {
        "format": 1,
        "period": {"first": date(2027, 3, 1), "last": "2027-03-02"},
        "shifts": [{"name": "N"}],
    }
    problem = rosterdsl.loads(body, staff=[{"staff": "No"}], cover=[{"shift": "N", "min": 1}])
    assert [row["staff"] for row in rosterdsl.solve(problem).records()] == ["No", "No"]


def test_an_error_names_table_row_and_column():
    with pytest.raises(rosterdsl.InputError) as caught:
        rosterdsl.loads(
            RULES, **TABLES | {"cover": [{"shift": "Day", "min": 1}, {"shift": "Day", "min": "x"}]}
        )
    assert all(word in str(caught.value) for word in ("cover", "row 2", "min")), str(caught.value)


@pytest.mark.parametrize("table", ["staff.csv", 7, {"staff": "Ana"}, [["Ana"]]])
def test_what_is_no_table_is_refused(table):
    with pytest.raises(rosterdsl.InputError, match="staff table"):
        rosterdsl.loads(RULES, staff=table)


def test_records_are_the_assignments_of_the_json(solved):
    problem, result = solved
    records = result.records()
    assert records == result.roster.records() == json.loads(result.to_json())["assignments"]
    night = next(row for row in records if row["shift"] == "Night" and row["date"] == "2027-03-07")
    assert (night["start"], night["end"], night["paid_minutes"]) == (
        "2027-03-07T22:00",
        "2027-03-08T06:00",
        480,
    )
    assert len(records) == 14 and len(repr(result)) < 80 and "<table>" in result._repr_html_()
    empty = rosterdsl.Roster(date(2027, 3, 1), dict.fromkeys(result.roster.lines, ((),) * 7))
    assert len(rosterdsl.score(problem, empty).records()) == 15


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "html", "json"])
def test_what_a_result_writes_reads_back(suffix, solved, tmp_path):
    solved[1].write(path := tmp_path / f"a.{suffix}")
    assert rosterdsl.read_roster(path, solved[0]).lines == solved[1].roster.lines


def test_a_repair_from_records_keeps_the_frozen_days_and_changes_little(solved):
    records = solved[1].records()
    sick = next(row for row in records if row["date"] == "2027-03-06")
    leave = {"staff": sick["staff"], "date": sick["date"], "request": "leave"}
    problem = rosterdsl.loads(RULES, **TABLES | {"requests": [*TABLES["requests"], leave]})
    mended = rosterdsl.solve(problem, published=records, freeze_until="2027-03-04", fewest_changes=True)
    changes = json.loads(mended.to_json())["changes"]
    assert mended.status == "optimal" and 2 <= len(changes) <= 4
    assert min(change["date"] for change in changes) > "2027-03-04"


@pytest.mark.parametrize("options", [{"gap": 1}, {"patience": 0}, {"fewest_changes": True}])
def test_bad_options_are_refused(options, solved):
    with pytest.raises(ValueError):
        rosterdsl.solve(solved[0], **options)
