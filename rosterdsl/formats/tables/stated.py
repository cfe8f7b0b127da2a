"""A reading that is stated after a file's name, as in `rota.xlsx#March,layout=duties,first=2027-03-01`."""

from __future__ import annotations

import re
from datetime import date
from typing import Any, NamedTuple

from attrs import frozen

from rosterdsl.model.diagnostics import Position, mistake

_AREA = r"([A-Z]{1,3})(\d{0,6})(?::([A-Z]{1,3})(\d{0,6}))?"
_KEYS = {  # the form of each value, and an example
    "layout": ("people|duties|list", "duties"),
    "people": (_AREA, "B5:B30"),
    "duties": (_AREA, "A5:A9"),
    "dates": (_AREA, "C4:AG4"),
    "first": (r"[12]\d{3}-\d\d-\d\d", "2027-03-01"),
    "year": (r"[12]\d{3}", "2027"),
    "order": ("dmy|mdy", "dmy"),
}
_SETTINGS = re.compile(r"(?:^|,)((?:[a-z]+=[^,]*,?)+)$")


class Area(NamedTuple):
    """Rows count from 1, and columns from 0."""

    rows: range
    columns: range


@frozen
class Stated:
    sheet: str | None = None
    layout: str | None = None
    people: Area | None = None
    duties: Area | None = None
    dates: Area | None = None
    first: date | None = None
    year: int | None = None
    order: str | None = None


def split_statement(text: str) -> tuple[str | None, str]:
    """What follows the `#`, as the sheet and the settings."""
    match = _SETTINGS.search(text)
    return (text[: match.start()] or None, match[1]) if match else (text, "")


def read_statement(text: str, at: Position) -> Stated:
    sheet, settings = split_statement(text)
    found: dict[str, Any] = {}
    for key, _, value in (each.partition("=") for each in settings.split(",") if each):
        try:
            found[key] = _value(key, value)
        except (KeyError, ValueError):
            examples = (f"`{each}={_KEYS[each][1]}`" for each in ([key] if key in _KEYS else _KEYS))
            message = f"`{key}={value}` says nothing of how to read a sheet"
            raise mistake("bad-reading", message, at, f"write the like of {', '.join(examples)}") from None
    return Stated(sheet, **found)


def _value(key: str, text: str) -> object:
    if not (match := re.fullmatch(_KEYS[key][0], text, re.IGNORECASE)):
        raise ValueError(text)
    if not match.groups():
        return date.fromisoformat(text) if key == "first" else int(text) if key == "year" else text.lower()
    left, top, right, bottom = match.groups() if match[3] else match.groups()[:2] * 2
    return Area(range(int(top or 1), int(bottom or 10**6) + 1), range(_index(left), _index(right) + 1))


def _index(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(letters.upper()[::-1])) - 1
