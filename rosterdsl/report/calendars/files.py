"""The calendar files: one with everybody's shifts, and one for each person."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import Path

from rosterdsl.report.calendars.earlier import ORIGIN, PRODUCT, SERIES
from rosterdsl.report.calendars.events import Revision, digest, events_of
from rosterdsl.report.calendars.published import origin_of, published_before
from rosterdsl.report.characters import printable
from rosterdsl.report.outcome import Outcome

_END = b"END:VCALENDAR\r\n"
DEVICE_NAME = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)  # Windows keeps these for itself


def personal_paths(path: Path, people: Iterable[str]) -> dict[str, Path]:
    """Where each person's calendar goes. A name that is unfit for a file is cut down, and gets a digest."""
    stems = {person: "-".join("".join(map(_in_a_word, person)).split())[:40] for person in people}
    uses = Counter(unicodedata.normalize("NFKC", stem).casefold() for stem in stems.values())
    paths = {}
    for person, stem in stems.items():
        shared = uses[unicodedata.normalize("NFKC", stem).casefold()] > 1
        if shared or not stem or DEVICE_NAME.fullmatch(stem):
            stem = f"{stem or 'person'}-{digest(person)[:8]}"
        paths[person] = path.with_name(f"{path.stem}-calendars") / f"{stem}.ics"
    return paths


def _in_a_word(character: str) -> str:
    """The vowels of many scripts are marks, which `\\w` does not match."""
    return character if re.match(r"\w", character) or unicodedata.category(character)[0] == "M" else " "


def calendar_files(path: Path, outcome: Outcome) -> dict[Path, bytes]:
    """Importing a file removes nothing from a calendar, so every event that has gone is sent as cancelled."""
    problem = outcome.problem
    before, events = published_before(path, problem), events_of(problem, outcome.roster)
    revision = Revision(before.series, after=before.revision)
    by_person: dict[str, list[bytes]] = {person: [] for person in outcome.roster.lines}
    for slot, event in sorted({**before.events, **events}.items()):
        by_person.setdefault(slot.person, []).append(revision.of(slot, event, cancelled=slot not in events))
    written = {person: b"".join(own) for person, own in by_person.items()}
    marks = {} if problem.name else {SERIES: before.series, ORIGIN: origin_of(problem)}
    files = {path: _calendar(outcome.title, marks, b"".join(written.values()))}
    for person, own in personal_paths(path, written).items():
        files[own] = _calendar(f"{outcome.title}: {person}", marks, written[person])
    return files


def _calendar(name: str, marks: dict[str, str], events: bytes) -> bytes:
    from icalendar import Calendar

    calendar = Calendar()
    for key, value in {"prodid": PRODUCT, "version": "2.0", "x-wr-calname": printable(name), **marks}.items():
        calendar.add(key, value)
    # Each event is in two files, and serialising it is the slow part.
    return bytes(calendar.to_ical()).removesuffix(_END) + (events or _filler()) + _END


def _filler() -> bytes:
    """A calendar must hold a component (section 3.6), and a time zone is one that shows nothing."""
    from icalendar import Timezone, TimezoneStandard

    zone, rule = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    rule.add("dtstart", datetime(1970, 1, 1))
    rule.add("tzoffsetfrom", timedelta())
    rule.add("tzoffsetto", timedelta())
    zone.add_component(rule)
    return bytes(zone.to_ical())
