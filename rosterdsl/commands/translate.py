"""`rosterdsl translate`: any input as rule text, YAML, a bundle or an integer programme."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import click

from rosterdsl.commands.shared.printing import show_diagnostics
from rosterdsl.files.atomic import check_writable
from rosterdsl.files.spares import Spares
from rosterdsl.files.text import recording_reads
from rosterdsl.language.text.printer import print_problem
from rosterdsl.loading.bundles.folders import OR_FORCE, write_folder
from rosterdsl.loading.load import root_file
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem, Settings
from rosterdsl.report.wording import counted
from rosterdsl.solving.admission import load


@click.command("translate", short_help="Write the problem as rule text, YAML, a bundle, MPS or LP.")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    required=True,
    type=click.Path(path_type=Path),
    help="OUT.rules, OUT.yaml, OUT.mps, OUT.lp or, with no extension, a bundle folder.",
)
@click.option("--as-written", is_flag=True, help="Apply INRC2010 elements as their names say.")
@click.option("--force", is_flag=True, help="Replace files that are in the bundle folder already.")
def command(inputs: tuple[Path, ...], output: Path, as_written: bool, force: bool) -> None:
    """Writes the problem in INPUT as rule text, YAML, a bundle, or an integer programme for any solver.

    Comments in rule text are kept in the rule text that is written. A warning tells of any others.
    For INRC-II the inputs are the scenario, the history and the weeks in order.
    """
    with recording_reads() as reads:
        problem = load(*inputs, as_written=as_written)
    show_diagnostics(problem.warnings)
    if output.suffix.lower() in (".mps", ".lp"):
        files = {output: _model_text(problem, output.suffix.lower())}
    else:
        files = _with_comments(_files_for(problem, output), problem, inputs)
    if output in files:
        check_writable(output, reads.paths)
        Spares().write(output, files[output])
    else:
        write_folder(output, {Path(path.name): files[path] for path in files}, OR_FORCE, force, reads.paths)
    click.echo(f"Wrote {output}")


def _model_text(problem: Problem, suffix: str) -> str:
    from rosterdsl.export.formulation import integer_programme
    from rosterdsl.export.writing import model_text

    return model_text(integer_programme(problem), suffix)


def _with_comments(files: dict[Path, str], problem: Problem, inputs: tuple[Path, ...]) -> dict[Path, str]:
    if problem.translated:
        return files
    from rosterdsl.language.text.comments import with_comments
    from rosterdsl.loading.members import members_of

    members = members_of(map(root_file, inputs))
    texts = {str(path): text for path, text in files.items() if path.suffix.lower() == ".rules"}
    kept = members.rule_texts if texts else []
    show_diagnostics(_comments_left_out([source for source in members.sources if source not in kept]))
    return files | {Path(name): text for name, text in with_comments(texts, kept).items()}


def _comments_left_out(sources: list[Source]) -> Iterator[Diagnostic]:
    from rosterdsl.language.text import comments as in_text
    from rosterdsl.language.yaml import comments as in_yaml

    for source in sources:
        if places := (in_yaml.comments_in if is_yaml(source) else in_text.comments_in)(source):
            message = f"the translation leaves out this file's {counted(len(places), 'comment', 'comments')}"
            hint = "comments go only from rule text to rule text, so copy any that you want to keep"
            yield Diagnostic("comments-left-out", message, places[0], hint, "warning")


def _files_for(problem: Problem, output: Path) -> dict[Path, str]:
    suffix, at = output.suffix.lower(), Position(Source(str(output)))
    if suffix == ".rules":
        if problem.settings != Settings():
            note = "the solver settings are left out: rule text has no place for them"
            show_diagnostics(
                [Diagnostic("settings-left-out", note, at, "YAML and bundles keep them", "warning")]
            )
        return {output: print_problem(problem)}
    if suffix in (".yaml", ".yml"):
        from rosterdsl.language.yaml.writer import print_yaml

        return {output: print_yaml(problem)}
    if output.is_dir() or not (suffix or output.exists()):
        from rosterdsl.loading.bundles.laying_out import bundle_files

        return {output / name: text for name, text in bundle_files(problem).items()}
    message = f"cannot write a problem as `{suffix}`" if suffix else f"`{output}` is a file, not a folder"
    hint = "name a .rules, .yaml, .mps or .lp file, or a folder with no extension"
    raise InputError(Diagnostic("unknown-format", message, at, hint))
