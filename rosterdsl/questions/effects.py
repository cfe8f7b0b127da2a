"""What a change to a roster breaks, mends and costs."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date

from attrs import evolve, field, frozen

from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.model.result import Breach, PriorityCost, Result
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.report.as_json import Json, breach_json, result_json


@frozen
class Edit:
    """One cell of a roster, changed."""

    person: str
    date: date
    before: Duty
    after: Duty

    def json(self) -> Json:
        before, after = duty_text(self.before), duty_text(self.after)
        return {"staff": self.person, "date": self.date.isoformat(), "before": before, "after": after}


@frozen
class Payment:
    """How much more one rule costs for one person; with no `person`, for the team."""

    person: str | None
    rule: str
    cost_change: int

    def json(self) -> Json:
        return {"staff": self.person, "rule": self.rule, "cost_change": self.cost_change}


@frozen
class Effect:
    """`broken` holds the breaches that are new or worse, and `mended` those that are gone or smaller.

    `excused` holds new hard breaches that an absence brings about whoever stands in. The `payments` add up
    to the change in cost, and so do the costs in `priorities`, if there are any.
    """

    edits: tuple[Edit, ...]
    broken: tuple[Breach, ...]
    mended: tuple[Breach, ...]
    excused: tuple[Breach, ...]
    payments: tuple[Payment, ...]
    _given: Roster = field(repr=False, eq=False)
    priorities: tuple[PriorityCost, ...] = ()

    @property
    def hard(self) -> int:
        """The number of hard breaches that are new or worse."""
        return sum(breach.hard for breach in self.broken)

    @property
    def cost_change(self) -> int:
        return sum(payment.cost_change for payment in self.payments)

    @property
    def ranked_change(self) -> tuple[int, ...]:
        """Of two changes, the better has the lesser of these."""
        return tuple(level.cost for level in self.priorities) or (self.cost_change,)

    @property
    def roster(self) -> Roster:
        """The roster with the edits made."""
        return edited(self._given, self.edits)

    def json(self) -> Json:
        return {
            "hard": self.hard,
            "cost_change": self.cost_change,
            "priorities": [{"priority": one.priority, "cost_change": one.cost} for one in self.priorities],
            "changes": [edit.json() for edit in self.edits],
            "breaks": list(map(breach_json, self.broken)),
            "mends": list(map(breach_json, self.mended)),
            "excused": list(map(breach_json, self.excused)),
            "payments": [payment.json() for payment in self.payments],
        }


class Proposal:
    """An answer that would change the roster, with the figures of its effect as its own."""

    __slots__ = ()
    effect: Effect

    @property
    def hard(self) -> int:
        return self.effect.hard

    @property
    def cost_change(self) -> int:
        return self.effect.cost_change

    @property
    def roster(self) -> Roster:
        return self.effect.roster


def edited(roster: Roster, edits: Iterable[Edit]) -> Roster:
    lines = dict(roster.lines)
    for edit in edits:
        day, line = (edit.date - roster.start).days, lines[edit.person]
        lines[edit.person] = (*line[:day], edit.after, *line[day + 1 :])
    return evolve(roster, lines=lines)


def figures_json(result: Result) -> Json:
    whole = result_json(result)
    return {key: whole[key] for key in ("status", "cost", "bound", "priorities", "clash")}
