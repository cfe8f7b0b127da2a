"""Renames something in every file that speaks of it, or not at all.

Rule text says exactly where its names are. In tables and YAML they are looked for, and so the renamed
problem is read again, and must be the old one in all but that name.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterator
from itertools import starmap, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from rosterdsl.editor.outline import mentions_in, statement_at
from rosterdsl.editor.projects import Project, Unsaved, projects_of, reading, real
from rosterdsl.editor.symbols import declarations, symbols
from rosterdsl.files.text import on_trial, read_bytes, read_source
from rosterdsl.formats.tables.book import file_and_sheet, is_workbook
from rosterdsl.formats.tables.cells import fold
from rosterdsl.language.text.mentions import PEOPLE, Mention, family
from rosterdsl.language.text.trails import keywords
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model import phrases
from rosterdsl.model.diagnostics import NOWHERE, Name, Source, offset_of
from rosterdsl.model.problem import Problem

_RESERVED = phrases.RESERVED_WORDS | phrases.EXPRESSION_WORDS
_CELL = re.compile(r'(?:"[^"]*")+|[^,;\t|\n]+')
_BEFORE = r'(?:^|[",;|/+]|\b(?:or|and|not|no|except|each|avoid|forbid) ) *'
_AFTER = r'(?= *(?:$|[",;|/+]| (?:or|and|except) ))'
_FREE_TEXT = {"note", "notes", "comment", "comments", "remark", "remarks", "reason"}


class Edit(NamedTuple):
    start: int
    end: int
    text: str


Edits = dict[Path, tuple[Source, list[Edit]]]


class Refusal(Exception):
    """Says why nothing was renamed."""


def renamable(project: Project, source: Source, offset: int) -> Mention:
    statement = statement_at(source.text, offset)
    mention = statement and statement.mention_at(offset)
    if not mention:
        raise Refusal("There is no name here.")
    found = declarations(_sound(project), mention.kinds, mention.name)
    if not mention.kinds or not found or any(each.at is NOWHERE for each in found):
        raise Refusal(f"`{mention.name}` is not one of the problem's own names.")
    return mention


def rename(project: Project, source: Source, offset: int, new: str) -> Edits:
    """Raises Refusal unless every problem nearby that shares a changed file can be renamed wholly."""
    old, new = renamable(project, source, offset), unicodedata.normalize("NFC", new.strip())
    new = new[1:-1] if re.fullmatch(r'"[^"]+"', new) else new
    if not new or not new.isprintable():
        raise Refusal("A name needs at least one letter, and all on one line.")
    edits: Edits = {}
    projects, waiting = {project.roots: project}, [project]
    while waiting and new != old.name:
        for path, change in _edits_in(waiting.pop(), old, new):
            if path not in edits:
                edits[path] = change
                for other in projects_of(path, project.unsaved):
                    waiting += [other] if projects.setdefault(other.roots, other) is other else []
    renamed = {**project.unsaved, **{path: applied(file.text, own) for path, (file, own) in edits.items()}}
    for each in projects.values() if edits else ():
        _verify(each, renamed, old, new)
    return edits


def applied(text: str, edits: list[Edit]) -> str:
    for start, end, new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return text


def _sound(project: Project, refusal: str = "Mend the mistakes first, since one may hide a name:") -> Problem:
    problem, mistakes = project.gathered
    if mistakes or not problem:
        raise Refusal(f"{refusal} {next(each for each in mistakes if each.severity == 'error')}")
    return problem


def _edits_in(project: Project, old: Mention, new: str) -> Iterator[tuple[Path, tuple[Source, list[Edit]]]]:
    problem = _sound(project)
    for each in symbols(problem):
        if (
            family((each.kind,)) == family(old.kinds)
            and each.name != old.name
            and fold(each.name) == fold(new)
        ):
            raise Refusal(f"There is a {each.kind} called `{each.name}` already.")
    found = [
        (source, _in_yaml(problem, source, old.name, new) if is_yaml(source) else _in_rules(source, old, new))
        for source in project.members.sources
    ]
    with reading(project.unsaved), on_trial():
        for table in project.members.tables:
            if not is_workbook(read_bytes(file_and_sheet(table)[0])):
                found.append((source := read_source(table), list(_in_table(source, old, new))))
        for source, edits in found:
            with on_trial() as reads:
                read_source(Path(source.name))
            if edits and reads.warnings:  # an editor would spoil its other letters
                raise Refusal(f"`{source.name}` has the name too, and is not in UTF-8. Save it so first.")
    yield from ((real(source.name), (source, edits)) for source, edits in found if edits)


def _in_rules(source: Source, old: Mention, new: str) -> list[Edit]:
    spelt = phrases.quoted(new) if old.kinds == ("rule",) else phrases.name(new, _RESERVED)
    return [Edit(each.start, each.end, spelt) for each in mentions_in(source) if each.symbol == old.symbol]


def _in_yaml(problem: Problem, source: Source, old: str, new: str) -> list[Edit]:
    names = (each for each in _leaves(problem) if isinstance(each, Name) and each == old)
    starts = {offset_of(name.at) for name in names if real(name.at.source.name) == real(source.name)}
    written = re.compile(rf"""(["']?){re.escape(old)}\1""")
    spelt = new if phrases.is_word(new) else json.dumps(new, ensure_ascii=False)
    return [Edit(*match.span(), spelt) for start in starts if (match := written.match(source.text, start))]


def _in_table(source: Source, old: Mention, new: str) -> Iterator[Edit]:
    """Cells that hold the name, alone or in a list. A column of remarks or of rules' names is passed over."""
    name = re.compile(f"{_BEFORE}({re.escape(old.name)}){_AFTER}", re.IGNORECASE)
    passed_over: set[int] = set()
    for number, line in enumerate(re.finditer(r".+", source.text)):
        column = end = 0
        for cell in _CELL.finditer(line[0]):
            column, end = column + cell.start() - end, cell.end()
            heading = fold(cell[0].strip('"'))
            names_rules = heading in ("name", "rule") and column and old.kinds != ("rule",)
            if not number and (heading in _FREE_TEXT or (names_rules and family(old.kinds) != PEOPLE)):
                passed_over.add(column)
            spans = [] if column in passed_over else [match.span(1) for match in name.finditer(cell[0])]
            if spans:
                text = applied(cell[0], [Edit(*span, new.replace('"', '""')) for span in spans])
                needs_quotes = not cell[0].startswith('"') and re.search(r'[,;\t|"]', new)
                yield Edit(
                    line.start() + cell.start(), line.start() + end, f'"{text}"' if needs_quotes else text
                )


def _verify(project: Project, renamed: Unsaved, old: Mention, new: str) -> None:
    before = _sound(project)
    tables = [file_and_sheet(table)[0] for table in project.members.tables]
    workbooks = ", ".join(sorted({f"`{path.name}`" for path in tables if path.suffix.lower() != ".csv"}))
    caveat = f" A workbook ({workbooks}) cannot be changed from here." if workbooks else ""
    refusal = (
        f"`{old.name}` cannot be renamed everywhere in {project.roots[0]}, so nothing was changed.{caveat}"
    )
    after = _sound(Project(project.roots, renamed), f"{refusal} It would give:")
    # The word may also name a thing of another kind, which keeps it.
    others = {each.kind for each in declarations(before, (), old.name)} - set(family(old.kinds))
    allowed = {new, old.name} if others or old.name in (before.name, before.timezone) else {new}

    def matches(was: Any, now: Any) -> bool:
        is_keyword = was == now and not isinstance(was, Name) and was in keywords()
        return now in allowed or is_keyword if was == old.name else bool(was == now)

    same = all(starmap(matches, zip_longest(_leaves(before), _leaves(after), fillvalue=object())))
    kept = {each.kind for each in declarations(after, (), old.name)}
    if not same or kept != others:
        raise Refusal(refusal)


def _leaves(part: Any) -> Iterator[Any]:
    """Everything that a problem means, in order, with the kind of each part."""
    if attrs.has(type(part)):
        yield type(part)
        part = tuple(getattr(part, field.name) for field in attrs.fields(type(part)) if field.eq)
    if isinstance(part, tuple):
        yield len(part)
        for each in part:
            yield from _leaves(each)
    else:
        yield part
