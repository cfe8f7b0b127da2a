"""`rosterdsl fmt`: the standard layout for rule files."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from rosterdsl.commands.shared.printing import show_diagnostics
from rosterdsl.files.atomic import check_writable, write_together
from rosterdsl.files.text import read_source, recording_reads
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position


@click.command("fmt", short_help="Lay rule files out in the standard way.")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--check", is_flag=True, help="Change nothing; exit 1 if a file would change.")
def command(paths: tuple[Path, ...], check: bool) -> None:
    """Lays rule files out in the standard way, keeping comments. A folder stands for its .rules files.

    If any file has a syntax error or cannot be written, none is changed.
    """
    files = [file for path in paths for file in (sorted(path.glob("*.rules")) if path.is_dir() else [path])]
    changed: dict[Path, str] = {}
    mistakes: list[Diagnostic] = []
    with recording_reads() as reads:
        for file in files:
            try:
                if (text := _laid_out(file)) is not None:
                    changed[file] = text
                    if not check:
                        check_writable(file)
            except InputError as error:
                mistakes += error.diagnostics
    if mistakes:
        raise InputError(*mistakes)
    show_diagnostics(reads.warnings)
    if not check:
        write_together(changed)
    for file in changed:
        click.echo(f"would reformat {file}" if check else f"reformatted {file}")
    if check and changed:
        sys.exit(1)


def _laid_out(path: Path) -> str | None:
    """None if the file is in the standard layout already."""
    # Imported here, so that `--help` does not wait for Lark.
    from rosterdsl.language.text.formatting import format_text

    source = read_source(path)
    if is_yaml(source):
        hint = "give it .rules files; `translate` rewrites YAML, without its comments"
        raise InputError(
            Diagnostic("not-rule-text", "`fmt` does not lay out YAML", Position(source, 1), hint)
        )
    text = format_text(source)
    return None if text == source.text else text
