"""What one server holds: the months within its folder, and the search that may be running."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

from rosterdsl.files.confinement import confined_to
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.loading.next_period.link import link_in, place
from rosterdsl.model.diagnostics import InputError
from rosterdsl.workbench.actions.searching import Order, Search
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.saving import Refusal


class Desk:
    def __init__(self, root: Path, file: str = BUNDLE_FILE) -> None:
        """`file` is what the first period is read from."""
        self.root, self._file = Path(os.path.realpath(root)), file
        self.searches: dict[Month, Search] = {}
        self._months: dict[str, Month] = {}
        self._lock = threading.RLock()
        self._asking = threading.Event()

    def month_names(self) -> list[str]:
        """The folder itself has the empty name. Later periods are folders within it."""
        folders = (path for path in self.root.iterdir() if not path.is_symlink())
        return ["", *sorted(path.name for path in folders if os.path.lexists(path / BUNDLE_FILE))]

    def month_starting(self, first: date) -> str | None:
        for name in self.month_names():
            if name.startswith(f"{first:%Y-%m}"):
                with self.opened(name) as month:
                    if month.rules.problem and month.rules.problem.period.first == first:
                        return name
        return None

    def month_before(self, month: Month) -> Month | None:
        """The one that it was started from, if that lies in this folder."""
        with suppress(InputError, ValueError):
            if link := link_in(month.folder):
                with (
                    suppress(Refusal),
                    self.opened(
                        "/".join(place(month.folder, link.bundle).parent.relative_to(self.root).parts)
                    ) as before,
                ):
                    return before
        return None

    def title_of(self, month: Month) -> str:
        """A ward with no name is called after the first period's folder or file, in every period."""
        problem = month.rules.problem
        return (problem and problem.name) or (
            self.root.name if self._file == BUNDLE_FILE else Path(self._file).stem
        )

    def forget(self, month: Month) -> None:
        self._months = {name: other for name, other in self._months.items() if other is not month}
        self.searches.pop(month, None)

    @contextmanager
    def opened(self, name: str) -> Iterator[Month]:
        """The only way to a month: one request at a time, confined, and with its files as they are now."""
        with self._lock, confined_to(self.root):
            if name and name not in self.month_names():
                raise Refusal(f"There is no bundle `{name}` in this folder.")
            if name not in self._months:
                self._months[name] = Month(self.root / name / (BUNDLE_FILE if name else self._file))
            self._months[name].refresh()
            yield self._months[name]

    def start_search(self, month: Month, order: Order) -> None:
        self.require_idle()
        self._asking.set()
        self.searches[month] = Search(month, order, self._lock)

    def start_question(self) -> threading.Event:
        """What stops it. The question before it is given up, as it would only compete for the cores."""
        self.require_idle()
        self._asking.set()
        self._asking = threading.Event()
        return self._asking

    def require_idle(self, month: Month | None = None) -> None:
        """In that month, or in any."""
        if any(search.running and month in (None, each) for each, search in self.searches.items()):
            raise Refusal("A search is running. Stop it, or wait for its roster.")

    def stop(self) -> None:
        """Returns once the best roster so far is saved."""
        self._asking.set()
        for search in list(self.searches.values()):
            search.stop.set()
            search.wait()
