"""All that the page shows of a month."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from rosterdsl.loading.next_period.dates import following
from rosterdsl.model.rings import is_ring
from rosterdsl.report.dates import period_text
from rosterdsl.workbench.actions.searching import Search
from rosterdsl.workbench.actions.uploads import MAX_UPLOAD_BYTES
from rosterdsl.workbench.store.month import Month, Stage
from rosterdsl.workbench.store.texts import text_files
from rosterdsl.workbench.views.grid import grid_json
from rosterdsl.workbench.views.plain import IMPORTANCE
from rosterdsl.workbench.views.score import score_json
from rosterdsl.workbench.views.search import search_json
from rosterdsl.workbench.views.versions import changes_json
from rosterdsl.workbench.views.words import Json, diagnostics_json, local


def state_json(month: Month, title: str, months: Sequence[str], search: Search | None, seen: str) -> Json:
    """`seen` is the revision that the page shows so far."""
    draft = month.draft
    state: Json = {
        "revision": month.revision,
        "stage": month.stage.name.lower(),
        "isBundle": month.stage > Stage.EMPTY,
        "months": months,
        "folder": str(month.folder),
        "title": title,
        "diagnostics": diagnostics_json(month.rules.diagnostics, month.folder),
        "files": list(text_files(month)),
        "spares": [path.name for path in month.spares],
        "mostBytes": MAX_UPLOAD_BYTES,
        **{verb: (step := month.history.next_to(verb)) and step.label for verb in ("undo", "redo")},
        "search": search_json(search),
        "grid": None,
    }
    if draft is None:
        return state
    problem, publication, after = draft.problem, draft.publication, following(draft.problem.period)
    return state | {
        "frozenUntil": publication.frozen_until and str(publication.frozen_until),
        "amended": [change["cell"] for change in changes_json(draft.amendments, draft)]
        if draft.amendments
        else [],
        "behind": (stale := month.behind)
        and {"text": local(stale.warning.message, month.folder.parent), "canCatchUp": bool(stale.files)},
        "repeats": is_ring(problem),
        "importance": [*IMPORTANCE.items()],
        "period": period_text(problem),
        "next": {
            "first": str(after.first),
            "last": str(after.last),
            "text": period_text(evolve(problem, period=after)),
        },
        "timeLimit": problem.settings.time_limit,
        "rosterFile": draft.path.name,
        "rosterDiagnostics": diagnostics_json([*draft.diagnostics, *publication.diagnostics], month.folder),
        "grid": grid_json(month, draft) | score_json(month, draft, seen),
    }
