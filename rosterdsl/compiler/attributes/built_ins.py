"""The attributes that every entity has.

`start` and `end` are clock times, and an end on the next day is past 24:00. `starts_at` and `ends_at` are
real minutes since the period began. `minutes` is paid time, but for a day or an off-stretch its length.
Monday is weekday 0, and the period's first day has index 0. From the end of a work-stretch's last shift,
`gap` runs to the midnight that starts its off-stretch, and `rest` to the next shift or the period's end.
"""

from __future__ import annotations

from typing import Literal

from rosterdsl.model.expressions import Binary, Conditional, Expression, Number, Reference, Truth
from rosterdsl.model.measures import Entity
from rosterdsl.model.problem import Attribute

Type = Literal["number", "truth", "shift", "day"]
Key = tuple[str, str]  # an entity and one of its attributes; the entity itself has the name ""

# What is read straight from the line. The rest is defined from these, as an author would.
FACTS: dict[Key, Type] = {
    ("shift", ""): "shift",
    ("shift", "day"): "day",
    ("shift", "opens_day"): "truth",  # false for the second shift of a double
    **{("shift", name): "number" for name in ("minutes", "start", "end", "starts_at", "ends_at", "weekday")},
    ("day", ""): "day",
    **{("day", name): "number" for name in ("index", "weekday", "minutes", "starts_at", "ends_at")},
    ("day", "at_start"): "truth",
    ("day", "at_end"): "truth",
    ("work_stretch", "ends_at"): "number",
}
TRUE_WHEN_EMPTY = {("on_stretch", "at_start"), ("off_stretch", "at_end")}


def _read(path: str) -> Reference:
    return Reference(tuple(path.split(".")))


def _first(entity: Entity, **values: Expression) -> list[Attribute]:
    return [Attribute(entity, name, value) for name, value in values.items()]


def _latest(entity: Entity, **paths: str) -> list[Attribute]:
    return [Attribute(entity, name, _read(path), _read(path)) for name, path in paths.items()]


def _totals(entity: Entity, **amounts: Expression) -> list[Attribute]:
    return [
        Attribute(entity, name, amount, Binary("+", _read(name), amount)) for name, amount in amounts.items()
    ]


def _stretch(entity: Entity) -> list[Attribute]:
    return [
        *_first(entity, exists=Truth(True), first_day=_read("day")),
        *_first(entity, weekday=_read("day.weekday"), at_start=_read("day.at_start")),
        *_latest(entity, last_day="day", at_end="day.at_end"),
    ]


def _of_either(name: str, first: str, otherwise: str) -> Conditional:
    return Conditional(_read(f"{first}.exists"), _read(f"{first}.{name}"), _read(f"{otherwise}.{name}"))


_ONE = Number(1)
_WORK_ENDS = Conditional(
    _read("on_stretch.exists"), _read("on_stretch.ends_at"), _read("off_stretch.starts_at")
)
_OFF_STARTS = Conditional(_read("off_stretch.exists"), _read("off_stretch.starts_at"), _read("ends_at"))

BUILT_INS: tuple[Attribute, ...] = (
    *_stretch("on_stretch"),
    *_first("on_stretch", first_shift=_read("shift"), start=_read("shift.start")),
    *_first("on_stretch", starts_at=_read("shift.starts_at")),
    *_latest("on_stretch", last_shift="shift", end="shift.end", ends_at="shift.ends_at"),
    *_totals("on_stretch", shifts=_ONE, minutes=_read("shift.minutes")),
    *_totals("on_stretch", days=Conditional(_read("shift.opens_day"), _ONE, Number(0))),
    *_stretch("off_stretch"),
    *_first("off_stretch", starts_at=_read("day.starts_at")),
    *_latest("off_stretch", ends_at="day.ends_at"),
    *_totals("off_stretch", days=_ONE, minutes=_read("day.minutes")),
    *_first(
        "work_stretch",
        days=Binary("+", _read("on_stretch.days"), _read("off_stretch.days")),
        minutes=_read("on_stretch.minutes"),
        gap=Binary("-", _OFF_STARTS, _WORK_ENDS),
        rest=Binary("-", _read("ends_at"), _WORK_ENDS),
        at_start=_read("on_stretch.at_start"),
        at_end=_read("off_stretch.at_end"),
        last_day=_of_either("last_day", "off_stretch", "on_stretch"),
        **{
            name: _of_either(name, "on_stretch", "off_stretch")
            for name in ("first_day", "weekday", "starts_at")
        },
    ),
    *_totals("roster_line", days=_read("work_stretch.days"), minutes=_read("work_stretch.minutes")),
    *_totals("roster_line", shifts=_read("on_stretch.shifts")),
    *_totals("roster_line", stretches=Conditional(_read("on_stretch.exists"), _ONE, Number(0))),
)
