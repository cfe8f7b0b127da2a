"""The statement, against figures worked out from the roster below."""

import openpyxl
import pytest

import rosterdsl
from rosterdsl.api.rows import roster_from
from rosterdsl.report.statement import Statement
from tests.commands.ward import run

RULES = """
period 2027-03-01 to 2027-03-07
shift Day 08:00-16:00
shift Late 12:30-20:30
shift Night 22:00-06:00
staff Ana, "<b>Bo"
for everyone { rest: at least 11h as "rest"; run of work: at most 2 as "runs" }
for Ana { hours: exactly 32h cost 1; prefer off on 2027-03-01, 2027-03-04 cost 2 }
for "<b>Bo" { hours: exactly 16h cost 1 }
"""
LINES = {"Ana": ["Late", "Day", "Day", "", "", "Night", ""], "<b>Bo": ["", "", "Night", "Night", "", "", ""]}
ROWS = [
    {"staff": who} | {f"2027-03-0{n}": cell for n, cell in enumerate(line, 1)} for who, line in LINES.items()
]


@pytest.fixture(scope="module")
def statement():
    problem = rosterdsl.loads(RULES)
    return Statement(problem, roster_from(ROWS, problem))


def test_each_hard_rule_is_kept_or_not_with_the_nearest_that_anybody_came(statement):
    assert [(one.rule, one.kept, one.nearest, one.person) for one in statement.hard_rules()] == [
        ("runs", False, "3 in a row, of at most 2", "Ana"),
        ("rest", True, "11h30m of rest, of at least 11h", "Ana"),
    ]
    assert all(one.kept for one in statement.hard_rules("<b>Bo"))


def test_fair_shares_go_by_target_hours_where_no_rule_says(statement):
    shares = {one.title: one.period for one in statement.sharings}
    assert statement.targets == {"Ana": "32h", "<b>Bo": "16h"}
    assert shares["hours"] == {"Ana": (1920, 1920), "<b>Bo": (960, 960)}
    assert shares["nights"] == {"Ana": (1, pytest.approx(2)), "<b>Bo": (2, pytest.approx(1))}


def test_wishes_are_counted_and_the_refused_named(statement):
    assert (statement.granted("Ana"), [wish.day.day for wish in statement.refused("Ana")]) == ("1 of 2", [1])


def test_one_statement_prints_alone_and_the_workbook_has_a_sheet(scratch):
    (scratch / "a.rules").write_text(RULES)
    (scratch / "a.csv").write_text("\n".join(map(",".join, [ROWS[0], *(row.values() for row in ROWS)])))
    run("score", "a.rules", "a.csv", "--statement", "bo.html", "--person", "<b>Bo", "-o", "a.xlsx")
    page = (scratch / "bo.html").read_text("utf-8")
    assert "&lt;b&gt;Bo" in page and "<b>Bo" not in page and "Ana" not in page
    cells = {cell for row in openpyxl.load_workbook("a.xlsx")["Statement"].values for cell in row}
    assert any("11h30m of rest" in str(cell) for cell in cells)
