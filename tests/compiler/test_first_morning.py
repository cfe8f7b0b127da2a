"""Cover by the clock that began on the eve of the period."""

from datetime import date

import pytest

from rosterdsl import solve
from tests.compiler.ward import scored, ward


@pytest.mark.parametrize(("bound", "cost"), [("at most 0", 14), ("at least 2 cost 0", 0)])
def test_a_maximum_holds_on_the_first_morning(bound, cost):
    problem = ward(f"cover 23:00-07:00: {bound}\nfor Ana {{ prefer E cost 1 }}")
    assert solve(problem, threads=1).cost == cost


def test_the_first_morning_belongs_to_the_eves_date_and_has_no_minimum():
    (breach,) = scored("cover 23:00-07:00 on 2027-02-28: exactly 0", "Ana: E E").breaches
    assert breach.dates == (date(2027, 3, 1),)
    assert scored("history Bo: off\ncover 23:00-07:00 on 2027-02-28: 1 to 2", "Ana: -").hard == 0
    assert scored("cover 23:00-07:00 on Tue: at most 0", "Ana: E").hard == 0
