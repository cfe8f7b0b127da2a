"""Parts of a rule that mean nothing together."""

from __future__ import annotations

from collections.abc import Iterator

from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Diagnostic, Position
from rosterdsl.model.limits import MAX_DAYS, MAX_FURTHER_DAYS_OF_A_SHIFT
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, DayKind, Node

Fault = tuple[str, str]  # a message and its help


def check_parts(node: Node, at: Position) -> Iterator[Diagnostic]:
    if fault := _fault_of(node):
        yield Diagnostic("bad-rule", fault[0], at, fault[1])


def _fault_of(node: Node) -> Fault | None:
    match node:
        case ClockRange(later=later) if later > MAX_FURTHER_DAYS_OF_A_SHIFT:
            return f"`+{later}` is too many days", f"the limit is `+{MAX_FURTHER_DAYS_OF_A_SHIFT}`"
        case (
            ru.Cover(ClockRange(later=later))
            | ru.Absent(ClockRange(later=later))
            | ru.Available(ClockRange(later=later))
            | ms.Hours(between=ClockRange(later=later))
        ) if later:
            return f"only a shift's times take `+{later}`", "give the times of one day, and name more dates"
        case ms.Rest(None, last, length) if last or length is not None:
            return "this rest comes after a run, but not of what", "give the entry in `after`"
        case ms.Rest(at_least=int(days)) | ms.RunCount(length=days) | ru.Needs(within=days) if (
            not 1 <= days <= MAX_DAYS
        ):
            return f"{days} is no number of days for this rule", f"write a number from 1 to {MAX_DAYS}"
        case ru.Prefer(wanted, paid) if paid is not None and (
            wanted.entry != DayKind("leave") or not wanted.on
        ):
            return (
                "only a request for leave on given dates is paid",
                "write `prefer leave on DATES paid 8h cost 5`",
            )
        case ru.Prefer(paid=int(paid)) | ru.Absent(paid=paid) if paid > MINUTES_A_DAY:
            return "each of these dates is paid more than 24 hours", "give the hours of one day"
        case ru.Absent(paid=paid, cost=ms.Cost()) if paid:
            return "a paid absence is a hard rule, so it has no cost", "leave out the cost, or `paid`"
        case ru.Available(cost=ms.Cost()):
            return "`available` is a hard rule, so it has no cost", "for a wish, write `prefer` or `avoid`"
        case ru.Cover(instead=True, on=None):
            return "`instead` needs the dates on which it replaces other cover", "add `on DATES` before it"
    if isinstance(node, ru.TeamRule) and node.cost and node.cost.formula:
        return "a team rule's cost is a plain number", "only a rule for one person can read `person.NAME`"
    return None
