"""Compares the readings of one sheet. It takes a clear winner, and otherwise names the rivals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from rosterdsl.files.text import on_trial
from rosterdsl.formats.tables.cells import Cell, Sheet, fold
from rosterdsl.formats.tables.dates import any_weekday_of, is_date
from rosterdsl.formats.tables.grids.grid import Grid
from rosterdsl.formats.tables.grids.layouts import LAYOUTS, Reading
from rosterdsl.formats.tables.grids.strips import Sought
from rosterdsl.formats.tables.grids.unfolding import unfolded
from rosterdsl.formats.tables.reader import STAFF_HEADINGS, Clues, heading_of
from rosterdsl.formats.tables.times import CLOCK_RANGE
from rosterdsl.formats.tables.vocabulary import LEAVE_KINDS, SHIFT_KINDS, is_a, mentions
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.selectors import WEEKDAYS

_CONCLUSIVE = 1.5  # then no other layout is tried
_CLEAR_LEAD = 0.3
_DAMNING = -0.7  # for one piece of evidence
_SAMPLE = 400  # cells


class Evidence(NamedTuple):
    """For a reading if its weight is above 0, and against it if below."""

    weight: float
    text: str


def best_reading(sheet: Sheet, sought: Sought, clues: Clues) -> Reading | None:
    stated = sought.stated
    layout = stated.layout or ("people" if stated.people else "duties" if stated.duties else None)
    weighed: list[tuple[list[Evidence], Reading]] = []
    try:
        plain = sheet if stated.dates else unfolded(sheet, sought)
    except InputError as error:
        return Reading(sheet, "weeks", error=error)
    for name in [layout] if layout else LAYOUTS:
        reading = Reading(plain, name)
        with on_trial() as reading.reads:
            try:
                LAYOUTS[name](reading, sought, clues)
            except InputError as error:
                reading.error = error
        reading.sheet = sheet
        reading.grid = reading.grid and evolve(reading.grid, sheet=sheet)
        if reading.table or reading.dates or reading.error:
            with on_trial():
                weighed.append((list(_evidence(reading, sought)), reading))
            if (
                layout
                or name == "list"
                and not (reading.error and sought.is_person)
                or _merit(weighed[-1][0]) >= _CONCLUSIVE
            ):
                return reading
    weighed.sort(key=lambda each: -_merit(each[0]))
    if not weighed or sought.is_person or not (grid := weighed[0][1].grid):
        return weighed[0][1] if weighed else None
    is_close = len(weighed) > 1 and _merit(weighed[0][0]) - _merit(weighed[1][0]) < _CLEAR_LEAD
    if is_close and weighed[1][1].grid or any(one.weight < _DAMNING and one.text for one in weighed[0][0]):
        return evolve(weighed[0][1], error=_asking(grid, weighed))
    return weighed[0][1]


def _merit(evidence: Iterable[Evidence]) -> float:
    return sum(one.weight for one in evidence)


def _evidence(reading: Reading, sought: Sought) -> Iterator[Evidence]:
    if not (grid := reading.grid):
        # What cannot be read may still be the right way to look at it, and then its error is the true one.
        yield Evidence((0.9 if reading.people else 0) if reading.layout == "people" else -1, "")
        return
    names = [line.name for line in grid.lines]
    cells = [cell for line in grid.lines for cell in line.days.values() if cell][:_SAMPLE]
    if sought.is_person:
        yield Evidence(_mean(map(sought.knows, names)), "its people are on the staff")
        yield Evidence(_mean(map(sought.is_entry, cells)) if cells else 0.5, "its cells hold duties")
        yield Evidence(-3 * (reading.layout == "duties" and not reading.people), "nobody is on the staff")
        return
    legend = set(map(fold, grid.legend))
    yield Evidence(_mean(_as_a_duty(cell, legend) for cell in cells), "its duties look like shifts")
    yield Evidence(
        -_mean(_as_a_duty(name, legend) >= 1 for name in names), "its people look like shifts or days"
    )
    is_headed = is_a(grid.corner.text, "person") or heading_of(grid.corner.text) in STAFF_HEADINGS
    sign = is_headed - is_a(grid.corner.text, "duty")
    yield Evidence(
        0.6 * (sign if reading.layout == "people" else -sign), f"the heading is `{grid.corner.text}`"
    )
    if reading.layout == "duties":
        yield Evidence(-_mean("+" in cell.text for cell in cells), "its people have several duties a day")
        yield Evidence(-2 * (not cells), "it has no people")
    else:
        yield Evidence(
            -0.6 * _mean(any(mark in cell.text for mark in ",;&") for cell in cells), "its cells hold lists"
        )


def _as_a_duty(cell: Cell, legend: set[str]) -> float:
    """How unlike a person's name it is."""
    text = cell.text.partition("+")[0]
    is_word = (
        fold(text) in legend
        or is_a(text, "person")
        or mentions(text, *SHIFT_KINDS, *LEAVE_KINDS, "on call", "off", "duty", "place")
    )
    is_day = is_date(text) or (
        len(text) > 2 and any_weekday_of(text) is not None and text.lower().endswith(("day", "tag"))
    )
    if is_word or is_day or CLOCK_RANGE.search(text) or text.title() in WEEKDAYS:
        return 1
    return 0.4 if len(text) <= 2 or any(map(str.isdigit, text)) else 0


def _mean(values: Iterable[object]) -> float:
    numbers = [value if isinstance(value, float) else bool(value) for value in values]
    return sum(numbers) / len(numbers) if numbers else 0


def _asking(grid: Grid, weighed: Iterable[tuple[list[Evidence], Reading]]) -> InputError:
    rivals, choices = [], []
    for evidence, reading in weighed:
        if reading.grid and reading.people:
            people = ", ".join(f"`{line.name.text}`" for line in reading.grid.lines[:3])
            against = [one.text for one in evidence if one.weight <= -_CLEAR_LEAD]
            rivals.append(
                f"its people could be {people}" + (f", but {' and '.join(against)}" if against else "")
            )
            file, title = Path(grid.sheet.source.name).name, grid.sheet.title
            choices.append(f"`{file}#{title}{',' * bool(title)}layout={reading.layout}` for {people}")
    message = f"it is not clear how to read this sheet: {'; or '.join(rivals)}"
    return grid.corner.error("ambiguous-layout", message, f"name the file as {', or as '.join(choices)}")
