"""What a rule means, in plain sentences."""

from __future__ import annotations

import calendar
import re
from collections.abc import Callable, Iterable
from typing import Any

import attrs

from rosterdsl.language.text.templates import DAY_KINDS, SCOPES, TEMPLATES
from rosterdsl.model import expressions as ex
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model import selectors as se
from rosterdsl.model.phrases import FIELD, clock, duration, phrase

_OVER_THE_PERIOD = "over the period"
OPTIONAL = re.compile(r"\[(.*?)]")


def sentences(node: se.Node) -> str:
    return " ".join([demand(node) + ".", *([_price(node)] if isinstance(node, ru.Rule) else [])])


def demand(node: se.Node) -> str:
    """What it asks for, without its price."""
    text = _from_template(node) or f"this says {phrase(node)}"
    return text[0].upper() + text[1:]


def template_of(node: Any) -> str | None:
    """The first that speaks of all that the node says."""
    given = {field.name for field in _fields(node) if getattr(node, field.name) != field.default}
    told_apart = {"cost", "name"} if isinstance(node, ru.Rule) else set()
    for template in TEMPLATES.get(type(node).__name__, ()):
        if named(OPTIONAL.sub("", template)) <= given_in(node) and given <= named(template) | told_apart:
            return template
    return None


def named(template: str) -> set[str]:
    return {name for name, _ in FIELD.findall(template)}


def field_text(node: Any, name: str, manner: str | None) -> str:
    value = getattr(node, name)
    if name == "scope" and value == ms.PERIOD:
        return _OVER_THE_PERIOD if _is_a_total(node.measure) else ""
    return _FORMS[manner](value) if manner else said(value)


def _fields(node: Any) -> list[Any]:
    return [field for field in attrs.fields(type(node)) if field.eq]


def given_in(node: Any) -> set[str]:
    """Monday is 0, and cover with no dates is for all dates."""
    has = {f.name for f in _fields(node) if (value := getattr(node, f.name)) or value != f.default}
    return has | {"first", "last", "on"} if isinstance(node, ru.Weekend | ru.Cover) else has


def _from_template(node: Any) -> str | None:
    if (template := template_of(node)) is None:
        return None
    hard, has = getattr(node, "cost", None) is None, given_in(node)
    template = OPTIONAL.sub(lambda part: part[1] if named(part[1]) <= has else "", template)
    template = template.replace("MUST", "must" if hard else "should")
    template = template.replace("MAY", "may" if hard else "should")
    filled = FIELD.sub(lambda field: field_text(node, field[1], field[2]), template)
    return re.sub(r",,| +(?= )", lambda match: match[0][1:2].strip(), filled)


def _joined(items: Iterable[str], word: str = "and") -> str:
    parts = list(items)
    return f" {word} ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def _is_a_total(measure: ms.Measure) -> bool:
    return "days" in measure.scopes


def _price(rule: ru.Rule) -> str:
    if (cost := rule.cost) is None:
        return "This is a hard rule."
    weight = said(cost.formula or cost.weight)
    measure = getattr(rule, "measure", None)
    if cost.per or (measure and measure.timed):
        unit = "minute" if cost.per == 1 else f"started {duration(cost.per) if cost.per else 'hour'}"
    else:
        unit = "one"
    bound = getattr(rule, "bound", None)
    if cost.shape == "flat" or not bound:
        return f"Each breach costs {weight}" + (", however large." if bound else ".")
    if cost.shape == "squared":
        return (
            f"A breach costs {weight} times the square of its size"
            + f", by the {unit}" * (unit != "one")
            + "."
        )
    side = "outside that" if (bound.low is None) == (bound.high is None) else "short" if bound.low else "over"
    return f"Each {unit} {side} costs {weight}."


def said(part: Any) -> str:
    match part:
        case bool():
            return ""
        case se.Dates(items, excluded):
            return (
                _joined(map(said, items)) or "no date"
            ) + f" except {_joined(map(said, excluded))}" * bool(excluded)
        case se.WeekdayRange(first, last):
            joint = " and " if (last - first) % 7 == 1 else " to "
            return joint.join(f"{calendar.day_name[day]}s" for day in dict.fromkeys([first, last]))
        case se.WeekdayOfMonth(nth, weekday):
            return f"the {nth} {calendar.day_name[weekday]} of the month"
        case se.DateRange(first, last):
            return " to ".join(f"{day:%A} {day.day} {day:%B %Y}" for day in dict.fromkeys([first, last]))
        case se.ClockRange(start, end, later=0):
            return f"from {clock(start)} to {clock(end or se.MINUTES_A_DAY)}"
        case ms.Scope():
            return _scope(part)
        case ms.Bound():
            return _bound(part)
        case se.Node() if isinstance(part, se.Entry):
            return _entry(part)
        case se.Node() if isinstance(part, ex.Expression):
            return phrase(part)
        case se.Node():
            return _from_template(part) or f"“{phrase(part)}”"
    return str(part)


def _scope(scope: ms.Scope) -> str:
    written = phrase(scope)
    if written.startswith("in any"):
        return written.replace("in any 1 ", "in any ") + " in a row" * (written.endswith("s"))
    if scope.kind.startswith("fixed"):
        return written.replace("per", "in each block of").replace(" from", ", counted from") + ","
    return SCOPES.get(scope.kind, written)


def _bound(bound: ms.Bound) -> str:
    low, high = bound.low, bound.high
    if bound.one_of:
        limits = _joined(map(said, bound.one_of), word="or")
    elif low is None or high is None:
        limits = f"at most {said(high)}" if low is None else f"at least {said(low)}"
    else:
        limits = f"exactly {said(low)}" if low == high else f"between {said(low)} and {said(high)}"
    return "either 0 or " * bound.or_none + limits


def _entry(entry: se.Entry, many: bool = False) -> str:
    match entry:
        case se.Shifts(name, post, times):
            name += f" {phrase(times)}" if times else ""
            return name + " shifts" * (many and entry != ms.POSTS) + f" as {post}" * (post is not None)
        case se.DayKind(kind):
            return DAY_KINDS[kind][many]
        case se.Not(se.Shifts() | se.DayKind() as other):
            return f"{'days or shifts other than' if many else 'anything but'} {_entry(other, many)}"
        case se.AnyOf(entries) if all(isinstance(each, se.Shifts | se.DayKind) for each in entries):
            return _joined((_entry(each, many) for each in entries), word="or")
        case se.AllOf((se.Shifts() | se.DayKind() as wide, se.Not(se.Shifts() | se.DayKind() as other))):
            return f"{_entry(wide, many)} other than {_entry(other)}"
    return f"{'days or shifts that are' if many else 'a day that is'} “{phrase(entry)}”"


def _staffed(what: se.Entry | se.ClockRange) -> str:
    if isinstance(what, se.ClockRange):
        return f"at work at every moment {said(what)}"
    return f"who have {_entry(what)}"


def _edges(closed: bool | str) -> str:
    return f"A run at {'either edge' if closed is True else f'the {closed}'} of the period can be too short"


_FORMS: dict[str, Callable[[Any], str]] = {
    "many": lambda entry: _entry(entry, many=True),
    "word": lambda word: word.replace("_", " "),
    "time": duration,
    "day": lambda number: calendar.day_name[number],
    "list": _joined,
    "written": lambda cost: phrase(cost).replace("cost", "cost of", 1),
    "share": lambda percent: f"{percent}% of " * (percent != 100),
    "every": lambda dates: said(dates) if dates else "every day",
    "daily": lambda wanted: said(wanted) + " on every day" * (wanted.on is None),
    "sequence": lambda entries: ", then on the next day ".join(map(said, entries)),
    "staffed": _staffed,
    "edges": _edges,
    "rata": lambda share: f", {phrase(share)}",
}
