"""A rule as a sentence with slots to fill in. Both follow from the model's classes and their templates."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args, get_origin, get_type_hints

from attrs import evolve

from rosterdsl.formats.tables.times import ranges_of
from rosterdsl.language.text import sentences
from rosterdsl.language.text.build_terms import parse_expression
from rosterdsl.model import measures as ms
from rosterdsl.model import selectors as se
from rosterdsl.model.diagnostics import InputError, Position, Source
from rosterdsl.model.phrases import FIELD, duration, phrase
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import EVERYONE, Rule
from rosterdsl.workbench.store.saving import Refusal

Route = tuple[str | int, ...]
Given = Mapping[str, Any]
_WINDOWS = (
    *(ms.Scope("days", n) for n in (7, 14, 28)),
    ms.Scope("minutes", 24 * 60),
    ms.Scope("minutes", 168 * 60),
)
_WEEK = ((0, 4), (5, 6), *((day, day) for day in range(7)))
_OFFERED = {"on", "scope", "by"}  # parts that have a slot even where they are not given


class Slot(NamedTuple):
    """`shown` is for the page. `read` turns what comes back into the value at the end of the route."""

    route: Route
    shown: dict[str, Any]
    read: Callable[[Any], Any]

    @property
    def name(self) -> str:
        return ".".join(map(str, self.route))


def crowds(problem: Problem) -> list[str]:
    """Every name for people, the widest first."""
    named = (each.name for own in (problem.contracts, problem.groups) for each in own)
    return [EVERYONE, *named, *problem.skills, *(person.name for person in problem.staff)]


def parts_of(problem: Problem, rule: Any) -> list[str | Slot] | None:
    """None if no template speaks of all that it says."""
    return list(_Parts(problem, rule).of(rule, ())) if sentences.template_of(rule) else None


def filled(problem: Problem, rule: Any, given: Given) -> Any:
    """A slot that comes back as it was shown changes nothing."""
    for slot in (part for part in parts_of(problem, rule) or () if isinstance(part, Slot)):
        if given.get(slot.name, slot.shown["value"]) != slot.shown["value"]:
            try:
                rule = _with(rule, slot.route, slot.read(given[slot.name]))
            except (InputError, LookupError, TypeError, ValueError, AttributeError):
                typed = given[slot.name]
                shown = " ".join(map(str, typed)).strip() if isinstance(typed, list) else typed
                raise Refusal(f"`{shown}` cannot stand there.") from None
    return rule


def times(text: str) -> se.ClockRange:
    if not (ranges := ranges_of(text.strip())):
        raise Refusal(f"`{text}` should be two times, such as 07:00-15:00.")
    return ranges[0]


def figure(text: str, is_time: bool) -> Any:
    """Where time is measured, a bare number is hours."""
    text = text.strip().replace(",", ".") if re.fullmatch(r"\s*\d+(?:[.,]\d+)?\s*", text) else text
    is_bare = text.replace(".", "").isdigit()
    return parse_expression(text + "h" * (is_time and is_bare), lambda *_: Position(Source("<typed>")))


def _with(node: Any, route: Route, value: Any) -> Any:
    if not route:
        return value
    if isinstance(step := route[0], int):
        return (*node[:step], _with(node[step], route[1:], value), *node[step + 1 :])
    return evolve(node, **{step: _with(getattr(node, step), route[1:], value)})


def _choice(route: Route, value: Any, others: Iterable[Any], label: Callable[[Any], str]) -> Slot:
    options = list(dict.fromkeys([*others, value]))
    shown = {"kind": "choice", "options": list(map(label, options)), "value": options.index(value)}
    return Slot(route, shown, options.__getitem__)


class _Parts:
    def __init__(self, problem: Problem, rule: Any) -> None:
        self._problem = problem
        self._measure = getattr(rule, "measure", None)

    def of(self, node: Any, route: Route) -> Iterator[str | Slot]:
        template, has = sentences.template_of(node) or "", sentences.given_in(node) | _OFFERED
        template = sentences.OPTIONAL.sub(lambda part: part[1] * (sentences.named(part[1]) <= has), template)
        pieces = FIELD.split(template)
        for number in range(0, len(pieces), 3):
            yield from filter(None, re.split("(MUST|MAY)", pieces[number]))
            if number + 1 < len(pieces):
                yield from self._field(node, route, pieces[number + 1], pieces[number + 2])

    def _field(self, node: Any, route: Route, name: str, manner: str | None) -> Iterator[str | Slot]:
        value, here, problem = getattr(node, name), (*route, name), self._problem
        kind = get_type_hints(type(node))[name]

        def label(option: Any) -> str:
            return (
                sentences.field_text(evolve(node, **{name: option}), name, manner)
                if option or manner
                else "any day"
            )

        if name == "scope" and self._measure:
            named = (ms.Scope(word) for word in get_args(ms.ScopeWord) if word != "end")
            scopes = (one for one in (*named, *_WINDOWS) if one.kind in self._measure.scopes)
            has_choice = len(self._measure.scopes) > 1
            yield _choice(here, value, scopes, lambda one: label(one) or "at any time") if has_choice else ""
        elif name == "on":
            sets = (se.Dates((named.name,)) for named in problem.date_sets)
            weeks = (se.Dates((se.WeekdayRange(*days),)) for days in _WEEK)
            yield _choice(here, value, [*[None] * (type(None) in get_args(kind)), *weeks, *sets], label)
        elif isinstance(value, se.Entry):
            shifts = (se.Shifts(each.name) for own in (problem.shifts, problem.shift_sets) for each in own)
            yield _choice(here, value, [se.DayKind("work"), *shifts, se.DayKind("off")], label)
        elif isinstance(value, ms.Bound) and not (value.one_of or value.shares or value.or_none):
            yield self._bound(here, value)
        elif manner == "list":
            names = crowds(problem)
            shown = {"kind": "people", "options": names, "value": list(value) or [EVERYONE]}
            yield Slot(here, shown, lambda picked: tuple(names[names.index(one)] for one in picked))
        elif manner == "sequence":
            for place, entry in enumerate(value):
                yield from (", then on the next day " * bool(place), *self.of(entry, (*here, place)))
        elif isinstance(value, se.ClockRange):
            yield from ("at work " * (manner == "staffed"), _typed(here, phrase(value), times))
        elif get_origin(kind) is Literal and manner == "word":
            yield _choice(here, value, get_args(kind), label)
        elif type(value) is int and manner in (None, "time"):
            yield _typed(
                here, duration(value) if manner else str(value), lambda text: figure(text, bool(manner)).value
            )
        elif isinstance(value, ms.Measured | se.DatedEntry) and sentences.template_of(value):
            yield from self.of(value, here)
        else:
            yield sentences.field_text(node, name, manner)

    def _bound(self, route: Route, bound: ms.Bound) -> Slot:
        is_time = bool(self._measure and self._measure.timed)

        def read(sides: Sequence[str]) -> ms.Bound:
            low, high = (figure(text, is_time) if text.strip() else None for text in sides)
            if low is high is None:
                raise ValueError
            return ms.Bound(low, high)

        value = ["" if side is None else phrase(side) for side in (bound.low, bound.high)]
        return Slot(route, {"kind": "bound", "value": value}, read)


def _typed(route: Route, text: str, read: Callable[[str], Any]) -> Slot:
    return Slot(route, {"kind": "text", "value": text}, read)


def can_have_a_cost(rule: Any) -> bool:
    return isinstance(rule, Rule) and type(rule).__name__ not in ("Leave", "Available")
