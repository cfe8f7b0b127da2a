"""The bundle of the next period, from this one and its published roster, and a word on what was carried."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from attrs import evolve, frozen

from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.files.text import on_trial, recording_reads
from rosterdsl.formats.rosters import read_roster
from rosterdsl.formats.tables.book import file_and_sheet
from rosterdsl.language.draft import LINK_FILE
from rosterdsl.loading.bundles.marks import MARKS_FILE, Mark, with_marks
from rosterdsl.loading.load import read_problem
from rosterdsl.loading.next_period.dates import following
from rosterdsl.loading.next_period.files import HANDED_ON, next_files
from rosterdsl.loading.next_period.link import Link, link_text
from rosterdsl.model.diagnostics import Diagnostic, InputError, Source, mistake
from rosterdsl.model.expressions import Number
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Prefer
from rosterdsl.scoring.carrying import Carried, carried_on


@frozen
class NextBundle:
    files: Mapping[Path, str | bytes]
    remarks: Sequence[str]
    warnings: Sequence[Diagnostic]


def next_bundle(
    root: Path,
    folder: Path,
    problem: Problem,
    roster: Roster,
    period: Period,
    roster_file: Path | None = None,
    history: Sequence[Path] = (),
) -> NextBundle:
    """`root` is the file that the problem was read from. The roster's leave must be among its rules.

    Given the roster's file, and any history that the bundle does not name, it can later catch up with them.
    """
    carried = list(carried_on(problem, roster))
    with on_trial() as inputs, suppress(InputError):
        read_problem(root, history=history)
    with recording_reads() as reads:
        files = next_files(root, folder, problem, roster, period, carried, inputs.dates)
    if isinstance(marks := files.get(Path(MARKS_FILE)), str):
        files[Path(MARKS_FILE)] = with_marks(Source(MARKS_FILE, marks), lambda mark: _is_spent(mark, period))
    if roster_file:
        read, written = [*inputs.paths, file_and_sheet(roster_file)[0]], {n: str(files[n]) for n in HANDED_ON}
        files[Path(LINK_FILE)] = link_text(folder, period.first, (root, roster_file, *history), read, written)
    return NextBundle(files, list(_remarks(carried)), reads.warnings)


def handed_on(
    folder: Path, link: Link, root: Path, roster_file: Path, history: Sequence[Path]
) -> dict[Path, str]:
    """The files of the bundle in `folder` that depend on how the period before was worked, made afresh."""
    with on_trial():
        problem = read_problem(root, history=history)
        roster, period = read_roster(roster_file, problem), following(problem.period)
        if str(period.first) != link.first:
            message = f"`{folder}` starts on {link.first}, and `{root}` ends on {problem.period.last}"
            raise mistake("bad-history", message, problem.period.at, "name the period just before it")
        new = next_bundle(root, folder, with_leave_of(problem, roster), roster, period, roster_file, history)
    return {folder / name: str(new.files[name]) for name in (*HANDED_ON, Path(LINK_FILE))}


def _remarks(carried: Sequence[Carried]) -> Iterator[str]:
    for measure, is_balance in dict.fromkeys((each.carry.measure, each.is_balance) for each in carried):
        yield f"Carried the {'balance' if is_balance else 'total'} of `{phrase(measure)}`"
        for each in carried:
            if is_balance and each.is_balance and each.carry.measure == measure:
                amount = each.carry.amount
                assert isinstance(amount, Number)
                size = phrase(evolve(amount, value=abs(amount.value)))
                side = "over" if amount.value > 0 else "under"
                yield f"  {each.person}: " + (f"{size} {side}" if amount.value else "on target")


def _is_spent(mark: Mark, period: Period) -> bool:
    """The history holds the hours of leave, but not those of a paid request."""
    return mark.day < period.first and not (isinstance(mark.rule, Prefer) and mark.rule.paid)
