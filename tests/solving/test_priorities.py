"""Priorities against brute force, and what a search promises of the roster that it returns."""

import json
from itertools import combinations, product

import pytest

import rosterdsl
from benchmarks.wards import KINDS
from rosterdsl.model.result import ranked_costs
from tests.properties.brute_force import BruteForce
from tests.properties.pairings import Pairings

RULES = """
period 2027-03-01 to 2027-03-02
shift Day 08:00-16:00
staff Ana, Bo
cover Day: at least 2 cost 1 as "cover"
for Ana { prefer off cost 1000 as "rest" }
for Bo { prefer off on Mon cost 50 }
"""


@pytest.mark.parametrize("first_seed", range(0, 60, 20))
def test_each_level_is_the_least_by_brute_force(first_seed):
    for seed in range(first_seed, first_seed + 20):
        case = Ranked(seed, hard=0.1)
        result = rosterdsl.solve(case.problem, threads=1 + seed % 2)
        best = BruteForce(case).least_in_turn(["second", "first"])
        if best is None:
            assert result.status == "infeasible", case
            continue
        assert result.status == "optimal", case
        assert [(level.cost, level.bound) for level in result.priorities] == list(
            zip(best, best, strict=True)
        ), case
        assert case.naive(case.problem).score(result.roster)[:2] == (0, sum(best)), case


class Ranked(Pairings):
    def _declarations(self):
        yield from (line for line in super()._declarations() if not line.startswith("priority"))
        yield 'priority 1: "second"\npriority 2: "first"'


def test_no_later_gain_pays_for_an_earlier_loss():
    assert rosterdsl.solve(rosterdsl.loads(RULES)).cost == 3
    problem = rosterdsl.loads(RULES + 'priority 1: "cover"\npriority 2: "rest"')
    result = rosterdsl.solve(problem)
    assert json.loads(result.to_json())["priorities"] == [
        {"priority": level, "cost": cost, "bound": cost, "status": "optimal"}
        for level, cost in ((1, 0), (2, 2000), (None, 50))
    ]
    assert ranked_costs(rosterdsl.score(problem, result.roster)) == (0, 2000, 50) and result.cost == 2050


def test_a_rotation_keeps_its_priorities():
    rules = """rotation 2 weeks
    shift Day 08:00-16:00
    cover Day: at least 2 cost 1 as "cover"
    for everyone { prefer off on Sun cost 100 }
    """
    assert rosterdsl.solve(rosterdsl.loads(rules)).cost == 2
    assert ranked_costs(rosterdsl.solve(rosterdsl.loads(rules + 'priority 1: "cover"'))) == (0, 200)


def test_a_least_bad_search_reports_its_rosters_on_the_way():
    seen = []
    problem = rosterdsl.loads(RULES + "cover Day: at least 3")
    result = rosterdsl.solve(problem, relax=True, on_progress=lambda *news: seen.append(news))
    assert any(roster and progress.breaks_rules for progress, roster in seen)
    assert result.status == "infeasible" and len(result.records()) == 4


def test_an_unproven_roster_has_no_exchange_that_gains():
    problem = rosterdsl.loads(KINDS["speed"](1))
    result = rosterdsl.solve(problem, work_limit=150, threads=1)
    assert result.status == "feasible"
    lines, dates = result.roster.lines, problem.period.dates
    for (a, b), day in product(combinations(list(lines)[:4], 2), range(0, len(dates), 5)):
        if lines[a][day] != lines[b][day]:
            effect = rosterdsl.swap(problem, result.roster, a, b, dates[day]).json()
            assert effect["hard"] or effect["cost_change"] >= 0


def test_a_rule_with_too_many_states_is_solved_all_the_same():
    shifts = [
        f"shift S{n} {6 + n // 4:02}:{n % 4 * 15:02}-{14 + n // 4:02}:{n % 4 * 15:02}" for n in range(36)
    ]
    rules = ["period 2027-03-01 to 2027-03-07", *shifts, "staff Ana, Bo", "cover 07:00-14:00: at least 1"]
    rules += ["cover 15:00-22:00: at least 1", "for everyone { kinds of work per week: at most 3 cost 4 }"]
    result = rosterdsl.solve(rosterdsl.loads("\n".join(rules)), threads=1)
    assert (result.status, result.cost) == ("optimal", 0)
