"""One bundle: what its files hold now, and the steps that were taken in it."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.model.diagnostics import InputError
from rosterdsl.workbench.store.draft import Draft, read_draft, roster_path
from rosterdsl.workbench.store.findings import Findings
from rosterdsl.workbench.store.rules import Rules, load_rules
from rosterdsl.workbench.store.saving import Changes, History, Refusal, Stale, content_of

_SPARE = r"\.(?:before|partial|new|kept)\d*\.csv"


class Month:
    """Call `refresh` before looking, as anybody may change the files."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.history = History()
        self.rules = load_rules(folder)
        self.draft: Draft | None = None
        self.findings: Findings | None = None  # the latest that were shown
        self._path = roster_path(folder, self.rules)

    def refresh(self) -> None:
        if not self.rules.is_current():
            self._adopt(load_rules(self.folder))
        if self.rules.problem is None:
            self.draft = None
        elif not self._is_draft_current():
            self.draft = read_draft(self.rules, self._path, self.draft)

    @property
    def revision(self) -> str:
        return (self.draft or self.rules).revision

    @property
    def is_bundle(self) -> bool:
        return os.path.lexists(self.folder / BUNDLE_FILE)

    @property
    def spares(self) -> list[Path]:
        """Rosters that were put aside so as not to be lost."""
        pattern = re.compile(re.escape(self._path.stem) + _SPARE)
        return sorted(path for path in self.folder.iterdir() if pattern.fullmatch(path.name))

    def expect(self, revision: str) -> None:
        if revision != self.revision:
            raise Stale("The files have changed in another tab or on disk. Nothing was saved: look again.")

    def workable(self) -> Draft:
        if self.draft is None:
            raise Refusal("The rules have mistakes. Mend those first.")
        return self.draft

    def rules_with(self, changes: Changes) -> Rules:
        """Raises InputError if the changes would leave a mistake in the bundle."""
        rules = load_rules(self.folder, {path: new for path, (_, new) in changes.items() if new is not None})
        if rules.problem is None:
            raise InputError(*rules.diagnostics)
        return rules

    def save(
        self, label: str, changes: Changes, rules: Rules | None = None, draft: Draft | None = None
    ) -> None:
        """`rules` and `draft` are what the changed files amount to, where that is known already."""
        self.history.take(label, changes)
        self._adopt(rules or self.rules)
        self.draft = draft or self.draft
        if not (draft and draft.path == self._path):
            self.refresh()

    def undo(self) -> str:
        label = self.history.undo()
        self.refresh()
        return label

    def redo(self) -> str:
        label = self.history.redo()
        self.refresh()
        return label

    def name_of(self, path: Path | str) -> str:
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def _adopt(self, rules: Rules) -> None:
        if rules is not self.rules:
            self.rules, self._path = rules, roster_path(self.folder, rules)

    def _is_draft_current(self) -> bool:
        with suppress(InputError):
            draft = self.draft
            return bool(draft and draft.rules is self.rules and content_of(self._path) == draft.saved)
        return False
