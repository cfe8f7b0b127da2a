"""Which cells of the grid each breach belongs to."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product

from rosterdsl.model.result import Breach
from rosterdsl.report.outcome import Outcome

_LONGEST_MARKED = 14  # days; marking a longer breach in every cell would hide the others

Marks = dict[tuple[str, int | None], list[Breach]]


def marks_of(outcome: Outcome) -> Marks:
    """Breaches by person and day. One about the person's whole line is under the day None."""
    marks: Marks = {}
    days_of = {date: day for day, date in enumerate(outcome.dates)}
    for breach in outcome.report.breaches:
        cells = [(person, days_of[date]) for person, date in breach.cells]
        days = [days_of[date] for date in breach.dates if date in days_of]
        if 0 < len(cells or days) <= _LONGEST_MARKED:
            marked: Iterable[tuple[str, int | None]] = cells or product(breach.people, days)
        else:
            marked = product(breach.people, [None])
        for key in marked:
            marks.setdefault(key, []).append(breach)
    return marks
