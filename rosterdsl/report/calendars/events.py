"""Shifts and leave as calendar events, and the ids by which a later calendar updates them."""

from __future__ import annotations

import hashlib
import json
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from attrs import frozen

from rosterdsl.model.clock import shift_interval
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Assignment, Roster
from rosterdsl.model.shapes import Shapes
from rosterdsl.report.characters import printable

LEAVE_PLACE = 7  # past any shift's, so that a shift which gives way to leave is still sent as cancelled
_FIRST_REVISION = datetime(2024, 1, 1, tzinfo=UTC)


class Slot(NamedTuple):
    """A person's first or second shift of a date. It leaves the shift out, so a new one replaces the old."""

    person: str
    day: date
    place: int

    def uid(self, series: str) -> str:
        """Calendars that people hold depend on this recipe."""
        return f"{digest(series, self.person, self.day.isoformat(), self.place)}@rosterdsl"


@frozen
class Event:
    summary: str
    start: date
    end: date | None


class Revision:
    """One writing of a calendar. Its number is above `after`, even if the clock was put back."""

    def __init__(self, series: str, after: int) -> None:
        self._series = series
        self._now = datetime.now(UTC).replace(microsecond=0)
        self._number = max((self._now - _FIRST_REVISION) // timedelta(seconds=1), after + 1)

    def of(self, slot: Slot, event: Event, cancelled: bool) -> bytes:
        import icalendar

        component = icalendar.Event()
        component.add("uid", slot.uid(self._series))
        component.add("dtstamp", self._now)
        component.add("sequence", self._number)
        component.add("summary", event.summary)
        component.add("status", "CANCELLED" if cancelled else "CONFIRMED")
        component.add("dtstart", event.start)
        if event.end:
            component.add("dtend", event.end)
        return bytes(component.to_ical())


def events_of(problem: Problem, roster: Roster) -> dict[Slot, Event]:
    shapes = Shapes(problem)

    def event(person: str, day: date, assignment: Assignment) -> Event:
        summary = printable(f"{assignment}: {person}")
        shift = shapes.fixed(assignment) if assignment.shift in shapes.shifts else None
        interval = shift and shift_interval(problem, shift, day)
        if not interval:
            return Event(summary, day, day + timedelta(1))
        # Like section 3.3.5, zoneinfo gives a skipped or repeated time the offset from before the change.
        start, end = (moment.astimezone(UTC) if moment.tzinfo else moment for moment in interval)
        # The spring change can swallow a short shift, and an end must be later than its start (3.8.2.2).
        return Event(summary, start, end if end > start else None)

    leave = {
        Slot(person, day, LEAVE_PLACE): Event(printable(f"Leave: {person}"), day, day + timedelta(1))
        for person, day in roster.leave
    }
    return leave | {
        Slot(person, day, place): event(person, day, assignment)
        for person, line in roster.lines.items()
        for day, duty in zip(problem.period.dates, line, strict=False)
        for place, assignment in enumerate(duty)
    }


def digest(*parts: str | int) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]
