"""Leave, wishes, sickness and pins that were entered on a grid: rule text, with one line for each cell."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from datetime import date

from attrs import frozen

from rosterdsl.language.draft import Declared
from rosterdsl.language.text.pieces import split
from rosterdsl.language.text.reader import read_text
from rosterdsl.model.diagnostics import Source
from rosterdsl.model.phrases import name, phrase
from rosterdsl.model.problem import Block
from rosterdsl.model.rules import Absent, Avoid, Clause, Leave, Prefer
from rosterdsl.model.selectors import DatedEntry, DateRange, Dates

MARKS_FILE = "workbench.rules"
PIN, SICK, WISH = "pinned", "sick", "wish"  # the names of the rules
HEADING = "# Leave, wishes, sickness and pins from the workbench's grid, with one line for each cell.\n"

MarkRule = Leave | Prefer | Avoid


@frozen
class Mark:
    """A rule about one person on one date."""

    person: str
    day: date
    rule: MarkRule

    @property
    def is_pin(self) -> bool:
        return self.rule.name == PIN


def only(day: date) -> Dates:
    return Dates((DateRange(day, day),))


def marks_in(source: Source, blocks: Iterable[Block]) -> dict[int, Mark]:
    """By line. Anything else in the file, such as a rule on several dates, is the author's own."""
    lines = source.text.split("\n")
    return {
        block.at.line: mark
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
                yield from (piece.text for piece in split(line) if piece.kind == "comment")
            else:
                yield line

    added = (f"for {name(mark.person)} {{ {phrase(mark.rule)} }}" for mark in add)
    return "\n".join([*kept(), *added]) + "\n"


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
