"""iCalendar files: one with everybody's shifts, and one for each person."""

from __future__ import annotations

import hashlib
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from rosterdsl.model.clock import shift_interval
from rosterdsl.model.roster import Assignment
from rosterdsl.report.characters import printable
from rosterdsl.report.outcome import Outcome

_END = b"END:VCALENDAR\r\n"
_DEVICE_NAME = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)  # Windows keeps these for itself
_FIRST_REVISION = datetime(2024, 1, 1, tzinfo=UTC)


def personal_paths(path: Path, people: Iterable[str]) -> dict[str, Path]:
    """Where each person's calendar goes. A name that is unfit for a file is cut down, and gets a digest."""
    stems = {person: "-".join(re.findall(r"\w+", person))[:40] for person in people}
    uses = Counter(unicodedata.normalize("NFKC", stem).casefold() for stem in stems.values())
    paths = {}
    for person, stem in stems.items():
        shared = uses[unicodedata.normalize("NFKC", stem).casefold()] > 1
        if shared or not stem or _DEVICE_NAME.fullmatch(stem):
            stem = f"{stem or 'person'}-{_digest(person)[:8]}"
        paths[person] = path.with_name(f"{path.stem}-calendars") / f"{stem}.ics"
    return paths


def calendar_files(path: Path, outcome: Outcome) -> dict[Path, bytes]:
    events = _Events(outcome)
    written = {person: b"".join(events.of(person)) for person in outcome.roster.lines}
    files = {path: _calendar(outcome.title, b"".join(written.values()))}
    for person, own in personal_paths(path, written).items():
        files[own] = _calendar(f"{outcome.title}: {person}", written[person])
    return files


def _calendar(name: str, events: bytes) -> bytes:
    from icalendar import Calendar

    calendar = Calendar()
    calendar.add("prodid", "-//rosterdsl//roster//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", printable(name))
    # Each event is in two files, and serialising it is the slow part.
    return bytes(calendar.to_ical()).removesuffix(_END) + events + _END


class _Events:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._shifts = {shift.name: shift for shift in outcome.problem.shifts}
        self._before = {(change.person, change.date): change.before for change in outcome.changes}
        self._now = datetime.now(UTC).replace(microsecond=0)

    def of(self, person: str) -> Iterator[bytes]:
        """Importing a file removes nothing from a calendar, so shifts that a repair drops are cancelled."""
        for day, duty in zip(self._outcome.dates, self._outcome.roster.lines[person], strict=True):
            dropped = self._before.get((person, day), ())[len(duty) :]
            for place, assignment in enumerate((*duty, *dropped)):
                yield self._event(person, day, place, assignment, cancelled=place >= len(duty))

    def _event(self, person: str, day: date, place: int, assignment: Assignment, cancelled: bool) -> bytes:
        from icalendar import Event

        problem = self._outcome.problem
        event = Event()
        # The id leaves the shift out, so that a changed shift replaces the old one.
        event.add("uid", f"{_digest(problem.name, person, day.isoformat(), place)}@rosterdsl")
        event.add("dtstamp", self._now)
        event.add("sequence", (self._now - _FIRST_REVISION) // timedelta(seconds=1))
        event.add("summary", printable(f"{assignment}: {person}"))
        event.add("status", "CANCELLED" if cancelled else "CONFIRMED")
        interval = shift_interval(problem, self._shifts[assignment.shift], day) or (day, day + timedelta(1))
        for key, moment in zip(("dtstart", "dtend"), interval, strict=True):
            event.add(
                key, moment.astimezone(UTC) if isinstance(moment, datetime) and moment.tzinfo else moment
            )
        return bytes(event.to_ical())


def _digest(*parts: str | int) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]
