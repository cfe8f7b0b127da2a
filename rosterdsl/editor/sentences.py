"""What a rule means, in plain sentences."""

from __future__ import annotations

import calendar
import re
from collections.abc import Callable
from typing import Any

import attrs

from rosterdsl.editor.templates import DAY_KINDS, SCOPES, TEMPLATES
from rosterdsl.model import expressions as ex
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model import selectors as se
from rosterdsl.model.phrases import clock, duration, phrase
from rosterdsl.report.wording import listed

_OVER_THE_PERIOD = "over the period"
_FIELD = re.compile(r"\{(\w+)(?::(\w+))?}")
_OPTIONAL = re.compile(r"\[(.*?)]")


def sentences(node: se.Node) -> str:
    text = _from_template(node) or f"this says {phrase(node)}"
    return " ".join(
        [text[0].upper() + text[1:] + ".", *([_price(node)] if isinstance(node, ru.Rule) else [])]
    )


def _from_template(node: Any) -> str | None:
    fields = [field for field in attrs.fields(type(node)) if field.eq]
    given = {field.name for field in fields if getattr(node, field.name) != field.default}
    told_apart = {"cost", "name"} if isinstance(node, ru.Rule) else set()
    has = given | {field.name for field in fields if getattr(node, field.name)}
    if isinstance(node, ru.Weekend | ru.Cover):
        has |= {"first", "last", "on"}  # Monday is 0, and no dates are all dates

    def named(template: str) -> set[str]:
        return {name for name, _ in _FIELD.findall(template)}

    def filled(match: re.Match[str]) -> str:
        value = getattr(node, match[1])
        if match[1] == "scope" and value == ms.PERIOD:
            return _OVER_THE_PERIOD if _is_a_total(node.measure) else ""
        return _FORMS[match[2]](value) if match[2] else _said(value)

    for template in TEMPLATES.get(type(node).__name__, ()):
        if named(_OPTIONAL.sub("", template)) <= has and given <= named(template) | told_apart:
            hard = getattr(node, "cost", None) is None
            template = _OPTIONAL.sub(lambda part: part[1] if named(part[1]) <= has else "", template)
            template = template.replace("MUST", "must" if hard else "should")
            template = template.replace("MAY", "may" if hard else "should")
            return re.sub(r",,| +(?= )", lambda match: match[0][1:2].strip(), _FIELD.sub(filled, template))
    return None


def _is_a_total(measure: ms.Measure) -> bool:
    return "days" in measure.scopes


def _price(rule: ru.Rule) -> str:
    if (cost := rule.cost) is None:
        return "This is a hard rule."
    weight = _said(cost.formula or cost.weight)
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


def _said(part: Any) -> str:
    match part:
        case bool():
            return ""
        case se.Dates(items, excluded):
            return (
                listed(map(_said, items)) or "no date"
            ) + f" except {listed(map(_said, excluded))}" * bool(excluded)
        case se.WeekdayRange(first, last):
            joint = " and " if (last - first) % 7 == 1 else " to "
            return joint.join(f"{calendar.day_name[day]}s" for day in dict.fromkeys([first, last]))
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
        limits = listed(map(_said, bound.one_of), word="or")
    elif low is None or high is None:
        limits = f"at most {_said(high)}" if low is None else f"at least {_said(low)}"
    else:
        limits = f"exactly {_said(low)}" if low == high else f"between {_said(low)} and {_said(high)}"
    return "either 0 or " * bound.or_none + limits


def _entry(entry: se.Entry, many: bool = False) -> str:
    match entry:
        case se.Shifts(name, post):
            return name + " shifts" * (many and entry != ms.POSTS) + f" as {post}" * (post is not None)
        case se.DayKind(kind):
            return DAY_KINDS[kind][many]
        case se.Not(se.Shifts() | se.DayKind() as other):
            return f"{'days or shifts other than' if many else 'anything but'} {_entry(other, many)}"
        case se.AnyOf(entries) if all(isinstance(each, se.Shifts | se.DayKind) for each in entries):
            return listed((_entry(each, many) for each in entries), word="or")
        case se.AllOf((se.Shifts() | se.DayKind() as wide, se.Not(se.Shifts() | se.DayKind() as other))):
            return f"{_entry(wide, many)} other than {_entry(other)}"
    return f"{'days or shifts that are' if many else 'a day that is'} “{phrase(entry)}”"


def _staffed(what: se.Entry | se.ClockRange) -> str:
    if isinstance(what, se.ClockRange):
        return f"at work at every moment {_said(what)}"
    return f"who have {_entry(what)}"


def _edges(closed: bool | str) -> str:
    return f"A run at {'either edge' if closed is True else f'the {closed}'} of the period can be too short"


_FORMS: dict[str, Callable[[Any], str]] = {
    "many": lambda entry: _entry(entry, many=True),
    "word": lambda word: word.replace("_", " "),
    "time": duration,
    "day": lambda number: calendar.day_name[number],
    "list": listed,
    "written": lambda cost: phrase(cost).replace("cost", "cost of", 1),
    "share": lambda percent: f"{percent}% of " * (percent != 100),
    "every": lambda dates: _said(dates) if dates else "every day",
    "daily": lambda wanted: _said(wanted) + " on every day" * (wanted.on is None),
    "sequence": lambda entries: ", then on the next day ".join(map(_said, entries)),
    "staffed": _staffed,
    "edges": _edges,
}
