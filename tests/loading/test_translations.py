"""Translations of the INRC2010 instances keep the official evaluator's costs."""

import json

import pytest

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.language.text.printer import print_problem
from rosterdsl.language.yaml.writer import print_yaml
from rosterdsl.loading.bundles.laying_out import bundle_files
from rosterdsl.loading.load import load
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.roster import Assignment, Roster
from rosterdsl.scoring.score import score_compiled
from tests.language.helpers import ROOT, regardless_of_order, write

DATA = ROOT.parent / "shared" / "data" / "inrc2010"
SCORED = sorted(DATA.glob("scored/*.jsonl")) + sorted(DATA.glob("edge/[!q]*.jsonl"))

pytestmark = pytest.mark.skipif(not SCORED, reason="../shared/data/inrc2010 is not there")


def roster_of(problem, rows):
    lines = {
        person: tuple(() if cell == "-" else (Assignment(cell),) for cell in row.split())
        for person, row in rows.items()
    }
    return Roster(problem.period.first, lines)


def original_of(scored):
    folder = scored.parent if scored.parent.name == "edge" else DATA / "instances"
    return load(folder / f"{scored.stem}.xml")


def as_bundle(problem, folder):
    write(folder, bundle_files(problem))
    return load(folder)


@pytest.mark.parametrize("scored", SCORED, ids=lambda path: path.stem)
def test_every_translation_holds_the_same_rules(scored, tmp_path):
    """The same rules give the same cost on every roster."""
    original = original_of(scored)
    assert parse_problem(print_problem(original)) == original
    assert parse_problem(print_yaml(original)) == original
    assert regardless_of_order(as_bundle(original, tmp_path)) == regardless_of_order(original)


@pytest.mark.parametrize("scored", SCORED[::8], ids=lambda path: path.stem)
def test_regrouping_rules_in_a_bundle_keeps_the_official_costs(scored, tmp_path):
    bundle = as_bundle(original_of(scored), tmp_path)
    program = compile_problem(bundle)
    for line in scored.read_text().splitlines():
        official = json.loads(line)
        report = score_compiled(bundle, roster_of(bundle, official["roster"]), program)
        assert (report.hard, report.cost, dict(report.by_staff)) == (
            0,
            official["cost"],
            official["by_employee"],
        )
