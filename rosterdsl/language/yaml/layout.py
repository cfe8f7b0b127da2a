"""The YAML shapes of rules and declarations, and the keys of a whole file."""

from __future__ import annotations

import re
from typing import Any, get_type_hints

from attrs import evolve, fields

from rosterdsl.language.draft import TABLE_KINDS
from rosterdsl.language.literals import check_verb
from rosterdsl.language.yaml import terms as t
from rosterdsl.language.yaml.shapes import (
    Either,
    Leaf,
    ListOf,
    MapOf,
    Record,
    Shape,
    misfit,
    record,
    word,
)
from rosterdsl.language.yaml.terms import SHAPES
from rosterdsl.language.yaml.tree import Scalar
from rosterdsl.model import problem as pr
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Position
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import ClockRange, WeekdayRange

FORMAT_VERSION = 1


def _verb(verb: str, kind: Any, hard: bool) -> Record:
    plain = SHAPES.record(kind, verb, lambda rule: (rule.cost is None) == hard)

    def make(at: Position, values: dict[str, Any]) -> Any:
        check_verb(verb, values.get("cost"), at)
        return plain.make(at, values)

    return evolve(plain, make=make)


def _weekend(at: Position, values: dict[str, Any]) -> ru.Weekend:
    days = values.pop("weekend")
    return ru.Weekend(days.first, days.last, **values, at=at)


def _weekend_keys(weekend: ru.Weekend) -> dict[str, Any]:
    flags = {flag: True for flag in ("whole", "by_the_clock") if getattr(weekend, flag)}
    return {"weekend": WeekdayRange(weekend.first, weekend.last), **flags}


def _is_by_entry(rule: ru.Cover | ru.Available) -> bool:
    return not isinstance(rule.what, ClockRange)


# A rule is known by the key of its first field.
SHAPES[ru.Clause] = Either(
    "rule",
    [
        SHAPES.record(ru.Limit, "measure"),
        _verb("forbid", ru.Avoid, hard=True),
        _verb("avoid", ru.Avoid, hard=False),
        _verb("require", ru.Prefer, hard=True),
        _verb("prefer", ru.Prefer, hard=False),
        SHAPES.record(ru.Needs, "each"),
        SHAPES.record(ru.Leave, "leave", cost=None),
        SHAPES.record(ru.Absent, "absent"),
        SHAPES.record(ru.Available, "available", _is_by_entry, what=t.ENTRY, cost=None),
        SHAPES.record(ru.Available, "available_times", what=t.TIMES, cost=None),
        Record(
            {"weekend": t.WEEKDAYS, "whole": t.FLAG, "by_the_clock": t.FLAG},
            ("weekend",),
            _weekend,
            _weekend_keys,
            lambda clause: isinstance(clause, ru.Weekend),
        ),
        SHAPES.record(ru.Except, "exception"),
        SHAPES.record(ru.Carry, "carry"),
    ],
)
_AVERAGE = SHAPES.record(ru.Total, "average", lambda total: bool(total.average), average=None)
SHAPES[ru.TeamRule] = Either(
    "team rule",
    [
        SHAPES.record(ru.Cover, "cover", _is_by_entry, what=t.ENTRY, post=None),
        SHAPES.record(ru.Cover, "cover_times", what=t.TIMES, each=None),
        SHAPES.record(ru.Apart, "apart"),
        SHAPES.record(ru.Together, "together"),
        SHAPES.record(ru.Spread, "spread"),
        evolve(_AVERAGE, make=lambda at, values: evolve(_AVERAGE.make(at, values), average=True)),
        SHAPES.record(ru.Total, "total", average=None),
        SHAPES.record(ru.SharedShifts, "shared_shifts"),
    ],
)


def _duty(name: str, *words: str) -> list[Shape]:
    """A shift that is called `off`, or one of the other `words`, is written as a mapping."""
    shift = Leaf(
        "a shift",
        lambda scalar: Assignment(t.NAME.read(scalar)),
        lambda worked: str(worked.shift),
        t.NAME.json,
        holds=lambda worked: worked == Assignment(worked.shift) and worked.shift not in ("off", *words),
    )
    parts: dict[str, Shape] = {"shift": t.NAME, "post": t.NAME, "times": t.TIMES, "breaks": ListOf(t.TIME)}
    return [
        Leaf("`off`", lambda _: (), lambda _: "off", {"const": "off"}, "off", lambda duty: not duty),
        ListOf(Either(name, [shift, record(Assignment, parts)]), compact=True),
    ]


_DUTY = Either("duty", _duty("assignment"))
_MEANING = Either(
    "meaning", [evolve(word("leave"), holds=lambda means: means == "leave"), *_duty("coded shift", "leave")]
)


def _seconds(scalar: Scalar) -> float:
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", scalar.text) or not float(scalar.text):
        raise misfit(scalar, "a number of seconds above 0", "write it like `time_limit: 30`")
    return float(scalar.text)


def _positive(scalar: Scalar) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", scalar.text):
        raise misfit(scalar, "a whole number above 0", "leave the setting out for its default")
    return int(scalar.text.lstrip("0"))


_POSITIVE = Leaf("a whole number", _positive, int, {"type": "integer", "minimum": 1})
_SECONDS = Leaf("seconds", _seconds, lambda s: int(s) if s == int(s) else s, {"type": "number", "minimum": 0})
SHAPES[pr.Values] = MapOf(t.NUMBER)
SHAPES[pr.Code] = SHAPES.record(pr.Code, means=_MEANING)
SHAPES[pr.History] = SHAPES.record(pr.History, days=ListOf(_DUTY, filled=True))
SHAPES[pr.Settings] = SHAPES.record(pr.Settings, time_limit=_SECONDS, work_limit=_POSITIVE, threads=_POSITIVE)

_TYPES = get_type_hints(pr.Problem, include_extras=True)
# The keys of a file that are fields of a Problem, in the order in which they are written.
SECTIONS: dict[str, Shape] = {
    **{
        field.name: SHAPES[_TYPES[field.name]]
        for field in fields(pr.Problem)
        if field.eq and field.name != "repair"
    },
    "solver": SHAPES[pr.Settings],
}
_HEADING = {key: SECTIONS[key] for key in ("name", "period", "rotation")}
FIELD_OF_SECTION = {key: key for key in SECTIONS} | {"solver": "settings"}

PATHS = ListOf(evolve(t.NAME, what="a file name", json={"type": "string"}), compact=True)
TABLES = Record(dict.fromkeys(TABLE_KINDS, PATHS), (), lambda at, values: values, dict)
VERSION = evolve(t.INTEGER, json={"const": FORMAT_VERSION})
FILE = Record(
    {"format": VERSION, **_HEADING, "files": PATHS, "tables": TABLES, **SECTIONS},
    ("format",),
    lambda at, v: v,
    dict,
)
