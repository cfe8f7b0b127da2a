"""The solver against brute force on tiny random problems."""

from functools import cache

import pytest
from attrs import evolve

from rosterdsl.solving.solve import solve
from tests.properties.agreements import Agreement
from tests.properties.brute_force import BruteForce
from tests.properties.generator import Case
from tests.properties.knots import Knot
from tests.properties.naive import Naive
from tests.properties.pairings import Pairings


@cache
def solved_by_force(seed, hard=0.2, kind=Case):
    case = kind(seed, hard=hard)
    return case, BruteForce(case)


def check_result(case, best, result):
    if best is None:
        assert (result.status, result.cost) == ("infeasible", None), case
        return
    assert (result.status, result.cost, result.bound) == ("optimal", best, best), case
    assert case.naive(case.problem).score(result.roster)[:2] == (0, best), case


def check_clash(case, force, clash):
    """The named rules clash for the named people and dates, and no statement among them can be spared."""

    def only(named):
        def counts(source, people, day):
            if source in ("skill", "substitute"):
                return True
            if source == "away":
                source = next(one for one in case.problem.staff if one.name in people)
            return any(
                rule.at.line == (0 if source == "repair" else source.at.line)
                and (not rule.people or set(people) <= set(rule.people))
                and (day is None or case.problem.period.dates[day] in rule.dates)
                for rule in named
            )

        return counts

    assert clash.minimal, case
    assert force.least_cost(only(clash.rules)) is None, case
    if case.problem.repair and case.posts:
        return  # a published post without its skill makes skills a rule that can be spared
    for line in {rule.at.line for rule in clash.rules}:
        others = [rule for rule in clash.rules if rule.at.line != line]
        assert force.least_cost(only(others)) is not None, case


@pytest.mark.parametrize("pricer", ["auto", "tables", "nested"])
@pytest.mark.parametrize("first_seed", range(0, 60, 10))
def test_status_cost_and_bound_equal_brute_force(first_seed, pricer):
    for seed in range(first_seed, first_seed + 10):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, pricer=pricer, threads=1 + seed % 2))


@pytest.mark.parametrize("first_seed", range(0, 20, 10))
def test_agreements_are_solved_as_by_brute_force(first_seed):
    for seed in range(first_seed, first_seed + 10):
        case, force = solved_by_force(seed, kind=Agreement)
        pricer = ["auto", "auto", "tables", "nested"][seed % 4]
        check_result(case, force.least_cost(), solve(case.problem, pricer=pricer, threads=1))


@pytest.mark.parametrize("first_seed", range(0, 60, 15))
def test_pairings_are_solved_as_by_brute_force(first_seed):
    for seed in range(first_seed, first_seed + 15):
        case, force = solved_by_force(seed, kind=Pairings)
        problem = evolve(case.problem, priorities=())
        check_result(case, force.least_cost(), solve(problem, pricer=["auto", "tables"][seed % 2], threads=1))


@pytest.mark.parametrize("pricer", ["auto", "tables", "nested"])
def test_branching_ends_at_the_brute_force_optimum(pricer):
    branched = 0
    for seed in range(24):
        case, force = solved_by_force(seed, kind=Knot)
        result = solve(case.problem, pricer=pricer, threads=1 + seed % 2)
        check_result(case, force.least_cost(), result)
        branched += result.statistics.nodes > 1
    assert branched >= 12


@pytest.mark.parametrize("kind", [Case, Agreement])
def test_a_clash_is_infeasible_and_minimal(kind):
    clashes = 0
    for seed in range(1000, 1020):
        case, force = solved_by_force(seed, hard=0.6, kind=kind)
        best, result = force.least_cost(), solve(case.problem, threads=1)
        check_result(case, best, result)
        if best is None:
            check_clash(case, force, result.clash)
            clashes += 1
    assert clashes >= 5


def test_a_relaxed_agreement_breaks_hard_rules_only_if_it_must():
    relaxed = 0
    for seed in range(1000, 1012):
        case, force = solved_by_force(seed, hard=0.6, kind=Agreement)
        result = solve(case.problem, threads=1, relax=True)
        hard, cost, _ = Naive(case.problem).score(result.roster)
        assert (bool(hard), cost) == (force.least_cost() is None, result.cost), case
        relaxed += bool(hard)
    assert relaxed >= 3
