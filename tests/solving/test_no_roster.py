"""Clashes, and the roster that breaks hard rules least."""

import math
from datetime import date
from types import SimpleNamespace

import pytest

from benchmarks.wards import speed_ward
from rosterdsl import score
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving import clash
from rosterdsl.solving.running import Limits
from rosterdsl.solving.solve import solve
from tests.properties.test_solver import check_result, solved_by_force

WARD = """\
period 2027-03-08 to 2027-03-14
shift Night 22:00-06:00
skill Registered
staff Ana, Bo, skills Registered
staff Cy
"""


def test_a_shortage_is_given_in_numbers_and_without_bystanders():
    rules = """\
cover Night by Registered on 2027-03-09: at least 2
for Bo { leave on 2027-03-08..2027-03-10 }
for Cy { leave on 2027-03-09 }
for everyone { run of work: at most 3 }
"""
    clash = solve(parse_problem(WARD + rules)).clash
    assert clash.arithmetic == "Night on 9 March needs 2 Registered; 1 is available"
    assert {(rule.at.line, rule.people, rule.dates) for rule in clash.rules} == {
        (6, (), (date(2027, 3, 9),)),
        (7, ("Bo",), (date(2027, 3, 9),)),
    }


def test_totals_that_cannot_meet_the_cover_are_added_up():
    rules = "cover Night: at least 1\nfor everyone { count of Night: at most 2 }"
    assert solve(parse_problem(WARD + rules)).clash.arithmetic.endswith("7 places filled; at most 6 can be")


def test_a_clash_in_a_full_ward_names_only_its_own_day():
    result = solve(parse_problem(speed_ward(clash=True)), time_limit=200)
    assert result.status == "infeasible"
    assert result.clash.minimal
    assert {day for rule in result.clash.rules for day in rule.dates} == {date(2027, 3, 9)}


def test_cover_gives_way_before_personal_rules_whatever_the_soft_costs():
    rules = """\
cover Night: at least 1
for everyone { count of Night: at most 2; avoid Night cost 1000000 }
for Ana { prefer off on 2027-03-08..2027-03-12 cost 7 }
"""
    problem = parse_problem(WARD + rules)
    result = solve(problem, relax=True)
    broken = [breach for breach in score(problem, result.roster).breaches if breach.hard]
    assert [(breach.at.line, breach.people) for breach in broken] == [(6, ())]
    assert (result.status, result.cost) == ("infeasible", 6_000_000)


def test_only_the_person_whose_own_rules_clash_has_one_broken():
    rules = """\
cover Night: exactly 1
for everyone { run of work: at most 2 }
for Ana { require Night on 2027-03-08..2027-03-10 }
"""
    problem = parse_problem(WARD + rules)
    breaches = score(problem, solve(problem, relax=True).roster).breaches
    assert [breach.people for breach in breaches] == [("Ana",)]


def test_relaxing_changes_nothing_where_a_roster_exists_and_gives_one_where_none_does():
    for seed in range(1000, 1020):
        case, force = solved_by_force(seed, hard=0.6)
        result = solve(case.problem, relax=True, threads=1)
        if (best := force.least_cost()) is not None:
            check_result(case, best, result)
        else:
            assert result.status == "infeasible", case
            assert score(case.problem, result.roster).hard > 0, case


def test_the_whole_shortfall_is_given_beside_that_of_the_clash():
    rules = "cover Night: at least 2\nfor everyone { count of Night: at most 3 }"
    assert solve(parse_problem(WARD + rules)).clash.arithmetic.endswith(
        "can be. With all the hard rules, cover is 5 shifts short over the period"
    )


@pytest.mark.parametrize(
    ("rules", "figures", "days"),
    [
        (
            "hours: at least 47h30m; leave on Mon..Thu",
            "Cy needs 47h30m over the period, and can reach 24h",
            7,
        ),
        (
            "count of work on Sat..Sun: at least 2; leave on Sun",
            "Cy needs 2 between 13 March and 14 March",
            2,
        ),
        (
            "hours: at most 20h; require Night on Mon..Fri",
            "Cy may have 20h over the period, and cannot go below 40h",
            7,
        ),
        (
            "run of work: at most 2; require Night on Tue..Thu",
            "9 March and 11 March: 3 in a row; at most 2",
            3,
        ),
    ],
)
def test_a_personal_clash_has_figures_and_the_dates_that_they_are_about(rules, figures, days):
    clash = solve(parse_problem(f"{WARD}for Cy {{ {rules} }}")).clash
    assert figures in clash.arithmetic
    assert len(clash.rules[-1].dates) == days


@pytest.mark.parametrize("away", ["leave on Mon..Tue", "absent 23:00-01:00 on Mon..Tue"])
def test_leave_and_absence_do_not_give_way(away):
    problem = parse_problem(f"{WARD}for Cy {{ {away}; hours: at least 56h as full }}")
    breaches = score(problem, solve(problem, relax=True).roster).breaches
    assert [(breach.rule, breach.detail) for breach in breaches] == [("full", "40h paid; at least 56h")]


def test_the_hard_rules_are_not_questioned_once_the_search_has_a_roster(monkeypatch):
    monkeypatch.setattr(clash, "PATIENCE", -1)
    text = "period 2027-03-01 to 2027-03-07\nshift E\nstaff A\ncover E: exactly 2"
    program, limits = compile_problem(parse_problem(text)), Limits(math.inf, math.inf, 1, 0, "auto")
    verdicts = [
        clash.Doubt(program, limits, SimpleNamespace(has_roster=found, prepared=True)).finds_no_roster()
        for found in (False, True)
    ]
    assert verdicts == [True, False]
