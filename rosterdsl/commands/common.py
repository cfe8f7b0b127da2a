"""What every command needs for printing and saving."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import click

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.report.diagnostics import render_diagnostic

BAD_INPUT = 2  # the exit status
_MOST_SHOWN = 100
_TABLES = {".csv": "a CSV file", **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), "a workbook")}


def show_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    """Prints them in full on standard error."""
    found = list(diagnostics)
    for diagnostic in found[:_MOST_SHOWN]:
        headline, _, rest = render_diagnostic(diagnostic).partition("\n")
        colour = "red" if diagnostic.severity == "error" else "yellow"
        click.echo(f"{click.style(headline, fg=colour, bold=True)}\n{rest}\n", err=True)
    if len(found) > _MOST_SHOWN:
        click.echo(f"... and {len(found) - _MOST_SHOWN} more", err=True)


def print_json(obj: object) -> None:
    click.echo(json.dumps(obj))


def save_all(files: Mapping[Path, str], on_saved: Callable[[Path], None] = lambda path: None) -> None:
    """A file that is held open is saved under another name, and does not hold up the others."""
    from rosterdsl.files.atomic import HeldOpen
    from rosterdsl.files.spares import Spares

    spares, held = Spares(), list[Diagnostic]()
    for path, text in files.items():
        try:
            spares.write(path, text)
            on_saved(path)
        except HeldOpen as error:
            held += error.diagnostics
    if held:
        raise HeldOpen(*held)


@contextmanager
def explaining_tables(inputs: Iterable[Path]) -> Iterator[None]:
    """If a table was given in place of the rules, says so rather than what is wrong with it as rules."""
    try:
        yield
    except InputError:
        table = next((path for path in inputs if path.suffix.lower() in _TABLES and path.is_file()), None)
        if table is None:
            raise
        message = f"{_TABLES[table.suffix.lower()]} is a table, and rules are needed here"
        hint = "name it under `tables` in a bundle; `rosterdsl init` makes one, and can start from a roster"
        raise InputError(Diagnostic("not-rules", message, Position(Source(str(table))), hint)) from None
