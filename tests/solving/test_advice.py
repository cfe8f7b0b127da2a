"""What `explain` says of rules that weaken the bound."""

import pytest

from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving.plan import describe_plan

WARD = """period 2027-02-01 to 2027-02-28
shift D 08:00-15:40
shift L 14:00-21:30
shift N 22:00-06:45
staff A, B, C
for everyone { run of work: 2 to 5; run of off: at least 2 cost 1; run of N: 2 to 3 cost 1 }
for everyone { rest: at least 11h }
"""
WINDOW = "for everyone { hours in any 21 days: at most 100h }"


def said(rules, pricer="auto"):
    return "\n".join(describe_plan(parse_problem(WARD + rules, "w.rules"), pricer))


@pytest.mark.parametrize(
    ("rules", "pricer", "remedy"),
    [
        (WINDOW, "auto", "use `per week`"),
        (WINDOW, "tables", "solve a shorter period"),
        (f"for A {{ hours: exactly 120h cost 1 }}; {WINDOW}", "auto", "allow a range as wide as one shift"),
        ("spread of count of N among everyone: at most 1 cost 5", "auto", "a limit on each person"),
        ("cover D: at least 2 cost 9 flat", "auto", "leave out `flat`"),
        ("together A with B", "auto", "name the shifts or dates"),
    ],
)
def test_a_rule_is_named_at_its_line_with_a_remedy(rules, pricer, remedy):
    advice = said(rules, pricer).split("Rules that weaken the bound")[1]
    assert "w.rules:8:" in advice
    assert remedy in advice
    assert "w.rules:6:" not in advice


def test_a_plain_ward_gets_no_advice():
    assert "\nNo rule is of a kind that weakens the bound.\n" in said("cover D: at least 1")
