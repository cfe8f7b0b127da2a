"""A bundle's problem as its files stood at one moment, or else what is wrong with them."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from attrs import frozen

from rosterdsl.files.text import as_if_saved, recording_reads
from rosterdsl.loading.load import read_problem
from rosterdsl.model.diagnostics import Diagnostic, InputError
from rosterdsl.model.phrases import title
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import with_rows
from rosterdsl.model.rules import Rule
from rosterdsl.solving.admission import admitted
from rosterdsl.workbench.store.saving import content_of

_UNREAD = ("missing-file", "cannot-read", "outside-bundle", "too-large")


@frozen(eq=False, slots=False)
class Rules:
    """`contents` holds every file that was read, and `accounts` says which parts of the tables."""

    problem: Problem | None
    diagnostics: Sequence[Diagnostic]
    contents: Mapping[Path, bytes]
    accounts: Sequence[str]

    @cached_property
    def revision(self) -> str:
        return digest([*self.contents.values(), *(repr(str(each)).encode() for each in self.diagnostics)])

    @cached_property
    def unnamed(self) -> Mapping[str, Rule]:
        """The rules with no name, by the rule text that reports call them."""
        clauses = (*self.problem.clauses, *self.problem.team_rules) if self.problem else ()
        return {title(rule): rule for rule in clauses if isinstance(rule, Rule) and rule.name is None}

    def is_current(self) -> bool:
        if any(each.code in _UNREAD for each in self.diagnostics):
            return False  # a file that could not be read then may be there now
        try:
            return all(content_of(path) == data for path, data in self.contents.items())
        except InputError:
            return False

    def reads(self, path: Path) -> bool:
        return os.path.realpath(path) in map(os.path.realpath, self.contents)


def load_rules(root: Path, drafts: Mapping[Path, bytes] | None = None) -> Rules:
    """As `check` does. `drafts` stand in for files that are not saved yet."""
    with as_if_saved(drafts or {}), recording_reads() as reads:
        try:
            problem = with_rows(admitted(read_problem(root)))
        except InputError as error:
            return Rules(None, error.diagnostics, reads.contents, reads.accounts)
    return Rules(problem, problem.warnings, reads.contents, reads.accounts)


def digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:20]
