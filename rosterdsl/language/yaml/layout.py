"""The YAML shapes of rules and declarations, and the keys of a whole file."""

from __future__ import annotations

import re
from typing import Any, get_args

from attrs import evolve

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
from rosterdsl.language.yaml.tree import Scalar
from rosterdsl.model import problem as pr
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Position
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import ClockRange, WeekdayRange

FORMAT_VERSION = 1

_TERMS = {"cost": t.COST, "name": t.NAME}
_VALUES = MapOf(t.NUMBER)


def _verb(verb: str, kind: Any, field: str, shape: Shape, hard: bool) -> Record:
    plain = record(kind, {verb: shape, **_TERMS}, lambda rule: (rule.cost is None) == hard, **{verb: field})

    def make(at: Position, values: dict[str, Any]) -> Any:
        check_verb(verb, values.get("cost"), at)
        return plain.make(at, values)

    return evolve(plain, make=make)


def _weekend(at: Position, values: dict[str, Any]) -> ru.Weekend:
    return ru.Weekend(values["weekend"].first, values["weekend"].last, values.get("whole", False), at=at)


def _weekend_keys(weekend: ru.Weekend) -> dict[str, Any]:
    return {
        "weekend": WeekdayRange(weekend.first, weekend.last),
        **({"whole": True} if weekend.whole else {}),
    }


_CLAUSES = ListOf(
    Either(
        "rule",
        [
            record(
                ru.Limit,
                {
                    "measure": t.MEASURE,
                    "scope": t.SCOPE,
                    "closed": t.FLAG,
                    "uncut": t.FLAG,
                    "bound": t.BOUND,
                    **_TERMS,
                },
            ),
            _verb("forbid", ru.Avoid, "entries", t.SEQUENCE, hard=True),
            _verb("avoid", ru.Avoid, "entries", t.SEQUENCE, hard=False),
            _verb("require", ru.Prefer, "wanted", t.DATED_ENTRY, hard=True),
            _verb("prefer", ru.Prefer, "wanted", t.DATED_ENTRY, hard=False),
            record(ru.Leave, {"leave": t.DATES, "paid": t.DURATION, "name": t.NAME}, leave="on"),
            record(ru.Absent, {"absent": t.TIMES, "dates": t.DATES, **_TERMS}, absent="times", dates="on"),
            Record(
                {"weekend": t.WEEKDAYS, "whole": t.FLAG},
                ("weekend",),
                _weekend,
                _weekend_keys,
                lambda clause: isinstance(clause, ru.Weekend),
            ),
            record(ru.Except, {"exception": t.NAME, "bound": t.BOUND, "cost": t.COST}, exception="rule"),
            record(ru.Carry, {"carry": t.MEASURE, "amount": t.EXPRESSION}, carry="measure"),
        ],
    )
)

_COVER = {"by": t.NAMES, "dates": t.DATES, "bound": t.BOUND, **_TERMS}
_TEAM_RULE = Either(
    "team rule",
    [
        record(
            ru.Cover,
            {"cover": t.ENTRY, "each": t.FLAG, **_COVER},
            lambda cover: not isinstance(cover.what, ClockRange),
            cover="what",
            dates="on",
        ),
        record(ru.Cover, {"cover_times": t.TIMES, **_COVER}, cover_times="what", dates="on"),
        record(ru.Apart, {"apart": t.PEOPLE, "when": t.DATED_ENTRY, **_TERMS}, apart="people"),
        record(
            ru.Together,
            {
                "together": t.PEOPLE,
                "companions": t.PEOPLE,
                "when": t.DATED_ENTRY,
                "both_ways": t.FLAG,
                **_TERMS,
            },
            together="people",
        ),
        record(
            ru.Spread,
            {
                "spread": t.MEASURE,
                "scope": t.SCOPE,
                "among": t.PEOPLE,
                "relative_to": t.EXPRESSION,
                "bound": t.BOUND,
                **_TERMS,
            },
            spread="measure",
        ),
    ],
)


def _duty(name: str, *words: str) -> list[Shape]:
    """A shift that is called `off`, or one of the other `words`, is written as a mapping."""
    shift = Leaf(
        "a shift",
        lambda scalar: Assignment(t.NAME.read(scalar)),
        lambda worked: str(worked.shift),
        t.NAME.json,
        holds=lambda worked: worked.post is None and worked.shift not in ("off", *words),
    )
    return [
        Leaf("`off`", lambda _: (), lambda _: "off", {"const": "off"}, "off", lambda duty: not duty),
        ListOf(Either(name, [shift, record(Assignment, {"shift": t.NAME, "post": t.NAME})]), compact=True),
    ]


_DUTY = Either("duty", _duty("assignment"))
_MEANING = Either(
    "meaning", [evolve(word("leave"), holds=lambda means: means == "leave"), *_duty("coded shift", "leave")]
)
_PERSON = {"name": t.NAME, "contract": t.NAME, "skills": t.NAMES, "starts": t.DATE, "ends": t.DATE}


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
_SETTINGS = record(
    pr.Settings,
    {
        "time_limit": _SECONDS,
        "work_limit": _POSITIVE,
        "threads": _POSITIVE,
        "seed": t.INTEGER,
        "pricer": word(*get_args(pr.Pricer)),
    },
)
_NAMED_SETS = ListOf(record(pr.NamedSet, {"name": t.NAME, "members": t.NAMES}))
_SHIFT = {"name": t.NAME, "times": t.TIMES, "paid": t.DURATION, "reserved": t.FLAG, "covers": t.FLAG}
_ATTRIBUTE = {
    "entity": t.ENTITY,
    "name": t.NAME,
    "initialise": t.EXPRESSION,
    "accumulate": t.EXPRESSION,
    "dominance": word("equal", "lower", "higher"),
}
_HEADING = {
    "name": t.NAME,
    "period": record(pr.Period, {"first": t.DATE, "last": t.DATE, "repeats": t.FLAG}),
    "rotation": record(pr.Rotation, {"weeks": t.INTEGER}),
}

# The keys of a file that are fields of a Problem, in the order in which they are written.
SECTIONS: dict[str, Shape] = {
    **_HEADING,
    "timezone": t.NAME,
    "shifts": ListOf(record(pr.Shift, {**_SHIFT, "values": _VALUES})),
    "doubles": ListOf(record(pr.Double, {"first": t.NAME, "second": t.NAME})),
    "codes": ListOf(record(pr.Code, {"name": t.NAME, "means": _MEANING, "paid": t.DURATION})),
    "skills": t.NAMES,
    "substitutes": ListOf(record(pr.Substitute, {"skill": t.NAME, "post": t.NAME, "cost": t.WEIGHT})),
    "shift_sets": _NAMED_SETS,
    "date_sets": ListOf(record(pr.DateSet, {"name": t.NAME, "dates": t.DATES})),
    "groups": _NAMED_SETS,
    "patterns": ListOf(record(pr.Pattern, {"name": t.NAME, "entries": t.SEQUENCE})),
    "attributes": ListOf(record(pr.Attribute, _ATTRIBUTE)),
    "staff": ListOf(record(pr.Person, {**_PERSON, "values": _VALUES})),
    "contracts": ListOf(
        record(pr.Contract, {"name": t.NAME, "values": _VALUES, "rules": _CLAUSES}, rules="clauses")
    ),
    "blocks": ListOf(record(pr.Block, {"people": t.PEOPLE, "rules": _CLAUSES}, rules="clauses")),
    "team_rules": ListOf(_TEAM_RULE),
    "history": ListOf(record(pr.History, {"person": t.NAME, "days": ListOf(_DUTY, filled=True)})),
    "solver": _SETTINGS,
}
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
