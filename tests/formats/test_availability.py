"""Lists of offers, polls and the exports of forms all come to the same rules."""

import pytest

import rosterdsl
from rosterdsl.compiler.compile import compile_problem

WARD = """period 2027-05-03 to 2027-05-04
shift Lunch 11:00-15:00; shift Dinner 17:00-22:00
staff Ida, Jon, Kai
availability from "offers.csv"
"""
OFFERED = {"Ida": {(0, "Lunch"), (1, "Lunch"), (1, "Dinner")}, "Jon": {(0, "Dinner")}, "Kai": set()}


def offered(scratch, table):
    (scratch / "ward.rules").write_text(WARD)
    (scratch / "offers.csv").write_text(table, encoding="utf-8")
    program = compile_problem(rosterdsl.load("ward.rules"))
    barred = {(rule.person, rule.day, n) for rule in program.day_rules for n in (1, 2) if rule.units[n]}
    return {
        name: {
            (day, program.choices[n][0].shift)
            for day in (0, 1)
            for n in (1, 2)
            if (person, day, n) not in barred
        }
        for person, name in enumerate(program.people)
    }


@pytest.mark.parametrize(
    "table",
    [
        "staff,days,shift\nIda,Mon,Lunch\nIda,2027-05-04,\nJon,Mon,16:00-23:00\nKai,Mon..Sun,off\n",
        ",May 2027,,,\n,Mon 3,,Tue 4,\n,11am-3pm,5pm-10pm,11am-3pm,5pm-10pm\nIda,OK,,OK,(OK)\nJon,,"
        "OK,,\nKai,,,,\nCount,1,1,1,1\n",
        "Timestamp,Name,Can you? [3 May Lunch],Can you? [3 May Dinner],Can you? [4 May Lunch],"
        "Can you? [4 May Dinner],Comments\n"
        "1/4/2027 9:00,Jon,Yes,Yes,Yes,Yes,\n1/4/2027 9:05,Ida,Yes,No,Yes,Yes,thanks\n2/4/2027 8:00,"
        "Jon,No,Yes,No,No,\n2/4/2027 9:00,Kai,No,No,No,No,\n",
        'Name,2027-05-03,2027-05-04\nIda,Lunch,"Lunch, Dinner"\nJon,5-10pm,no\nKai,,\n',
        'Name,When can you work?\nIda,"3 May Lunch, 4 May Lunch, 4 May Dinner"\nJon,Monday Dinner\nKai,\n',
    ],
)
def test_people_work_only_what_they_offer(scratch, table):
    assert offered(scratch, table) == OFFERED


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Name,3 May\nZed,yes\nIda,yes\n", "Zed"),
        ("Name,3 May\nIda,Brunch\n", "Brunch"),
        ("Name,Slot 1\nIda,yes\n", "gives a date"),
    ],
)
def test_an_answer_that_cannot_be_read_is_refused(scratch, table, words):
    with pytest.raises(rosterdsl.InputError, match=words):
        offered(scratch, table)
