"""The bundles in configs/ and the wards that are measured with."""

from datetime import date
from pathlib import Path
from threading import Event

import pytest
from attrs import evolve

import rosterdsl
from benchmarks.wards import scaled_ward, speed_ward
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.formats.rosters import read_roster
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.problem import Repair
from rosterdsl.model.rules import Apart, Cover

CONFIGS = Path(__file__).parents[2] / "configs"


def first_roster(problem):
    found = Event()

    def on_progress(_, roster):
        if roster:
            found.set()

    return rosterdsl.solve(problem, time_limit=300, stop=found, on_progress=on_progress).roster


@pytest.mark.parametrize("bundle", sorted(CONFIGS.iterdir()), ids=lambda bundle: bundle.name)
def test_a_bundle_has_no_warning_and_solves(bundle):
    problem = rosterdsl.load(bundle)
    assert problem.warnings == ()
    assert rosterdsl.score(problem, first_roster(problem)).hard == 0


def test_the_repair_keeps_the_past_and_covers_for_the_sick_nurse():
    problem = rosterdsl.load(CONFIGS / "repair")
    published = read_roster(CONFIGS / "repair" / "published.csv", problem)
    assert {breach.rule for breach in rosterdsl.score(problem, published).breaches} == {"Bo is sick"}
    result = rosterdsl.solve(evolve(problem, repair=Repair(published, date(2027, 6, 10))))
    assert (result.status, rosterdsl.score(problem, result.roster).hard) == ("optimal", 0)
    assert all(line[:4] == published.lines[person][:4] for person, line in result.roster.lines.items())


def test_the_speed_ward_is_seeded_and_of_the_stated_size():
    problem = parse_problem(speed_ward(3))
    pairs = sum(isinstance(rule, Apart) for rule in problem.team_rules)
    assert (len(problem.staff), problem.period.length, len(problem.blocks[0].clauses), pairs) == (
        30,
        31,
        15,
        20,
    )
    assert speed_ward(3) == speed_ward(3) != speed_ward(4)
    assert speed_ward(3, clash=True).startswith(speed_ward(3))


def least_cover(problem):
    return sum(rule.bound.low.value for rule in problem.team_rules if isinstance(rule, Cover))


def test_the_scaled_ward_grows_in_proportion():
    ward, scaled = rosterdsl.load(CONFIGS / "ward"), parse_problem(scaled_ward(staff=3, days=2))
    assert (len(scaled.staff), scaled.period.length) == (3 * len(ward.staff), 2 * ward.period.length)
    assert least_cover(scaled) == 3 * least_cover(ward) > 0
    assert len(compile_problem(scaled).line_rules) >= 3 * len(compile_problem(ward).line_rules)
