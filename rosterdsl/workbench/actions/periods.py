"""Makes bundles: a ward's first, and that of its next period. All lie within the folder that is served."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from pathlib import Path

from rosterdsl.files.text import as_if_saved
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.loading.bundles.folders import write_folder
from rosterdsl.loading.bundles.starting import drafted_files, starter_files
from rosterdsl.loading.next_period.bundle import next_bundle
from rosterdsl.loading.next_period.dates import following, period_name, stale_dates
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.problem import Period
from rosterdsl.workbench.actions.uploads import load_file, place_for
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.rules import load_rules
from rosterdsl.workbench.store.saving import Refusal, free_name

_IN_THE_WAY = "move it out of the folder"


def move_on(month: Month, root: Path, until: date | None) -> tuple[Path, list[str]]:
    """As `next` does. Gives the new folder, which replaces no other, and what there is to say of it."""
    draft = month.workable()
    if not draft.exists:
        raise Refusal("There is no roster to move on from yet.")
    period = following(draft.problem.period)
    period = Period(period.first, until or period.last)
    if not 0 < period.length <= MAX_DAYS:
        raise Refusal(f"The next period starts on {period.first}, and may have up to {MAX_DAYS:,} days.")
    folder = root / period_name(period)
    if free_name(folder) != folder:
        folder = free_name(root / f"{folder.name}-again")
    new = next_bundle(
        month.folder / BUNDLE_FILE, folder, draft.problem, draft.roster, period, month.folder / "roster.csv"
    )
    write_folder(folder, new.files, _IN_THE_WAY)
    written = load_rules(folder).problem
    warnings = [*new.warnings, *(stale_dates(draft.problem, written) if written else ())]
    return folder, [*new.remarks, *(f"{each.message}: {each.help}" for each in warnings)]


def start_from_example(month: Month) -> None:
    _start(month, starter_files(workbook=False))


def start_from_roster(month: Month, name: str, data: bytes) -> list[str]:
    """As `init --from` does, and the roster is then on the grid."""
    path = place_for(month.folder, name)
    with as_if_saved({path: data}):
        drafted = drafted_files(path, workbook=False)
    _start(month, drafted.files)
    remarks = [*drafted.remarks, *(warning.message for warning in drafted.warnings)]
    return list(dict.fromkeys([*remarks, *(load_file(month, name, data, "roster") if month.draft else ())]))


def _start(month: Month, files: Mapping[str, str | bytes]) -> None:
    write_folder(month.folder, {Path(name): content for name, content in files.items()}, _IN_THE_WAY)
    month.refresh()
