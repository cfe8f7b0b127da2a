"""The bundle of the next period, from this one and its published roster, and a word on what was carried."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import frozen

from rosterdsl.files.text import recording_reads
from rosterdsl.loading.bundles.marks import MARKS_FILE, Mark, with_marks
from rosterdsl.loading.next_period.files import next_files
from rosterdsl.model.diagnostics import Diagnostic, Source
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Prefer
from rosterdsl.scoring.carrying import carried_on


@frozen
class NextBundle:
    files: Mapping[Path, str | bytes]
    remarks: Sequence[str]
    warnings: Sequence[Diagnostic]


def next_bundle(root: Path, folder: Path, problem: Problem, roster: Roster, period: Period) -> NextBundle:
    """`root` is the file that the problem was read from. The roster's leave must be among its rules."""
    carried = list(carried_on(problem, roster))
    with recording_reads() as reads:
        files = next_files(root, folder, problem, roster, period, carried)
    if isinstance(marks := files.get(Path(MARKS_FILE)), str):
        files[Path(MARKS_FILE)] = with_marks(Source(MARKS_FILE, marks), lambda mark: _is_spent(mark, period))
    remarks = (
        f"Carried the {'balance' if each.is_balance else 'total'} of `{phrase(each.carry.measure)}`"
        for each in carried
    )
    return NextBundle(files, list(dict.fromkeys(remarks)), reads.warnings)


def _is_spent(mark: Mark, period: Period) -> bool:
    """The history holds the hours of leave, but not those of a paid request."""
    return mark.day < period.first and not (isinstance(mark.rule, Prefer) and mark.rule.paid)
