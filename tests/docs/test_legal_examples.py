"""The legal examples refuse what the law does, and no more."""

from pathlib import Path

import pytest

from rosterdsl.loading.parser import parse_problem
from rosterdsl.scoring.score import score
from tests.compiler.ward import roster_of

CONFIGS = Path(__file__).parents[2] / "configs"
LAWS = {
    "uk": "uk-resident-doctors/contract.rules",
    "nl": "dutch-working-time/arbeidstijdenwet.rules",
    "de": "german-working-time/arbeitszeitgesetz.rules",
}
WARD = """
shift D 08:00-16:00; shift L 08:00-18:00; shift N 22:00-07:00
shifts Nights = N; shifts Long = none
dates Holidays = 2027-06-10, 2027-06-22
staff Ana
"""


def broken(law, days, last="2027-07-04"):
    """The roster starts on a Monday."""
    problem = parse_problem(f"period 2027-06-07 to {last}{WARD}{(CONFIGS / LAWS[law]).read_text('utf-8')}")
    report = score(problem, roster_of(problem, f"Ana: {' '.join(days.replace(' ', ''))}"))
    return {breach.rule for breach in report.breaches if breach.hard}


@pytest.mark.parametrize(
    ("law", "days", "rule"),
    [
        ("uk", "----N-- -----D-", "one weekend in two"),
        ("uk", "---N--- -----D-", None),
        ("nl", "DDDDDDD -DDDDDD D-DDDDD DD-DDDD", "5:5: weekly rest"),
        ("nl", "--DDDDD DDD---- DDDDD--", None),
        ("nl", "--DDDDD DDN---- DDDDD--", "5:8: seven shifts in a series with a night"),
        ("de", "------N N-NN-NN -NN-NN-", "§ 11 (3): days in lieu"),
        ("de", "------N N--N---", None),
        ("de", "LLL-LL- LLLLL-- L-LLLL- LLLL---", "§ 6 (2): eight hours on average"),
        ("de", "LLL-LL- LLLLL-- L-LLLL- LL-----", None),
        ("de", "---DDDD DD-DDD- DDDDDD-", "§ 11 (3): days in lieu"),
    ],
)
def test_a_month(law, days, rule):
    assert broken(law, days) == {rule} - {None}


@pytest.mark.parametrize(
    ("law", "rule"), [("nl", "5:6: thirteen free Sundays"), ("de", "§ 11 (1): fifteen free Sundays")]
)
def test_a_saturday_night_spoils_a_free_sunday(law, rule):
    assert broken(law, "-----N-" * 82, last="2028-12-31") == {rule}
    assert broken(law, "----N--" * 82, last="2028-12-31") == set()
