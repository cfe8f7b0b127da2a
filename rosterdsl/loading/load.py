"""Loads a problem from any input, recognised by its content."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from attrs import evolve

from rosterdsl.compiler.attributes.types import check_attributes
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.lint import lint
from rosterdsl.files.text import read_source, recording_reads
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.language.validation.problem import find_mistakes, in_order, refuse
from rosterdsl.loading.openings import is_plainly_ours
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source, mistake
from rosterdsl.model.limits import MAX_REPORTED_MISTAKES
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import is_ring
from rosterdsl.scoring.frozen import frozen_breaches

_TABLES = {".csv": "a CSV file", **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), "a workbook")}


def load(*paths: str | Path, as_written: bool = False) -> Problem:
    """Every check but that of declared dominance, which needs the engine."""
    return checked(read_problem(*paths, as_written=as_written))


def checked(problem: Problem) -> Problem:
    """Compiles a problem, once it has its history and its repair, and adds the warnings that this gives."""
    if is_ring(problem):
        from rosterdsl.rotation.lint import checked_ring

        return checked_ring(problem)
    try:
        found = [*lint(problem), *frozen_breaches(problem)]
    except InputError as error:
        raise InputError(*in_order([*problem.warnings, *error.diagnostics])) from None
    # A rule that touches no date or nobody has had its warning.
    idle = {(one.at.source, one.at.line) for one in problem.warnings if one.code.startswith("touches-")}
    found = [
        one for one in found if not (one.code.startswith("idle-") and (one.at.source, one.at.line) in idle)
    ]
    return evolve(problem, warnings=tuple(in_order([*problem.warnings, *found[:MAX_REPORTED_MISTAKES]])))


def read_problem(*paths: str | Path, as_written: bool = False, history: Sequence[Path] = ()) -> Problem:
    """A problem that is valid as text, but is yet to be `checked`. `history` replaces its own."""
    if not paths:
        raise TypeError("load() needs at least one path")
    with recording_reads() as reads, _explaining_tables(map(Path, paths)):
        sources = [read_source(root_file(Path(path))) for path in paths]
        problem = _benchmark(sources, as_written, history) or _own_problem(sources, history)
    return evolve(problem, warnings=(*reads.warnings, *problem.warnings))


@contextmanager
def _explaining_tables(inputs: Iterable[Path]) -> Iterator[None]:
    """If a table was given in place of the rules, says so rather than what is wrong with it as rules."""
    try:
        yield
    except InputError:
        table = next((path for path in inputs if path.suffix.lower() in _TABLES and path.is_file()), None)
        if table is None:
            raise
        message = f"{_TABLES[table.suffix.lower()]} is a table, and rules are needed here"
        hint = "name it under `tables` in a bundle; `rosterdsl init` makes one, and can start from a roster"
        raise mistake("not-rules", message, Position(Source(str(table))), hint) from None


# Each kind of input imports only its own readers, since start-up is most of a small run.


def _benchmark(sources: list[Source], as_written: bool, history: Sequence[Path]) -> Problem | None:
    if is_plainly_ours(sources[0]):
        return None
    from rosterdsl.formats.benchmarks import is_benchmark, read_benchmark

    if not is_benchmark(sources[0]):
        return None
    problem = read_benchmark(sources, as_written)
    refuse(find_mistakes(problem, further=check_attributes))
    if history:
        from rosterdsl.formats.rosters import with_history

        problem = with_history(evolve(problem, history=()), [(path, None) for path in history])
    return evolve(problem, translated=True)


def _own_problem(sources: list[Source], history: Sequence[Path]) -> Problem:
    from rosterdsl.loading.gathering import gather

    return gather(sources, check_attributes, _compiling_mistakes, history)


def _compiling_mistakes(problem: Problem) -> tuple[Diagnostic, ...]:
    try:
        (checked if is_ring(problem) else compile_problem)(problem)
    except InputError as error:
        return error.diagnostics
    return ()


def root_file(path: Path) -> Path:
    try:
        if not path.is_dir():
            return path
        if (path / BUNDLE_FILE).exists():
            return path / BUNDLE_FILE
    except OSError:
        return path  # reading it will say what is wrong
    hint = "name a file in it, or make a bundle with `rosterdsl init`"
    raise mistake(
        "not-a-bundle", f"the folder `{path}` has no {BUNDLE_FILE}", Position(Source(str(path))), hint
    )
