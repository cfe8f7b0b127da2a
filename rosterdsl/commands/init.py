"""`rosterdsl init`: a small bundle to start from, or one drafted from a ward's own roster."""

from __future__ import annotations

import shlex
from pathlib import Path

import click

from rosterdsl.commands.shared.printing import show_diagnostics
from rosterdsl.loading.bundles.folders import write_folder
from rosterdsl.loading.bundles.starting import RULES, WORKBOOK, drafted_files, starter_files
from rosterdsl.report.characters import printable


@click.command("init", short_help="Write a small bundle to start from.")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--workbook", is_flag=True, help=f"Write {WORKBOOK} in place of three CSV files.")
@click.option(
    "--from",
    "roster",
    metavar="ROSTER",
    type=click.Path(path_type=Path, readable=False),
    help="Draft the period, staff, codes, cover and rules from a roster that the ward has.",
)
def command(folder: Path, workbook: bool, roster: Path | None) -> None:
    """Writes a small commented bundle into FOLDER. No file is ever overwritten."""
    draft = drafted_files(roster, workbook) if roster else None
    files = draft.files if draft else starter_files(workbook)
    show_diagnostics(draft.warnings if draft else ())
    write_folder(folder, {Path(name): content for name, content in files.items()}, "name a new folder")
    click.echo(f"Wrote {', '.join(sorted(files))} to {folder}")
    if draft:
        for remark in draft.remarks:
            click.echo(printable(remark))
        both = shlex.join([str(folder), str(roster)])
        click.echo(f"Next: look through {RULES}, then\n  rosterdsl score {both}\n  rosterdsl next {both}")
    else:
        click.echo(f"Next: rosterdsl solve {shlex.quote(str(folder))}")
