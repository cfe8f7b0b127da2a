"""Lays a problem out as a bundle: standing rules in one file, and this period's data in tables."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from attrs import evolve

from rosterdsl.formats.rosters import with_history
from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.formats.tables.ward import add_table
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.language.text import printer
from rosterdsl.language.yaml.writer import print_sections
from rosterdsl.loading.bundles import tables
from rosterdsl.model.diagnostics import NOWHERE, InputError
from rosterdsl.model.problem import UNDATED_WEEK, Block, Problem, Settings
from rosterdsl.model.rules import Cover, Except

_RULES_FILE = "standing.rules"
_Written = Literal["staff", "cover", "requests", "history"]
_FIELDS: dict[_Written, str] = {
    "staff": "staff",
    "cover": "team_rules",
    "requests": "blocks",
    "history": "history",
}
_NOTES = ("This period's dates, files and solver settings. Without `solver`, the defaults hold.",)


def bundle_files(problem: Problem) -> dict[str, str]:
    """The text of each file, by name. Data that a table cannot hold exactly is written as rule text."""
    standing_blocks, requests = _split_requests(problem)
    cover = tuple(rule for rule in problem.team_rules if isinstance(rule, Cover))
    others = tuple(rule for rule in problem.team_rules if not isinstance(rule, Cover))
    standing = evolve(problem, blocks=standing_blocks, team_rules=others, history=(), warnings=())
    files = {_RULES_FILE: _standing_text(standing)}
    in_tables: dict[str, list[str]] = {}

    def place(kind: _Written, data: Any, rows: Callable[[Any], tables.Rows], lines: list[list[str]]) -> None:
        if not data:
            return
        text = csv_text(rows(data))
        if _reads_back(standing, kind, text, data):
            files[f"{kind}.csv"], in_tables[kind] = text, [f"{kind}.csv"]
        else:
            files[f"{kind}.rules"] = printer.join(lines)

    place("staff", problem.staff, tables.staff_rows, [printer.staff(problem.staff)])
    place("cover", cover, tables.cover_rows, [printer.statements(cover)])
    place("requests", requests, tables.request_rows, list(printer.blocks(requests)))
    history = problem.history
    place(
        "history", history, lambda past: tables.history_rows(past, problem.period), [printer.history(history)]
    )
    sections = {
        "name": problem.name,
        "period": None if problem.rotation and problem.period == UNDATED_WEEK else problem.period,
        "rotation": problem.rotation,
        "files": [name for name in files if name.endswith(".rules")],
        "tables": in_tables,
        "solver": problem.settings if problem.settings != Settings() else None,
    }
    return {**files, BUNDLE_FILE: print_sections({k: v for k, v in sections.items() if v}, _NOTES)}


def _standing_text(problem: Problem) -> str:
    return printer.join(
        [
            printer.comments(problem.notes),
            printer.time_zone(problem),
            *printer.definitions(problem),
            *printer.standing_rules(problem),
        ]
    )


def _split_requests(problem: Problem) -> tuple[tuple[Block, ...], tuple[Block, ...]]:
    """The blocks less their requests, and one block of requests a person.

    Nothing leaves a block with an `except`, which treats its own block's rules differently from others.
    """
    people = {person.name for person in problem.staff}
    standing = []
    requests: dict[tuple[str, ...], Block] = {}
    for block in problem.blocks:
        personal = len(block.people) == 1 and block.people[0] in people
        movable = personal and not any(isinstance(clause, Except) for clause in block.clauses)
        moved = tuple(clause for clause in block.clauses if movable and tables.is_request(clause))
        kept = tuple(clause for clause in block.clauses if not (movable and tables.is_request(clause)))
        if kept or not moved:
            standing.append(evolve(block, clauses=kept))
        if moved:
            earlier = requests.get(block.people, evolve(block, clauses=()))
            requests[block.people] = evolve(earlier, clauses=earlier.clauses + moved)
    return tuple(standing), tuple(requests.values())


def _reads_back(problem: Problem, kind: _Written, text: str, data: tuple[object, ...]) -> bool:
    """Tables are read leniently, so only the reader can say whether one means exactly this data."""
    field = _FIELDS[kind]
    without: dict[str, Any] = {field: ()}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{kind}.csv")
        path.write_bytes(text.encode())
        try:
            rest = evolve(problem, **without)
            read = (
                with_history(rest, [(path, None)])
                if kind == "history"
                else add_table(rest, kind, path, NOWHERE)
            )
        except InputError:
            return False
    return getattr(read, field) == data and not read.warnings
