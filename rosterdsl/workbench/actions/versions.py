"""Publishes a roster, freezes its first days, and keeps other rosters beside it."""

from __future__ import annotations

import re
from datetime import date
from pathlib import Path

from rosterdsl.files.text import on_trial
from rosterdsl.formats.rosters import read_roster
from rosterdsl.model.rings import is_ring
from rosterdsl.workbench.store.draft import Draft, roster_text
from rosterdsl.workbench.store.month import Month, Stage
from rosterdsl.workbench.store.publication import publication_paths
from rosterdsl.workbench.store.saving import Changes, Refusal, content_of


def publish(month: Month) -> None:
    month.save("publishing", _publishing(month.workable(Stage.DRAFT)))


def freeze(month: Month, until: date | None) -> None:
    """Days that are frozen have been worked, so this publishes a roster that is still a draft."""
    draft = month.workable(Stage.DRAFT)
    period = draft.problem.period
    if until and not period.first <= until <= period.last:
        raise Refusal(f"{until} is outside the period, {period.first} to {period.last}.")
    changes = _publishing(draft) if until and month.stage is Stage.DRAFT else {}
    new = f"{until}\n".encode() if until else None
    month.save(
        "freezing days", {**changes, publication_paths(draft.path)[1]: (draft.publication.freeze, new)}
    )


def keep(month: Month, title: str) -> None:
    """The grid's roster, under a name."""
    draft = month.workable(Stage.DRAFT)
    if not (stem := "-".join(re.findall(r"\w+", title))[:50]):
        raise Refusal("Give it a name, with letters or digits.")
    path, new = draft.beside(f"version-{stem}"), roster_text(draft.problem, draft.roster)
    if (old := content_of(path)) not in (None, new):
        raise Refusal(f"There is a version called `{stem}` already. Choose another name, or remove that one.")
    month.save(f"keeping {stem}", {path: (old, new)})


def take(month: Month, name: str) -> None:
    """Goes on from a roster that was kept, put aside or published. What a search left has then served."""
    draft, path = month.workable(), _path_of(month, name)
    new = version(draft, path)
    spent = {path: (content_of(path), None)} if ".partial" in path.name else {}
    month.save(f"taking {name}", {**draft.changes_to(new), **spent}, draft=new)


def discard(month: Month, name: str) -> None:
    path = _path_of(month, name)
    month.save(f"removing {name}", {path: (content_of(path), None)})


def versions_of(month: Month) -> list[Path]:
    draft = month.workable()
    return [*publication_paths(draft.path)[:1] * (draft.publication.copy is not None), *month.spares]


def version(draft: Draft, path: Path) -> Draft:
    with on_trial():
        return draft.holding(read_roster(path, draft.problem, staff_may_differ=True))


def _path_of(month: Month, name: str) -> Path:
    if (path := next((path for path in versions_of(month) if path.name == name), None)) is None:
        raise Refusal(f"There is no roster `{name}`.")
    return path


def _publishing(draft: Draft) -> Changes:
    if is_ring(draft.problem):
        raise Refusal("A roster that repeats is not published here. Keep a version of it instead.")
    new = roster_text(draft.problem, draft.roster)
    return {publication_paths(draft.path)[0]: (draft.publication.copy, new)}
