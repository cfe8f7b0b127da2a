"""The rule-language text of any part of a problem, for printed files, messages and unnamed rules."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any

from rosterdsl.model import expressions as ex
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model import selectors as se

# Words that the grammar would take for its own somewhere a name can stand.
ENTRY_WORDS = frozenset({"work", "off", "any", "leave", "not", "each", "last", "weekends", "none", "from"})
DATE_WORDS = frozenset({*se.WEEKDAYS, "none"})
PEOPLE_WORDS = frozenset({"skills", "from", "none"})
EXPRESSION_WORDS = frozenset({"not", "true", "false", "at", "exactly", "none"})
RESERVED_WORDS = ENTRY_WORDS | DATE_WORDS | PEOPLE_WORDS
_OPENS_AN_AMOUNT = re.compile(r"(?:count|hours|matches|one)\b")
FIELD = re.compile(r"\{(\w+)(?::(\w+))?\}")  # in a measure's wording, with its manner

ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "t": "\t"}
_ESCAPED = {character: "\\" + letter for letter, character in ESCAPES.items()}

_CONDITIONAL, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _ATOM = range(9)
_BINDING = {"or": _OR, "and": _AND, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "%": _PRODUCT}


def is_word(text: str) -> bool:
    """Whether text is one word in some script. Persian and Indic words may hold invisible joiners."""
    return (text[:1] + text[1:].replace("\u200c", "").replace("\u200d", "")).isidentifier()


def quoted(text: str) -> str:
    def escaped(character: str) -> str:
        hidden = not character.isprintable() and ord(character) <= 0xFFFF
        return _ESCAPED.get(character, f"\\u{ord(character):04x}" if hidden else character)

    return '"' + "".join(map(escaped, text)) + '"'


def name(text: str, reserved: frozenset[str] = RESERVED_WORDS) -> str:
    """A name, in quotes only if it needs them."""
    return str(text) if is_word(text) and text not in reserved else quoted(text)


def names(texts: Iterable[str]) -> str:
    return ", ".join(map(name, texts))


def duration(minutes: int) -> str:
    hours, rest = divmod(abs(minutes), 60)
    text = f"{hours}h{rest}m" if hours and rest else f"{rest}m" if rest else f"{hours}h"
    return "-" + text if minutes < 0 else text


def clock(minutes: int) -> str:
    return "{}{:02}:{:02}".format("-" if minutes < 0 else "", *divmod(abs(minutes), 60))


def words(*parts: str | None | bool) -> str:
    """Joins the parts that are there."""
    return " ".join(part for part in parts if isinstance(part, str) and part)


def sequence(entries: Iterable[se.DatedEntry]) -> str:
    return " then ".join(map(phrase, entries))


def phrase(node: se.Node) -> str:
    """The text of an entry, dates, measure, scope, bound, cost, expression, clause or team rule."""
    if isinstance(node, ex.Expression):
        return _expression(node)
    if isinstance(node, se.Entry):
        return _entry(node)
    if isinstance(node, ms.Measure):
        return _measure(node)
    if isinstance(node, ru.Rule):
        return words(_rule(node), _after("", node.cost), node.name is not None and f"as {quoted(node.name)}")
    match node:
        case se.Dates(items, excluded):
            return words(_date_items(items) or "none", bool(excluded) and f"except {_date_items(excluded)}")
        case se.WeekdayRange(first, last):
            return se.WEEKDAYS[first] + ("" if first == last else f"..{se.WEEKDAYS[last]}")
        case se.WeekdayOfMonth(nth, weekday):
            return f"{nth} {se.WEEKDAYS[weekday]}"
        case se.DateRange(first, last):
            return str(first) if first == last else f"{first}..{last}"
        case se.ClockRange(start, end, later):
            return f"{clock(start)}-{clock(end or se.MINUTES_A_DAY)}" + (f"+{later}" if later else "")
        case se.DatedEntry(entry, on):
            return words(_entry(entry), _after("on", on))
        case ms.Scope():
            return _scope(node)
        case ms.Bound():
            return words(node.or_none and "none or", _limits(node))
        case ms.Share(percent, of):
            return _measure(of) if of and percent == 100 else words(f"{percent}%", _after("of", of))
        case ms.Cost(weight, shape, per, formula):
            unit = None if per is None else "per minute" if per == 1 else f"per {duration(per)}"
            return words(
                "cost", _expression(formula) if formula else str(weight), shape != "linear" and shape, unit
            )
        case ms.ProRata(on, without):
            return words("pro rata", _after("on", on), _after("without", without))
        case ru.Weekend(first, last, whole, by_the_clock):
            days = phrase(se.WeekdayRange(first, last))
            return words("weekend", days, whole and "whole", by_the_clock and "by the clock")
        case ru.Except(rule, bound, cost):
            return words(f"except {quoted(rule)}" + (f": {phrase(bound)}" if bound else ""), _after("", cost))
        case ru.Carry(measure, amount, per_year):
            return f"carry {_measure(measure)}{' per year' * per_year}: {_expression(amount)}"
    raise TypeError(f"{type(node).__name__} has no phrase")


def title(rule: ru.Rule) -> str:
    """What reports call a rule: its name, or else its text less its cost."""
    return rule.name or _rule(rule)


def covered(rule: ru.Cover) -> str:
    return phrase(rule.what) + ("" if rule.post is None else f"/{name(rule.post)}")


def _after(keyword: str, node: se.Node | None) -> str | None:
    return None if node is None else words(keyword, phrase(node))


def _date_items(items: Iterable[se.DateItem]) -> str:
    return ", ".join(name(item) if isinstance(item, str) else phrase(item) for item in items)


def _bracketed(text: str, binding: int, needed: int) -> str:
    return f"({text})" if binding < needed else text


def _entry(entry: se.Entry, needed: int = _OR) -> str:
    match entry:
        case se.Shifts(shift, post, times):
            return (
                name(shift)
                + ("" if post is None else f"/{name(post)}")
                + (f" {phrase(times)}" if times else "")
            )
        case se.InPost(post):
            return f"work/{name(post)}"
        case se.DayKind(kind):
            return kind
        case se.Not(inner):
            return f"not {_entry(inner, _NOT)}"
        case se.AnyOf(entries):
            return _bracketed(" or ".join(_entry(one, _AND) for one in entries) or "not any", _OR, needed)
        case se.AllOf(entries):
            return _bracketed(" and ".join(_entry(one, _NOT) for one in entries) or "any", _AND, needed)


def _expression(node: ex.Expression, needed: int = _CONDITIONAL) -> str:
    return _bracketed(*_expression_and_binding(node), needed)


def _expression_and_binding(node: ex.Expression) -> tuple[str, int]:
    match node:
        case ex.Number(value, form):
            return str(value) if form == "plain" else (clock if form == "clock" else duration)(value), _SIGN
        case ex.Truth(truth):
            return str(truth).lower(), _ATOM
        case ex.Reference(path):
            members = (name(part, frozenset()) for part in path[1:])
            return ".".join([name(path[0], EXPRESSION_WORDS), *members]), _ATOM
        case ex.Is(subject, entry):
            return f"{_expression(subject)} is {_entry(entry, _NOT)}", _COMPARISON
        case ex.IsOn(subject, dates):
            single = len(dates.items) == 1 and not dates.excluded
            when = phrase(dates) if single else f"({phrase(dates)})"
            return f"{_expression(subject)} on {when}", _COMPARISON
        case ex.Unary(sign, operand):
            if sign == "not":
                return f"not {_expression(operand, _NOT)}", _NOT
            return f"-{_expression(operand, _ATOM)}", _SIGN
        case ex.Binary(operator, left, right):
            binding = _BINDING.get(operator, _COMPARISON)
            first = _expression(left, binding + (binding == _COMPARISON))
            return f"{first} {operator} {_expression(right, binding + 1)}", binding
        case ex.Conditional(condition, then, otherwise):
            chosen = f"{_expression(then, _OR)} if {_expression(condition, _OR)}"
            return f"{chosen} else {_expression(otherwise)}", _CONDITIONAL
        case ex.Call(function, arguments):
            return f"{function}({', '.join(map(_expression, arguments))})", _ATOM


_MANNERS: dict[str, Callable[[Any], str]] = {
    "word": lambda word: str(word).replace("_", " "),
    "member": lambda text: name(text, frozenset()),
    "quoted": quoted,
    "time": duration,
    "or_more": "{} or more".format,
}


def _measure(measure: ms.Measure) -> str:
    def filled(field: re.Match[str]) -> str:
        value = getattr(measure, field[1])
        if value is None or isinstance(value, bool):
            return field[1].replace("_", " ") if value else ""
        if field[2]:
            return _MANNERS[field[2]](value)
        return (
            phrase(value)
            if isinstance(value, se.Node)
            else name(value)
            if isinstance(value, str)
            else str(value)
        )

    parts = []
    for optional, plain in re.findall(r"\[(.*?)\]|(\S+)", measure.wording):
        if plain or any(map(filled, FIELD.finditer(optional))):
            parts += [FIELD.sub(filled, part) for part in (plain or optional).split()]
    return words(*parts)


def _scope(scope: ms.Scope) -> str:
    if scope.kind == "minutes":
        return f"in any {duration(scope.length)}"
    unit = scope.kind.removeprefix("fixed_")
    if unit in ("days", "weeks"):
        length = f"{scope.length} {unit[:-1] if scope.length == 1 else unit}"
        return f"in any {length}" if unit == scope.kind else f"per {length} from {scope.start}"
    return {"period": "", "to_date": "to date", "end": "at end"}.get(scope.kind, f"per {scope.kind}")


def _amount(amount: ms.Amount) -> str:
    text = phrase(amount)
    return f"({text})" if isinstance(amount, ex.Expression) and _OPENS_AN_AMOUNT.match(text) else text


def _limits(bound: ms.Bound) -> str:
    low, high = (_amount(side) if side else None for side in (bound.low, bound.high))
    if bound.one_of:
        return f"one of {', '.join(map(_expression, bound.one_of))}"
    if low is None or high is None:
        return words(low and f"at least {low}", high and f"at most {high}")
    return f"exactly {low}" if low == high else f"{low} to {high}"


def _paid(minutes: int | None) -> str | None:
    return None if minutes is None else f"paid {duration(minutes)}"


def _rule(rule: ru.Rule) -> str:
    hard = rule.cost is None
    match rule:
        case ru.Limit(measure, bound, scope, closed, uncut):
            edges = f"closed at {closed}" if isinstance(closed, str) else closed and "closed"
            subject = words(_measure(measure), _scope(scope), edges, uncut and "uncut")
            return words(f"{subject}: {phrase(bound)}", _after("", rule.pro_rata))
        case ru.Avoid(entries):
            return words("forbid" if hard else "avoid", sequence(entries))
        case ru.Prefer(wanted, paid):
            return words("require" if hard else "prefer", phrase(wanted), _paid(paid))
        case ru.Needs(owing, repaying, days):
            due = words(f"within {days} day{'s' * (days != 1)}", rule.by_the_clock and "by the clock")
            return f"each {phrase(owing)} needs {phrase(repaying)} {due}"
        case ru.Leave(on, paid):
            return words("leave", _after("on", on), _paid(paid or None))
        case ru.Absent(times, on, paid):
            return words("absent", phrase(times), _after("on", on), _paid(paid or None))
        case ru.Available(what, when):
            offered = what.entries if isinstance(what, se.AnyOf) and what.entries else (what,)
            return words("available", ", ".join(map(phrase, offered)), _after("on", when))
        case ru.Cover(_, bound, by, dates, each, instead):
            subject = words("cover", each and "each", covered(rule), bool(by) and f"by {names(by)}")
            return f"{words(subject, _after('on', dates), instead and 'instead')}: {phrase(bound)}"
        case ru.Total(measure, among, bound, scope, average):
            subject = words("average of" if average else "total of", _measure(measure), _scope(scope))
            return words(f"{subject} among {names(among)}: {phrase(bound)}", _after("", rule.pro_rata))
        case ru.SharedShifts(among, bound, scope):
            return words("shared shifts", _scope(scope), f"among {names(among)}: {phrase(bound)}")
        case ru.Apart(people, when):
            return words("apart", names(people), _after("on", when))
        case ru.Together(people, companions, when, both_ways):
            pairs = f"together {names(people)} with {names(companions)}"
            return words(pairs, _after("on", when), both_ways and "both ways")
        case ru.Spread(measure, among, bound, scope, share):
            subject = words("spread of", _measure(measure), _scope(scope), "among", names(among))
            subject = words(subject, _after("relative to", share))
            return words(f"{subject}: {phrase(bound)}", _after("", rule.pro_rata))
    raise TypeError(f"{type(rule).__name__} has no phrase")


def priority_name(priority: int | None) -> str:
    return "the other rules" if priority is None else f"priority {priority}"
