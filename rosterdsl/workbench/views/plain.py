"""Rules, requests and costs in a manager's words."""

from __future__ import annotations

from collections.abc import Mapping

from rosterdsl.language.text.sentences import demand, said
from rosterdsl.model.measures import Cost
from rosterdsl.model.phrases import duration
from rosterdsl.model.rules import Avoid, Clause, Leave, Prefer, Rule
from rosterdsl.model.selectors import DatedEntry, Not

IMPORTANCE = {3: "nice to have", 10: "important", 30: "very important", 100: "essential"}


def importance(cost: Cost | None) -> str:
    """The word whose cost is nearest, by ratio."""
    if cost is None:
        return "never to be broken"
    weight = max(cost.weight, 1)
    return IMPORTANCE[min(IMPORTANCE, key=lambda level: max(level / weight, weight / level))]


def plain_title(name: str, unnamed: Mapping[str, Rule]) -> str:
    return demand(unnamed[name]) if name in unnamed else name


def request_text(rule: Clause) -> str:
    """Without its dates, as it is shown at one of them."""
    match rule:
        case Leave(paid=paid):
            return f"Leave, {duration(paid)} paid" if paid else "Leave, unpaid"
        case Prefer(DatedEntry(Not(entry)), cost=cost) | Avoid((DatedEntry(entry),), cost=cost):
            what = f"not have {said(entry)}"
        case Prefer(DatedEntry(entry), cost=cost):
            what = f"have {said(entry)}"
        case _:
            return demand(rule)
    return f"Would like to {what} ({importance(cost)})" if cost else f"Must {what}"
