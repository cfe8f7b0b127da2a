"""Runs every check on a problem."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from attrs import evolve

from rosterdsl.language.validation.declarations import check_declarations, check_nesting, check_size
from rosterdsl.language.validation.figures import JOINED_FIGURES, Figures
from rosterdsl.language.validation.priorities import check_priorities
from rosterdsl.language.validation.references import References
from rosterdsl.language.validation.shapes import check_shapes, check_times
from rosterdsl.model.diagnostics import Diagnostic, InputError
from rosterdsl.model.limits import MAX_REPORTED_MISTAKES
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import is_ring
from rosterdsl.model.selectors import Node
from rosterdsl.model.shapes import Shapes
from rosterdsl.model.walk import walk

Check = Callable[[Problem], Iterable[Diagnostic]]
Part = TypeVar("Part", bound=Node)


def find_mistakes(
    problem: Problem, lost: Container[str] = (), further: Check | None = None
) -> list[Diagnostic]:
    """`lost` holds names that may have been declared in statements that could not be read."""
    mistakes = list(check_size(problem))
    if any(found.code == "too-large" for found in mistakes):
        return mistakes
    declared = check_declarations(problem)
    if problem.rotation:  # its weeks need no names
        declared = (found for found in declared if found.code != "no-staff")
    mistakes += islice(declared, MAX_REPORTED_MISTAKES)
    mistakes += islice(check_priorities(problem, lost), MAX_REPORTED_MISTAKES)
    if not any(check_nesting(problem)):
        mistakes += islice(check_shapes(problem), MAX_REPORTED_MISTAKES)
    if is_ring(problem):
        from rosterdsl.language.validation.rings import check_ring

        mistakes += islice(check_ring(problem), MAX_REPORTED_MISTAKES)
    mistakes += islice(_checker(problem, lost)(problem), MAX_REPORTED_MISTAKES)
    # The check of types would only say the same less plainly.
    joined = {(found.at.source, found.at.line) for found in mistakes if found.code == JOINED_FIGURES}
    return mistakes + [
        found
        for found in (further(problem) if further else ())
        if found.code != "wrong-type" or (found.at.source, found.at.line) not in joined
    ]


def _checker(problem: Problem, lost: Container[str] = ()) -> Callable[[Node], Iterator[Diagnostic]]:
    references, figures = References(problem, lost), Figures(problem)
    shapes = Shapes(evolve(problem, breaks=()))

    def check(part: Node) -> Iterator[Diagnostic]:
        for node, at in walk(part):
            yield from references.check(node, at)
            yield from figures.check(node, at)
            yield from check_times(shapes, node, at)

    return check


def sound_part(problem: Problem, further: Check | None = None) -> Problem | None:
    """The problem less its faulty rules, fit to be compiled; None if the mistakes go deeper than rules."""
    if any(check_size(problem)):
        return None
    check = _checker(problem)

    def sound(parts: tuple[Part, ...]) -> tuple[Part, ...]:
        return tuple(part for part in parts if not any(check(part)))

    rest = evolve(
        problem,
        contracts=tuple(evolve(each, clauses=sound(each.clauses)) for each in problem.contracts),
        blocks=sound(tuple(evolve(each, clauses=sound(each.clauses)) for each in problem.blocks)),
        team_rules=sound(problem.team_rules),
        priorities=(),
    )
    return None if find_mistakes(rest, further=further) else rest


def in_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Each once, file by file and line by line. People on one line share the mistakes of that line."""
    unique = {(str(found.at), found.message): found for found in diagnostics}.values()
    files = {name: rank for rank, name in enumerate(dict.fromkeys(found.at.source.name for found in unique))}
    return sorted(unique, key=lambda found: (files[found.at.source.name], found.at.line, found.at.column))


def refuse(diagnostics: Iterable[Diagnostic]) -> None:
    """Raises InputError if there is an error among them."""
    found = in_order(diagnostics)
    if any(diagnostic.severity == "error" for diagnostic in found):
        raise InputError(*found)
