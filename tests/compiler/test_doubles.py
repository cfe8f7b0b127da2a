"""What an entry says of a date with two shifts."""

import pytest

from tests.compiler.ward import scored

DOUBLES = "double E + L\ndouble E + N\n"


@pytest.mark.parametrize(
    ("entry", "count", "hours", "kinds"),
    [
        ("E and L", 1, 16, 2),
        ("E and L or N", 2, 24, 3),
        ("E and not L", 2, 16, 1),
        ("not (E and L)", 3, 24, 2),
        ("E or L", 4, 32, 2),
        ("work and not N", 4, 32, 2),
        ("work and not E and not N", 1, 8, 1),
    ],
)
def test_an_entry_over_doubles(entry, count, hours, kinds):
    rules = f"""for Ana {{
        count of {entry}: at most 0 cost 1 as count
        hours of {entry}: at most 0h cost 1 as hours
        kinds of {entry}: at most 0 cost 1 as kinds
    }}"""
    report = scored(DOUBLES + rules, "Ana: E+L E+N E", period="2027-03-01 to 2027-03-03")
    assert report.by_rule == {"count": count, "hours": hours, "kinds": kinds}


@pytest.mark.parametrize(
    ("rule", "cost"),
    [
        ("apart Ana, Bo on E and L", 2),
        ("together Ana with Bo on E and not N", 1),
        ("cover each E and L: at most 1", 2),
        ("spread of hours of E and N among everyone: at most 0h", 16),
        ("for Ana { count of E and L per stretch: at most 0", 1),
    ],
)
def test_every_kind_of_rule_sees_a_whole_double(rule, cost):
    assert scored(f"{DOUBLES}{rule} cost 1{' }' * ('{' in rule)}", "Ana: E+L E+N E; Bo: E+L").cost == cost


def test_an_unknown_day_could_add_two_kinds():
    rules = DOUBLES + "for Ana { kinds of work per week: at least 3 }"
    assert scored(rules, "Ana: N", period="2027-03-01 to 2027-03-06").hard == 0
    assert scored(rules, "Ana: E", period="2027-03-01 to 2027-03-06").hard == 1
