"""Problems whose last day is followed by their first: a rotation, or a period that repeats.

A rotation's roster has a row for each week, named after whoever starts in it, over the dates of the period.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

from attrs import evolve

from rosterdsl.model.problem import Period, Person, Problem
from rosterdsl.model.selectors import WEEKDAYS


def is_ring(problem: Problem) -> bool:
    return problem.rotation is not None or problem.period.repeats


def with_rows(problem: Problem) -> Problem:
    """A rotation that names nobody gets a row for each week. Any other problem stays as it is."""
    rotation = problem.rotation
    if rotation is None or problem.staff:
        return problem
    weeks = range(1, rotation.weeks + 1)
    return evolve(problem, staff=tuple(Person(f"Week {week}", at=rotation.at) for week in weeks))


def day_names(period: Period) -> list[str]:
    """The headings of a rotation's columns."""
    if period.length == 7:
        return [WEEKDAYS[day.weekday()] for day in period.dates]
    return [f"Day {number}" for number in range(1, period.length + 1)]


def days_in_words(period: Period, days: Iterable[int]) -> str:
    """`Mon..Wed, Sat`."""
    names = day_names(period)
    spans = groupby(enumerate(sorted(set(days))), lambda pair: pair[1] - pair[0])
    runs = ([names[day] for _, day in span] for _, span in spans)
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}..{run[-1]}" for run in runs)
