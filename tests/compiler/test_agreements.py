"""The forms of working-time agreements: how breaches read, what is refused, and what carries over."""

import json
import random
from datetime import date

import pytest

import rosterdsl
from rosterdsl.compiler.lint import lint
from rosterdsl.loading.load import checked
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.roster import DayOfLeave
from rosterdsl.report.outcome import Outcome
from rosterdsl.scoring.score import score
from tests.compiler.ward import DECLARATIONS, roster_of, scored, ward
from tests.language.helpers import run

WEEK = {"period": "2027-03-01 to 2027-03-07"}


def for_ana(rule):
    is_team = rule.startswith(("cover", "total", "spread", "average", "shared", "shift", "for"))
    return rule if is_team else f"for Ana {{ {rule} }}"


@pytest.mark.parametrize(
    ("rule", "roster", "detail"),
    [
        ("hours between 00:00-06:00: at most 10h", "N N", "12h between 00:00-06:00; at most 10h"),
        ("hours per day: at most 12h", "N L", "14h paid; at most 12h"),
        ("hours in any 24h: at most 12h", "L E", "16h paid in the 24h from 14:00; at most 12h"),
        (
            "count of N: at most 30% of count of work",
            "E N",
            "1 of N; at most 30% of count of work, and count of work is 2",
        ),
        ("count of runs of work of exactly 1: at most 1", "E - E", "2 runs of work of exactly 1; at most 1"),
        ("count of rests under 11h: at most 1", "L E L E", "2 rests under 11h; at most 1"),
        ("run of work on Mon, Wed: at most 1", "E - E", "2 in a row; at most 1"),
        ("run of N: one of 2, 4", "- N N N", "3 in a row; one of 2, 4"),
        ("rest after 2 or more N: at least 46h", "N N - E", "24h of rest; at least 46h"),
        ("each N needs E within 2 days", "N", "no `E` is left to repay 2027-03-01 by 2027-03-03"),
        ("avoid N cost 0 as w; count of breaches of w: at most 1", "N N", '2 breaches of "w"; at most 1'),
        ("kinds of posts: at most 0", "E/Lead", "1 different; at most 0"),
        ("total of hours among everyone: at most 8h", "E; Bo: E", "`hours` is 16h in all; at most 8h"),
        (
            "average of count of N among everyone: at most 1",
            "N N N",
            "`count of N` is 1.5 on average; at most 1",
        ),
        ("cover N by Lead: at least 60%", "N; Bo: N", "Lead: 1 of the 2 on N; at least 60%"),
        ("shared shifts among everyone: at most 1", "E L N; Bo: E N N", "share 2 shifts; at most 1"),
        ("shift C 06:00-10:00+1", "C E", "C then E"),
    ],
)
def test_a_breach_gives_its_figures(rule, roster, detail):
    assert [breach.detail for breach in scored(for_ana(rule), f"Ana: {roster}", **WEEK).breaches] == [detail]


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("longest run of N in any 24h: at most 1", "cannot be taken"),
        ("count of N: at most hours", "differ in unit"),
        ("count of N: at most 30%", "of what"),
        ("count of N: none or at most count of E", "stand alone"),
        ("count of N per stretch: at most count of E", "other stretches"),
        ("run of N: at most count of E", "no single value"),
        ("count of runs of off of at least 0: at most 1", "no number of days"),
        ("count of breaches of w: at most 1", "unknown rule"),
        ("count of breaches of w: at most 1 as w", "counts breaches itself"),
        ("rest: at least 11h cost 1 as w; count of breaches of w per week: at most 1", "several days"),
        ("prefer N on Mon paid 8h cost 1", "only a request for leave"),
        ("absent 08:00-12:00 on Mon paid 4h cost 1", "hard rule"),
        ("absent 08:00-12:00+1 on Mon", "only a shift's times"),
        ("prefer N cost 1 - 2", "comes to -1 for Ana"),
        ("prefer N cost person.years", "person.years"),
        ("prefer N cost 8h + 1", "is a time"),
        ("cover N: at least 50%", "whose share"),
        ("cover N by Lead: 1 to 50%", "stand alone"),
        ("cover N: at least count of E", "cannot bound"),
        ("cover N instead: exactly 0", "needs the dates"),
        ("cover N: at least 1 cost 2 * 3", "plain number"),
        ("total of rest among everyone: at most 1h", "no single value"),
        ("total of hours per stretch among everyone: at most 1h", "other stretches"),
        ("spread of hours among everyone: at least 1h", "maximum only"),
        ("shift C 06:00-10:00+7", "too many days"),
    ],
)
def test_a_combination_with_no_meaning_is_refused_at_its_line(rule, words):
    with pytest.raises(InputError) as raised:
        checked(ward(for_ana(rule)))
    assert [(found.at.line, words in found.message) for found in raised.value.diagnostics] == [(1, True)]


@pytest.mark.parametrize(
    ("rule", "codes"),
    [
        ("cover N on Mon instead: exactly 0", ["idle-exception"]),
        ("cover each work: at least 1; cover N on Mon instead: exactly 0", []),
        ("count of breaches of w: at most 0 cost 1 squared; prefer off on Mon cost 0 as w", []),
        ("count of N per year: at most 9; carry count of N: 3", []),
        ("count of N to date: at most 9; carry count of N per year: 3", ["idle-carry"]),
        ("run of N: one of 2, 4 cost 1 squared", ["idle-cost"]),
        ("each N and E needs off within 2 days", ["idle-rule"]),
        ("kinds of posts: at most 1", ["idle-rule"]),
        ("cover N by Lead: at least 100%", []),
        ("total of count of N among everyone: at least 99", ["never-met"]),
    ],
)
def test_warnings(rule, codes):
    assert [warning.code for warning in lint(ward(for_ana(rule)))] == codes


def test_no_window_of_any_minute_holds_more_than_those_that_are_tried():
    chance, starts = random.Random(0), {"E": 6, "L": 14, "N": 22}
    for _ in range(30):
        line, length = chance.choices("ELN-", k=7), chance.randint(9, 70)
        hours = {24 * day + starts[s] + hour for day, s in enumerate(line) if s != "-" for hour in range(8)}
        most = max(len(hours & set(range(opens, opens + length))) for opens in range(180))
        for cap in (most - 1, most):
            report = scored(
                for_ana(f"hours in any {length}h: at most {cap}h"), f"Ana: {' '.join(line)}", **WEEK
            )
            assert bool(report.hard) == (cap < most)


def test_the_solver_keeps_a_person_to_one_post():
    rules = """
    staff Cy: skills Lead, Aide
    cover E/Lead on Mon, Tue: at least 2 cost 5; cover E/Aide on Wed: at least 2 cost 7
    for Cy { kinds of posts per week: at most 1 }
    """
    result = rosterdsl.solve(ward(rules, **WEEK), threads=1)
    assert (result.status, result.cost) == ("optimal", 7)


def test_debts_totals_and_paid_absence_pass_to_the_next_period(scratch):
    rules = """
    for Ana {
      each work on Sun needs off on Mon..Fri within 2 days as "day in lieu"
      count of N per year: at most 6
      carry count of N: 4
      absent 08:00-12:00 on 2027-03-06 paid 4h
      hours in any 3 days: at most 19h
    }
    """
    (scratch / "ward").mkdir()
    (scratch / "ward" / "a.rules").write_text(f"period {WEEK['period']}{DECLARATIONS}{rules}")
    dates = ",".join(str(date(2027, 3, day)) for day in range(1, 8))
    (scratch / "march.csv").write_text(f"staff,{dates}\nAna,N,,,,,,N\nBo,,,,,,,\n")
    scoring = run("score", "ward/a.rules", "march.csv", "--json")
    (debt,) = json.loads(scoring.stdout)["diagnostics"]
    assert (scoring.exit_code, debt["code"]) == (0, "open-debt")
    assert "Ana is owed `off on Mon..Fri` by 2027-03-09, for 2027-03-07" in debt["message"]
    assert run("next", "ward/a.rules", "march.csv", "-o", "later").exit_code == 0
    problem = rosterdsl.load(scratch / "later")

    def broken(line):
        return {breach.rule for breach in score(problem, roster_of(problem, f"Ana: {line}")).breaches}

    assert broken("- L") == set()
    assert broken("L") == {"hours in any 3 days: at most 19h"}
    assert broken("- - N") == {"count of N per year: at most 6"}
    assert "day in lieu" in broken("L L")


def test_a_request_for_paid_leave_shows_as_leave_only_where_it_is_granted():
    problem = ward("for Ana { prefer leave on Mon..Tue paid 8h cost 5 }", **WEEK)
    outcome = Outcome(problem, roster_of(problem, "Ana: E -"))
    assert outcome.roster.leave == {("Ana", date(2027, 3, 2)): DayOfLeave(480)}
    assert score(problem, outcome.roster).cost == 5


def test_a_table_of_requests_may_pay_an_absence_or_a_request_for_leave(scratch):
    rows = "Ana,2027-03-01,absent 08:00-12:00,4h,\nAna,2027-03-02,prefer leave,8h,5\n"
    (scratch / "asked.csv").write_text(f"staff,days,request,paid,cost\n{rows}")
    rules = "absent 08:00-12:00 on 2027-03-01 paid 4h; prefer leave on 2027-03-02 paid 8h cost 5"
    assert ward('requests from "asked.csv"').clauses == ward(for_ana(rules)).clauses
