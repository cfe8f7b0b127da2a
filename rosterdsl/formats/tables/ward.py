"""Adds a ward's tables of staff, cover and requests to a problem."""

from __future__ import annotations

from pathlib import Path

from rosterdsl.formats.tables.availability import AVAILABILITY, add_availability
from rosterdsl.formats.tables.book import open_book
from rosterdsl.formats.tables.cover import COVER, add_cover
from rosterdsl.formats.tables.requests import REQUESTS, add_requests
from rosterdsl.formats.tables.staff import STAFF, add_staff
from rosterdsl.model.diagnostics import Position
from rosterdsl.model.problem import Problem

_KINDS = {
    "staff": (STAFF, add_staff),
    "cover": (COVER, add_cover),
    "requests": (REQUESTS, add_requests),
    "availability": (AVAILABILITY, add_availability),
}


def add_table(problem: Problem, kind: str, path: Path, asked_at: Position) -> Problem:
    """Call it once all rule files are merged, and for staff first. Warnings go to `recording_reads`."""
    layout, add = _KINDS[kind]
    return add(problem, open_book(path, layout.fit, asked_at, problem.readings))
