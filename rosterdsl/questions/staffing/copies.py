"""A problem with more people like one of its own."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from typing import Any, TypeVar

from attrs import evolve, fields

from rosterdsl.model.problem import Block, Problem
from rosterdsl.model.rules import Absent, Avoid, Carry, Clause, Leave, Prefer
from rosterdsl.model.selectors import Dates, Node, WeekdayRange

N = TypeVar("N", bound=Node)


def with_copies(problem: Problem, like: str, number: int) -> Problem:
    """The copies come last in the staff. They are there for the whole period, and have no past.

    They have the person's contract, skills, values and standing rules, and are wherever a group or a team
    rule names the person.
    """
    if not number:
        return problem
    names = tuple(islice(_free_names(problem), number))
    person = next(one for one in problem.staff if one.name == like)
    starts = problem.period.first if problem.history else None
    own = (
        Block(names, tuple(filter(_is_standing, block.clauses)), at=block.at)
        for block in problem.blocks
        if like in block.people
    )
    return evolve(
        problem,
        staff=(*problem.staff, *(evolve(person, name=name, starts=starts, ends=None) for name in names)),
        groups=tuple(_naming_too(group, like, names) for group in problem.groups),
        blocks=(*problem.blocks, *own),
        team_rules=tuple(_naming_too(rule, like, names) for rule in problem.team_rules),
    )


def _free_names(problem: Problem) -> Iterator[str]:
    taken = {*problem.skills, *(one.name for one in problem.staff), *(one.name for one in problem.groups)}
    taken |= {one.name for one in problem.contracts}
    return (name for n in count(1) if (name := f"Extra {n}") not in taken)


def _naming_too(node: N, like: str, names: tuple[str, ...]) -> N:
    parts = {part.name: getattr(node, part.name) for part in fields(type(node))}
    lists: dict[str, Any] = {
        key: (*value, *names) for key, value in parts.items() if isinstance(value, tuple) and like in value
    }
    return evolve(node, **lists)


def _is_standing(clause: Clause) -> bool:
    """Not leave, a carried total or a wish: a rule on one day that has a cost, or is for certain dates."""
    match clause:
        case Leave() | Carry():
            return False
        case Prefer(one) | Avoid((one,)):
            return clause.cost is None and _is_weekly(one.on)
        case Absent(on=on):
            return clause.cost is None and _is_weekly(on)
    return True


def _is_weekly(dates: Dates | None) -> bool:
    return dates is None or all(isinstance(item, WeekdayRange) for item in dates.items)
