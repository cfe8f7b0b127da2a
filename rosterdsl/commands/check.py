"""`rosterdsl check`: every mistake and likely mistake, without solving."""

from __future__ import annotations

from typing import Any

import click

from rosterdsl.commands.shared.job import Job
from rosterdsl.commands.shared.options import problem_options
from rosterdsl.commands.shared.printing import print_json
from rosterdsl.compiler.lint import unchecked
from rosterdsl.report.characters import printable
from rosterdsl.report.diagnostics import diagnostic_json


@click.command("check", short_help="Report every mistake in the input.")
@problem_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(**options: Any) -> None:
    """Reports every mistake and likely mistake in INPUT without solving. Warnings alone exit 0.

    For each table it says which sheet, rows and columns it took.
    """
    job = Job.gather(takes_rings=True, **options)
    job.warn(unchecked(job.problem))
    problem, found = job.problem, job.warnings
    size = {"people": len(problem.staff), "days": problem.period.length, "shifts": len(problem.shifts)}
    if problem.rotation:
        weeks = problem.rotation.weeks
        size |= {"people": weeks, "days": weeks * problem.period.length}
    if job.as_json:
        tables = {"tables": list(job.accounts)} if job.accounts else {}
        diagnostics = [diagnostic_json(each) for each in found]
        print_json({"status": "ok", **size, **tables, "diagnostics": diagnostics})
    else:
        for account in job.accounts:
            click.echo(printable(account))
        verdict = f"{len(found)} warning{'s' * (len(found) > 1)}" if found else "no mistakes found"
        sizes = ", ".join(f"{what}: {n}" for what, n in size.items())
        click.echo(f"{options['inputs'][0]}: {verdict} ({sizes})")
