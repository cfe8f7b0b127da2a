"""Gathers a problem from rule text, YAML, the files that they use and their tables, and validates it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from attrs import evolve

from rosterdsl.files.text import read_source
from rosterdsl.language.draft import MARKS_FILE, Declared, Include, Reading, assemble
from rosterdsl.language.validation.declarations import check_nesting, check_size
from rosterdsl.language.validation.problem import Check, find_mistakes, refuse, sound_part
from rosterdsl.language.validation.reach import find_idle_rules
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source, mistake, nearest
from rosterdsl.model.limits import MAX_INCLUDE_DEPTH
from rosterdsl.model.problem import Problem


def gather(
    sources: Sequence[Source],
    further: Check | None = None,
    compiling: Check | None = None,
    history: Sequence[Path] = (),
) -> Problem:
    """Raises InputError with every mistake.

    `further` adds checks that the language cannot make itself. If there are mistakes, `compiling` is
    given the rules that have none, so that what it would find later is reported in the same run.
    The rosters in `history` take the place of any that the files hold or name.
    """
    files = _Files()
    for source in sources:
        files.add(source)
    reading = files.reading
    if history:
        files.declared = [each for each in files.declared if each.field != "history"]
        files.tables = [each for each in files.tables if each[1].table != "history"]
        files.tables += [
            (path, Include(str(path), "history", at=Position(Source(str(path))))) for path in history
        ]
    problem, mistakes = assemble(files.declared, Position(sources[0], 1))
    dated = not any(found.code == "no-period" for found in mistakes) and not any(check_size(problem))
    _keep_independent(mistakes, reading)
    if files.tables:
        reading.partial |= not dated or any(check_nesting(problem))
        problem = problem if reading.partial else _with_tables(problem, files.tables, reading)
    _keep_independent(find_mistakes(problem, reading.lost, further), reading)
    if reading.mistakes and dated and compiling and (rest := sound_part(problem, further)):
        _keep_independent(compiling(rest), reading)
    refuse(reading.mistakes)
    if any(block.at.source.name.endswith(MARKS_FILE) for block in problem.blocks):
        from rosterdsl.loading.bundles.marks import sickness_first

        problem = sickness_first(problem)
    return evolve(problem, warnings=(*problem.warnings, *find_idle_rules(problem)))


def _keep_independent(mistakes: Iterable[Diagnostic], reading: Reading) -> None:
    reading.mistakes += [found for found in mistakes if not _follows_from_loss(found, reading)]


def _follows_from_loss(found: Diagnostic, reading: Reading) -> bool:
    """Whether something may only seem to be missing because its statement or file could not be read."""
    if found.code in ("no-period", "no-shift", "no-staff"):
        return reading.partial or nearest(found.code.removeprefix("no-"), reading.lost) is not None
    if found.code.startswith("unknown-") and found.code != "unknown-zone":
        return reading.partial or not reading.lost.isdisjoint(
            re.findall(r"([^`.]+)`", found.message.partition("`")[2])[:1]
        )
    return False


def _with_tables(problem: Problem, tables: list[tuple[Path, Include]], reading: Reading) -> Problem:
    from rosterdsl.formats.rosters import with_history
    from rosterdsl.formats.tables.ward import add_table

    for kind in ("staff", "cover", "requests", "availability"):
        for path, include in tables:
            if include.table != kind or (reading.partial and kind != "cover"):
                continue
            try:
                problem = add_table(problem, kind, path, include.at)
            except InputError as error:
                _keep_independent(error.diagnostics, reading)
                reading.partial |= kind == "staff"
    rosters = [(path, include.at) for path, include in tables if include.table == "history"]
    try:
        return problem if reading.partial else with_history(problem, rosters)
    except InputError as error:
        _keep_independent(error.diagnostics, reading)
        return problem


class _Files:
    """Follows `use` depth first, so that statements keep the order in which they were written."""

    def __init__(self) -> None:
        self.reading = Reading()
        self.declared: list[Declared] = []
        self.tables: list[tuple[Path, Include]] = []
        self._seen: set[tuple[str, str | None]] = set()
        self._chain: dict[str, str] = {}  # the files being read: real path to name

    def add(self, source: Source) -> None:
        identity = os.path.realpath(source.name)
        if self._is_repeat(identity, None):
            return
        self._chain[identity] = source.name
        for statement in self._read(source):
            if isinstance(statement, Declared):
                self.declared.append(statement)
                continue
            try:
                self._include(Path(source.name).parent / statement.path, statement)
            except InputError as error:
                self._give_up_on_file(error)
        del self._chain[identity]

    def _is_repeat(self, identity: str, table: str | None) -> bool:
        repeat = (identity, table) in self._seen
        self._seen.add((identity, table))
        return repeat

    def _read(self, source: Source) -> list[Declared | Include]:
        # Each reader brings a library that the other does not need.
        try:
            if is_yaml(source):
                from rosterdsl.language.yaml.reader import read_yaml

                reading = read_yaml(source)
            else:
                from rosterdsl.language.text.reader import read_text

                reading = read_text(source)
        except InputError as error:
            self._give_up_on_file(error)
            return []
        self.reading.mistakes += reading.mistakes
        self.reading.lost |= reading.lost
        self.reading.partial |= reading.partial
        return reading.statements

    def _give_up_on_file(self, error: InputError) -> None:
        self.reading.mistakes += error.diagnostics
        self.reading.partial = True

    def _include(self, path: Path, include: Include) -> None:
        if not include.path.isprintable() or not include.path:
            hint = "write `/` between folders"
            raise mistake("cannot-read", f"{str(include.path)!r} is not a file name", include.at, hint)
        identity = os.path.realpath(path)
        if include.table:
            if not self._is_repeat(identity, include.table):
                self.tables.append((path, include))
        elif identity in self._chain:
            hint = f"break the chain {' > '.join([*self._chain.values(), str(path)])}"
            self.reading.mistakes.append(Diagnostic("cycle", f"`{path}` uses itself", include.at, hint))
        elif len(self._chain) > MAX_INCLUDE_DEPTH:
            message = f"files use each other more than {MAX_INCLUDE_DEPTH} deep"
            raise mistake("too-deep", message, include.at, "use them all from one file")
        elif (identity, None) not in self._seen:
            self.add(read_source(path, include.at))
