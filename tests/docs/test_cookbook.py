"""Every recipe of the cookbook gives the results that it shows."""

import re
from datetime import date
from pathlib import Path

import pytest
from attrs import evolve

from rosterdsl.api.rows import roster_from
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.problem import Repair
from rosterdsl.scoring.score import score
from tests.compiler.ward import roster_of

HEAD, *SECTIONS = (Path(__file__).parents[2] / "docs" / "cookbook.md").read_text("utf-8").split("\n### ")
WARD = re.search(r"```rules\n(.*?)```", HEAD, re.DOTALL)[1]
RECIPES = dict(section.split("\n", 1) for section in SECTIONS)


def problem_of(recipe):
    rules = re.search(r"```rules fragment\n(.*?)```", recipe, re.DOTALL)[1]
    problem = parse_problem((WARD.partition("\n")[2] if rules.startswith("period") else WARD) + rules)
    if published := re.search(r"--freeze-until (\S+).*published roster is `(.*?)`", recipe, re.DOTALL):
        return evolve(
            problem, repair=Repair(roster_of(problem, published[2]), date.fromisoformat(published[1]))
        )
    return problem


def with_times(problem, text):
    """One cell for each person, on the first day."""
    cells = (part.split(": ") for part in text.split("; "))
    return roster_from(
        [{"staff": who, "date": problem.period.first, "shift": cell} for who, cell in cells], problem
    )


@pytest.mark.parametrize("title", RECIPES)
def test_recipe(title):
    problem = problem_of(RECIPES[title])
    shown = dict(re.findall(r"^\| `(.*)` \| (.*) \|$", RECIPES[title], re.MULTILINE))
    found = {}
    for roster in shown:
        report = score(problem, (with_times if re.search(r"\d:\d", roster) else roster_of)(problem, roster))
        found[roster] = "hard breach" if report.hard else f"cost {report.cost}" if report.cost else "fine"
    assert found == shown
    assert len(set(found.values())) > 1


def test_no_recipe_is_lost_to_a_repeated_title():
    assert len(RECIPES) == len(SECTIONS) == 72
