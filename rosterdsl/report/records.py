"""A roster as rows, one for each shift worked."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta

from rosterdsl.model.clock import clock_span
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Record, Roster
from rosterdsl.model.shapes import Shapes
from rosterdsl.report.totals import counted_minutes


def assignment_records(problem: Problem, roster: Roster) -> list[Record]:
    """Times are local, and None for a shift that has none."""
    shapes, records = Shapes(problem), list[Record]()
    for person, line in roster.lines.items():
        for number, duty in enumerate(line):
            day = roster.start + timedelta(number)
            for one in duty:
                shift = shapes.fixed(one)
                start, end = (
                    (_moment(day, n) for n in clock_span(shift.times)) if shift.times else (None, None)
                )
                is_known = shift.times is not None or shift.paid is not None
                record: Record = {"staff": str(person), "date": day.isoformat(), "shift": str(shift.name)}
                record |= {"post": one.post and str(one.post), "start": start, "end": end}
                record |= {"paid_minutes": counted_minutes(problem, shift, day) if is_known else None}
                breaks = [{"start": _moment(day, a), "end": _moment(day, b)} for a, b in shapes.away(one)]
                records.append(record | {"breaks": breaks})
    return records


def _moment(day: date, minutes: int) -> str:
    return (datetime.combine(day, time()) + timedelta(minutes=minutes)).isoformat(timespec="minutes")
