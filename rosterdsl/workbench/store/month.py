"""One period: what its files hold now, the stage that this amounts to, and the steps taken in it."""

from __future__ import annotations

import os
import re
from collections.abc import Collection
from contextlib import suppress
from enum import IntEnum, auto
from pathlib import Path

from rosterdsl.loading.next_period.catching_up import Behind, behind
from rosterdsl.loading.next_period.link import digest_of, link_in, place
from rosterdsl.model.diagnostics import InputError
from rosterdsl.workbench.store.draft import Draft, read_draft, roster_path
from rosterdsl.workbench.store.findings import Findings
from rosterdsl.workbench.store.history import History
from rosterdsl.workbench.store.rules import Rules, load_rules
from rosterdsl.workbench.store.saving import Changes, Refusal, Stale

_SPARE = r"\.(?:(?:before|partial|new|kept)\d*|version-[\w-]+)\.csv"


class Stage(IntEnum):
    """It follows from the files alone, so a restart, a second tab and undo all agree on it."""

    EMPTY = auto()
    MISTAKEN = auto()
    UNPLANNED = auto()
    DRAFT = auto()
    PUBLISHED = auto()
    AMENDED = auto()


_WHAT_IS_LACKING = {
    Stage.EMPTY: "There is no ward in this folder yet.",
    Stage.MISTAKEN: "The rules have mistakes. Mend those first.",
    Stage.UNPLANNED: "There is no roster yet.",
    Stage.DRAFT: "The roster is not published.",
}


class Month:
    """`root` is a bundle's file, or a rule file. Call `refresh` before looking: anybody may change files."""

    def __init__(self, root: Path) -> None:
        self.root, self.folder = root, root.parent
        self.history = History(self.folder)
        self.rules = load_rules(root)
        self.draft: Draft | None = None
        self.findings: Findings | None = None  # the latest that were shown
        self.last_read: Collection[Path] = ()  # by the latest rules that had no mistake
        self._behind: tuple[object, Behind | None] = None, None
        self._path = roster_path(root, self.rules)

    def refresh(self) -> None:
        if not self.rules.is_current():
            self._adopt(load_rules(self.root))
        if self.rules.problem is None:
            self.draft = None
        elif not (self.draft and self.draft.rules is self.rules and self.draft.is_current()):
            self.draft = read_draft(self.rules, self._path, self.draft)

    @property
    def revision(self) -> str:
        return (self.draft or self.rules).revision

    @property
    def stage(self) -> Stage:
        if self.draft is None:
            return Stage.MISTAKEN if os.path.lexists(self.root) else Stage.EMPTY
        if not self.draft.exists:
            return Stage.UNPLANNED
        if self.draft.publication.roster is None:
            return Stage.DRAFT
        return Stage.AMENDED if self.draft.amendments else Stage.PUBLISHED

    @property
    def spares(self) -> list[Path]:
        """Rosters that were kept on purpose, or put aside so as not to be lost."""
        pattern = re.compile(re.escape(self._path.stem) + _SPARE)
        return sorted(path for path in self.folder.iterdir() if pattern.fullmatch(path.name))

    @property
    def behind(self) -> Behind | None:
        """How it lags the period before. Finding out is slow once that has changed, so the answer is kept."""
        key = None
        with suppress(InputError):
            if link := link_in(self.folder):
                key = link.written, [digest_of(place(self.folder, name)) for name in link.read]
        if key is None or key != self._behind[0] or (self._behind[1] and not self._behind[1].files):
            self._behind = key, behind(self.folder)
        return self._behind[1]

    def expect(self, revision: str) -> None:
        if revision != self.revision:
            raise Stale("The files have changed in another tab or on disk. Nothing was saved: look again.")

    def workable(self, least: Stage = Stage.UNPLANNED) -> Draft:
        """The draft, if the period has reached that stage."""
        if self.draft is None or self.stage < least:
            raise Refusal(_WHAT_IS_LACKING[self.stage])
        return self.draft

    def rules_with(self, changes: Changes) -> Rules:
        """Raises InputError if the changes would leave a mistake in the bundle."""
        rules = load_rules(self.root, {path: new for path, (_, new) in changes.items() if new is not None})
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

    def turn(self, verb: str) -> str:
        """`undo` or `redo`."""
        remark = self.history.turn(verb)
        self.refresh()
        return remark

    def name_of(self, path: Path | str) -> str:
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def _adopt(self, rules: Rules) -> None:
        if rules is not self.rules:
            self.last_read = self.rules.contents.keys() if self.rules.problem else self.last_read
            self.rules, self._path = rules, roster_path(self.root, rules)
