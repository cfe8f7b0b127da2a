"""The roster that is being worked on, under the rules of the moment."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path

from attrs import evolve, frozen

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.compiler.program import Program
from rosterdsl.compiler.rosters import holds_exactly
from rosterdsl.files.text import as_if_saved, recording_reads
from rosterdsl.formats.rosters import read_roster
from rosterdsl.formats.tables.codes import Codes
from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem, Repair
from rosterdsl.model.rings import day_names, is_ring
from rosterdsl.model.roster import Roster
from rosterdsl.report.outcome import Change, Outcome
from rosterdsl.rotation.compile import ring_of
from rosterdsl.workbench.store.publication import Publication, publication_paths, read_publication
from rosterdsl.workbench.store.rules import Rules, digest
from rosterdsl.workbench.store.saving import Changes, content_of, free_name


@frozen(eq=False, slots=False)
class Draft:
    """`saved` is the file's content. `problem` is that of the rules, with any leave that the file holds.

    The file is `foreign` if writing the roster again would lose something, such as notes or a leaver's row.
    """

    rules: Rules
    path: Path
    saved: bytes | None
    problem: Problem
    roster: Roster
    outcome: Outcome
    publication: Publication
    diagnostics: Sequence[Diagnostic] = ()
    foreign: bool = False

    @cached_property
    def revision(self) -> str:
        files = (self.saved, self.publication.copy, self.publication.freeze)
        return digest([self.rules.revision.encode(), *(data or b"" for data in files)])

    @cached_property
    def program(self) -> Program:
        """A rotation's has one line, which stands for every row."""
        return ring_of(self.problem).program if is_ring(self.problem) else self.outcome.program

    @cached_property
    def amendments(self) -> Sequence[Change]:
        """Since publishing."""
        return self.changes_since(self.publication.roster) if self.publication.roster else ()

    def changes_since(self, other: Roster) -> Sequence[Change]:
        return Outcome(evolve(self.problem, repair=Repair(other)), self.roster).changes

    def is_current(self) -> bool:
        held = (self.saved, self.publication.copy, self.publication.freeze)
        with suppress(InputError):
            return tuple(map(content_of, (self.path, *publication_paths(self.path)))) == held
        return False

    @property
    def exists(self) -> bool:
        return self.saved is not None and all(each.severity != "error" for each in self.diagnostics)

    def holding(self, roster: Roster, rules: Rules | None = None) -> Draft:
        """As it would be with that roster saved."""
        return _draft_of(rules or self.rules, self.path, roster, self.publication, self)

    def changes_to(self, new: Draft) -> Changes:
        kept = {free_name(self.beside("kept")): (None, self.saved)} if self.foreign else {}
        return {**kept, self.path: (self.saved, new.saved)}

    def beside(self, word: str) -> Path:
        return self.path.with_suffix(f".{word}.csv")


def roster_path(root: Path, rules: Rules) -> Path:
    """A bundle may have a `roster.csv` already, as its history. A folder may hold several rule files."""
    path = root.with_name("roster.csv" if root.name == BUNDLE_FILE else f"{root.stem}-roster.csv")
    while rules.reads(path):
        path = path.with_stem(f"{path.stem}-draft")
    return path


def read_draft(rules: Rules, path: Path, earlier: Draft | None) -> Draft:
    """A file that cannot be read counts as no roster, and `diagnostics` says why."""
    problem, saved = rules.problem, None
    assert problem
    roster = Roster(problem.period.first, {str(p.name): ((),) * problem.period.length for p in problem.staff})
    with recording_reads() as reads:
        try:
            if (saved := content_of(path)) is not None:
                with as_if_saved({path: saved}):
                    roster = read_roster(path, problem, staff_may_differ=True)
        except InputError as error:
            reads.warnings += error.diagnostics
    draft = _draft_of(rules, path, roster, read_publication(path, problem), earlier)
    return evolve(draft, saved=saved, diagnostics=reads.warnings, foreign=saved not in (None, draft.saved))


def roster_text(problem: Problem, roster: Roster) -> bytes:
    """Leave that rules give is left out, so that it goes when its rule goes."""
    text, dates = cache(Codes(problem).full), problem.period.dates
    rows = (
        [
            person,
            *(
                text(duty or roster.leave.get((person, day), ()))
                for day, duty in zip(dates, line, strict=True)
            ),
        ]
        for person, line in roster.lines.items()
    )
    header = ["week", *day_names(problem.period)] if problem.rotation else ["staff", *map(str, dates)]
    return csv_text([header, *rows]).encode(errors="backslashreplace")


def _draft_of(
    rules: Rules, path: Path, roster: Roster, publication: Publication, earlier: Draft | None
) -> Draft:
    """Compiling is the slow part, so the `earlier` program is kept where it can be."""
    assert rules.problem
    program = None
    if earlier and earlier.rules is rules and earlier.roster.leave == roster.leave:
        problem, program = earlier.problem, earlier.program
    else:
        problem = with_leave_of(rules.problem, roster, Position(Source(str(path))))
    if not (is_ring(problem) or (program and holds_exactly(program, roster))):
        program = compile_problem(problem, roster)
    outcome = Outcome(problem, roster, program=program)
    return Draft(rules, path, roster_text(problem, roster), problem, roster, outcome, publication)
