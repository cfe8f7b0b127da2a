"""The problem that a file belongs to, read with unsaved text in place of what is on the disk."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from attrs import define, evolve

from rosterdsl.compiler.attributes.types import check_attributes
from rosterdsl.files.text import as_if_saved, on_trial, read_source
from rosterdsl.formats.tables.book import file_and_sheet
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.loading.gathering import gather
from rosterdsl.loading.members import Members, members_of
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.solving.admission import admitted

Unsaved = Mapping[Path, str]

_HAS_DATES = re.compile(r"(?:^|;)\s*(?:period|rotation)\b", re.MULTILINE)


def real(path: str | Path) -> Path:
    return Path(os.path.realpath(path))


def reading(unsaved: Unsaved) -> AbstractContextManager[None]:
    # Half a surrogate pair becomes one character, so that the columns after it stay right.
    return as_if_saved({path: text.encode(errors="replace") for path, text in unsaved.items()})


class Gathered(NamedTuple):
    """`draft` is as much of the problem as can be read; with no `mistakes`, all of it."""

    draft: Problem | None
    mistakes: tuple[Diagnostic, ...]


@define(slots=False, eq=False)
class Project:
    """`roots` are what one would give to `check`. Each view of it is read once, when it is first needed."""

    roots: tuple[Path, ...]
    unsaved: Unsaved

    @cached_property
    def members(self) -> Members:
        with reading(self.unsaved):
            return members_of(self.roots)

    @cached_property
    def files(self) -> set[Path]:
        sources, tables = self.members
        return {*(real(each.name) for each in sources), *(real(file_and_sheet(each)[0]) for each in tables)}

    @cached_property
    def gathered(self) -> Gathered:
        drafts: list[Problem] = []

        def check(problem: Problem) -> Iterable[Diagnostic]:
            drafts.append(problem)
            return check_attributes(problem)

        try:
            with reading(self.unsaved), on_trial() as reads:
                problem = gather([read_source(root) for root in self.roots], check)
        except InputError as error:
            return Gathered(drafts[0] if drafts else None, error.diagnostics)
        return Gathered(evolve(problem, warnings=(*reads.warnings, *problem.warnings)), ())

    @property
    def draft(self) -> Problem | None:
        return self.gathered.draft

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """What `check` says; but to keep up with typing, nothing is compiled until all can be read."""
        draft, found = self.gathered
        if draft and not found:
            try:
                found = admitted(draft).warnings
            except InputError as error:
                found = error.diagnostics
        return [*found, *map(_unlisted, self.roots[1:])]


def project_of(path: Path, unsaved: Unsaved) -> Project:
    return next(projects_of(path, unsaved))


def projects_of(path: Path, unsaved: Unsaved) -> Iterator[Project]:
    """Every problem nearby that the file is part of, the nearest first; and always at least one."""
    path, found = real(path), list[Project]()
    for root in _bundles_near(path):
        if path in (project := Project((root,), unsaved)).files:
            found.append(project)
            yield project
    covered = {file for project in found for file in project.files}
    others = (Project((root,), unsaved) for root in _files_near(path) if root not in covered)
    users = [project for project in others if path in project.files]
    # Of files that use each other in a circle, the first stands for all.
    for project in sorted(users, key=lambda each: -len(each.files)):
        if project.roots[0] not in covered:
            covered |= project.files
            yield _with_its_bundle(project)


def _with_its_bundle(project: Project) -> Project:
    """Rules with no period that lie beside a bundle are meant to be given with it, as a sick note is."""
    (root,), sources = project.roots, project.members.sources
    bundle = root.with_name(BUNDLE_FILE)
    is_whole = any(_HAS_DATES.search(source.text) for source in sources)
    if is_whole or root.suffix != ".rules" or not os.path.isfile(bundle):  # noqa: PTH113
        return project
    return Project((bundle, root), project.unsaved)


def _unlisted(path: Path) -> Diagnostic:
    message = f"{BUNDLE_FILE} does not list this file, so it was checked as if it were given after the bundle"
    hint = "add it to `files`, or name it on the command line"
    return Diagnostic("not-in-bundle", message, Position(Source(str(path))), hint, "warning")


def _bundles_near(path: Path) -> Iterator[Path]:
    """Up to two folders above, and one below or beside; of those, the last by name, as months are."""
    folders = path.parents[:3]
    above = [folder / BUNDLE_FILE for folder in folders]
    yield from filter(os.path.isfile, above)
    for folder in folders[:2]:
        yield from (each for each in _found(folder, f"*/{BUNDLE_FILE}")[::-1] if each not in above)


def _files_near(path: Path) -> list[Path]:
    beside = [file for ending in ("rules", "yaml", "yml") for file in _found(path.parent, f"*.{ending}")]
    return list(dict.fromkeys([path, *beside, *_found(path.parent.parent, "*.rules")]))


def _found(folder: Path, pattern: str) -> list[Path]:
    try:
        return [real(path) for path in sorted(folder.glob(pattern))]
    except OSError:
        return []
