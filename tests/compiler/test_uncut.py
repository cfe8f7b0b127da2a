"""A rest at the edge of a window, cut and uncut."""

import pytest

from rosterdsl import InputError, score
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.language.text.formatting import format_text
from rosterdsl.model.diagnostics import Source
from tests.compiler.ward import roster_of, scored, ward

OFFICE = "Ana: E E E E E - - E E E E E"


def test_a_breach_says_that_a_rest_was_cut():
    (breach,) = scored("for Ana { longest rest in any 7 days: at least 36h }", OFFICE).breaches
    assert breach.detail == "34h of rest (64h, cut at the edge of the window); at least 36h"


@pytest.mark.parametrize(
    ("bound", "line", "past", "cost"),
    [
        ("at least 36h", OFFICE, "", 0),
        ("at least 36h", "Ana: - E E E E E E E E E -", "", 20),
        ("at least 36h", "Ana: E", "history Ana: E, E, E, E, E, E, E, E", 20),
        ("at most 60h", OFFICE + " - E", "", 32),
    ],
)
def test_an_uncut_rest_counts_in_full(bound, line, past, cost):
    assert (
        scored(f"{past}\nfor Ana {{ longest rest in any 7 days uncut: {bound} cost 1 }}", line).cost == cost
    )


@pytest.mark.parametrize("measure", ["longest rest", "hours per week", "longest run of off per week"])
def test_uncut_goes_only_with_a_rest_in_a_window(measure):
    with pytest.raises(InputError, match="`uncut` goes with"):
        compile_problem(ward(f"for Ana {{ {measure} uncut: at most 0 }}"))


def test_uncut_is_still_a_name():
    text = """shift uncut 08:00-09:00
dates uncut = Mon
pattern uncut = uncut then uncut
for Ana {
  count of uncut on uncut: at most 0 cost 1 as uncut
  run of uncut closed: at most 1 cost 10
  matches of uncut: at most 0 cost 100
  rest after uncut: at least 24h cost 1000
  longest rest per week uncut: at least 1h
}
"""
    problem = ward(text)
    assert score(problem, roster_of(problem, "Ana: uncut uncut")).cost == 1111
    assert format_text(Source("names", text)) == text
