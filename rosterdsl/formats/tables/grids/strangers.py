"""A first look at a roster whose staff and codes are not known, to find out what they are."""

from __future__ import annotations

import re
from collections.abc import Iterator

from attrs import evolve

from rosterdsl.formats.tables.cells import Cell, Sheet, fold
from rosterdsl.formats.tables.dates import is_date
from rosterdsl.formats.tables.grids.blocks import Block, blocks_in
from rosterdsl.formats.tables.grids.legends import is_legend
from rosterdsl.formats.tables.grids.strips import Sought, Strip, cells_of, columns_of
from rosterdsl.formats.tables.reader import NOTES, heading_of
from rosterdsl.formats.tables.vocabulary import SHIFT_KINDS, mentions

_LONGEST_ENTRY = 24
_ENOUGH_ENTRIES = 3  # for a strip that stands apart from the rest, where notes are
_TOTAL = re.compile(r"(?:grand |sub-?)?totals?\b", re.IGNORECASE)


def sought_among_strangers(sheet: Sheet, sought: Sought, holds_names: bool = False) -> Sought:
    """The labels and entries of the sheet's largest block then find the grid, as a known staff does.

    If it `holds_names`, the labels are duties.
    """
    blind = evolve(
        sought,
        is_person=None,
        is_entry=_could_be_names if holds_names else _could_be_entry,
        holds_names=holds_names,
    )
    blocks = [*blocks_in(sheet.rows, blind), *blocks_in(columns_of(sheet), blind)]
    found = [(block, dict(_lines(block, blind))) for block in blocks if block.header.is_sure]
    _, lines = max(found, key=lambda each: _size(*each), default=(None, {}))
    names, entries = set(map(fold, lines)), {fold(text) for texts in lines.values() for text in texts}

    def is_entry(cell: Cell) -> bool:
        return (
            _could_be_names(cell) and fold(cell.text) not in names
            if holds_names
            else fold(cell.text) in entries
        )

    return evolve(blind, is_person=lambda cell: fold(cell.text) in names, is_entry=is_entry)


def _could_be_names(cell: Cell) -> bool:
    return any(map(str.isalpha, cell.text)) and not is_date(cell.text)


def _could_be_entry(cell: Cell) -> bool:
    return len(cell.text) <= _LONGEST_ENTRY and not (cell.is_copy or re.fullmatch(r"[\d.,:#]+", cell.text))


def _size(block: Block, lines: dict[str, list[str]]) -> tuple[bool, int]:
    """Staff numbers can pass for days, and the days then for names; but those have no letters."""
    return any(map(str.isalpha, "".join(lines))), len(block.header.days) ** 2 * len(lines)


def _lines(block: Block, blind: Sought) -> Iterator[tuple[str, list[str]]]:
    headings = {cell.text for cell in block.headings.values()}
    previous = block.body[0].number if block.body else 0
    for strip in block.body if block.name_at else ():
        name = block.name(strip)
        cells = [strip.cell(place) for place in block.header.days if place in strip.texts]
        entries = [cell.text for cell in cells if blind.is_entry(cell)]
        is_enough = len(entries) >= (1 if strip.number <= previous + 1 else _ENOUGH_ENTRIES)
        if name and name.text not in headings and is_enough and 2 * len(entries) >= len(cells):
            if not (_TOTAL.match(name.text) or is_legend(cells_of(strip), name, blind, is_foot=False)):
                yield name.text, entries
                previous = strip.number
        elif not cells and strip.number <= previous + 1:
            if name and name.text not in headings and _has_no_shifts(strip, name, block, blind):
                yield name.text, []
            previous = strip.number


def _has_no_shifts(strip: Strip, name: Cell, block: Block, blind: Sought) -> bool:
    """Whether an empty strip is somebody's. A heading stands alone, and is not written as the names are."""
    cells = cells_of(strip)
    if any(cell.is_copy for cell in cells) or _TOTAL.match(name.text) or is_legend(cells, name, blind, False):
        return False
    if len(cells) > len(block.name_at):
        return True
    others = [
        block.name(each).text for each in block.body if not each.texts.keys().isdisjoint(block.header.days)
    ]
    is_alike = any(
        other.isupper() == name.text.isupper() and abs(other.count(" ") - name.text.count(" ")) < 2
        for other in others
    )
    has_details = any(
        place not in block.header.days and place not in block.name_at and place < min(block.header.days)
        for place in block.headings
    )
    is_heading = mentions(name.text, "team", "place", "total", *SHIFT_KINDS) or heading_of(name.text) in NOTES
    return is_alike and not has_details and not is_heading and not any(map(str.isdigit, name.text))
