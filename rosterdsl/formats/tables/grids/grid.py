"""Sorts the strips of a block into people and all the rest: sections, totals, a legend, notes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from difflib import get_close_matches

from attrs import Factory, define

from rosterdsl.formats.tables.accounts import columns_text, give_account, rows_text
from rosterdsl.formats.tables.cells import Cell, Row, Sheet, read_each
from rosterdsl.formats.tables.grids.blocks import Block
from rosterdsl.formats.tables.grids.legends import is_legend, legend_in
from rosterdsl.formats.tables.grids.strips import Sought, Strip, cells_of, noun_of
from rosterdsl.formats.tables.reader import NOTES, STAFF_HEADINGS, heading_of

_FIGURE = re.compile(r"[-+−]?\d[\d.,:/]*(?: ?h|%| of \S+)?")
_TOTAL = re.compile(r"(?:grand |sub-?)?totals?\b|sum\b|[Σ∑]", re.IGNORECASE)
_BESIDE_REQUESTS = ("cost", "paid", "name")


@define
class Line:
    """One strip of one person. `beside` holds the cells of other columns, and `section` the heading above."""

    name: Cell
    days: dict[date, Cell]
    beside: Mapping[str, Cell]
    section: str = ""


@define
class Grid:
    """`dates` holds a cell that names each. `headings` are names with no days, which were passed over.

    `strays` are those of them that close a list of people, and so head nothing.
    """

    sheet: Sheet
    corner: Cell
    lines: list[Line] = Factory(list)
    dates: dict[date, Cell] = Factory(dict)
    headings: list[Cell] = Factory(list)
    strays: list[Cell] = Factory(list)
    legend: dict[str, Cell] = Factory(dict)
    names_everyone: bool = True  # otherwise only those who work


def read_grid(sheet: Sheet, blocks: Sequence[Block], sought: Sought) -> Grid:
    """Its lines may still name people who are not on the staff."""
    first = blocks[0]
    grid = Grid(sheet, first.header.strip.cell(first.name_at[0]))
    readers = [_Reader(grid, block, sought) for block in blocks]
    read_each(readers, _Reader.read)
    taken = [cell for line in grid.lines for cell in (line.name, *line.beside.values())]
    taken += [*grid.dates.values(), *(cell for block in blocks for cell in block.header.days.values())]
    grid.legend = legend_in(sheet, taken)
    is_upright = isinstance(first.header.strip, Row)
    along, across = (rows_text, columns_text) if is_upright else (columns_text, rows_text)
    passed: dict[str, list[int]] = defaultdict(list)
    for reader in readers:
        for why, number in reader.passed:
            passed[why].append(number)
    left_out = [f"{along(numbers)} ({why})" for why, numbers in passed.items()]
    left_out += (
        [across(unread)] if (unread := {place for reader in readers for place in reader.unread}) else []
    )
    give_account(
        sought.layout.name,
        sheet,
        taken,
        f"people in {across(first.name_at)}",
        f"{min(grid.dates)} to {max(grid.dates)} in {along(block.header.strip.number for block in blocks)}",
        f"passed over {', '.join(left_out)}" if left_out else "",
    )
    return grid


class _Reader:
    def __init__(self, grid: Grid, block: Block, sought: Sought) -> None:
        self._grid, self._block, self._sought = grid, block, sought
        self._places = self._places_of_days()
        self._beside = dict(self._known_columns()) if sought.layout.name == "requests" else {}
        self._sections: dict[int, str] = {}
        self.passed: list[tuple[str, int]] = []
        self.unread: set[int] = set()

    def read(self) -> None:
        block, seen = self._block, dict[date, Cell]()
        for place, cell in block.header.days.items():
            if (day := block.dates[place]) and seen.setdefault(day, cell) is not cell:
                message = f"{day} has two {'columns' if isinstance(block.header.strip, Row) else 'rows'}"
                raise cell.error("duplicate", message, "remove or correct one", seen[day])
        self._grid.dates |= seen
        people = list(self._people())
        self._check_other_places(people)
        for line in read_each(people, self._line):
            above = self._grid.lines[-1] if self._grid.lines else None
            if above and line.name.is_copy and above.name.text == line.name.text:  # one name over two strips
                above.days = {day: joined([cell, line.days[day]]) for day, cell in above.days.items()}
            else:
                self._grid.lines.append(line)

    def _places_of_days(self) -> dict[int, int]:
        """The place of the label that each place is under, since a label may be merged over several."""
        header = self._block.header
        places = {place: place for place in header.days}
        for place, text in header.strip.texts.items():
            if (
                place - 1 in places
                and header.strip.cell(place).is_copy
                and text == header.strip.texts[place - 1]
            ):
                places[place] = places[place - 1]
        return places

    def _known_columns(self) -> Iterator[tuple[str, int]]:
        columns, block = self._sought.layout.columns, self._block
        for place, cell in block.headings.items():
            heading = heading_of(cell.text)
            if place not in block.name_at:
                yield from ((column, place) for column in _BESIDE_REQUESTS if heading in columns[column])

    def _people(self) -> Iterator[Strip]:
        block = self._block
        known = [order for order, strip in enumerate(block.body) if self._sought.knows(block.name(strip))]
        is_foot, previous, section = False, None, ""
        for order, strip in enumerate(block.body):
            is_past = not known or order > known[-1]
            is_foot |= is_past and previous is not None and strip.number > previous + 1 and bool(known)
            if why := self._why_not_a_person(strip, is_foot):
                if (
                    why == "headings"
                    and is_past
                    and not is_foot
                    and not any(c.is_copy for c in cells_of(strip))
                ):
                    self._grid.strays.append(block.name(strip))
                self.passed.append((why, strip.number))
                section = cells_of(strip)[0].text if why == "headings" else section
                is_foot |= is_past and bool(known) and why != "headings"
            else:
                self._sections[strip.number] = section
                yield strip
            previous = strip.number

    def _why_not_a_person(self, strip: Strip, is_foot: bool) -> str | None:
        sought, name = self._sought, self._block.name(strip)
        cells = [strip.cell(place) for place in self._places if place in strip.texts]
        if cells and all(cell.is_copy and cell.text == name.text for cell in cells):
            return "headings"
        if sought.knows(name):
            return None
        if heading_of(name.text) in NOTES:
            return "notes"
        cells = [cell for cell in cells if not cell.is_copy]
        entries = sum(bool(sought.is_entry(cell)) for cell in cells)
        figures = sum(bool(_FIGURE.fullmatch(cell.text) or cell.index in cell.row.faults) for cell in cells)
        if _TOTAL.match(name.text) or (cells and figures >= 0.9 * len(cells) and entries < len(cells)):
            return "totals"
        if cells and figures == len(cells) and sought.is_entry(name) and name:
            return "totals"  # of a shift, where shifts go by numbers
        if is_legend(cells_of(strip), name, sought, is_foot):
            return "legend"
        if not cells:
            self._grid.headings += [name.sound()] if name else []
            return "headings"
        if (2 * entries >= len(cells) and (name or not is_foot)) or (name and not is_foot):
            return None
        if not is_foot or 2 * entries >= len(cells):
            message = f"this {noun_of(strip)} is nobody's, and was passed over"
            cells[0].warn("row-skipped", message, "if it holds somebody's days, give it their name")
        return "notes"

    def _check_other_places(self, people: Sequence[Strip]) -> None:
        """What looks like a day must not go unread: its date may be mistyped, or a stray comma moved it."""
        block, first, last = self._block, min(self._places), max(self._places)
        read = {*self._places, *block.name_at, *self._beside.values()}
        self.unread = {place for strip in people for place in strip.texts} - read
        for place in sorted(self.unread):
            heading = block.headings.get(place) or block.header.strip.cell(place)
            cells = [strip.cell(place) for strip in people if place in strip.texts]
            entries = [
                cell for cell in cells if self._sought.is_entry(cell) and not _FIGURE.fullmatch(cell.text)
            ]
            if first < place < last:
                self._check_names_again(people, place)
            if heading_of(heading.text) in NOTES:
                continue
            if self._sought.layout.name == "requests" and heading:
                self._check_heading_of_requests(heading)
            if 2 * len(entries) <= len(cells) or not first - 1 <= place <= last + 1:
                continue
            if not heading and place > first:
                hint = "give it a date, or a heading such as `notes`"
                raise entries[0].error("bad-table", f"`{entries[0].text}` is under no heading", hint)
            if first < place < last or heading.index in heading.row.faults:
                hint = f"write it as {self._sought.focus.first}"
                raise heading.sound().error("bad-date", f"`{heading.text}` is not a date", hint)
            (heading or entries[0]).warn(
                "unused-column", f"`{heading.text}` is not a date, so its cells were not read"
            )

    def _check_names_again(self, people: Sequence[Strip], place: int) -> None:
        for strip in people:
            name, again = self._block.name(strip), strip.cell(place)
            if again.text != name.text and self._sought.knows(again) and not _FIGURE.fullmatch(again.text):
                message = f"`{again.text}` stands in the {noun_of(strip)} of `{name.text}`"
                raise again.error("ambiguous", message, "keep people in one order from week to week", name)

    def _check_heading_of_requests(self, heading: Cell) -> None:
        """A cost that went unread would make wishes hard."""
        columns, text = self._sought.layout.columns, heading_of(heading.text)
        hint = f"beside its dates a grid may have {', '.join(_BESIDE_REQUESTS)} and notes"
        if text not in STAFF_HEADINGS and get_close_matches(
            text, [*columns["cost"], *columns["paid"]], 1, 0.75
        ):
            raise heading.error("unknown-column", f"unknown column `{heading.text}`", hint)
        if any(
            text in columns[column] for column in ("shift", "request", "days", "from", "to", "start", "end")
        ):
            heading.warn("unused-column", f"a grid has no use for `{heading.text}`, so it was not read", hint)

    def _line(self, strip: Strip) -> Line:
        block, name = self._block, self._block.name(strip).sound()
        days: dict[date, Cell] = {}
        for place, label in self._places.items():
            cell, day = strip.cell(place), block.dates[label]
            if day:
                days[day] = joined([days[day], cell]) if day in days else cell
            elif cell and not cell.is_copy and any(map(str.isalnum, cell.text)):
                number = block.header.days[label].text
                message = f"`{cell.text}` is under day {number}, which that month does not have"
                raise cell.error("bad-date", message, "check the month in the title")
        beside = {column: strip.cell(place).sound() for column, place in self._beside.items()}
        if self._sought.is_guess:  # a draft learns from the columns before the days
            details = (n for n in block.headings if n < min(self._places) and n not in block.name_at)
            beside = {heading_of(block.headings[n].text): strip.cell(n) for n in details}
        return Line(name, days, beside, self._sections[strip.number])


def joined(cells: Sequence[Cell]) -> Cell:
    """Two cells for one day, such as its morning and its evening."""
    filled = [cell.sound() for cell in cells if cell] or cells
    return filled[0].holding("+".join(dict.fromkeys(cell.text for cell in filled)))
