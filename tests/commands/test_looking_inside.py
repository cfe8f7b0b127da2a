"""Standard input, streamed progress, the log, early stops and prices."""

import json
import subprocess

import pytest

import rosterdsl
from benchmarks.wards import KINDS
from rosterdsl.solving.prices import cover_prices
from tests.commands.ward import CLI

RULES = """
period 2027-03-01 to 2027-03-03
shift Day 08:00-16:00
staff Ana, Bo, Cy
cover Day: at least 2
for Bo { prefer off on 2027-03-02 cost 7 }
for Cy { prefer off on 2027-03-02 cost 9 }
"""


def test_rules_come_in_and_progress_goes_out_as_lines(scratch):
    command = [*CLI, "solve", "-", "--progress", "--log", "log.jsonl"]
    done = subprocess.run(command, input=RULES, capture_output=True, text=True, check=True)
    *progress, result = map(json.loads, done.stdout.splitlines())
    assert (result["status"], result["cost"], progress[-1]["cost"]) == ("optimal", 7, 7)
    rounds = [row for row in map(json.loads, (scratch / "log.jsonl").open()) if row["event"] == "round"]
    assert rounds and all(row["bound"] <= 7 and {"columns", "nodes"} <= set(row) for row in rounds)


def test_the_price_of_cover_lies_between_what_one_fewer_saves_and_one_more_costs():
    prices = cover_prices(rosterdsl.loads(RULES))["Day"]
    assert 6.9 <= prices[1] <= 9.1 and prices[0] == prices[2] == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("stop", [{"gap": 0.99}, {"patience": 0.2}])
def test_a_search_that_cannot_be_proven_ends_on_its_gap_or_patience(stop):
    result = rosterdsl.solve(rosterdsl.loads(KINDS["speed"](0)), time_limit=3600, threads=1, **stop)
    assert result.status == "feasible" and result.gap <= stop.get("gap", 1)
