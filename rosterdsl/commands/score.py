"""`rosterdsl score`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from rosterdsl.commands.shared.job import Job
from rosterdsl.commands.shared.options import FILE, job_options
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.model.diagnostics import Position, Source
from rosterdsl.report.as_json import outcome_json
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.terminal import outcome_lines


@click.command("score")
@job_options
@click.argument("roster_file", metavar="ROSTER", type=FILE)
def command(roster_file: Path, **shared: Any) -> None:
    """Score any roster, and list each breach.

    Exits with 1 if the roster breaks a hard rule.
    """
    job = Job.gather(takes_rings=True, **shared)
    roster, roster_files = job.read_roster(roster_file)
    job.check_outputs(*roster_files)
    outcome = Outcome(with_leave_of(job.problem, roster, Position(Source(str(roster_file)))), roster)
    job.finish(
        1 if outcome.report.hard else 0,
        job.write(outcome),
        json=lambda: outcome_json(outcome),
        lines=lambda width: outcome_lines(outcome, width),
    )
