"""Every pairing of measure, scope and bound is accepted, or refused with advice that works."""

import re
from pathlib import Path

import pytest

import rosterdsl
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.support import REFUSALS
from rosterdsl.loading.load import checked
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import InputError
from tests.compiler.ward import scored, ward

HEAD = "period 2027-03-01 to 2027-03-14\nshift Night 22:00-06:00\nstaff A, B\n"


def compiled(rules):
    team = ("for", "spread", "total", "cover")
    lines = (rule if rule.startswith(team) else f"for everyone {{ {rule} }}" for rule in rules.split("; "))
    return compile_problem(parse_problem(HEAD + "\n".join(lines)))


@pytest.mark.parametrize("refusal", REFUSALS, ids=lambda refusal: refusal.example)
def test_a_refusal_gives_advice_that_works(refusal):
    with pytest.raises(InputError) as raised:
        compiled(refusal.example)
    assert [(one.code, one.help) for one in raised.value.diagnostics] == [(refusal.code, refusal.advice)]
    program = compiled(refusal.instead)
    assert program.line_rules or program.team_ranges


def test_the_manual_lists_just_these_refusals():
    manual = (Path(__file__).parents[2] / "docs" / "limits.md").read_text("utf-8")
    table = manual.partition("## Pairings with no meaning")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| `(.*)` \| `(.*)` \|$", table, re.MULTILINE)
    assert rows == [(one.example.split("; ")[-1], one.instead.split("; ")[-1]) for one in REFUSALS]


@pytest.mark.parametrize(
    ("rule", "roster", "cost"),
    [
        ("spread of hours per week among everyone: at most 8h cost 1", "Ana: E E E - - - - E E; Bo: E", 16),
        ("total of kinds of work per week among everyone: at most 2 cost 1", "Ana: E L; Bo: E N", 2),
        ("shared shifts per week among everyone: 1 to 2 cost 1", "Ana: E E E; Bo: E E E", 2),
        ("for Ana { count of N in any 48h: at most 1 cost 1 }", "Ana: N - N N", 2),
        ("for Ana { count of N/Lead: at most 1 cost 1 }", "Ana: N/Lead N N/Lead", 1),
        ("for Ana { avoid work/Lead then work/Lead cost 1 }", "Ana: E/Lead L/Lead L E/Lead", 1),
        ("for Ana { rest before N: at least 30h cost 1 }", "Ana: L N E", 6),
        ("for Ana { prefer E on second Tue, last Fri cost 1 }", "Ana: - E", 1),
        (
            "for Ana { leave on 2027-03-08..2027-03-14 paid 8h; hours: at most 40h pro rata cost 1 }",
            "Ana: E E E",
            4,
        ),
        ("cover 10:00-12:00/Lead on 2027-03-01..2027-03-02: at least 1 cost 1", "Ana: E/Lead E", 1),
    ],
)
def test_what_a_pairing_costs(rule, roster, cost):
    report = scored(rule, roster)
    assert (report.hard, report.cost) == (0, cost)


def warned(rules):
    return {one.code: f"{one.message} {one.help}" for one in checked(ward(rules)).warnings}


def test_a_short_gap_in_a_double_is_pointed_out():
    rules = "double E + N\nfor everyone { rest%s: at least 10h }"
    assert "rest between all shifts" in warned(rules % "")["quick-turn"]
    assert warned(rules % " between all shifts") == warned(rules % "" + '\naccept "quick-turn"') == {}
    assert [scored(rules % words, "Ana: E+N").hard for words in ("", " between all shifts")] == [0, 1]


def test_a_hard_rule_that_cannot_be_held_says_so():
    assert "waived-rule" in warned("for everyone { hours in any 4 weeks: at most 100h }")
    assert "waived-rule" not in warned("for everyone { hours in any 2 weeks: at most 100h }")


def test_cover_that_no_shift_can_meet_names_the_time():
    rules = "cover 09:00-09:15: at least 2 cost 5\ncover 09:15-10:00: at most 1 cost 1"
    assert "no shift ends or starts at 09:15" in warned(rules)["contradiction"]


def test_shares_are_exact():
    staff = "".join(f"staff P{n} with n = {n}\n" for n in (23, 19, 11, 7))
    rules = "for everyone { count of D: exactly person.n }\n"
    rules += "spread of count of D among everyone relative to person.n"
    problem = parse_problem(f"period 2027-05-01 to 2027-05-29\nshift D\n{staff}{rules}: at most 0")
    result = rosterdsl.solve(problem, threads=1)
    assert (result.status, result.cost) == ("optimal", 0)
