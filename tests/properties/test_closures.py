"""The compiled closures against the naive scorer, and against the other forms of the same rule."""

import pytest

from rosterdsl.compiler.allowance import shaped
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.rosters import encode_roster
from rosterdsl.scoring.score import score_compiled
from rosterdsl.scoring.team import TeamScorer
from tests.properties.agreements import Agreement
from tests.properties.generator import Case
from tests.properties.pairings import Pairings, PairingsWithPast

SEEDS = {Case: range(300), Agreement: range(200), Pairings: range(240)}


def check_scores(case, rosters=4):
    naive, program = case.naive(case.problem), compile_problem(case.problem)
    for _ in range(rosters):
        roster = case.roster()
        report = score_compiled(case.problem, roster, program)
        assert (report.hard, report.cost, report.by_staff) == naive.score(roster), f"{case}\n{roster}"
        check_forms_agree(case, program, encode_roster(program, roster))


def check_forms_agree(case, program, choices):
    """A machine's units are those of its breaches, and those of its ranges."""
    forms = TeamScorer(program, choices)
    for rule in program.line_rules:
        duties = [program.duty_of[choice] for choice in choices[rule.person]]
        charges = rule.machine.charges(duties)
        units = sum(units for _, units in charges)
        assert all(units > 0 for _, units in charges), case
        assert sum(finding.units for finding in rule.describe(duties, charges)) == units, case
        if rule.ranges is not None:
            worst = (max(range_units(one, forms.value(form)) for form in one.forms) for one in rule.ranges)
            assert sum(worst) == units, case


def range_units(bounds, value):
    short = 0 if bounds.low is None else bounds.low - value
    over = 0 if bounds.high is None else value - bounds.high
    return sum(shaped(excess, bounds.unit, bounds.shape) for excess in (short, over))


@pytest.mark.parametrize("part", range(8))
@pytest.mark.parametrize("kind", SEEDS)
def test_scores_equal_the_naive_ones(kind, part):
    for seed in SEEDS[kind][part::8]:
        check_scores(kind(seed, tiny=seed % 2 == 0), rosters=4 if kind is Case else 2)


@pytest.mark.parametrize("part", range(4))
def test_every_pairing_has_one_meaning_with_a_past(part):
    for seed in range(part, 160, 4):
        case = PairingsWithPast(seed, tiny=seed % 2 == 0)
        program = compile_problem(case.problem)
        roster = case.roster()
        check_forms_agree(case, program, encode_roster(program, roster))
        report = score_compiled(case.problem, roster, program)
        assert report.cost == sum(breach.cost or 0 for breach in report.breaches), case
