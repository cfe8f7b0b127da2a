"""What a file holds and what loading it would do, shown before anything is written."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from rosterdsl.loading.bundles.marks import Mark
from rosterdsl.workbench.actions.uploads import Loading
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.views.plain import request_text
from rosterdsl.workbench.views.words import Json, local, when


def loading_json(loading: Loading, month: Month) -> Json:
    requests, grid = loading.requests, month.draft
    return {
        "kinds": loading.kinds,
        "remarks": [local(remark, month.folder) for remark in loading.remarks],
        "differences": loading.draft
        and grid
        and grid.exists
        and len(loading.draft.changes_since(grid.roster)),
        "requests": requests
        and {
            "added": _told(requests.added),
            "lacking": _told(requests.lacking),
            "repeated": requests.repeated,
        },
    }


def _told(days: Sequence[Mark]) -> list[str]:
    alike = groupby(days, lambda mark: (mark.person, request_text(mark.rule)))
    return [f"{person}, {when(tuple(mark.day for mark in marks))}: {text}" for (person, text), marks in alike]
