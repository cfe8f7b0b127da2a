"""Costs may be larger than other numbers, wherever they are written."""

import pytest

from rosterdsl import InputError, load
from rosterdsl.model.limits import MAX_NUMBER, MAX_WEIGHT
from rosterdsl.model.measures import Cost
from rosterdsl.model.walk import walk
from tests.language.helpers import HEAD, write

YAML = {"w.yaml": "format: 1\nfiles: [head.rules]\n"}
PLACES = {
    "rule": {"w.rules": HEAD + "cover Early: at least 1 cost @"},
    "substitute": {"w.rules": HEAD + "skill Aide\nsubstitute Aide for Lead cost @"},
    "yaml": {"w.yaml": YAML["w.yaml"] + "team_rules: [{apart: Seniors, cost: @}]"},
    "yaml weight": {"w.yaml": YAML["w.yaml"] + "team_rules: [{apart: Seniors, cost: {weight: @}}]"},
    "yaml substitute": {"w.yaml": YAML["w.yaml"] + "substitutes: [{skill: Lead, post: Lead, cost: @}]"},
    "cover table": {"w.rules": HEAD + 'cover from "t.csv"', "t.csv": "shift,min,cost\nEarly,1,@\n"},
    "request grid": {"w.rules": HEAD + 'requests from "t.csv"', "t.csv": "staff,2027-02-01\nAna,off (@)\n"},
}


def costs_in(folder, place, figure):
    files = {name: text.replace("@", str(figure)) for name, text in PLACES[place].items()}
    problem = load(write(folder, files | {"head.rules": HEAD}))
    weights = [node.weight for node, _ in walk(problem) if isinstance(node, Cost)]
    return weights + [way.cost for way in problem.substitutes]


@pytest.mark.parametrize("place", PLACES)
def test_the_largest_cost_is_read_and_the_next_refused(tmp_path, place):
    assert costs_in(tmp_path, place, MAX_WEIGHT) == [10**12]
    with pytest.raises(InputError) as caught:
        costs_in(tmp_path, place, MAX_WEIGHT + 1)
    assert [(found.code, found.at.line > 0) for found in caught.value.diagnostics] == [("too-large", True)]


def test_a_table_may_hold_a_cost_as_a_spreadsheet_shows_it(tmp_path):
    assert costs_in(tmp_path, "cover table", "1.1E+10") == [11 * 10**9]


def test_other_numbers_keep_their_limit(tmp_path):
    with pytest.raises(InputError, match="1,000,000,000\\)"):
        load(write(tmp_path, {"w.rules": f"{HEAD}cover Early: at most {MAX_NUMBER + 1}"}))
