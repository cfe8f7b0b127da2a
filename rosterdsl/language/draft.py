"""What files declare, gathered until there is enough to make a problem."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any, Literal, get_args

from attrs import Factory, define, evolve, frozen

from rosterdsl.model.diagnostics import Diagnostic, Position
from rosterdsl.model.problem import UNDATED_WEEK, Period, Priority, Problem
from rosterdsl.model.selectors import Node

BUNDLE_FILE = "bundle.yaml"
MARKS_FILE = "workbench.rules"  # what was entered on the grid
LINK_FILE = "follows.json"  # what `next` made a bundle from
TableKind = Literal["staff", "cover", "requests", "availability", "history"]
TABLE_KINDS: tuple[TableKind, ...] = get_args(TableKind)

_ONCE = {
    "name": "the roster's name",
    "period": "the period",
    "rotation": "the rotation",
    "timezone": "the time zone",
    "week": "the start of the week",
    "settings": "`solver`",
}
_STAND_IN_PERIOD = Period(date(2024, 1, 1), date(2024, 1, 28))


@frozen
class Declared(Node):
    """Values for one field of `Problem`."""

    field: str
    values: tuple[Any, ...]


@frozen
class Include(Node):
    """Another file of rules or, given a kind, a table."""

    path: str
    table: TableKind | None = None


@define
class Reading:
    """Statements, and what could not be read: `lost` holds its words, and `partial` means a whole file."""

    statements: list[Declared | Include] = Factory(list)
    mistakes: list[Diagnostic] = Factory(list)
    lost: set[str] = Factory(set)
    partial: bool = False


def assemble(statements: Iterable[Declared], at: Position) -> tuple[Problem, list[Diagnostic]]:
    """A missing period is a mistake, and a stand-in lets the rest be checked all the same."""
    lists: dict[str, list[Any]] = defaultdict(list)
    singles: dict[str, Declared] = {}
    mistakes = []
    for statement in statements:
        if statement.field not in _ONCE:
            lists[statement.field] += statement.values
        elif (first := singles.setdefault(statement.field, statement)) is not statement:
            message = f"{_ONCE[statement.field]} is given twice"
            related = (("first given here", first.at),)
            mistakes.append(Diagnostic("duplicate", message, statement.at, "remove one", related=related))
    if "period" not in singles and "rotation" not in singles:
        hint = "add a line such as `period 2027-02-01 to 2027-02-28`"
        mistakes.append(Diagnostic("no-period", "the problem has no period", at, hint))
    fields: dict[str, Any] = {"period": UNDATED_WEEK if "rotation" in singles else _STAND_IN_PERIOD}
    fields |= {field: statement.values[0] for field, statement in singles.items()}
    fields |= {field: tuple(values) for field, values in lists.items()}
    fields["priorities"] = _in_order(lists["priorities"])
    return Problem(**fields, at=at), mistakes


def _in_order(priorities: Iterable[Priority]) -> tuple[Priority, ...]:
    """Several lines, and so several files, may add rules to one level."""
    levels: dict[int, Priority] = {}
    for one in priorities:
        known = levels.get(one.level)
        levels[one.level] = evolve(known, rules=known.rules + one.rules) if known else one
    return tuple(levels[level] for level in sorted(levels))
