"""All that the page shows of a month."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from rosterdsl.loading.next_period.dates import following
from rosterdsl.report.dates import period_text
from rosterdsl.workbench.actions.searching import Search
from rosterdsl.workbench.actions.uploads import MAX_UPLOAD_BYTES
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.texts import text_files
from rosterdsl.workbench.views.grid import grid_json
from rosterdsl.workbench.views.score import score_json
from rosterdsl.workbench.views.search import search_json
from rosterdsl.workbench.views.words import Json, diagnostics_json


def state_json(month: Month, months: Sequence[str], search: Search | None, seen: str) -> Json:
    """`seen` is the revision that the page shows so far."""
    draft, history = month.draft, month.history
    state: Json = {
        "revision": month.revision,
        "isBundle": month.is_bundle,
        "months": months,
        "folder": str(month.folder),
        "title": month.folder.name,
        "diagnostics": diagnostics_json(month.rules.diagnostics, month.folder),
        "files": list(text_files(month)),
        "spares": [path.name for path in month.spares],
        "mostBytes": MAX_UPLOAD_BYTES,
        "undo": history.done[-1].label if history.done else None,
        "redo": history.undone[-1].label if history.undone else None,
        "search": search_json(search),
        "grid": None,
    }
    if draft is None:
        return state
    problem, after = draft.problem, following(draft.problem.period)
    return state | {
        "title": problem.name or month.folder.name,
        "period": period_text(problem),
        "next": {
            "first": str(after.first),
            "last": str(after.last),
            "text": period_text(evolve(problem, period=after)),
        },
        "timeLimit": problem.settings.time_limit,
        "rosterFile": draft.path.name,
        "rosterDiagnostics": diagnostics_json(draft.diagnostics, month.folder),
        "grid": grid_json(month, draft) | score_json(month, draft, seen),
    }
