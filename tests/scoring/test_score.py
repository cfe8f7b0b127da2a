"""What a report says of each breach, and that any roster can be scored."""

from datetime import date

import pytest
from attrs import evolve

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.problem import Repair
from rosterdsl.scoring.score import score, score_compiled
from tests.compiler.ward import roster_of, scored, ward


@pytest.mark.parametrize(
    ("rule", "line", "days", "detail", "cost"),
    [
        ("run of work: at most 2 cost 10", "- E E L L", [2, 3, 4, 5], "4 in a row; at most 2", 20),
        ("run of work: at most 2 cost 10 squared", "E E L L L", [1, 2, 3, 4, 5], "5 in a row; at most 2", 90),
        ("run of work: at least 3 cost 1", "- E", [2], "1 in a row; at least 3", 2),
        ("run of work per weekend: at least 2 cost 1", "- - - - E E", [6], "1 in a row; at least 2", 1),
        ("count of N per week: at most 1 cost 5 flat", "N N N", range(1, 8), "3 of N; at most 1", 5),
        ("hours per weekend: at most 7h30m cost 4", "- - - - - E", [6, 7], "8h paid; at most 7h30m", 4),
        ("rest: at least 11h cost 1", "- L E", [2, 3], "8h of rest; at least 11h", 3),
        ("avoid N then off then work cost 2", "N - L", [1, 2, 3], "N then off then L", 2),
        ("prefer off on 2027-03-02 cost 7", "E L", [2], "works L", 7),
        ("kinds of work per stretch: at most 1 cost 1", "E L N", [1, 2, 3], "3 in one stretch; at most 1", 2),
        ("on_stretch.days: at most 1 cost 1", "- E E E", [2, 3, 4], "days is 3; at most 1", 2),
    ],
)
def test_a_breach_has_its_rule_place_dates_and_figures(rule, line, days, detail, cost):
    report = scored(f"for Ana {{ {rule} }}", f"Ana: {line}")
    (breach,) = report.breaches
    name = rule.partition(" cost")[0]
    assert (breach.rule, breach.at.line, breach.people, breach.detail) == (name, 1, ("Ana",), detail)
    assert breach.dates == tuple(date(2027, 3, day) for day in days)
    assert (report.cost, report.by_rule, report.by_staff) == (cost, {name: cost}, {"Ana": cost, "Bo": 0})


def test_shifts_that_overlap_leave_no_rest():
    rules = "shift Dawn 05:30-09:00\nshift Dusk 22:00-06:00\nfor Ana { rest: at least 11h }"
    (breach,) = scored(rules, "Ana: Dusk Dawn").breaches
    assert breach.detail.endswith("of rest, as the shifts overlap by 30m; at least 11h")
    assert breach.detail.startswith("0")


@pytest.mark.parametrize(
    ("rule", "people", "detail"),
    [
        ("cover E by Lead on 2027-03-02: at least 1", (), "0 on E by Lead; at least 1"),
        ("cover 10:00-16:00 on 2027-03-01: at least 2", (), "1 on 14:00-16:00; at least 2"),
        ("apart everyone", ("Ana", "Bo"), "share E"),
        ("together Cy with Ana", ("Cy", "Ana"), "Cy has no companion on L"),
        (
            "spread of count of L among Cy, Bo: at most 0",
            ("Cy", "Bo"),
            "Cy has 1 and Bo has 0; at most 0 apart",
        ),
    ],
)
def test_team_breaches_name_those_involved(rule, people, detail):
    (breach,) = scored(f"{rule}\nstaff Cy", "Ana: E; Bo: E; Cy: L").breaches
    assert (breach.hard, breach.cost, breach.people, breach.detail) == (True, 0, people, detail)


def test_a_run_from_the_history_is_dated_from_its_start():
    (breach,) = scored("for Ana { run of N: at most 1 cost 1 }\nhistory Ana: N, N", "Ana: N").breaches
    assert (breach.dates[0], breach.cost, breach.detail) == (date(2027, 2, 27), 1, "3 in a row; at most 1")


@pytest.mark.parametrize(
    ("cell", "rules"),
    [
        ("E+L", ["one shift a day"]),
        ("E+E", ["one shift a day"]),
        ("E/Aide", ["a post needs its skill"]),
        ("E/Lead", []),
    ],
)
def test_entries_that_no_rule_provides_for(cell, rules):
    problem = ward("for Ana { count of E: at least 1 }")
    for program in (None, compile_problem(problem)):
        report = score_compiled(problem, roster_of(problem, f"Ana: {cell}"), program)
        assert [breach.rule for breach in report.breaches if breach.hard] == rules


def test_a_double_counts_in_either_order():
    report = scored("double E + L\nfor Ana { count of work: at most 3 cost 1 }", "Ana: L+E E+L")
    assert (report.hard, report.cost) == (0, 1)


def test_hard_breaches_within_frozen_days_are_let_be():
    problem = ward("cover L on 2027-03-02: at least 1\nfor Ana { leave on 2027-03-01; forbid N then E }")
    published = roster_of(problem, "Ana: N E/Aide; Bo: E+L")
    assert score(problem, published).hard == 5
    repairing = evolve(problem, repair=Repair(published, date(2027, 3, 2)))
    assert score(repairing, published).breaches == ()


def test_a_roster_for_other_dates_is_refused():
    problem = ward("")
    with pytest.raises(InputError, match="14 days from 2027-03-02"):
        score(problem, evolve(roster_of(problem, "Ana: E"), start=date(2027, 3, 2)))


@pytest.mark.parametrize(
    ("rule", "days"),
    [
        ("for Ana { count of E on Wed: at most 1 }", [3, 10]),
        ("for Ana { hours on 2027-03-09..2027-03-10 per week: at most 8h }", [9, 10]),
        ("for Ana { count of work on Tue per stretch: at most 1 }", [2, 9]),
        ("for Ana { count of weekends worked: at most 0 }", [6, 7, 13, 14]),
        ("spread of count of E on Thu among everyone: at most 1", [4, 11]),
    ],
)
def test_a_breach_has_the_dates_that_its_measure_counts(rule, days):
    (breach,) = scored(rule, "Ana:" + " E" * 12).breaches
    assert [day.day for day in breach.dates] == days
