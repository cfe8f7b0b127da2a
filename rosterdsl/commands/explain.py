"""`rosterdsl explain`: what the rules compile to."""

from __future__ import annotations

from pathlib import Path

import click

from rosterdsl.commands.shared.printing import show_diagnostics
from rosterdsl.compiler.explanation import explain_rules
from rosterdsl.model.problem import Pricer
from rosterdsl.solving.admission import load
from rosterdsl.solving.plan import describe_plan


@click.command("explain", short_help="Show what the rules compile to.")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--pricer", type=click.Choice(["auto", "tables", "nested"]), help="As for solve.")
def command(inputs: tuple[Path, ...], pricer: Pricer | None) -> None:
    """Shows INPUT's attributes, pattern parts, trackers and counters, table sizes, and the pricer chosen."""
    problem = load(*inputs)
    show_diagnostics(problem.warnings)
    plan = describe_plan(problem, pricer or problem.settings.pricer or "auto")
    click.echo("\n".join([*explain_rules(problem), "", *plan]).strip())
