"""Makes bundles: a ward's first, and that of its next period. All lie within the folder that is served."""

from __future__ import annotations

import os
from collections.abc import Mapping
from datetime import date
from pathlib import Path

from rosterdsl.files.confinement import permitted
from rosterdsl.files.text import as_if_saved
from rosterdsl.formats.rosters import read_roster
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.loading.bundles.folders import write_folder
from rosterdsl.loading.bundles.starting import drafted_files, starter_files
from rosterdsl.loading.next_period.bundle import next_bundle
from rosterdsl.loading.next_period.dates import following, period_name, stale_dates
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.problem import Period
from rosterdsl.model.rings import is_ring
from rosterdsl.workbench.actions.uploads import place_for
from rosterdsl.workbench.store.draft import read_draft, roster_path
from rosterdsl.workbench.store.month import Month, Stage
from rosterdsl.workbench.store.rewriting import Rewrite
from rosterdsl.workbench.store.rules import load_rules
from rosterdsl.workbench.store.saving import Changes, Refusal, free_name

_IN_THE_WAY = "move it out of the folder"


def move_on(month: Month, root: Path, until: date | None) -> tuple[Path, list[str]]:
    """As `next` does. Gives the new folder, which replaces no other, and what there is to say of it."""
    draft = month.workable(Stage.DRAFT)
    if is_ring(draft.problem):
        raise Refusal("A roster that repeats has no next period.")
    period = following(draft.problem.period)
    period = Period(period.first, until or period.last)
    if not 0 < period.length <= MAX_DAYS:
        raise Refusal(f"The next period starts on {period.first}, and may have up to {MAX_DAYS:,} days.")
    folder = root / period_name(period)
    if free_name(folder) != folder:
        folder = free_name(root / f"{folder.name}-again")
    new = next_bundle(month.root, folder, draft.problem, draft.roster, period, draft.path)
    write_folder(folder, new.files, _IN_THE_WAY)
    written = load_rules(folder / BUNDLE_FILE).problem
    warnings = [*new.warnings, *(stale_dates(draft.problem, written) if written else ())]
    return folder, [*new.remarks, *(f"{each.message}: {each.help}" for each in warnings)]


def remove(month: Month, root: Path) -> str:
    """Nothing is deleted. Says where its folder has gone."""
    if month.folder == root:
        raise Refusal("The first period holds the others, so it cannot be removed here.")
    place = free_name(permitted(root / ".removed") / month.folder.name)
    place.parent.mkdir(exist_ok=True)
    month.folder.rename(place)
    return f"The period is removed. Its files are in `{place.relative_to(root)}`."


def catch_up(month: Month) -> list[str]:
    if (stale := month.behind) is None:
        return ["This period is up to date."]
    if not stale.files:
        raise Refusal(f"{stale.warning.message.capitalize()}.")
    rewrite = Rewrite(month)
    for path, text in stale.files.items():
        rewrite.put(path, text)
    rewrite.save("catching up")
    return [
        "Caught up."
        + "".join(f" Edits to `{path.name}` were replaced; Undo has them." for path in stale.edited)
    ]


def stated_as(path: Path, reading: str) -> Path:
    if "/" in reading or "\\" in reading or not reading.isprintable():
        raise Refusal("That names no sheet, date or cells.")
    return path.with_name(f"{path.name}#{reading}") if reading else path


def start_from_example(month: Month) -> None:
    month.save("starting the ward", _new_files(month, starter_files(workbook=False)))


def start_from_roster(
    month: Month, name: str, data: bytes, reading: str, meanings: Mapping[str, str]
) -> list[str]:
    """As `init --from` does, and the roster is then on the grid. It is one step, so undo starts afresh."""
    path = place_for(month.folder, name)
    stated = stated_as(path, reading)
    with as_if_saved({path: data}):
        drafted = drafted_files(stated, False, meanings)
    changes = _new_files(month, drafted.files)
    rules = month.rules_with(changes)
    draft = read_draft(rules, roster_path(month.root, rules), None)
    with as_if_saved({path: data}):
        new = draft.holding(read_roster(stated, draft.problem))
    month.save("starting the ward", {**changes, **draft.changes_to(new)})
    return ["Next, give grades and rules under Set-up. Undo starts again from an empty folder."]


def _new_files(month: Month, files: Mapping[str, str | bytes]) -> Changes:
    rewrite = Rewrite(month)
    for name in sorted(files, key=lambda name: name == BUNDLE_FILE):
        if os.path.lexists(month.folder / name):
            raise Refusal(f"`{name}` is already there: {_IN_THE_WAY}.")
        rewrite.put(month.folder / name, files[name])
    return rewrite.changes
