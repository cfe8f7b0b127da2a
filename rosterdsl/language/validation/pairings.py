"""Parts of a rule that mean nothing together."""

from __future__ import annotations

from collections.abc import Iterator

from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Diagnostic, Position
from rosterdsl.model.limits import MAX_DAYS, MAX_FURTHER_DAYS_OF_A_SHIFT
from rosterdsl.model.phrases import phrase
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, DayKind, Node

Fault = tuple[str, str]  # a message and its help


def check_parts(node: Node, at: Position) -> Iterator[Diagnostic]:
    if fault := _fault_of(node):
        yield Diagnostic("bad-rule", fault[0], at, fault[1])


def check_bound(rule: ru.Rule, bound: ms.Bound, at: Position) -> Iterator[Diagnostic]:
    """`bound` is the rule's own, or one that an exception gives it."""
    fault = (
        _fault_of_choices(rule) if bound.one_of else _fault_of_shares(rule, bound) if bound.shares else None
    )
    if fault:
        yield Diagnostic("bad-bound", fault[0], at, fault[1])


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


def _fault_of_choices(rule: ru.Rule) -> Fault | None:
    if isinstance(rule, ru.Limit):
        measure, kind = rule.measure, rule.scope.kind
        adds_up = isinstance(measure, ms.Additive) and not (measure.timed and kind in ("day", "minutes"))
        if adds_up or isinstance(measure, ms.Run | ms.WeekendRun) or kind == "stretch":
            return None
    return "`one of` goes with a person's runs, counts and hours by date", "write a range such as `2 to 4`"


def _fault_of_shares(rule: ru.Rule, bound: ms.Bound) -> Fault | None:
    share, sides = bound.shares[0], [side for side in (bound.low, bound.high) if side]
    if (
        bound.or_none
        or len(bound.shares) < len(sides)
        or (any(one.of for one in bound.shares) and len(set(sides)) > 1)
    ):
        return f"`{phrase(share)}` must stand alone in this bound", "write a rule for each limit"
    if isinstance(rule, ru.Cover) and not share.of:
        if not rule.by:
            return (
                "a share of cover must say whose share it is",
                "write it like `by Registered: at least 50%`",
            )
        too_large = any(one.percent > 100 for one in bound.shares)
        return ("a share of cover cannot be over 100%", "write 100% or less") if too_large else None
    if not isinstance(rule, ru.Limit):
        return f"`{phrase(share)}` cannot bound this rule", "write a number"
    if share.of is None:
        return f"`{phrase(share)}` does not say of what", f"write it like `{phrase(share)} of count of work`"
    if not (isinstance(rule.measure, ms.Additive) and isinstance(share.of, ms.Additive)):
        return "only counts, hours and matches can be compared", "write a number"
    if rule.measure.timed != share.of.timed:
        return (
            f"`{phrase(rule.measure)}` and `{phrase(share.of)}` differ in unit",
            "compare two counts, or hours",
        )
    if isinstance(share.of, ms.Count) and share.of.each:
        return "`each` cannot stand in a bound", "put it in the measure before the `:`"
    return None
