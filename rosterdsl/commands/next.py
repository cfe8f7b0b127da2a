"""`rosterdsl next`: the bundle of the period that follows."""

from __future__ import annotations

import os
import re
import shlex
from datetime import datetime
from pathlib import Path

import click

from rosterdsl.commands.shared.job import Job
from rosterdsl.commands.shared.options import DATE, FILE
from rosterdsl.commands.shared.printing import show_diagnostics
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.loading.bundles.folders import OR_FORCE, write_folder
from rosterdsl.loading.load import root_file
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.problem import Period
from rosterdsl.report.characters import printable
from rosterdsl.solving.admission import load


@click.command("next", short_help="Write the bundle of the next period.")
@click.argument("bundle", type=FILE)
@click.argument("roster_file", metavar="ROSTER", type=FILE)
@click.option(
    "-o", "--output", "folder", metavar="FOLDER", type=FILE, help="[default: beside BUNDLE, with the date]"
)
@click.option(
    "--until", type=DATE, metavar="DATE", help="The last date. [default: as many months or days again]"
)
@click.option(
    "--history", multiple=True, type=FILE, help="The history that ROSTER was solved with. Repeatable."
)
@click.option("--force", is_flag=True, help="Replace files that are in FOLDER already.")
def command(
    bundle: Path,
    roster_file: Path,
    folder: Path | None,
    until: datetime | None,
    history: tuple[Path, ...],
    force: bool,
) -> None:
    """From BUNDLE and its published ROSTER, writes the bundle of the next period.

    It has the same rules, staff and cover, the roster as history, running totals and balances carried on, and
    an empty grid for requests.
    """
    from rosterdsl.loading.next_period.bundle import next_bundle
    from rosterdsl.loading.next_period.dates import following, period_name, stale_dates

    job = Job.gather([bundle], history=history)
    if job.problem.translated:
        raise click.UsageError("this is a benchmark: first make a bundle of it with `rosterdsl translate`")
    roster, roster_files = job.read_roster(roster_file)
    problem, root = with_leave_of(job.problem, roster), root_file(bundle)
    period = following(problem.period)
    if until:
        period = Period(period.first, until.date())
        if not 0 < period.length <= MAX_DAYS:
            raise click.BadParameter(f"the next period starts on {period.first}", param_hint="--until")
    folder = folder or _beside(root, period_name(period), bundle.is_dir())
    new = next_bundle(root, folder, problem, roster, period)
    write_folder(folder, new.files, OR_FORCE, force, [*job.inputs, *roster_files])
    click.echo(
        printable(
            f"Wrote {period.first} to {period.last} to {folder}: {', '.join(sorted(map(str, new.files)))}"
        )
    )
    for remark in new.remarks:
        click.echo(printable(remark))
    written = load(folder)
    show_diagnostics([*new.warnings, *stale_dates(problem, written), *written.warnings])
    click.echo(f"Next: fill in the requests, then rosterdsl solve {shlex.quote(str(folder))}")


def _beside(root: Path, period: str, is_bundle: bool) -> Path:
    """`ward` is followed by `ward-2027-04`, and that by `ward-2027-05`."""
    old = (root.parent if is_bundle else root.with_suffix("")).resolve()
    stem = re.sub(r"-?\d{4}-\d\d(?:-\d\d)?$", "", old.name)
    name = "-".join(filter(None, [stem, period]))
    return Path(os.path.relpath(old.parent / name))
