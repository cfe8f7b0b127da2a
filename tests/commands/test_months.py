"""People who come and go, the next period, first bundles, and repairs that change little."""

import json
import os
import re
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

from rosterdsl import load, read_roster
from tests.commands.ward import CHECKOUT, CLI, run, run_json
from tests.formats.books import write_book
from tests.formats.layouts import Ward

pytestmark = pytest.mark.usefixtures("scratch")
WARD = {
    "bundle.yaml": """# Ward 7
format: 1
period: {first: 2027-01-01, last: 2027-01-31}
files: [ward.rules, ../house.rules]
tables: {staff: staff.csv, requests: requests.csv}
solver: {work_limit: 300, threads: 1}
""",
    "ward.rules": """shift Day 08:00-16:00  # the only one
code U = leave paid 8h
dates Holidays = 2027-01-01
cover Day: exactly 1
for everyone {
  hours to date: exactly 80h cost 1
  count of work on Sun to date: at most 20 cost 1
}
""",
    "../house.rules": "for everyone { run of work: at most 3 }\n",
    "staff.csv": "staff,starts,ends\nAna,,\nBo,,\nCy,,2027-02-14\nDee,15 Feb 2027,\n",
    "requests.csv": """staff,days,request,cost
Ana,2027-01-30..2027-02-02,U,
Bo,2027-01-05,off,1
Bo,Wed,off,1
""",
}


def write_bundle():
    Path("ward").mkdir()
    for name, text in WARD.items():
        Path("ward", name).write_text(text)


def carries(problem):
    found = (
        (block.people[0], rule)
        for block in problem.blocks
        for rule in block.clauses
        if hasattr(rule, "amount")
    )
    return [
        (person, rule.amount.value if hasattr(rule.amount, "value") else -rule.amount.operand.value)
        for person, rule in found
    ]


def test_three_months_in_a_row():
    write_bundle()
    targets = [[80, 80, 80, 0], [80, 80, 40, 40], [80, 80, 0, 80]]
    people, folder = ["Ana", "Bo", "Cy", "Dee"], "ward"
    balances, sundays, worked = dict.fromkeys(people, 0), dict.fromkeys(people, 0), dict.fromkeys(people, ())
    for month, (hours, leave) in enumerate(zip(targets, [2, 2, 0], strict=True), 1):
        status, solved = run_json("solve", folder, "-o", f"{month}.xlsx")
        assert status == 0 and len(solved["leave"]) == leave
        dates = list(map(date.fromisoformat, solved["roster"]["dates"]))
        assert (dates[0], (dates[-1] + timedelta(1)).day) == (date(2027, month, 1), 1)
        for person, target in zip(people, hours, strict=True):
            days = [day for day, cell in zip(dates, solved["roster"]["lines"][person], strict=True) if cell]
            balances[person] += 60 * (8 * len(days) + 8 * leave * (person == "Ana") - target)
            sundays[person] += sum(day.weekday() == 6 for day in days)
            worked[person] += tuple(days)
        moved = run("next", folder, f"{month}.xlsx")
        assert (moved.exit_code, "stale-dates" in moved.stderr) == (0, month == 1)
        folder = f"ward-2027-0{month + 1}"
        problem = load(folder)
        assert carries(problem) == [(p, total[p]) for p in people for total in (balances, sundays)]
        assert {past.person: sum(map(len, past.days)) for past in problem.history} == {
            p: len(worked[p]) for p in people
        }
    assert max(worked["Cy"]) < date(2027, 2, 15) <= min(worked["Dee"])
    assert all(
        later - day > timedelta(3)
        for days in worked.values()
        for day, later in zip(days, days[3:], strict=False)
    )
    assert Path(folder, "ward.rules").read_text() == WARD["ward.rules"]
    assert [row.rstrip(",") for row in Path(folder, "requests.csv").read_text().splitlines()[1:]] == [
        "Ana",
        "Bo",
        "Dee",
    ]
    kept = Path(folder, "carried.rules").read_text()
    assert "prefer off on Wed" in kept and "2027-01" not in kept


def test_next_overwrites_nothing_unless_told():
    write_bundle()
    run("solve", "ward", "-o", "r.json")
    assert run("next", "ward", "r.json", "-o", "feb", "--until", "2027-02-07").exit_code == 0
    assert load("feb").period.length == 7
    Path("feb/requests.csv").write_text("mine")
    assert run("next", "ward", "r.json", "-o", "feb").exit_code == 2
    assert run("next", "ward", "r.json", "-o", "ward", "--force").exit_code == 2
    assert Path("feb/requests.csv").read_text() == "mine" and not Path("ward/history.csv").exists()
    assert run("next", "ward", "r.json", "-o", "feb", "--force").exit_code == 0
    assert load("feb").period.length == 28


def test_next_from_one_rule_file_with_an_attribute():
    Path("one.rules").write_text(
        "period 2027-03-01 to 2027-03-02\nshift Day\nstaff Ana\nhistory Ana: Day\n"
        "attribute day.owed { initialise 0; accumulate owed + (1 if shift is Day else -2) }\n"
        "for Ana { carry day.owed: -5; day.owed at end: at most 9 cost 1 }\n"
    )
    Path("r.csv").write_text("staff,2027-03-01,2027-03-02\nAna,Day,\n")
    assert run("next", "one.rules", "r.csv").exit_code == 0
    problem = load("one-2027-03-03")
    assert (carries(problem)[-1], list(map(len, problem.history[0].days))) == (("Ana", -6), [1, 1, 0])


def test_one_workbook_in_place_of_three_files_month_after_month():
    run("init", "plain")
    run("init", "book", "--workbook")
    assert sorted(path.name for path in Path("book").iterdir()) == ["bundle.yaml", "ward.rules", "ward.xlsx"]
    assert load("book") == load("plain") and load("book").warnings == ()
    run("solve", "book", "-o", "r.xlsx", "--work-limit", 300)
    assert run("next", "book", "r.xlsx", "-o", "later").exit_code == 0
    book = openpyxl.load_workbook("later/ward.xlsx")
    book["Requests"]["D2"] = "leave 8h"
    book.save("later/ward.xlsx")
    (asked,) = (block for block in load("later").blocks if block.at.source.name.endswith(".xlsx"))
    assert (asked.people, asked.clauses[0].paid, asked.clauses[0].on.items[0].first) == (
        ("Ana",),
        480,
        date(2027, 3, 15),
    )


def test_a_drafted_weekly_limit_is_the_busiest_week():
    days = [f"2027-03-{day:02}" for day in range(1, 15)]
    Path("old.csv").write_text(f"staff,{','.join(days)}\nAna,F,F,F,F,F,,,F,,,,,,\nBo,,,,,,F,F,,F,,,,,\n")
    assert run("init", "ward", "--from", "old.csv").exit_code == 0
    assert "count of work per week: at most 5 " in Path("ward/ward.rules").read_text()


def test_init_drafts_a_ward_from_its_roster():
    rows = [
        ["Dienstplan Februar 2027"],
        ["Nr", "Name", *range(1, 29), "Std"],
        [None, "Examinierte"],
        [1, "Ana", *[*"FFFFF", "X", "X"] * 4, 160],
        [2, "Bo", *[None, None, "N", "N", None, "F", "F"] * 3, "U", "SD", "N", "N", None, "F", "F", 136],
        [None, "Summe", *[1] * 28],
        [],
        ["F = Früh 06:00-14:00", None, "U = Annual leave 8h", None, "X = off"],
    ]
    drafted = run("init", "ward", "--from", write_book("old.xls", rows), "--workbook")
    assert (
        "some may be leave or days off: N\n" in drafted.stdout
        and "`SD` was taken for leave" in drafted.stdout
    )
    problem = load("ward")
    assert [(each.name, bool(each.times), each.reserved) for each in problem.shifts] == [
        ("Früh", True, False),
        ("N", False, False),
    ]
    assert [(each.name, each.paid) for each in problem.codes] == [("F", 0), ("X", 0), ("U", 480), ("SD", 0)]
    assert [rule.bound.low.value for rule in problem.team_rules if hasattr(rule, "what")] == [1] * 7 + [
        0,
        0,
        1,
        1,
        0,
        0,
        0,
    ]
    assert run("next", "ward", "old.xls").exit_code == 0
    status, solved = run_json("solve", "ward-2027-03", "--work-limit", 300)
    assert (status, list(solved["roster"]["lines"]), solved["open_posts"]) == (0, ["Ana", "Bo"], [])


@pytest.mark.parametrize("seed", range(1001, 1017))
def test_a_draft_reads_the_roster_that_it_came_from(seed):
    ward = Ward(seed)
    ward.labels = "number" if ward.labels in ("d MMM", "EEE d") else ward.labels
    name = write_book("old.ods", ward.sheet(ward.dates))
    assert run("init", "ward", "--from", name).exit_code == 0, ward
    problem = load("ward")
    assert (problem.period.dates, [each.name for each in problem.staff]) == (
        tuple(ward.dates),
        ward.people,
    ), ward
    assert read_roster(name, problem).lines.keys() == set(ward.people)


@pytest.mark.parametrize(
    ("rule", "shifts", "hard"),
    [
        ("count of work per week: 4 to 5", [1, 2, 3, 4], [1, 0, 0, 1]),
        ("hours: exactly 80h", [1, 2, 3, 4], [1, 0, 0, 1]),
        ("count of work: at most 4", [4], [0]),
        ("count of off: at most 2", [1, 2], [1, 0]),
        ("require work on Mon", [0], [0]),
    ],
)
def test_limits_follow_the_days_present(rule, shifts, hard):
    """Mia is there for the last four days of two weeks."""
    Path("w.rules").write_text(
        f"period 2027-03-01 to 2027-03-14\nshift Day 08:00-16:00\nstaff Mia starts 2027-03-11\n"
        f"for Mia {{ {rule} }}"
    )
    dates = [str(date(2027, 3, day)) for day in range(1, 15)]

    def breaches(line):
        Path("r.json").write_text(json.dumps({"roster": {"dates": dates, "lines": {"Mia": line}}}))
        return run_json("score", "w.rules", "r.json")[1]["breaches"]

    assert [len(breaches([""] * (14 - count) + ["Day"] * count)) for count in shifts] == hard
    assert "Mia starts 2027-03-11" in [each["rule"] for each in breaches(["Day"] + [""] * 13)]


def test_a_column_that_rules_read_as_a_value_keeps_its_meaning():
    Path("s.csv").write_text("staff,starts,ends\nAna,2,2027-03-01\n")
    Path("w.rules").write_text(
        'period 2027-03-01 to 2027-03-03\nshift Day\nstaff from "s.csv"\n'
        "for Ana { count of work: at most person.starts }"
    )
    (ana,) = load("w.rules").staff
    assert (ana.values[0][1].value, ana.starts, ana.ends) == (2, None, date(2027, 3, 1))


def test_histories_in_a_list_and_one_that_is_replaced():
    Path("a.csv").write_text("staff,2027-02-25,2027-02-26\nAna,Day,\n")
    Path("b.csv").write_text("staff,2027-02-27,2027-02-28\nAna,,Day\n")
    head = 'period 2027-03-01 to 2027-03-02\nshift Day\nstaff Ana\nhistory from "a.csv"\n'
    Path("stale.rules").write_text(head)
    Path("both.rules").write_text(head + 'history from "b.csv"')
    assert list(map(len, load("both.rules").history[0].days)) == [1, 0, 0, 1]
    assert run("check", "stale.rules", "--history", "b.csv").exit_code == 0


@pytest.fixture
def published():
    Path("w.rules").write_text(
        "period 2027-03-01 to 2027-03-07\nshift Day 07:00-15:00\nstaff Ana, Bo, Cy\ncover Day: exactly 1\n"
        "for everyone { run of work: at least 2 cost 1000000000 }\n"
    )
    Path("sick.rules").write_text("for Bo { leave on 2027-03-03 }")
    dates = ",".join(f"2027-03-0{day}" for day in range(1, 8))
    Path("pub.csv").write_text(f"staff,{dates}\nAna,Day,Day,,,,Day,\nBo,,,Day,Day,Day,,\nCy,,,,,,,Day\n")


@pytest.mark.parametrize(("inputs", "forced"), [(["w.rules"], 0), (["w.rules", "sick.rules"], 2)])
def test_fewest_changes_first_and_cost_second(published, inputs, forced):
    _, usual = run_json("solve", *inputs, "--from", "pub.csv")
    assert len(usual["changes"]) == forced + 2
    assert [each["code"] for each in usual["diagnostics"]] == ["unforced-changes"]
    _, fewest = run_json("solve", *inputs, "--from", "pub.csv", "--fewest-changes")
    assert (fewest["status"], len(fewest["changes"]), fewest["diagnostics"]) == ("optimal", forced, [])
    # Ana takes the shift, since for Cy it would be one more single day.
    assert fewest["cost"] == fewest["bound"] == 10**9 + forced


def test_fewest_changes_when_the_rules_clash(published):
    Path("all.rules").write_text("for everyone { leave on 2027-03-03 }")
    command = ["solve", "w.rules", "all.rules", "--from", "pub.csv", "--fewest-changes"]
    assert run_json(*command)[1]["status"] == "infeasible"
    _, relaxed = run_json(*command, "--relax")
    assert (relaxed["hard"], len(relaxed["changes"])) == (1, 1)


def test_a_plain_bundle_loads_neither_babel_nor_a_workbook_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *CLI[1:], "check", CHECKOUT / "configs" / "ward"],
        capture_output=True,
        text=True,
        env={**os.environ, "XDG_CACHE_HOME": str(Path("cache").resolve())},
    )
    assert done.returncode == 0 and "formats.tables.grids" in done.stderr
    assert not re.search(r"\b(?:babel|openpyxl|xlrd|lxml)\b", done.stderr)
