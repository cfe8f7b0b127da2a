"""Narrowing a clash: at ward size, and rule by rule against every roster of tiny problems."""

import math
import random
import time
from datetime import date
from itertools import product

import pytest

from benchmarks.wards.short import SHORTAGES
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.selection import rules_of
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving.clashes import judge as judging
from rosterdsl.solving.clashes.judge import Judge, is_infeasible
from rosterdsl.solving.clashes.narrowing import Narrowing
from rosterdsl.solving.clashes.passing_on import PassingOn, broken_by
from rosterdsl.solving.running import Limits, Standing
from rosterdsl.solving.solve import solve

TINY = "period 2027-03-08 to 2027-03-11\nshift Day 08:00-16:00\nstaff Ana, Bo, Cy\n"
STATEMENTS = [
    "cover Day: at least 2",
    "cover Day on Mon..Tue: exactly 1",
    "cover Day on Wed: at least 3",
    "for everyone { count of Day: at most 2 }",
    "for Ana, Bo { hours: at least 24h }",
    "for everyone { run of work: at most 2 }",
    "for Bo, Cy { run of off: at most 1 }",
    "for Bo, Cy { hours in any 3 days: at most 16h }",
    "for Cy { leave on Tue..Wed }",
    "for Ana { require Day on Mon..Tue }",
    "apart Ana, Bo",
    "spread of count of Day among everyone: at most 0",
]


def judged(text):
    program = compile_problem(parse_problem(text))
    return program, Judge(program, Limits(time.monotonic() + 600, math.inf, 1, 0, "auto"))


@pytest.mark.parametrize(("glance", "first_seed"), [(judging.WORK_A_GLANCE, 300), (0, 0)])
def test_every_person_and_day_of_a_clash_is_needed(glance, first_seed, monkeypatch):
    monkeypatch.setattr(judging, "WORK_A_GLANCE", glance)
    rosters = [list(map(list, lines)) for lines in product(product(range(2), repeat=4), repeat=3)]
    clashes = 0
    for seed in range(first_seed, first_seed + 8):
        text = TINY + "\n".join(random.Random(seed).sample(STATEMENTS, 5))
        program, judge = judged(text)
        rules = rules_of(program)
        exists = any(not any(broken_by(program, roster, rules)) for roster in rosters)
        assert is_infeasible(judge.decide(rules)) != exists, text
        if not exists:
            narrowing = Narrowing(program, judge, rules)
            narrowing.narrow()
            broken = {frozenset(map(id, broken_by(program, r, narrowing.clash))) for r in rosters}
            assert narrowing.is_minimal, text
            assert frozenset() not in broken, text
            assert all(frozenset([id(rule)]) in broken for rule in narrowing.clash), text
            clashes += 1
    assert clashes >= 3


def test_a_clash_is_not_called_minimal_when_questions_go_unanswered(monkeypatch):
    program, judge = judged(TINY + "cover Day: at least 2\nfor everyone { count of Day: at most 2 }")
    monkeypatch.setattr(judge, "decide", lambda *_: Standing())
    narrowing = Narrowing(program, judge, rules_of(program))
    narrowing.narrow()
    assert (narrowing.clash, narrowing.is_minimal) == (rules_of(program), False)


@pytest.mark.parametrize(
    ("cap", "roster"),
    [
        (
            "for Ana, Bo { count of Day: at most 2 }\nfor Cy { count of Day: at most 3 }",
            ["1100", "1010", "0111"],
        ),
        ("for everyone { count of Day: at most 2 }", ["1100", "1010", "0110"]),
    ],
)
def test_one_roster_shows_that_the_cover_of_every_day_is_needed(cap, roster):
    program, _ = judged(f"{TINY}cover Day: at least 2\n{cap}")
    needed = set()
    lines = [list(map(int, line)) for line in roster]
    PassingOn(program, rules_of(program), needed).spread(lines, program.team_ranges[-1], lambda: False)
    assert needed >= set(map(id, program.team_ranges))


def test_the_certificate_rests_on_the_day_that_is_short():
    program, judge = judged(
        TINY + "cover Day: at least 1\ncover Day on Wed: at least 3\napart Ana, Bo on Day"
    )
    assert is_infeasible(judge.decide(rules_of(program)))
    assert {rule.days for rule in program.team_ranges if judge.certificate.rests_on(rule)} == {(2,)}


def test_a_week_short_of_one_grade_in_a_full_ward_is_three_statements():
    clash = solve(parse_problem(SHORTAGES["short-week"](0)), time_limit=200).clash
    assert clash.minimal
    assert [(rule.rule, len(rule.people)) for rule in clash.rules] == [
        ("course", 6),
        ("cover each work by Registered: at least 2", 0),
        ("count of work per week: at most 5", 8),
    ]
    assert {rule.dates for rule in clash.rules} == {tuple(date(2027, 3, day) for day in range(15, 22))}
    assert "needs 42 places filled; at most 41 can be" in clash.arithmetic
