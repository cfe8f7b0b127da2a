"""Rules from text and tables from rows, with no file on the disk."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from rosterdsl.files.text import as_if_saved
from rosterdsl.formats.rosters import read_roster
from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.loading.load import read_problem
from rosterdsl.model.diagnostics import Position, Source, mistake
from rosterdsl.model.phrases import quoted
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.solving.admission import admitted

Table = Iterable[Mapping[str, Any]] | Any  # or a frame of pandas or Polars

_RULES, _TABLES = Path("<rules>"), Path("<tables>")


def loads(
    text: str | Mapping[str, Any],
    *,
    staff: Table | None = None,
    cover: Table | None = None,
    requests: Table | None = None,
    history: Table | None = None,
    availability: Table | None = None,
) -> Problem:
    """Rule text or YAML, or a mapping in the YAML format, with tables that have the columns of the manual.

    Raises InputError with every mistake. One in a table names the table, the row from 1, and the column.
    """
    given = {
        "staff": staff,
        "cover": cover,
        "requests": requests,
        "history": history,
        "availability": availability,
    }
    tables = {
        kind: data for kind, table in given.items() if table is not None and (data := _as_csv(kind, table))
    }
    rules = text if isinstance(text, str) else json.dumps(text, indent=1, default=str, ensure_ascii=False)
    naming = "".join(f"{kind} from {quoted(str(_path(kind)))}\n" for kind in tables)
    files = {
        _RULES: rules.encode(errors="backslashreplace"),
        **({_TABLES: naming.encode()} if tables else {}),
    }
    with as_if_saved(files | {_path(kind): data for kind, data in tables.items()}):
        return admitted(read_problem(*files))


def roster_from(
    rows: Table, problem: Problem, name: str = "roster", staff_may_differ: bool = False
) -> Roster:
    """From rows such as `records` gives, or a row for each person with a column for each date."""
    data = _as_csv(name, rows)
    if not data:
        return Roster(
            problem.period.first, {str(one.name): ((),) * problem.period.length for one in problem.staff}
        )
    with as_if_saved({_path(name): data}):
        return read_roster(_path(name), problem, staff_may_differ=staff_may_differ)


def _path(kind: str) -> Path:
    return Path(f"<{kind} table>")


def _as_csv(kind: str, table: Any) -> bytes:
    if hasattr(table, "to_dicts"):
        table = table.to_dicts()
    elif hasattr(table, "to_dict"):
        table = (table.reset_index() if any(table.index.names) else table).to_dict("records")
    rows = list(table) if isinstance(table, Iterable) and not isinstance(table, str | Mapping) else [table]
    for number, row in enumerate(rows, 1):
        if not isinstance(row, Mapping) or row is table:
            message = f"row {number} of the {kind} table is no mapping of columns to values"
            raise mistake(
                "bad-table",
                message,
                Position(Source(str(_path(kind)))),
                "give a list of mappings, or a frame",
            )
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [list(map(_text, columns)), *([_text(row.get(column)) for column in columns] for row in rows)]
    return csv_text(lines).encode() if columns else b""


def _text(value: Any) -> str:
    if value is None or str(value) in ("nan", "NaT", "<NA>") and not isinstance(value, str):
        return ""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "minutes")
    if isinstance(value, timedelta):
        return f"{value // timedelta(minutes=1)}m"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, Mapping):  # a break
        return _text(value.get("start"))
    return (
        ", ".join(map(_text, value))
        if isinstance(value, Iterable) and not isinstance(value, str)
        else str(value)
    )
