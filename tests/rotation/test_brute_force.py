"""Scores and optima on small rings, against a plain reading of each rule."""

import os
from itertools import product
from random import Random

import pytest

import rosterdsl
from rosterdsl.engine.rings import search
from rosterdsl.engine.rings.layout import Room
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.rings import with_rows
from rosterdsl.rotation.any_problem import score
from tests.rotation.naive import HARD, Drawing

MORE = int(os.environ.get("MORE_RINGS", 0))  # seeds beyond the usual, for a longer look


def seeds(count):
    return range(count, count + MORE) if MORE else range(count)


def period(drawing):
    return f"period 2027-03-{1 + drawing.start:02} to 2027-03-{drawing.start + drawing.week:02} repeats\n"


def rotation(random, sizes):
    """The problem, the drawing, and the true cost of a line."""
    shifts, week, weeks = random.choice(sizes)
    dated = week != 7 or random.random() < 0.3
    drawing = Drawing(random, shifts, week, week * weeks, random.randrange(7) * dated, dated)
    rules = [drawing.personal() for _ in range(random.randint(1, 3))]
    cover = [drawing.cover(weeks) for _ in range(random.randint(1, 2))]
    text = f"rotation {weeks} weeks\n{period(drawing) * dated}{drawing.heading()}"
    text += "\n".join(["for everyone {", *(rule.text for rule in rules), "}", *(rule.text for rule in cover)])

    def cost(line):
        rows = [line[first : first + week] for first in range(0, len(line), week)]
        total = sum(rule.cost(rows) for rule in cover)
        return total if total == HARD else total + sum(rule.cost(line) for rule in rules)

    return parse_problem(text), drawing, cost


def repeating(random, sizes):
    """The problem for two people, the drawing, each one's cost of a line, and the cost of cover."""
    shifts, days = random.choice(sizes)
    drawing = Drawing(random, shifts, days, days, random.randrange(7), dated=True)
    shared, own = [drawing.personal() for _ in range(random.randint(1, 2))], drawing.personal()
    cover = [drawing.cover(2) for _ in range(random.randint(1, 2))]
    text = f"{period(drawing)}{drawing.heading()}staff A, B\nfor B {{ {own.text} }}\n"
    text += "\n".join(
        ["for everyone {", *(rule.text for rule in shared), "}", *(rule.text for rule in cover)]
    )
    costs = [lambda line, rules=rules: sum(r.cost(line) for r in rules) for rules in (shared, [*shared, own])]
    return parse_problem(text), drawing, costs, lambda rows: sum(rule.cost(rows) for rule in cover)


def roster_of(problem, days):
    week, staff = problem.period.length, with_rows(problem).staff
    duties = [() if day == "-" else (rosterdsl.Assignment(day),) for day in days]
    rows = {person.name: tuple(duties[n * week : (n + 1) * week]) for n, person in enumerate(staff)}
    return rosterdsl.Roster(problem.period.first, rows)


def rows_of(roster):
    return ["".join(duty[0].shift if duty else "-" for duty in row) for row in roster.lines.values()]


def scored(problem, days):
    report = score(problem, roster_of(problem, days))
    return HARD if report.hard else report.cost


def some_lines(random, drawing):
    marks = f"-{drawing.shifts}"
    yield from (mark * drawing.days for mark in marks)
    for _ in range(5):
        yield "".join(random.choice(marks) * random.randint(1, 5) for _ in range(drawing.days))[
            : drawing.days
        ]


def assert_solved(problem, best, cost_of):
    result = rosterdsl.solve(problem, threads=1)
    if best == HARD:
        assert (result.status, result.roster) == ("infeasible", None)
        assert result.clash.rules
    else:
        assert (result.status, result.cost, result.bound) == ("optimal", best, best)
        assert cost_of(rows_of(result.roster)) == best


@pytest.mark.parametrize("seed", seeds(60))
def test_a_rotation_scores_what_its_rules_say(seed):
    random = Random(seed)
    problem, drawing, cost = rotation(
        random, [("EN", 7, 1), ("EN", 7, 3), ("EN", 7, 5), ("EN", 3, 4), ("E", 1, 2)]
    )
    for line in some_lines(random, drawing):
        assert scored(problem, line) == cost(line), line


@pytest.mark.parametrize("seed", seeds(30))
def test_a_repeating_period_scores_what_its_rules_say(seed):
    random = Random(seed)
    problem, drawing, costs, cover = repeating(random, [("EN", 1), ("EN", 5), ("EN", 7), ("EN", 14)])
    for a, b in zip(some_lines(random, drawing), reversed([*some_lines(random, drawing)]), strict=True):
        assert scored(problem, a + b) == costs[0](a) + costs[1](b) + cover([a, b]), (a, b)


SMALL_ROTATIONS = [
    ("E", 7, 1),
    ("E", 7, 1),
    ("EN", 7, 1),
    ("EN", 3, 2),
    ("EN", 2, 3),
    ("E", 3, 3),
    ("E", 2, 5),
]


@pytest.mark.parametrize("seed", seeds(30))
def test_the_flow_finds_the_best_rotation(seed):
    problem, drawing, cost = rotation(Random(seed), [("E", 7, 2)] if seed % 30 == 2 else SMALL_ROTATIONS)
    assert_solved(problem, min(map(cost, drawing.lines())), lambda rows: cost("".join(rows)))


@pytest.mark.parametrize("seed", seeds(8))
def test_rules_that_do_not_fit_the_flow_still_hold(seed, monkeypatch):
    monkeypatch.setattr(search, "ROOMS", (Room(rule=2, wheel=2, excess=1),))
    problem, drawing, cost = rotation(Random(1000 + seed), SMALL_ROTATIONS)
    assert_solved(problem, min(map(cost, drawing.lines())), lambda rows: cost("".join(rows)))


@pytest.mark.parametrize("seed", seeds(16))
def test_branch_and_price_finds_the_best_repeating_roster(seed):
    problem, drawing, costs, cover = repeating(
        Random(seed), [("EN", 1), ("EN", 3), ("EN", 4), ("E", 5), ("E", 7)]
    )
    lines = [{line: own for line in drawing.lines() if (own := cost(line)) < HARD} for cost in costs]
    best = min((lines[0][a] + lines[1][b] + cover([a, b]) for a, b in product(*lines)), default=HARD)
    assert_solved(problem, best, lambda rows: costs[0](rows[0]) + costs[1](rows[1]) + cover(rows))
