"""Leave, wishes, sickness and pins that were entered on a grid: rule text, with one line for each cell."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import filterfalse

from attrs import evolve, frozen

from rosterdsl.language.draft import MARKS_FILE as MARKS_FILE
from rosterdsl.language.draft import Declared
from rosterdsl.language.text.pieces import split
from rosterdsl.language.text.reader import read_text
from rosterdsl.model.diagnostics import Source
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.phrases import name, phrase, quoted
from rosterdsl.model.problem import Block, Problem
from rosterdsl.model.rules import Absent, Avoid, Clause, Leave, Prefer
from rosterdsl.model.selectors import AllOf, AnyOf, DatedEntry, DateRange, Dates, DayKind, Entry, Not

PIN, SICK, WISH = "pinned", "sick", "wish"  # the names of the rules
HEADING = "# Leave, wishes, sickness and pins from the workbench's grid, with one line for each cell.\n"
_MISSED = re.compile(r'# missed ("(?:[^"\\]|\\["\\])*"), as one of (\d{1,6})$')

MarkRule = Leave | Prefer | Avoid


@frozen
class Mark:
    """A rule about one person on one date. Sickness notes what it `missed`, and how many had that."""

    person: str
    day: date
    rule: MarkRule
    missed: tuple[str, int] | None = None

    @property
    def is_pin(self) -> bool:
        return self.rule.name == PIN


def only(day: date) -> Dates:
    return Dates((DateRange(day, day),))


def marks_in(source: Source, blocks: Iterable[Block]) -> dict[int, Mark]:
    """By line. Anything else in the file, such as a rule on several dates, is the author's own."""
    lines = source.text.split("\n")
    return {
        block.at.line: evolve(mark, missed=_missed(lines[block.at.line - 1]))
        for block in blocks
        if (mark := _as_mark(block)) and _fills(lines[block.at.line - 1])
    }


def with_marks(source: Source, drop: Callable[[Mark], bool], add: Iterable[Mark] = ()) -> str:
    """The file's new text. Every comment stays, also one beside a mark that goes."""
    statements = (each for each in read_text(source).statements if isinstance(each, Declared))
    marks = marks_in(
        source, (block for each in statements if each.field == "blocks" for block in each.values)
    )

    def kept() -> Iterator[str]:
        for number, line in enumerate(source.text.removesuffix("\n").split("\n"), 1):
            if number in marks and drop(marks[number]):
                comments = (piece.text for piece in split(line) if piece.kind == "comment")
                yield from filterfalse(_MISSED.match, comments)
            else:
                yield line

    return "\n".join([*kept(), *map(_line, add)]) + "\n"


def sickness_first(problem: Problem) -> Problem:
    """Sickness that was marked on a grid sets aside the person's hard requests to work on that day."""
    sick: dict[tuple[str, ...], list[DateRange]] = defaultdict(list)
    for block in problem.blocks:
        mark = _as_mark(block) if block.at.source.name.endswith(MARKS_FILE) else None
        if mark and mark.rule.name == SICK:
            sick[block.people].append(DateRange(mark.day, mark.day))
    if not sick:
        return problem
    lookup, ahead = Lookup(problem), range(MAX_DAYS)

    def eased(rule: Clause, days: list[DateRange]) -> Iterator[Clause]:
        match rule:
            case Prefer(DatedEntry(entry, Dates() as on) as dated, cost=None) | Avoid(
                (DatedEntry(entry, Dates() as on) as dated,), cost=None
            ) if _fits_a_day_off(entry) == isinstance(rule, Avoid):
                if hit := [day for day in days if lookup.is_on(on, day.first)]:
                    dated = evolve(dated, on=evolve(on, excluded=(*on.excluded, *hit)))
                    if not lookup.days(dated.on, ahead):
                        return
                    rule = (
                        evolve(rule, wanted=dated)
                        if isinstance(rule, Prefer)
                        else evolve(rule, entries=(dated,))
                    )
        yield rule

    blocks = (
        evolve(block, clauses=tuple(new for old in block.clauses for new in eased(old, sick[block.people])))
        for block in problem.blocks
    )
    return evolve(problem, blocks=tuple(blocks))


def _fits_a_day_off(entry: Entry) -> bool:
    match entry:
        case Not(other):
            return not _fits_a_day_off(other)
        case AnyOf(entries) | AllOf(entries):
            return (any if isinstance(entry, AnyOf) else all)(map(_fits_a_day_off, entries))
    return isinstance(entry, DayKind) and entry.kind != "work"


def _line(mark: Mark) -> str:
    note = f"  # missed {quoted(mark.missed[0])}, as one of {mark.missed[1]}" if mark.missed else ""
    return f"for {name(mark.person)} {{ {phrase(mark.rule)} }}{note}"


def _missed(line: str) -> tuple[str, int] | None:
    found = _MISSED.search(line)
    return (re.sub(r"\\(.)", r"\1", found[1][1:-1]), int(found[2])) if found else None


def _as_mark(block: Block) -> Mark | None:
    match block:
        case Block((person,), (Leave() | Prefer() | Avoid() as rule,)):
            match dates_of(rule):
                case Dates((DateRange(first, last),), ()) if first == last:
                    return Mark(person, first, rule)
    return None


def dates_of(rule: Clause) -> Dates | None:
    match rule:
        case Leave(on) | Absent(on=on) | Prefer(DatedEntry(on=on)) | Avoid((DatedEntry(on=on),)):
            return on
    return None


def _fills(line: str) -> bool:
    """Whether the line is one whole block of one rule."""
    kinds = [piece.kind for piece in split(line) if piece.kind != "comment"]
    return kinds == ["statement", "statement", "close"] and next(split(line)).opens
