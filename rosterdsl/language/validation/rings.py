"""What a rotation or a repeating period may hold.

It is a list of what is allowed, down to each field, so that a form which is added to the language is refused
until somebody has seen to it that it holds across the join. A measure's `reach` sees to that.
"""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import Any

import attrs

from rosterdsl.model import measures as ms
from rosterdsl.model.diagnostics import Diagnostic, Position, position_of
from rosterdsl.model.limits import MAX_PEOPLE
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Block, Problem
from rosterdsl.model.rules import Limit, Spread, Total, Weekend
from rosterdsl.model.selectors import DateRange, DayKind, Node, Shifts
from rosterdsl.model.walk import walk

MAX_ROTATION_DAYS = 7 * MAX_PEOPLE

# Each class with the fields that may differ from their defaults.
_IN_A_ROTATION = {
    "Problem": "name period rotation week shifts doubles codes shift_sets date_sets groups patterns staff "
    "contracts blocks team_rules priorities accepted readings",
    "Period": "first last repeats",
    "Week": "starts",
    "Rotation": "weeks",
    "Shift": "name times paid reserved covers standby values",
    "Double": "first second",
    "Code": "name means paid",
    "NamedSet": "name members",
    "DateSet": "name dates",
    "Pattern": "name entries",
    "Person": "name contract values",
    "Contract": "name clauses values",
    "Block": "people clauses",
    "Limit": "cost name measure bound scope closed uncut",
    "Avoid": "cost name entries",
    "Prefer": "cost name wanted",
    "Absent": "cost name times on paid",
    "Available": "name what on",
    "Priority": "level rules",
    "Weekend": "first last whole",
    "Except": "rule bound cost",
    "Cover": "cost name what bound on each instead",
    "Scope": "kind length start",
    "Bound": "low high or_none one_of",
    "Cost": "weight shape per formula",
    "WeekdayRange": "first last",
    "DateRange": "first last",
    "Dates": "items excluded",
    "ClockRange": "start end later",
    "Shifts": "name post",
    "DayKind": "kind",
    "Not": "entry",
    "AnyOf": "entries",
    "AllOf": "entries",
    "DatedEntry": "entry on",
}
_ALSO_IN_A_PERIOD = {
    "Problem": "skills substitutes repair",
    "Person": "skills",
    "Cover": "by post",
    "InPost": "post",
    "Substitute": "skill post cost",
    "Repair": "published change_cost fewest_changes",
    "Apart": "cost name people when",
    "Together": "cost name people companions when both_ways",
    "Spread": "cost name measure among bound relative_to",
    "Total": "cost name measure among bound average",
    "SharedShifts": "cost name among bound",
    "Share": "percent",
}
_FIGURES = ("Number", "Truth", "Reference", "Unary", "Binary", "Conditional", "Call")
_SCOPES = (
    "period",
    "day",
    "week",
    "weekend",
    "stretch",
    "days",
    "weeks",
    "minutes",
    "fixed_days",
    "fixed_weeks",
)
_WORDS = {
    "repair": "a published roster to stay close to",
    "freeze_until": "a frozen day",
    "substitutes": "`substitute`",
    "attributes": "an attribute",
    "AttributeValue": "an attribute",
    "timezone": "a time zone",
    "scope": "a scope on a rule for the team",
    "of": "a measure in a bound",
    "Share": "a share or a measure in a bound",
    "Spread": "`spread of`",
    "Total": "a total among people",
    "SharedShifts": "`shared shifts`",
    "InPost": "a post",
    "post": "a post",
    "by_the_clock": "`by the clock`",
    "WeekdayOfMonth": "a weekday of the month",
    "Breaches": "`count of breaches`",
}
_LATER = "leave it out; it can go into the ordinary problem that `rosterdsl unroll` writes"
_Refusal = tuple[str, str]  # what, and the help


def check_ring(problem: Problem) -> Iterator[Diagnostic]:
    kind = "a rotation" if problem.rotation else "a period that repeats"
    allowed = {name: set(parts.split()) for name, parts in _IN_A_ROTATION.items()}
    for name, parts in () if problem.rotation else _ALSO_IN_A_PERIOD.items():
        allowed.setdefault(name, set()).update(parts.split())
    yield from _check_rotation(problem)
    refused: set[object] = set()
    for node, at in walk(problem):
        found = [*_unlisted(node, at, allowed), *((each, at) for each in _meaningless(node, problem))]
        for (what, hint), place in found:
            if (line := (place.source, place.line or what)) not in refused:
                refused.add(line)
                yield Diagnostic("not-on-a-ring", f"{what} cannot be used in {kind}", place, hint)


def _check_rotation(problem: Problem) -> Iterator[Diagnostic]:
    rotation, period = problem.rotation, problem.period
    if rotation is None:
        return
    if not 1 <= rotation.weeks <= MAX_PEOPLE or rotation.weeks * period.length > MAX_ROTATION_DAYS:
        message = f"a rotation has 1 to {MAX_PEOPLE:,} weeks, and at most {MAX_ROTATION_DAYS:,} days"
        yield Diagnostic("too-large" if rotation.weeks > 0 else "bad-number", message, rotation.at)
    elif problem.staff and len(problem.staff) != rotation.weeks:
        message = f"the rotation has {rotation.weeks} weeks, but the staff number {len(problem.staff)}"
        hint = "name one person or crew for each week, or nobody"
        yield Diagnostic("bad-rotation", message, rotation.at, hint)
    if period.length != 7 and not period.repeats:
        message = f"the period of a rotation is one of its weeks, and this one has {period.length} days"
        hint = (
            "leave it out, and give dates to `rosterdsl unroll`; or add `repeats` for a week of that length"
        )
        yield Diagnostic("bad-rotation", message, period.at, hint)


def _unlisted(node: Node, at: Position, allowed: dict[str, set[str]]) -> Iterator[tuple[_Refusal, Position]]:
    kind: Any = type(node)
    name = kind.__name__
    if name in _FIGURES or (isinstance(node, ms.Measured) and name not in _WORDS):
        return
    if name not in allowed:
        known = name in ("Leave", "Carry", "History", "Apart", "Together", "Needs")
        hint = "write `require off` for a day that is free every time" if name == "Leave" else _LATER
        yield (_WORDS.get(name, f"`{name.lower()}`" if known else "this"), hint), at
        return
    for part in attrs.fields(kind):
        value = getattr(node, part.name)
        if part.eq and part.name not in allowed[name] and value != part.default:
            first = value[0] if isinstance(value, tuple) and value else value
            place = first.at if isinstance(first, Node) else position_of(first, at)
            yield (_WORDS.get(part.name, f"`{part.name.replace('_', ' ')}`"), _LATER), place


def _meaningless(node: Node, problem: Problem) -> Iterator[_Refusal]:
    in_weeks = isinstance(node, ms.WeekendCount | ms.WeekendRun | Weekend) or (
        isinstance(node, ms.Scope) and node.kind in ("week", "weekend", "weeks")
    )
    if in_weeks and problem.period.length % 7:
        hint = f"{problem.period.length} days are not whole weeks; use `in any N days`"
        yield "a rule on weeks or weekends", hint
    ring = problem.period.length * (problem.rotation.weeks if problem.rotation else 1)
    match node:
        case ms.Scope(kind) if kind not in _SCOPES:
            yield f"`{phrase(node)}`", "use `in any 4 weeks`, or no scope for the whole ring"
        case ms.Scope(kind, length, date()) if ring % (length * (7 if kind == "fixed_weeks" else 1)):
            yield f"`{phrase(node)}`", f"the blocks must divide the {ring} days; or use `in any N days`"
        case DayKind(kind) if kind not in ("work", "off", "any"):
            yield f"`{kind}`", _LATER
        case DateRange() if not problem.period.repeats:
            yield "a date", "use weekdays, as in `on Mon..Fri`"
        case Shifts(_, post) if post and problem.rotation:
            yield "a post", "make it a shift of its own"
        case Limit():
            yield from _open_ended(node)
            length = node.scope.length * (7 if node.scope.kind == "fixed_weeks" else 1)
            if (
                node.scope.start
                and problem.period.length % length
                and not isinstance(node.measure, ms.Windowed)
            ):
                yield f"`{phrase(node.measure)} {phrase(node.scope)}`", "use `longest run of`, or `per week`"
        case Spread(measure) | Total(measure) if measure.sequential and not isinstance(
            measure, ms.WeekendCount
        ):
            yield f"`{phrase(measure)}` in a rule for the team", "give each person a limit"
        case Block(people) if problem.rotation and not problem.staff and people != ("everyone",):
            yield "a rule for some people only", "everybody works the same line: write `for everyone`"


def _open_ended(rule: Limit) -> Iterator[_Refusal]:
    measure, scope, capped = rule.measure, rule.scope.kind, bool(rule.bound.high or rule.bound.one_of)
    is_peak = isinstance(measure, ms.Windowed) and not isinstance(measure, ms.Additive)
    if is_peak and measure.sequential and scope == "period":
        yield f"`{phrase(measure)}` with no window", "add one, such as `in any 4 weeks`"
    elif isinstance(measure, ms.Rest) and rule.bound.one_of:
        yield "`one of` on a rest", "give a minimum and a maximum"
    elif rule.uncut and capped:
        yield "a maximum on `longest rest ... uncut`", "write `rest: at most ...`"
