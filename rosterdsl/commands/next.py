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
from rosterdsl.model.diagnostics import Position, Source, mistake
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
@click.option(
    "--catch-up", is_flag=True, help="FOLDER is there already: renew only its history and what was carried."
)
@click.option("--force", is_flag=True, help="Replace files that are in FOLDER already.")
def command(
    bundle: Path,
    roster_file: Path,
    folder: Path | None,
    until: datetime | None,
    history: tuple[Path, ...],
    catch_up: bool,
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
    new = next_bundle(root, folder, problem, roster, period, roster_file, history)
    files, done = new.files, f"Wrote {period.first} to {period.last} to {folder}"
    if catch_up:
        files, done = (
            {name: files[name] for name in _to_renew(folder, period, force)},
            f"Caught up in {folder}",
        )
    write_folder(folder, files, OR_FORCE, force or catch_up, [*job.inputs, *roster_files])
    click.echo(printable(f"{done}: {', '.join(sorted(map(str, files)))}"))
    for remark in new.remarks:
        click.echo(printable(remark))
    written = load(folder)
    show_diagnostics(
        [*(() if catch_up else (*new.warnings, *stale_dates(problem, written))), *written.warnings]
    )
    step = "score its roster again, or mend it with --from:" if catch_up else "fill in the requests, then"
    click.echo(f"Next: {step} rosterdsl solve {shlex.quote(str(folder))}")


def _to_renew(folder: Path, period: Period, force: bool) -> list[Path]:
    from rosterdsl.language.draft import LINK_FILE
    from rosterdsl.loading.next_period.catching_up import edited_in
    from rosterdsl.loading.next_period.files import HANDED_ON
    from rosterdsl.loading.next_period.link import link_in

    link = link_in(folder)
    if link is None or link.first != str(period.first):
        message = f"`{folder}` has no {LINK_FILE} which says that it starts on {period.first}"
        raise mistake("not-a-bundle", message, Position(Source(str(folder))), "name the next period with -o")
    for path in () if force else edited_in(folder, link):
        hint = "make those changes in the period before, and add --force to replace the file"
        raise mistake("exists", f"`{path}` has been edited by hand", Position(Source(str(path))), hint)
    return [*HANDED_ON, Path(LINK_FILE)]


def _beside(root: Path, period: str, is_bundle: bool) -> Path:
    """`ward` is followed by `ward-2027-04`, and that by `ward-2027-05`."""
    old = (root.parent if is_bundle else root.with_suffix("")).resolve()
    stem = re.sub(r"-?\d{4}-\d\d(?:-\d\d)?$", "", old.name)
    name = "-".join(filter(None, [stem, period]))
    return Path(os.path.relpath(old.parent / name))
