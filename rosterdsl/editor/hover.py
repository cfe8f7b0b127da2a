"""What to say about the statement under the pointer: what it means, and whom it reaches."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from attrs import evolve

from rosterdsl.compiler.clauses import terms_by_person
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.editor.outline import Statement, built, statement_at
from rosterdsl.editor.projects import Project, real
from rosterdsl.editor.symbols import declarations
from rosterdsl.language.draft import Declared
from rosterdsl.language.text.mentions import PEOPLE, Mention, family
from rosterdsl.language.text.printer import phrase_of_shape
from rosterdsl.language.text.sentences import sentences
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import InputError, Position, Source
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Block, Contract, Problem
from rosterdsl.report.wording import listed

_MOST_LISTED = 13


class Hover(NamedTuple):
    start: int
    end: int
    text: str


def hover(project: Project, source: Source, offset: int) -> Hover | None:
    statement = statement_at(source.text, offset)
    node = statement and built(statement.piece, source)
    if not statement or not node:
        return None
    if isinstance(node, Declared) and node.field == "team_rules":
        (node,) = node.values
    paragraphs = [sentences(node)] if isinstance(node, ru.Clause | ru.TeamRule) else []
    if problem := project.draft:
        with suppress(InputError):  # a name is unknown, as its diagnostic says
            paragraphs += _reach(problem, node, statement, source)
        with suppress(InputError):
            if mention := statement.mention_at(offset):
                paragraphs += _about(problem, mention)
    return Hover(statement.piece.start, statement.piece.end, "\n\n".join(paragraphs)) if paragraphs else None


def _reach(problem: Problem, node: Any, statement: Statement, source: Source) -> Iterator[str]:
    lookup = Lookup(problem)
    if isinstance(node, Block | Contract):
        yield f"These rules are for {_people(problem, _addressed(problem, node))}."
    elif isinstance(node, ru.TeamRule):
        named = [each for each in statement.mentions if family(each.kinds) == PEOPLE]
        if all(each.kinds == PEOPLE for each in named):  # who can fill a post is another question
            people = lookup.people([each.name for each in named] or [ru.EVERYONE])
            yield f"It {'counts' if isinstance(node, ru.Cover) else 'reaches'} {_people(problem, people)}."
    elif isinstance(node, ru.Clause) and (head := statement.head and built(statement.head, source)):
        if not isinstance(head, Block | Contract):
            return
        addressed, reached = _addressed(problem, head), _holders(problem, node.at)
        yield f"It reaches {_people(problem, reached)}."
        if spared := [name for name in addressed if name not in reached]:
            why = (
                "no rule for it to change"
                if isinstance(node, ru.Except)
                else "an exception or a narrower rule"
            )
            yield f"Not {listed(spared, _MOST_LISTED)}, for whom there is {why}."


def _addressed(problem: Problem, head: Block | Contract) -> Sequence[str]:
    return Lookup(problem).people(head.people if isinstance(head, Block) else [head.name])


def _holders(problem: Problem, at: Position) -> list[str]:
    """Those for whom the clause at that place holds, once exceptions are applied."""
    lookup, blocks = Lookup(problem), []
    for block in problem.blocks:
        with suppress(InputError):
            lookup.people(block.people)
            blocks.append(block)
    file = real(at.source.name)

    def is_it(other: Position) -> bool:
        return (other.line, other.column) == (at.line, at.column) and real(other.source.name) == file

    terms = terms_by_person(evolve(problem, blocks=tuple(blocks)), lookup, Mistakes())
    return [
        name
        for name, own in zip(dict.fromkeys(person.name for person in problem.staff), terms, strict=True)
        if any(is_it(clause.at) for clause in (*own.rules, own.weekend, *own.carries, *own.exceptions))
    ]


def _about(problem: Problem, mention: Mention) -> Iterator[str]:
    lookup, name = Lookup(problem), mention.name
    for kind in dict.fromkeys(each.kind for each in declarations(problem, mention.kinds, name)):
        if kind == "shift":
            shift = next(shift for shift in problem.shifts if shift.name == name)
            times = phrase_of_shape(shift.shape) if shift.shape else shift.times and phrase(shift.times)
            yield f"{name} is a shift" + (f", {times}." if times else ".")
        elif kind == "set of shifts":
            members = [shift.name for shift in problem.shifts if shift.name in lookup.shifts(name)]
            yield f"{name} is a set of shifts: {listed(members, _MOST_LISTED) or 'none'}."
        elif kind == "set of dates":
            dates = next(each.dates for each in problem.date_sets if each.name == name)
            yield f"{name} is a set of dates: {phrase(dates)}."
        elif kind == "person":
            person = next(each for each in problem.staff if each.name == name)
            contract = f" on the contract {person.contract}" if person.contract else ""
            yield f"{name} is a person{contract}" + (
                f", skilled as {listed(person.skills)}." if person.skills else "."
            )
        elif kind in PEOPLE and name != ru.EVERYONE:
            yield f"{name} is the {kind} of {_people(problem, lookup.people([name]))}."


def _people(problem: Problem, people: Sequence[str]) -> str:
    if len(people) <= 1:
        return people[0] if people else "nobody"
    if len(people) == len(problem.staff):
        return f"all {len(people)} people"
    return f"{len(people)} of the {len(problem.staff)} people: {listed(people, _MOST_LISTED)}"
