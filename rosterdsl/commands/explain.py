"""`rosterdsl explain`: what the rules compile to."""

from __future__ import annotations

from pathlib import Path

import click

from rosterdsl.commands.shared.printing import show_diagnostics
from rosterdsl.compiler.explanation import explain_rules
from rosterdsl.model.problem import Pricer, Problem
from rosterdsl.model.rings import with_rows
from rosterdsl.model.rules import Rule
from rosterdsl.report.characters import printable
from rosterdsl.solving.admission import load
from rosterdsl.solving.plan import describe_plan
from rosterdsl.solving.prices import cover_prices, price_lines


@click.command("explain", short_help="Show what the rules compile to.")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--pricer", type=click.Choice(["auto", "tables", "nested"]), help="As for solve.")
@click.option("--prices", is_flag=True, help="Show which dates and shifts are dearest to cover.")
def command(inputs: tuple[Path, ...], pricer: Pricer | None, prices: bool) -> None:
    """Sums INPUT up, and then shows its graphs and tables, the pricer chosen, its patterns and attributes."""
    problem = load(*inputs)
    show_diagnostics(problem.warnings)
    if prices:
        if problem.rotation:
            raise click.UsageError("--prices does not go with a rotation, which is solved as a flow")
        days = [f"{day:%a} {day}" for day in problem.period.dates]
        lines = list(price_lines(cover_prices(problem), days))
    else:
        plan = describe_plan(problem, pricer or problem.settings.pricer or "auto")
        lines = [_summary(problem), "", *plan, "", *explain_rules(problem)]
    click.echo("\n".join(map(printable, lines)).strip())


def _summary(problem: Problem) -> str:
    rules = [rule for rule in (*problem.clauses, *problem.team_rules) if isinstance(rule, Rule)]
    hard = sum(rule.cost is None for rule in rules)
    people = len(with_rows(problem).staff)
    size = f"People: {people}, days: {problem.period.length}, shifts: {len(problem.shifts)}"
    return f"{size}. Rules: {hard} hard, {len(rules) - hard} with a cost."
