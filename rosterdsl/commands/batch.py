"""`rosterdsl batch`."""

from __future__ import annotations

from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any

import click
from attrs import fields_dict

from rosterdsl.cluster.batch import Batch
from rosterdsl.cluster.folder import SUMMARY, Row
from rosterdsl.cluster.local import solve_locally
from rosterdsl.cluster.remote import solve_remotely
from rosterdsl.cluster.tasks import sharing_cores
from rosterdsl.commands.group import INTERRUPTED
from rosterdsl.commands.shared.options import FILE
from rosterdsl.commands.shared.printing import show_diagnostics
from rosterdsl.commands.shared.watching import stop_on_signals
from rosterdsl.commands.solve import command as solve
from rosterdsl.model.problem import Problem, Settings
from rosterdsl.report.characters import printable
from rosterdsl.report.writing import format_of
from rosterdsl.solving.cores import usable_cores


# The solver's settings are the same options as those of `solve`.
@click.command("batch", params=[option for option in solve.params if option.name in fields_dict(Settings)])
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=FILE)
@click.option("--out", required=True, type=FILE, metavar="FOLDER", help="For the rosters and summary.csv.")
@click.option(
    "--format",
    "formats",
    multiple=True,
    default=["csv"],
    metavar="EXT",
    help="Any format of `solve -o`, such as xlsx. Repeatable. [default: csv]",
)
@click.option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Local processes. [default: as cores allow]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Solve on a Dask cluster's workers instead.")
def command(
    inputs: tuple[Path, ...],
    out: Path,
    formats: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    **settings: Any,
) -> None:
    """Solve many problems. The limits are for each of them.

    A rerun skips what is finished and unchanged. Exits with 2 if any input ends in an error, and otherwise
    with 1 if any has no roster.
    """
    suffixes = list(dict.fromkeys(f".{name.lstrip('.').lower()}" for name in formats))
    for suffix in suffixes:
        format_of(Path(f"roster{suffix}"))
    batch = Batch(inputs, out, suffixes, Settings(**settings))
    show_diagnostics(batch.diagnostics)
    rows = batch.folder.rows
    for row in batch.skipped:
        _show(row, "unchanged, skipped")
    problems = [problem for _, problem in batch.todo]
    with stop_on_signals() as stop:
        if scheduler and problems:
            answers = solve_remotely(problems, scheduler, stop)
        else:
            jobs = min(jobs or _jobs_that_fit(problems), len(problems) or 1)
            answers = solve_locally([sharing_cores(problem, jobs) for problem in problems], jobs, stop)
        click.echo(f"Solving {len(problems)} of {len(rows)}.", err=True)
        with closing(answers):
            for done, (index, answer) in enumerate(answers, 1):
                _show(batch.record(index, answer), f"{done}/{len(problems)}")
    show_diagnostics(batch.folder.held_open)
    counts = Counter(row.status for row in rows)
    click.echo(
        printable(f"{', '.join(f'{n} {status}' for status, n in counts.items())}: see {out / SUMMARY}")
    )
    if counts["pending"]:
        click.echo("Stopped early. The same command goes on from here.", err=True)
    click.get_current_context().exit(INTERRUPTED if counts["pending"] else batch.exit_status)


def _jobs_that_fit(problems: list[Problem]) -> int:
    threads = max((problem.settings.threads or 1 for problem in problems), default=1)
    return max(1, usable_cores() // threads)


def _show(row: Row, label: str) -> None:
    facts = [
        row.status,
        *([f"cost {row.cost}, bound {row.bound}"] if row.cost is not None else []),
        *([f"{row.seconds:.1f} s"] if row.seconds is not None else []),
        *([row.message] if row.message else []),
    ]
    click.echo(printable(f"[{label}] {row.input}: {', '.join(facts)}"), err=True)
