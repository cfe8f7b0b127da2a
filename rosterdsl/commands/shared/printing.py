"""How every command prints its mistakes and its JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable

import click

from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.report.diagnostics import render_diagnostic

BAD_INPUT = 2  # the exit status
_MOST_SHOWN = 100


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
