"""Adds a ward's tables to a problem."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from attrs import evolve

from rosterdsl.formats.tables.cover import COVER, add_cover
from rosterdsl.formats.tables.history import join_history
from rosterdsl.formats.tables.reader import Table, read_table
from rosterdsl.formats.tables.requests import REQUESTS, add_requests
from rosterdsl.formats.tables.rosters import HISTORY
from rosterdsl.formats.tables.staff import STAFF, add_staff
from rosterdsl.model.diagnostics import Position
from rosterdsl.model.problem import Problem


def add_table(
    problem: Problem, kind: Literal["staff", "cover", "requests", "history"], path: Path, asked_at: Position
) -> Problem:
    """Call it once all rule files are merged, and for staff first. Warnings go to `recording_reads`."""
    layout, add = _KINDS[kind]
    return add(problem, read_table(path, layout, asked_at))


def _add_history(problem: Problem, table: Table) -> Problem:
    return evolve(problem, history=(*problem.history, *join_history([table], problem)))


_KINDS = {
    "staff": (STAFF, add_staff),
    "cover": (COVER, add_cover),
    "requests": (REQUESTS, add_requests),
    "history": (HISTORY, _add_history),
}
