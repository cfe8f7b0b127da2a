"""`rosterdsl score`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from rosterdsl.commands.job import FILE, Job, job_options
from rosterdsl.report.as_json import outcome_json
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.outputs import check_outputs, write_outputs
from rosterdsl.report.terminal import outcome_lines


@click.command("score")
@job_options
@click.argument("roster_file", metavar="ROSTER", type=FILE)
def command(roster_file: Path, **shared: Any) -> None:
    """Score any roster, and list each breach.

    Exits with 1 if the roster breaks a hard rule.
    """
    job = Job.gather(**shared)
    roster, roster_files = job.read_roster(roster_file)
    check_outputs(job.outputs, job.problem, [*job.inputs, *roster_files])
    outcome = Outcome(job.problem, roster)
    job.finish(
        1 if outcome.report.hard else 0,
        write_outputs(job.outputs, outcome),
        json=lambda: outcome_json(outcome),
        lines=lambda width: outcome_lines(outcome, width),
    )
