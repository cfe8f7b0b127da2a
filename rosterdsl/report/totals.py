"""Each person's share of the work. Time is counted as a rule on plain `hours` counts it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Set
from datetime import date

from attrs import frozen

from rosterdsl.model.clock import paid_minutes
from rosterdsl.model.problem import Problem, Shift
from rosterdsl.model.roster import Roster
from rosterdsl.model.shapes import Shapes


@frozen
class Totals:
    """`weekends` counts those with work on the Saturday or Sunday. `leave_minutes` includes paid absences."""

    shifts: int
    minutes: int
    by_shift: Mapping[str, int]
    weekends: int
    holidays: int
    leave_days: int
    leave_minutes: int


def counted_minutes(problem: Problem, shift: Shift, on: date) -> int:
    """Standby counts only for the pay that its declaration gives."""
    return 0 if shift.standby and shift.paid is None else paid_minutes(problem, shift, on)


def totals_of(
    problem: Problem, roster: Roster, absences: Mapping[tuple[str, date], int], holidays: Set[date]
) -> dict[str, Totals]:
    """The roster must hold all its leave. On a day of both leave and absence, the better paid counts."""
    shapes, dates = Shapes(problem), problem.period.dates
    leave_days, leave_minutes = Counter(person for person, _ in roster.leave), Counter[str]()
    for cell in {*roster.leave, *absences}:
        leave = roster.leave.get(cell)
        leave_minutes[cell[0]] += max(leave.paid if leave else 0, absences.get(cell, 0))
    totals = {}
    for person, line in roster.lines.items():
        worked = [(day, shapes.fixed(one)) for day, duty in zip(dates, line, strict=True) for one in duty]
        at_work = {day for day, shift in worked if not shift.standby}
        totals[person] = Totals(
            shifts=len(worked),
            minutes=sum(counted_minutes(problem, shift, day) for day, shift in worked),
            by_shift=Counter(shift.name for _, shift in worked),
            weekends=len({day.isocalendar()[:2] for day in at_work if day.weekday() >= 5}),
            holidays=len(at_work.intersection(holidays)),
            leave_days=leave_days[person],
            leave_minutes=leave_minutes[person],
        )
    return totals
