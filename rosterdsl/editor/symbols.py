"""The things that a problem declares, by kind and name, wherever they are declared."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rosterdsl.compiler.attributes.built_ins import BUILT_INS, FACTS
from rosterdsl.editor.outline import built, statement_at
from rosterdsl.editor.projects import Project
from rosterdsl.formats.tables.book import file_and_sheet
from rosterdsl.language.draft import Include
from rosterdsl.language.text.mentions import Kinds, family, values_of
from rosterdsl.model.diagnostics import NOWHERE, Position, Source, position_of
from rosterdsl.model.problem import Contract, Person, Problem, Shift
from rosterdsl.model.rules import EVERYONE, Rule

_NAMED = {
    "shift": "shifts",
    "set of shifts": "shift_sets",
    "set of dates": "date_sets",
    "person": "staff",
    "group": "groups",
    "contract": "contracts",
    "pattern": "patterns",
    "code": "codes",
}


class Symbol(NamedTuple):
    """What is built in is declared nowhere. A rule's name or a value may be declared many times."""

    kind: str
    name: str
    at: Position = NOWHERE


def symbols(problem: Problem) -> Iterator[Symbol]:
    for kind, field in _NAMED.items():
        for node in getattr(problem, field):
            yield Symbol(kind, node.name, position_of(node.name, node.at))
    yield from (Symbol("skill", name, position_of(name, problem.at)) for name in problem.skills)
    for rule in (*problem.clauses, *problem.team_rules):
        if isinstance(rule, Rule) and rule.name is not None:
            yield Symbol("rule", rule.name, position_of(rule.name, rule.at))
    for each in problem.attributes:
        yield Symbol(values_of(each.entity)[0], each.name, position_of(each.name, each.at))
    holders: list[Shift | Contract | Person] = [*problem.shifts, *problem.contracts, *problem.staff]
    for holder in holders:
        (kind,) = values_of("shift" if isinstance(holder, Shift) else "person")
        yield from (Symbol(kind, name, position_of(name, number.at)) for name, number in holder.values)
    yield Symbol("group", EVERYONE)
    built_in = [*FACTS, *((each.entity, each.name) for each in BUILT_INS)]
    yield from (Symbol(values_of(entity)[0], name) for entity, name in built_in if name.isidentifier())


def declarations(problem: Problem, kinds: Kinds, name: str) -> list[Symbol]:
    """With no kinds, of any kind."""
    alike = (each for each in symbols(problem) if each.name == name)
    return [each for each in alike if not kinds or family((each.kind,)) == family(kinds)]


def definitions(project: Project, source: Source, offset: int) -> list[Position]:
    """Where the name at the offset is declared; or the file that the statement names."""
    statement = statement_at(source.text, offset)
    if mention := statement and statement.mention_at(offset):
        found = declarations(project.draft, mention.kinds, mention.name) if project.draft else []
        return list(dict.fromkeys(each.at for each in found if each.at is not NOWHERE))
    if statement and isinstance(include := built(statement.piece, source), Include):
        file, _ = file_and_sheet(Path(source.name).parent / include.path)
        return [Position(Source(str(file)))] if os.path.isfile(file) else []  # noqa: PTH113
    return []
