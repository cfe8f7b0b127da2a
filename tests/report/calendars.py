from pathlib import Path

from icalendar import Calendar


def events(path):
    return Calendar.from_ical(Path(path).read_bytes()).walk("VEVENT")
