"""Who works what, day by day."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, Protocol, cast

from attrs import field, frozen

from rosterdsl.model.phrases import clock, phrase
from rosterdsl.model.selectors import ClockRange


@frozen(cache_hash=True, repr=False)
class Assignment:
    """One shift, and the post filled on it if there is one.

    A shift that the solver shapes has `times`. `breaks` start at these minutes on the clock.
    """

    shift: str
    post: str | None = None
    times: ClockRange | None = None
    breaks: tuple[int, ...] = ()

    def __str__(self) -> str:
        return (f"{self.shift}/{self.post}" if self.post else self.shift) + self.when

    def __repr__(self) -> str:
        shape = f", times={self.times!r}, breaks={self.breaks!r}" if self.when else ""
        return f"Assignment(shift={self.shift!r}, post={self.post!r}{shape})"

    @property
    def when(self) -> str:
        """What follows the name in a cell: ` 09:00-17:00 (12:30)`."""
        times = f" {phrase(self.times)}" if self.times else ""
        return times + (f" ({', '.join(map(clock, self.breaks))})" if self.breaks else "")


Duty = tuple[Assignment, ...]  # one person's day; empty for a day off


@frozen
class DayOfLeave:
    """`paid` is in minutes. `code` is the ward's own for this kind of leave, where that is known."""

    paid: int = 0
    code: str | None = None


LeaveDays = Mapping[tuple[str, date], DayOfLeave]


Record = dict[str, Any]


class Views(Protocol):
    """The ways to show a problem's rosters. The API gives them to what it returns."""

    def records(self, roster: Roster) -> list[Record]: ...

    def breaches(self, report: Any) -> list[Record]: ...

    def json(self, result: Any) -> str: ...

    def write(self, result: Any, path: Path) -> None: ...

    def grid(self, roster: Roster) -> str: ...


def views_of(shown: Any) -> Views:
    if shown.views is None:
        raise ValueError(
            "this did not come from `solve`, `score` or `read_roster`, so its problem is unknown"
        )
    return cast(Views, shown.views)


@frozen
class Roster:
    """`lines[person][n]` is what that person works `n` days after `start`.

    `leave` says which days off, by person and date, are leave.
    """

    start: date
    lines: Mapping[str, tuple[Duty, ...]] = field(hash=False)
    leave: LeaveDays = field(factory=dict, eq=False, repr=False, kw_only=True)
    views: Views | None = field(default=None, eq=False, repr=False, kw_only=True)

    def records(self) -> list[Record]:
        """One for each shift worked, as the `assignments` of the JSON."""
        return views_of(self).records(self)

    def _repr_html_(self) -> str | None:
        return self.views.grid(self) if self.views else None
