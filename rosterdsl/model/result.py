"""What solving and scoring return."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Literal

from attrs import field, frozen

from rosterdsl.model.diagnostics import Position
from rosterdsl.model.roster import Roster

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
class Report:
    """A roster's score. `hard` counts hard breaches; `by_staff` leaves out what team rules cost."""

    hard: int
    cost: int
    by_staff: Mapping[str, int] = field(hash=False)
    by_rule: Mapping[str, int] = field(hash=False)
    breaches: tuple[Breach, ...]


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
    """The best cost and bound after so many seconds."""

    seconds: float
    cost: int | None
    bound: int

    def as_result(self, roster: Roster | None) -> Result:
        """If the search went no further. `roster` is the latest that it gave."""
        return Result("feasible" if roster else "unknown", self.cost, self.bound, roster)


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
    statistics: Statistics = Statistics()
    clash: Clash | None = None

    @property
    def gap(self) -> float | None:
        """The share of the cost that the bound leaves unproven."""
        if self.cost is None or self.bound is None:
            return None
        return (self.cost - self.bound) / self.cost if self.cost else 0.0
