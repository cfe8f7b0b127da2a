"""What solving and scoring return."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Literal

from attrs import field, frozen

from rosterdsl.model.diagnostics import Position
from rosterdsl.model.roster import Record, Roster, Views, views_of

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@frozen
class Breach:
    """One rule broken once. A hard breach has no cost; cover has no people.

    In a rotation it may go on from one week's row into the next. `cells` then holds each week and date that
    it touches, and `when` says them in words.
    """

    rule: str
    at: Position
    people: tuple[str, ...]
    dates: tuple[date, ...]
    hard: bool
    cost: int
    detail: str
    cells: tuple[tuple[str, date], ...] = field(default=(), repr=False)
    when: str = field(default="", repr=False)


@frozen
class PriorityCost:
    """What one priority's rules cost; `priority` is None for the rules that none names.

    A search adds a `bound`, which holds among the rosters that are no worse at the priorities before it.
    """

    priority: int | None
    cost: int
    bound: int | None = None
    status: Status | None = None


@frozen
class Report:
    """A roster's score. `hard` counts hard breaches; `by_staff` leaves out what team rules cost."""

    hard: int
    cost: int
    by_staff: Mapping[str, int] = field(hash=False)
    by_rule: Mapping[str, int] = field(hash=False)
    breaches: tuple[Breach, ...]
    priorities: tuple[PriorityCost, ...] = ()
    views: Views | None = field(default=None, eq=False, repr=False, kw_only=True)

    def records(self) -> list[Record]:
        """One for each breach, as in the JSON."""
        return views_of(self).breaches(self)


@frozen
class ClashingRule:
    rule: str
    at: Position
    people: tuple[str, ...]
    dates: tuple[date, ...]
    when: str = field(default="", repr=False)  # in a rotation, the dates as weekdays


@frozen
class Clash:
    """Hard rules that cannot hold together; `minimal` if it is proven that each one is needed."""

    rules: tuple[ClashingRule, ...]
    minimal: bool
    arithmetic: str | None = None


@frozen
class Progress:
    """The best cost and bound after so many seconds.

    `stage` names the level that is being solved, if there are several. A relaxed roster `breaks_rules`.
    """

    seconds: float
    cost: int | None
    bound: int
    priorities: tuple[PriorityCost, ...] = ()
    stage: str = field(default="", eq=False)
    breaks_rules: bool = False


@frozen
class Statistics:
    seconds: float = 0.0
    pricer: str = ""
    nodes: int = 0
    lp_solves: int = 0
    trace: tuple[Progress, ...] = field(default=(), repr=False)


@frozen
class Result:
    """`optimal` and `infeasible` are proven. An infeasible result has a roster only if it was relaxed."""

    status: Status
    cost: int | None
    bound: int | None
    roster: Roster | None = field(repr=False)
    statistics: Statistics = field(default=Statistics(), repr=False)
    clash: Clash | None = field(default=None, repr=False)
    priorities: tuple[PriorityCost, ...] = field(default=(), repr=False)
    views: Views | None = field(default=None, eq=False, repr=False, kw_only=True)

    def records(self) -> list[Record]:
        """Those of its roster, or none."""
        return views_of(self).records(self.roster) if self.roster else []

    def to_json(self) -> str:
        """What `solve --json` prints."""
        return views_of(self).json(self)

    def write(self, path: str | Path) -> None:
        """In the format of the extension, as `solve -o` does."""
        views_of(self).write(self, Path(path))

    def _repr_html_(self) -> str | None:
        grid = self.views and self.roster and self.views.grid(self.roster)
        return f"<p>{self.status}: cost {self.cost}, bound {self.bound}</p>{grid or ''}"

    @property
    def gap(self) -> float | None:
        """The share of the cost that the bound leaves unproven."""
        if self.cost is None or self.bound is None:
            return None
        return (self.cost - self.bound) / self.cost if self.cost else 0.0


def ranked_costs(scored: Report | Result | Progress) -> tuple[int, ...]:
    """Of two rosters for one problem, the better has the lesser of these."""
    return tuple(level.cost for level in scored.priorities) or (scored.cost or 0,)
