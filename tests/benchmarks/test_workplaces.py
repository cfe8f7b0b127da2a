"""Generated workplaces, whose planted rosters give a cost to match."""

import pytest

import rosterdsl
from benchmarks.workplaces import workplace


@pytest.mark.parametrize("seed", [20, 22, 23, 36, 37])
def test_a_small_workplace_is_proven_at_no_more_than_its_planted_cost(seed):
    rules, planted = workplace(seed)
    result = rosterdsl.solve(rosterdsl.loads(rules), threads=1, work_limit=10_000)
    assert result.status == "optimal"
    assert result.cost <= planted
