"""What `check`, `solve` and `score` share: gathering the problem, and handing the outcome over."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from attrs import evolve, field, frozen

import rosterdsl
from rosterdsl.commands.shared.printing import BAD_INPUT, print_json, show_diagnostics
from rosterdsl.files.text import as_if_saved, recording_reads
from rosterdsl.loading.load import read_problem, root_file
from rosterdsl.loading.next_period.warnings import period_warnings, repair_warnings
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.limits import MAX_FILE_BYTES
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import is_ring
from rosterdsl.model.roster import Roster
from rosterdsl.report.diagnostics import diagnostic_json
from rosterdsl.solving.admission import admitted

if TYPE_CHECKING:
    from rosterdsl.files.spares import Spares
    from rosterdsl.report.outcome import Outcome


STANDARD_INPUT = Path("-")


@frozen
class Job:
    """`inputs` holds every file that the problem was read from, and `accounts` which parts of its tables."""

    problem: Problem
    inputs: tuple[Path, ...]
    outputs: tuple[Path, ...]
    as_json: bool
    warnings: list[Diagnostic]
    accounts: tuple[str, ...]
    staff_page: Path | None
    post: str | None = None
    statement: tuple[Path, str | None] | None = None  # with the one person that it is for
    _notes: list[str] = field(factory=list, init=False)

    @classmethod
    def gather(
        cls,
        inputs: Sequence[Path],
        outputs: Sequence[Path] = (),
        as_json: bool = False,
        history: Sequence[Path] = (),
        as_written: bool = False,
        staff_page: Path | None = None,
        post: str | None = None,
        statement: Path | None = None,
        person: str | None = None,
        takes_rings: bool = False,
        on_read: Callable[[Problem], None] = lambda _: None,
        **repair: Any,
    ) -> Job:
        if staff_page and (staff_page.suffix.lower() != ".html" or staff_page in outputs):
            raise click.BadParameter("name an .html file that is no other output", param_hint="--staff-page")
        piped = (
            {STANDARD_INPUT: sys.stdin.buffer.read(MAX_FILE_BYTES + 1)} if STANDARD_INPUT in inputs else {}
        )
        with recording_reads() as loading, as_if_saved(piped):
            problem = read_problem(*inputs, as_written=as_written, history=history)
        on_read(problem)
        if post is not None:
            _check_post(post, problem, [*outputs, *filter(None, [staff_page])])
        if statement and (
            statement.suffix.lower() != ".html" or statement in (*outputs, staff_page) or is_ring(problem)
        ):
            raise click.BadParameter(
                "name an .html file of its own, for a roster that does not repeat", param_hint="--statement"
            )
        if person is not None and not (statement and person in (one.name for one in problem.staff)):
            raise click.BadParameter("name somebody on the staff, and add --statement", param_hint="--person")
        if is_ring(problem) and not takes_rings:
            message, at = (
                "this command needs a roster that does not repeat",
                (problem.rotation or problem.period).at,
            )
            raise InputError(Diagnostic("not-on-a-ring", message, at, "make one with `rosterdsl unroll`"))
        with recording_reads() as rosters:
            problem = _with_repair(problem, **repair)
        problem = admitted(evolve(problem, warnings=(*problem.warnings, *rosters.warnings)))
        paths, accounts = (*loading.paths, *rosters.paths), (*loading.accounts, *rosters.accounts)
        job = cls(problem, paths, tuple(dict.fromkeys(outputs)), as_json, [], accounts, staff_page, post)
        job = evolve(job, statement=(statement, person) if statement else None)
        job.warn([*problem.warnings, *period_warnings(root_file(inputs[0]), problem)])
        return job

    def read_roster(self, path: Path) -> tuple[Roster, list[Path]]:
        """The roster, and the files that it came from."""
        with recording_reads() as reads:
            roster = rosterdsl.read_roster(path, self.problem)
        self.warn(reads.warnings)
        return roster, reads.paths

    def check_outputs(self, *also_read: Path) -> None:
        from rosterdsl.report.writing import check_outputs  # `check` starts sooner without the reports

        paths = [*self.outputs, *filter(None, [self.staff_page, self.statement and self.statement[0]])]
        check_outputs(paths, self.problem, [*self.inputs, *also_read])

    def write(
        self, outcome: Outcome, spares: Spares | None = None, also: Mapping[Path, str] | None = None
    ) -> list[Diagnostic]:
        """All the outputs and `also`, or none. Says what went wrong."""
        from rosterdsl.report.writing import format_of, loses_leave, write_outputs
        from rosterdsl.scoring.debts import debts_left

        self.warn(debts_left(outcome.problem, outcome.roster))
        if loses_leave(self.outputs, outcome):
            self._notes.append("note: CSV keeps leave only by a `code` for it; .xlsx and .json always do")
        if outcome.problem.repair and outcome.changes:
            saved = [path for path in self.outputs if format_of(path).reads_back]
            self.warn(list(repair_warnings(self.inputs[0], saved)))
        if self.statement:
            from rosterdsl.report.page.html import statement_text

            also = {**(also or {}), self.statement[0]: statement_text(outcome, self.statement[1], self.post)}
        return write_outputs(self.outputs, outcome, spares, self.staff_page, also, self.post)

    def warn(self, warnings: Sequence[Diagnostic]) -> None:
        show_diagnostics(warnings)
        self.warnings.extend(warnings)

    def finish(
        self,
        status: int,
        failures: Sequence[Diagnostic],
        json: Callable[[], dict[str, object]],
        lines: Callable[[int], Iterable[str]],
    ) -> None:
        """Prints the outcome even if a file could not be written, as that may be the only copy of it."""
        try:
            if self.as_json:
                print_json({**json(), "diagnostics": list(map(diagnostic_json, (*self.warnings, *failures)))})
            else:
                from shutil import get_terminal_size  # it loads every compression library

                click.echo("\n".join(lines(get_terminal_size((120, 24)).columns)))
                for note in self._notes:
                    click.echo(note, err=True)
        finally:
            show_diagnostics(failures)
        click.get_current_context().exit(BAD_INPUT if failures else status)


def _check_post(post: str, problem: Problem, outputs: Sequence[Path]) -> None:
    if post not in problem.skills:
        known = f"the posts are {', '.join(problem.skills)}" if problem.skills else "this problem has none"
        raise click.BadParameter(f"there is no post `{post}`: {known}", param_hint="--post")
    if not any(path.suffix.lower() in (".html", ".xlsx") for path in outputs):
        raise click.UsageError("--post is for pages and workbooks: add -o with an .html or .xlsx file")


def _with_repair(
    problem: Problem,
    published: Path | None = None,
    freeze_until: datetime | None = None,
    change_cost: int | None = None,
    fewest_changes: bool = False,
) -> Problem:
    if not (published or problem.repair):
        if fewest_changes:
            raise click.UsageError("--fewest-changes needs a published roster: add --from ROSTER")
        if freeze_until or change_cost is not None:
            raise click.UsageError(
                "--freeze-until and --change-cost need a published roster: add --from ROSTER"
            )
        return problem
    from rosterdsl.api.rosters import repairing

    roster = rosterdsl.read_roster(published, problem, staff_may_differ=True) if published else None
    frozen, at = freeze_until.date() if freeze_until else None, Position(Source(str(published)))
    try:
        return repairing(problem, roster, frozen, fewest_changes, change_cost, at)
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--freeze-until") from None
