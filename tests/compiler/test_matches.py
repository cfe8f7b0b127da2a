"""`matches of` a name that several rules have."""

import pytest

from tests.compiler.ward import scored

SWITCHES = """for Ana { avoid N then L cost 0 as switch; avoid L then E cost 0 as switch }
for Lead { avoid E then N cost 0 as other; avoid L then work cost 0 as other; avoid L then E cost 0 as other }
"""


@pytest.mark.parametrize(
    ("rule", "cost"),
    [
        ("for everyone { matches of switch: at most 0 cost 1 }", 2),
        ("for everyone { matches of switch in any 7 days: at most 1 cost 1 }", 2),
        ("for everyone { matches of other per week: at most 0 cost 1 }", 2),
        ("for Ana { matches of switch to date: at most 0 cost 1; carry matches of switch: 0 }", 2),
        ("for Ana { matches of other: at most 0 cost 1; except other }", 0),
        ("for Bo { matches of switch: at least 1 cost 1 }", 1),
        ("spread of matches of switch among everyone: at most 0 cost 1", 2),
    ],
)
def test_matches_are_of_all_the_rules_of_a_name_that_reach_a_person(rule, cost):
    assert scored(SWITCHES + rule, "Ana: N L E; Bo: N L E").cost == cost
