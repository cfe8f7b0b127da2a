"""Reads the calendars that earlier runs wrote, since people may hold their events."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime, timedelta
from itertools import product
from pathlib import Path

from attrs import frozen

from rosterdsl.files.confinement import permitted
from rosterdsl.model.problem import Period
from rosterdsl.report.calendars.events import Event, Slot
from rosterdsl.report.characters import printable

PRODUCT = "-//rosterdsl//roster//EN"
SERIES, ORIGIN = "X-ROSTERDSL-SERIES", "X-ROSTERDSL-ORIGIN"  # of a roster that has no name
_OPENING = 200  # bytes within which the product is named
_PLACES = range(8)  # two, but a scored roster may hold more shifts on a date than it should

Properties = Mapping[str, str]


@frozen
class Earlier:
    """The events of one file that lie in the period. `origin` is None where the file does not record it."""

    path: Path
    series: str
    origin: str | None
    events: Mapping[Slot, Event]
    cancelled: frozenset[Slot]
    revision: int


def read_earlier(path: Path, name: str, period: Period, staff: Collection[str]) -> Earlier | None:
    """None unless the file is ours, and holds events in this period of a roster with this name, or none."""
    head, *components = _components(path) or [{}]
    series = name or head.get(SERIES, "")
    spellings = {printable(person): person for person in staff}
    events, cancelled, revision = {}, set(), 0
    for properties in components:
        try:
            event, number = _event(properties), int(properties["SEQUENCE"])
            slots = _possible_slots(event, period, spellings)
            slot = next((slot for slot in slots if slot.uid(series) == properties["UID"]), None)
        except (KeyError, ValueError, OverflowError):
            continue  # not an event as we write them
        if slot:
            events[slot], revision = event, max(revision, number)
            if properties.get("STATUS") == "CANCELLED":
                cancelled.add(slot)
    return Earlier(path, series, head.get(ORIGIN), events, frozenset(cancelled), revision) if events else None


def _components(path: Path) -> list[Properties]:
    """The heading, then each event. icalendar's own parser would take most of a minute on a large year."""
    try:
        if not permitted(path).is_file():
            return []
        with path.open("rb") as file:
            opening = file.read(_OPENING)
            data = opening + file.read() if PRODUCT.encode() in opening else b""
    except OSError:
        return []
    text = re.sub(rb"\r?\n[ \t]", b"", data).decode(errors="replace")
    return [
        dict(re.findall(r"^([A-Z-]+)(?:;[^:\n]*)?:([^\r\n]*)", part, re.MULTILINE))
        for part in re.split(r"\nBEGIN:VEVENT\b", text)
    ]


def _event(properties: Properties) -> Event:
    summary, end = re.sub(r"\\(.)", r"\1", properties["SUMMARY"]), properties.get("DTEND")
    return Event(summary, _moment(properties["DTSTART"]), _moment(end) if end else None)


def _moment(text: str) -> date:
    return (datetime if "T" in text else date).fromisoformat(text)


def _possible_slots(event: Event, period: Period, spellings: Mapping[str, str]) -> Iterator[Slot]:
    """An id is a digest, so it is matched by trial. In UTC a shift may start on the day before or after."""
    first = date.fromordinal(event.start.toordinal())
    days = [day for step in (0, 1, -1) if period.first <= (day := first + timedelta(step)) <= period.last]
    names = [event.summary[colon.end() :] for colon in re.finditer(": ", event.summary)]
    for place, day, name in product(_PLACES, days, names):
        yield Slot(spellings.get(name, name), day, place)
