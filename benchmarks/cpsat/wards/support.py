"""Refusal of what the model does not cover, since a rule left out would flatter CP-SAT."""

from __future__ import annotations

from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Shift, Week
from rosterdsl.model.selectors import ClockRange, Node


class Unsupported(Exception):
    def __init__(self, what: Node | str) -> None:
        super().__init__(
            f"the CP-SAT model has no form for: {what if isinstance(what, str) else phrase(what)}"
        )


def require(supported: object, what: Node | str) -> None:
    if not supported:
        raise Unsupported(what)


_KINDS = (Week, ms.Share, ms.RunCount, ms.RestCount, ms.Breaches, ru.Needs, ru.Total, ru.SharedShifts)
_FIELDS = {
    Shift: "standby",
    ClockRange: "later",
    ms.Run: "on",
    ms.Hours: "between",
    ms.Rest: "at_least",
    ms.Bound: "one_of",
    ru.Limit: "pro_rata",
    ru.Prefer: "paid",
    ru.Absent: "paid",
    ru.Cover: "instead",
}


def is_beyond(node: Node) -> bool:
    """Whether the model would take this for a simpler form."""
    is_variant = node in (ms.WeekendRun("off"), ms.Kinds(ms.POSTS)) or getattr(
        node, _FIELDS.get(type(node), ""), None
    )
    return isinstance(node, _KINDS) or bool(is_variant)
