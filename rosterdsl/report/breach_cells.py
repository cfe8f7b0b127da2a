"""Which cells of the grid each breach belongs to."""

from __future__ import annotations

from rosterdsl.model.result import Breach
from rosterdsl.report.outcome import Outcome

_LONGEST_MARKED = 14  # days; marking a longer breach in every cell would hide the others

Marks = dict[tuple[str, int | None], list[Breach]]


def marks_of(outcome: Outcome) -> Marks:
    """Breaches by person and day. One about the person's whole line is under the day None."""
    marks: Marks = {}
    days_of = {date: day for day, date in enumerate(outcome.dates)}
    for breach in outcome.report.breaches:
        if breach.cells:
            for person, date in breach.cells if len(breach.cells) <= _LONGEST_MARKED else ():
                marks.setdefault((person, days_of[date]), []).append(breach)
            for person in breach.people if len(breach.cells) > _LONGEST_MARKED else ():
                marks.setdefault((person, None), []).append(breach)
            continue
        days = [days_of[date] for date in breach.dates if date in days_of]
        whole_line = not 0 < len(days) <= _LONGEST_MARKED
        for person in breach.people:
            for day in [None] if whole_line else days:
                marks.setdefault((person, day), []).append(breach)
    return marks
