"""The YAML shapes of names, figures, dates, entries, measures and bounds."""

from __future__ import annotations

import re
from datetime import date
from typing import Any, get_args

from attrs import evolve

from rosterdsl.language import literals
from rosterdsl.language.yaml.deriving import Shapes
from rosterdsl.language.yaml.shapes import Either, Leaf, ListOf, Record, misfit, record, suggest, word
from rosterdsl.language.yaml.tree import Scalar
from rosterdsl.model import measures as ms
from rosterdsl.model import selectors as se
from rosterdsl.model.diagnostics import Position, located, mistake
from rosterdsl.model.expressions import Expression, Number
from rosterdsl.model.limits import MAX_WEIGHT
from rosterdsl.model.phrases import clock, duration, phrase
from rosterdsl.model.rules import Edges

_DAY_KINDS = ("work", "off", "any", "leave")
_WEEKDAYS = r"(?:{0})(?:\.\.(?:{0}))?".format("|".join(se.WEEKDAYS))
_DATES = r"[0-9]+[-./][0-9]+[-./].*"
_STRING = {"type": "string"}
# Other YAML readers, such as an editor's, take the names `007` and `NO` for a number and a truth value.
_ANY_SCALAR = {"type": ["string", "number", "boolean"]}
_FIGURE = {"type": ["string", "integer"]}


def _flag(scalar: Scalar) -> bool:
    return bool(word("true", "false").read(evolve(scalar, text=scalar.text.lower())) == "true")


def _expression(scalar: Scalar) -> Expression:
    if re.fullmatch(r"[0-9]+[hm]?", scalar.text):
        return literals.number(scalar.text, scalar.at)
    from rosterdsl.language.text.build_terms import parse_expression  # most files never need Lark

    return parse_expression(scalar.text, scalar.locate)


def _show_expression(expression: Expression) -> int | str:
    plain = isinstance(expression, Number) and expression.form == "plain"
    return int(phrase(expression)) if plain else phrase(expression)


def _clock_range(scalar: Scalar) -> se.ClockRange:
    start, dash, end = scalar.text.partition("-")
    if not dash:
        raise misfit(scalar, "two times", "write them like `06:30-14:30`")
    end, plus, days = end.partition("+")
    later = literals.integer(days.strip(), scalar.at) if plus else 0
    return literals.clock_range(start.strip(), end.strip(), scalar.at, scalar.at, scalar.at, later)


def _edges(scalar: Scalar) -> bool | str:
    return scalar.text if scalar.text in ("start", "end") else _flag(scalar)


def _price(scalar: Scalar) -> int | Expression:
    is_plain = re.fullmatch(r"[-.\w]+", scalar.text) and not scalar.text.startswith("person.")
    return literals.weight(scalar.text, scalar.at) if is_plain else _expression(scalar)


def _date_range(scalar: Scalar) -> se.DateRange:
    first, dots, last = scalar.text.partition("..")
    ends = (literals.calendar_date(end.strip(), scalar.at) for end in (first, last if dots else first))
    return se.DateRange(*ends, at=scalar.at)


def _weekdays(scalar: Scalar) -> se.WeekdayRange:
    if not re.fullmatch(_WEEKDAYS, scalar.text):
        raise misfit(scalar, "weekdays such as `Sat..Sun`", suggest(scalar.text, se.WEEKDAYS))
    return se.WeekdayRange(
        se.WEEKDAYS.index(scalar.text[:3]), se.WEEKDAYS.index(scalar.text[-3:]), at=scalar.at
    )


def _is(kind: Any) -> Any:
    return lambda value: isinstance(value, kind)


NAME = Leaf("a name", lambda s: located(s.text, s.at), str, _ANY_SCALAR)
FLAG = Leaf("true or false", _flag, bool, {"type": "boolean"})
INTEGER = Leaf(
    "a whole number", lambda s: literals.integer(s.text, s.at), int, {"type": "integer", "minimum": 0}
)
WEIGHT = evolve(
    INTEGER, parse=lambda s: literals.weight(s.text, s.at), json={**INTEGER.json, "maximum": MAX_WEIGHT}
)
DURATION = Leaf("a length of time", lambda s: literals.duration(s.text, s.at), duration, _STRING)
DATE = Leaf("a date", lambda s: literals.calendar_date(s.text, s.at), str, {**_STRING, "format": "date"})
NUMBER = Leaf("a number", lambda s: literals.number(s.text, s.at), _show_expression, _FIGURE)
EXPRESSION = Leaf("an expression", _expression, _show_expression, _ANY_SCALAR)
TIMES = Leaf("two times", _clock_range, phrase, _STRING)
TIME = Leaf("a time", lambda s: literals.clock_range(s.text, s.text, s.at, s.at, s.at).start, clock, _STRING)
WEEKDAYS = Leaf("weekdays", _weekdays, phrase, _STRING, _WEEKDAYS, _is(se.WeekdayRange))
_DAY_NAME = word(*se.WEEKDAYS)
_WEEKDAY = evolve(
    _DAY_NAME, parse=lambda s: se.WEEKDAYS.index(_DAY_NAME.parse(s)), show=se.WEEKDAYS.__getitem__
)

_DATE_ITEMS = ListOf(
    Either(
        "date",
        [
            WEEKDAYS,
            Leaf("a date", _date_range, phrase, _STRING, _DATES, _is(se.DateRange)),
            record(se.WeekdayOfMonth, {"nth": word(*get_args(se.Nth)), "weekday": _WEEKDAY}),
            evolve(NAME, holds=lambda name: not re.fullmatch(f"{_WEEKDAYS}|{_DATES}", name, re.DOTALL)),
            Record({"set": NAME}, ("set",), lambda at, values: values["set"], lambda name: {"set": name}),
        ],
    ),
    compact=True,
)


class _ListedDates(ListOf):
    """Dates with no exceptions need no mapping round them."""

    def read(self, tree: Any) -> Any:
        return se.Dates(super().read(tree), at=tree.at)

    def write(self, value: Any) -> Any:
        return super().write(value.items)


DATES = Either(
    "dates",
    [
        record(
            se.Dates,
            {"include": _DATE_ITEMS, "exclude": _DATE_ITEMS},
            lambda dates: bool(dates.excluded),
            include="items",
            exclude="excluded",
        ),
        _ListedDates(_DATE_ITEMS.item, compact=True),
    ],
)

ENTRY = Either("entry", [])
ENTRY.alternatives.extend(
    [
        Leaf(
            "a kind of day",
            lambda s: se.DayKind(word(*_DAY_KINDS).read(s), at=s.at),
            phrase,
            {"enum": list(_DAY_KINDS)},
            "|".join(_DAY_KINDS),
            _is(se.DayKind),
        ),
        Leaf(
            "a shift",
            lambda s: se.Shifts(NAME.read(s), at=s.at),
            lambda shifts: str(shifts.name),
            _ANY_SCALAR,
            holds=lambda e: (
                isinstance(e, se.Shifts) and (e.post, e.times) == (None, None) and e.name not in _DAY_KINDS
            ),
        ),
        record(se.Shifts, {"shift": NAME, "post": NAME, "times": TIMES}, shift="name"),
        record(se.InPost, {"work_in": NAME}, work_in="post"),
        record(se.Not, {"not": ENTRY}, **{"not": "entry"}),
        record(se.AnyOf, {"any_of": ListOf(ENTRY, filled=True)}, any_of="entries"),
        record(se.AllOf, {"all_of": ListOf(ENTRY, filled=True)}, all_of="entries"),
    ]
)


class _UndatedEntry(Either):
    def read(self, tree: Any) -> Any:
        return se.DatedEntry(super().read(tree), at=tree.at)

    def write(self, value: Any) -> Any:
        return super().write(value.entry)


DATED_ENTRY = Either(
    "dated entry",
    [
        record(se.DatedEntry, {"entry": ENTRY, "dates": DATES}, lambda e: e.on is not None, dates="on"),
        _UndatedEntry(ENTRY.name, ENTRY.alternatives),
    ],
)
SEQUENCE = ListOf(DATED_ENTRY, filled=True)

SHAPES = Shapes()
SHAPES[str], SHAPES[bool], SHAPES[int], SHAPES[date] = NAME, FLAG, INTEGER, DATE
SHAPES[se.Minutes], SHAPES[se.Weight], SHAPES[se.ClockRange] = DURATION, WEIGHT, TIMES
SHAPES[se.Dates], SHAPES[se.Entry], SHAPES[se.DatedEntry] = DATES, ENTRY, DATED_ENTRY
SHAPES[Expression], SHAPES[tuple[se.DatedEntry, ...]] = EXPRESSION, SEQUENCE
SHAPES[Edges] = Leaf("true or false", _edges, lambda edges: edges, {"enum": [True, False, "start", "end"]})
SHAPES[se.Weekday] = _WEEKDAY

SHAPES[ms.ProRata] = Either(
    "pro rata",
    [
        evolve(FLAG, parse=lambda s: ms.ProRata(at=s.at) if _flag(s) else None, holds=ms.ProRata().__eq__),
        SHAPES.record(ms.ProRata),
    ],
)

_SUBJECTS = dict.fromkeys(("entry", "pattern", "rule"), "of")
SHAPES[ms.Measure] = Either(
    "measure", [SHAPES.record(kind, tag=ms.word_for(kind), keys=_SUBJECTS) for kind in get_args(ms.Measure)]
)


def _window(unit: Any) -> Record:
    """With `from`, the windows are fixed blocks."""
    fixed: Any = f"fixed_{unit}"
    return Record(
        {unit: INTEGER, "from": DATE},
        (unit,),
        lambda at, given: ms.Scope(fixed if "from" in given else unit, given[unit], given.get("from"), at=at),
        lambda scope: {unit: scope.length, **({"from": scope.start} if scope.start else {})},
        lambda scope: scope.kind in (unit, fixed),
    )


_SCOPE_WORD = word(*get_args(ms.ScopeWord))
SHAPES[ms.Scope] = Either(
    "scope",
    [
        _window("days"),
        _window("weeks"),
        Record(
            {"time": DURATION},
            ("time",),
            lambda at, given: ms.Scope("minutes", given["time"], at=at),
            lambda scope: {"time": scope.length},
            lambda scope: bool(scope.kind == "minutes"),
        ),
        Leaf("a scope", lambda s: ms.Scope(_SCOPE_WORD.read(s), at=s.at), lambda s: s.kind, _SCOPE_WORD.json),
    ],
)


def _bound(at: Position, values: dict[str, Any]) -> ms.Bound:
    exactly = values.get("exactly")
    if (
        sum(not values.keys().isdisjoint(way) for way in (["at_least", "at_most"], ["exactly"], ["one_of"]))
        != 1
    ):
        hint = "give `at_least`, `at_most` or both, or else `exactly` or `one_of`"
        raise mistake("bad-value", "this is not a bound", at, hint)
    low, high = values.get("at_least", exactly), values.get("at_most", exactly)
    return ms.Bound(low, high, values.get("or_none", False), values.get("one_of", ()), at=at)


def _bound_keys(bound: ms.Bound) -> dict[str, Any]:
    limits = (
        {"exactly": bound.low} if bound.low == bound.high else {"at_least": bound.low, "at_most": bound.high}
    )
    keys = {**limits, "one_of": bound.one_of, "or_none": bound.or_none}
    return {key: value for key, value in keys.items() if value}


def _cost_keys(cost: ms.Cost) -> dict[str, Any]:
    keys = {"weight": cost.formula or cost.weight, "shape": cost.shape, "per": cost.per}
    return {key: value for key, value in keys.items() if value not in (None, "linear")}


_AMOUNT = Either(
    "amount",
    [
        Leaf(
            "a share",
            lambda s: ms.Share(literals.integer(s.text[:-1].strip(), s.at), at=s.at),
            phrase,
            _STRING,
            r"[0-9.]+\s*%",
            lambda amount: isinstance(amount, ms.Share) and not amount.of,
        ),
        evolve(EXPRESSION, holds=_is(Expression)),
        evolve(SHAPES.record(ms.Share), required=("of",)),
    ],
)
_LIMITS = dict.fromkeys(("at_least", "at_most", "exactly"), _AMOUNT)
SHAPES[ms.Bound] = Either(
    "bound",
    [
        Record(
            {**_LIMITS, "one_of": ListOf(EXPRESSION, filled=True), "or_none": FLAG}, (), _bound, _bound_keys
        )
    ],
)
_PRICE = Leaf(
    "a cost",
    _price,
    lambda price: price if isinstance(price, int) else phrase(price),
    {**WEIGHT.json, **_FIGURE},
)
SHAPES[ms.Cost] = Either(
    "cost",
    [
        evolve(
            _PRICE,
            parse=lambda s: ms.Cost.of(_price(s), "linear", None, s.at),
            show=lambda cost: _PRICE.show(cost.formula or cost.weight),
            holds=lambda cost: len(_cost_keys(cost)) == 1,
        ),
        Record(
            {"weight": _PRICE, "shape": SHAPES[ms.Shape], "per": DURATION},
            ("weight",),
            lambda at, given: ms.Cost.of(given["weight"], given.get("shape", "linear"), given.get("per"), at),
            _cost_keys,
        ),
    ],
)
