"""The roster as the staff were given it, and the last of the days that no search may change."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from attrs import frozen

from rosterdsl.files.text import as_if_saved, on_trial
from rosterdsl.formats.rosters import read_roster
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.workbench.store.saving import content_of


@frozen(eq=False)
class Publication:
    """`copy` and `freeze` are the contents of the two files."""

    copy: bytes | None = None
    freeze: bytes | None = None
    roster: Roster | None = None
    frozen_until: date | None = None
    diagnostics: Sequence[Diagnostic] = ()


def publication_paths(roster: Path) -> tuple[Path, Path]:
    return roster.with_suffix(".published.csv"), roster.with_suffix(".frozen.txt")


def read_publication(roster: Path, problem: Problem) -> Publication:
    copy_path, freeze_path = publication_paths(roster)
    copy = freeze = published = until = None
    try:
        copy, freeze = content_of(copy_path), content_of(freeze_path)
        until = date.fromisoformat(freeze.decode("utf-8-sig").strip()) if freeze else None
        if copy is not None:
            with as_if_saved({copy_path: copy}), on_trial():
                published = read_roster(copy_path, problem, staff_may_differ=True)
    except InputError as error:
        return Publication(copy, freeze, None, until, error.diagnostics)
    except ValueError:
        at, hint = Position(Source(str(freeze_path)), 1), "set the frozen days again, under Versions"
        return Publication(copy, freeze, diagnostics=[Diagnostic("bad-date", "this is no date", at, hint)])
    return Publication(copy, freeze, published, until)
