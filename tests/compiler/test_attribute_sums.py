"""Which attributes are solved as sums, and that they get the forms of the built-in measures."""

import pytest

from rosterdsl.compiler.compile import compile_problem
from tests.compiler.ward import scored, ward

NIGHT = "(1 if shift is N else 0)"


def daily(accumulate, name="x", first=0):
    return f"attribute day.{name} {{ initialise {first}; accumulate {accumulate} }}\n"


def by_stretches(amount, first=None, part="on_stretch.x"):
    return f"""
    attribute on_stretch.x {{ initialise {first or amount}; accumulate x + {amount} }}
    attribute work_stretch.x {{ initialise {part} }}
    attribute roster_line.x {{ initialise work_stretch.x; accumulate x + work_stretch.x }}
    """


def rules_of(text, rule, people="Ana"):
    return compile_problem(ward(f"{text}\nfor {people} {{ {rule} }}")).line_rules


def ranges_of(text, rule):
    (only,) = rules_of(text, rule)
    return only.ranges


COUNTERS = [
    (daily(f"x + {NIGHT}"), "day.x at end", "count of N"),
    (daily("x + 1 if shift is N else x"), "day.x at end", "count of N"),
    (daily(f"min(x + {NIGHT}, 99)"), "day.x at end", "count of N"),
    (daily(f"{NIGHT} + x", first=NIGHT), "day.x at end", "count of N"),
    (daily("x + (1 if shift is off and day on Sun else 0)"), "day.x at end", "count of off on Sun"),
    (daily("x + shift.minutes"), "day.x at end", "hours"),
    (by_stretches(NIGHT), "roster_line.x", "count of N"),
    (by_stretches("shift.minutes"), "roster_line.x", "hours"),
    ("", "roster_line.shifts", "count of work"),
]


@pytest.mark.parametrize(("text", "attribute", "built_in"), COUNTERS)
def test_a_counter_has_the_forms_and_the_cost_of_the_built_in_measure(text, attribute, built_in):
    bound = "50h to 60h" if built_in == "hours" else "exactly 1"
    own, theirs = (f"{measure}: {bound} cost 3" for measure in (attribute, built_in))
    assert list(ranges_of(text, own)) == list(ranges_of("", theirs))
    costs = [scored(f"{text}\nfor Ana {{ {rule} }}", "Ana: N N - E N").cost for rule in (own, theirs)]
    assert costs[0] == costs[1] > 0
    spreads = [
        compile_problem(ward(f"{text}\nspread of {measure} among everyone: at most 0 cost 1")).team_ranges
        for measure in (attribute, built_in)
    ]
    assert spreads[0][0].range.forms == spreads[1][0].range.forms


@pytest.mark.parametrize(
    ("text", "rule", "limits"),
    [
        (daily(f"min(x + {NIGHT}, 5)"), "day.x at end: at most 4", [(None, 4, 1, "flat")]),
        (daily("min(x + 1, 5) if shift is N else x"), "day.x at end: at least 3", [(3, None, 1, "linear")]),
        (
            daily("y + (25 if shift is N else 0)", "y") + daily("(max(0, y - 100) + 49) / 50"),
            "day.x at end: at most 0 cost 1",
            [(None, 100, 50, "linear")],
        ),
        (
            daily(f"y + {NIGHT}", "y") + daily("abs(y - 4)"),
            "day.x at end: at most 1 cost 1 squared",
            [(3, 5, 1, "squared")],
        ),
        (
            daily(f"y + {NIGHT}", "y") + daily("1 if y < 3 else max(0, y - 6)"),
            "day.x at end: at most 0 cost 1",
            [(3, None, 1, "flat"), (None, 6, 1, "linear")],
        ),
    ],
)
def test_a_function_of_a_sum_becomes_limits_on_the_sum(text, rule, limits):
    assert [(one.low, one.high, one.unit, one.shape) for one in ranges_of(text, rule)] == limits


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (daily(f"x + {NIGHT}"), "day.x: at most 3"),
        (daily(f"x + {NIGHT}"), "day.x at end: none or at least 3"),
        (daily("x + 1 if shift is N else 0"), "day.x at end: at most 3"),
        (daily(f"min(x + {NIGHT}, 6)"), "day.x at end: at most 3"),
        (daily("min(x + (1 if shift is N else -1), 4)"), "day.x at end: at least 3"),
        (daily(f"max(0, x - 1) + 2 * {NIGHT}"), "day.x at end: at most 3"),
        (daily(f"y + {NIGHT}", "y") + daily("x + y if shift is E else x"), "day.x at end: at most 3"),
        (daily(f"y + {NIGHT}", "y") + daily("y % 4"), "day.x at end: at most 1"),
        (by_stretches(NIGHT, part="max(0, on_stretch.x - 1)"), "roster_line.x: at most 3"),
        (by_stretches(NIGHT), "on_stretch.x: at most 3"),
    ],
)
def test_what_is_nearly_a_sum_keeps_only_its_table(text, rule):
    assert ranges_of(text, f"{rule} cost 1") is None


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        (by_stretches(NIGHT, first="0"), "roster_line.x"),
        (daily(NIGHT, "y") + daily("x + (1 if previous.y == 1 and shift is E else 0)"), "day.x at end"),
    ],
)
def test_a_sum_that_looks_at_the_day_before_is_a_tally_that_people_share(text, measure):
    rules = rules_of(f"{text}\nhistory Bo: E, N", f"{measure}: at most 2 cost 1", "everyone")
    ana, bo = (rule.ranges[0].forms[0] for rule in rules)
    assert not ana.terms
    assert ana.tallies[0].machine.key == bo.tallies[0].machine.key
    assert ana.tallies[0].machine.start != bo.tallies[0].machine.start


def test_people_differ_only_in_the_constant():
    text = daily(f"x + {NIGHT}") + "history Bo: N, N"
    ana, bo = (r.ranges[0].forms[0] for r in rules_of(text, "day.x at end: at most 5 cost 1", "everyone"))
    assert [(t.days, t.amounts) for t in ana.terms] == [(t.days, t.amounts) for t in bo.terms]
    assert (ana.constant, bo.constant) == (0, 2)
