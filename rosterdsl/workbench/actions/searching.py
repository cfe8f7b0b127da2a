"""Solves in the background, and saves what it finds whether or not a page is still watching."""

from __future__ import annotations

import contextvars
import logging
import threading
import time
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path

from attrs import evolve, frozen

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem, Repair
from rosterdsl.model.result import Progress, Result
from rosterdsl.model.roster import Roster
from rosterdsl.solving.admission import admitted
from rosterdsl.workbench.store.draft import roster_text
from rosterdsl.workbench.store.month import Month, Stage
from rosterdsl.workbench.store.saving import Refusal, apply, content_of, free_name

_PAUSE = 1.0  # seconds between saves of the best so far


@frozen
class Order:
    """With `mend`, as few cells change as the hard rules allow. Frozen days stay in either case."""

    seconds: float | None = None
    mend: bool = False
    relax: bool = False


class Search:
    """It runs under the confinement of whoever starts it, and holds `lock` while it looks at the month.

    `revision` is that of the files as it left them. `remark` tells of anything unusual.
    """

    def __init__(self, month: Month, order: Order, lock: AbstractContextManager[object]) -> None:
        self.month, self.order, self._lock = month, order, lock
        self.start = month.workable(Stage.DRAFT if order.mend else Stage.UNPLANNED)
        self.frozen_until = self.start.publication.frozen_until if self.start.exists else None
        self._problem = self._with_repair()
        self.trace: list[Progress] = []
        self.result: Result | None = None
        self.revision = self.start.revision
        self._saved: str | None = None
        self.remark = ""
        self.failures: Sequence[Diagnostic] = ()
        self.running = True
        self.stop = threading.Event()
        self._began = time.monotonic()
        self._unsaved: Roster | None = None
        self._partial: tuple[Path, bytes | None] = free_name(self.start.beside("partial")), None
        self._due = self._began
        self._thread = threading.Thread(target=contextvars.copy_context().run, args=[self._run], daemon=True)
        self._thread.start()

    @property
    def seconds(self) -> float:
        return self.result.statistics.seconds if self.result else time.monotonic() - self._began

    def result_for(self, revision: str) -> Result | None:
        """Only for the very roster that it saved, under the rules that it had."""
        return self.result if revision == self._saved and self._problem is self.start.problem else None

    def wait(self) -> None:
        """Until it has ended and its roster is saved. Do not hold the lock."""
        self._thread.join()

    def _with_repair(self) -> Problem:
        start = self.start
        if start.publication.diagnostics:  # or else frozen days might be rewritten
            raise InputError(*start.publication.diagnostics)
        if not (self.order.mend or self.frozen_until):
            return start.problem
        at = Position(Source(str(start.path)))
        repair = Repair(start.roster, self.frozen_until, 0, fewest_changes=self.order.mend, at=at)
        return admitted(evolve(start.problem, repair=repair))

    def _run(self) -> None:
        try:
            from rosterdsl.api.search import solve

            result = solve(
                self._problem,
                time_limit=self.order.seconds,
                start=self.start.roster if self.start.exists and not self.order.mend else None,
                relax=self.order.relax,
                on_progress=self._note,
                stop=self.stop,
            )
            with self._lock:
                self.result = result
                if result.roster:
                    self._keep(evolve(result.roster, leave=self.start.roster.leave))
                self.running = False
        except InputError as error:
            self.failures = error.diagnostics
        except Exception as error:  # the page would otherwise wait for ever
            logging.getLogger(__name__).exception("the search failed")
            self.remark = f"The search failed: {error}"
        finally:
            self.running = False

    def _note(self, progress: Progress, roster: Roster | None) -> None:
        if not self.trace or evolve(self.trace[-1], seconds=progress.seconds) != progress:
            self.trace.append(progress)
        self._unsaved = roster or self._unsaved
        if self._unsaved and time.monotonic() >= self._due:
            path, old = self._partial
            new = roster_text(self._problem, evolve(self._unsaved, leave=self.start.roster.leave))
            with suppress(InputError, Refusal):  # there may be room again by the end
                apply({path: (old, new)})
                self._partial, self._unsaved = (path, new), None
            self._due = time.monotonic() + _PAUSE

    def _keep(self, roster: Roster) -> None:
        month, start = self.month, self.start
        new = start.holding(roster)
        try:
            changes = start.changes_to(new)
            if start.saved not in (None, new.saved) and not start.foreign:
                before = start.beside("before")
                changes = {before: (content_of(before), start.saved), **changes}
            month.save("solving", changes)
            self._saved = new.revision
        except (Refusal, InputError) as error:
            spare = free_name(start.beside("new"))
            apply({spare: (None, new.saved)})
            cause = error.diagnostics[0].message + "." if isinstance(error, InputError) else error
            self.remark = f"{cause} The new roster is in `{spare.name}`, under Versions."
            month.refresh()
        if not self.remark and month.revision != new.revision:
            self.remark = "The files changed during the search, so its roster is for the old rules."
        self.revision = month.revision
        with suppress(InputError, Refusal, OSError):
            apply({self._partial[0]: (self._partial[1], None)})
