"""Cover as a grid of shifts by weekdays, either way round."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from attrs import evolve, frozen

from rosterdsl.formats.tables.accounts import give_account
from rosterdsl.formats.tables.amounts import read_cost, read_count
from rosterdsl.formats.tables.book import HEADER_WITHIN
from rosterdsl.formats.tables.cells import Cell, Sheet, read_each
from rosterdsl.formats.tables.grids.strips import Strip, cells_of, columns_of
from rosterdsl.formats.tables.languages import languages, plain
from rosterdsl.formats.tables.reader import NOTES, Layout, heading_of
from rosterdsl.formats.tables.selectors import Selectors
from rosterdsl.formats.tables.times import CLOCK_RANGE, clock_range_in, read_time
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import Bound
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Cover
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, DateItem, Dates, Entry, WeekdayRange

_BESIDE = ("by", "cost", "name")
_START = re.compile(r"\d\d?[:.]\d\d(?::00)?(?: ?[ap]m)?|0\.\d+", re.IGNORECASE)
_LEAST = re.compile(r"(\d+) ?\+|(?:at least|min(?:imum)?\.?|>=|≥) ?(\d+)", re.IGNORECASE)
_MOST = re.compile(r"(?:at most|max(?:imum)?\.?|<=|≤) ?(\d+)", re.IGNORECASE)
_BETWEEN = re.compile(r"(\d+) ?(?:-|–|to|\.\.) ?(\d+)", re.IGNORECASE)
_FIGURE = re.compile(r"\d|^[-–]$")
_MINIMUMS = re.compile(r"\b(?:min|minimums?|at least)\b", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand )?totals?:?|sum", re.IGNORECASE)


def cover_subject(cell: Cell, selectors: Selectors) -> tuple[Entry | ClockRange, bool]:
    """What is to be covered, and whether `each` of its shifts is meant."""
    if not selectors.shifts.find(cell):
        if cell.text.lower().startswith("each "):
            return selectors.entry(cell.holding(cell.text[5:])), True
        if times := clock_range_in(cell):
            return times, False
    return selectors.entry(cell), False


@frozen
class CoverGrid:
    """`days` and `beside` hold places in the header. A plain number is exact, unless `of_minimums`."""

    sheet: Sheet
    header: Strip
    body: Sequence[Strip]
    selectors: Selectors
    days: dict[int, Dates]
    shift_at: int
    beside: dict[str, int]
    of_minimums: bool
    slots: dict[str, ClockRange]

    def rules(self) -> list[Cover]:
        known = {*self.days, self.shift_at, *self.beside.values()}
        for place in (place for place in self.header.texts if place not in known):
            cell = self.header.cell(place)
            is_title = cell.is_copy or cell.row.number < self.header.cell(min(known)).row.number
            is_blank = self.selectors.is_days(cell) and not any(place in strip.texts for strip in self.body)
            if not (is_title or is_blank or heading_of(cell.text) in NOTES or _TOTAL.fullmatch(cell.text)):
                hint = f"write a weekday, `Weekdays`, `Weekend`, dates, {', '.join(_BESIDE)} or notes"
                raise cell.error("unknown-column", f"`{cell.text}` names no days", hint)
        body = [
            strip
            for strip in self.body
            if any(
                place in strip.texts and strip.cell(place).text != strip.cell(self.shift_at).text
                for place in self.days
            )
            and not _TOTAL.fullmatch(strip.cell(self.shift_at).text)
        ]
        taken = [*map(self.header.cell, known), *(strip.cell(self.shift_at) for strip in body)]
        give_account(
            "cover", self.sheet, taken, f"a plain number is {'a minimum' if self.of_minimums else 'exact'}"
        )
        return [rule for rules in read_each(body, self._rules_of) for rule in rules]

    def _rules_of(self, strip: Strip) -> list[Cover]:
        shift = strip.cell(self.shift_at).sound()
        slot = self.slots.get(shift.text)
        subject, each = (slot, False) if slot else cover_subject(shift, self.selectors)
        by, cost, name = (
            strip.cell(self.beside[column]).sound() if column in self.beside else shift.holding("")
            for column in _BESIDE
        )
        filled = {place: dates for place, dates in self.days.items() if place in strip.texts}

        def rule(place: int) -> Cover:
            cell, dates = strip.cell(place).sound(), filled[place]
            narrower = [
                item for other in filled.values() if _is_narrower(other, dates) for item in other.items
            ]
            on = evolve(dates, excluded=(*dates.excluded, *narrower))
            people = self.selectors.people.read_list(by)
            return Cover(
                subject,
                self._bound(cell),
                people,
                on,
                each,
                cost=read_cost(cost),
                name=name.text or None,
                at=cell.at,
            )

        return read_each(filled, rule)

    def _bound(self, cell: Cell) -> Bound:
        def number(text: str) -> Number:
            return Number(read_count(cell.holding(text)), at=cell.at)

        if match := _LEAST.fullmatch(cell.text):
            return Bound(number(match[1] or match[2]), None, at=cell.at)
        if match := _MOST.fullmatch(cell.text):
            return Bound(None, number(match[1]), at=cell.at)
        if match := _BETWEEN.fullmatch(cell.text):
            return Bound(number(match[1]), number(match[2]), at=cell.at)
        if re.fullmatch(r"\d{4}-\d\d-\d\d", cell.text):
            raise cell.error(
                "bad-number", "a spreadsheet has made a date of this", "for a range, write `2 to 3`"
            )
        count = number("0" if cell.text in ("-", "–") else cell.text)
        return Bound(count, None if self.of_minimums else count, at=cell.at)


def find_cover_grid(sheet: Sheet, problem: Problem, layout: Layout) -> CoverGrid | None:
    for strips in (sheet.rows, columns_of(sheet)):
        for order, header in enumerate(strips[:HEADER_WITHIN]):
            body, selectors = strips[order + 1 :], Selectors(problem, cells_of(header))
            numbered = {
                place for strip in body for place, text in strip.texts.items() if _FIGURE.search(text)
            }
            days = _days_in(header, [place for place in header.texts if place in numbered], selectors)
            if not days:
                continue
            headed = {heading_of(text): place for place, text in header.texts.items() if place not in days}
            columns = {c: headed[h] for c in ("shift", *_BESIDE) for h in layout.columns[c] if h in headed}
            others = sorted({place for strip in body for place in strip.texts} - {*days, *columns.values()})
            places = (p for p in others if any(p in s.texts and selectors.is_entry(s.cell(p)) for s in body))
            shift_at = columns.pop("shift") if "shift" in columns else next(places, None)
            timed = (p for p in others if sum(bool(_times_in(s.cell(p), selectors)) for s in body) > 1)
            is_forecast = shift_at is None
            shift_at = next(timed, None) if shift_at is None else shift_at
            if shift_at is not None:
                top = header.cell(min(days)).row.number
                titles = [text for row in sheet.rows if row.number <= top for text in row.texts.values()]
                of_minimums = any(
                    _MINIMUMS.search(text) and not _LEAST.fullmatch(text) for text in (sheet.title, *titles)
                )
                slots = slots_from([strip.cell(shift_at) for strip in body], selectors)
                of_minimums |= is_forecast or bool(slots)
                return CoverGrid(sheet, header, body, selectors, days, shift_at, columns, of_minimums, slots)
    return None


def _times_in(cell: Cell, selectors: Selectors) -> bool:
    return not selectors.shifts.find(cell) and bool(
        _START.fullmatch(cell.text) or CLOCK_RANGE.fullmatch(cell.text)
    )


def slots_from(cells: Sequence[Cell], selectors: Selectors) -> dict[str, ClockRange]:
    """A forecast gives only when each interval starts. All last as long as the shortest gap between two."""
    own = {cell.text: cell for cell in cells if _START.fullmatch(cell.text) and not selectors.is_entry(cell)}
    starts = {text: read_time(cell) % MINUTES_A_DAY for text, cell in own.items()}
    step = min((b - a for a, b in pairwise(sorted({*starts.values()}))), default=0)
    return {
        text: ClockRange(at, (at + step) % MINUTES_A_DAY, at=own[text].at)
        for text, at in starts.items()
        if step
    }


def _days_in(header: Strip, places: Sequence[int], selectors: Selectors) -> dict[int, Dates]:
    """The letters of a whole week are known by their order, as `S` and `T` are not by themselves."""
    places = [place for place in places if not header.cell(place).is_copy]
    days: dict[int, Dates] = {}
    words = [plain(text) for text in header.texts.values()]
    for language in languages() if len(places) >= 5 else ():
        for start, first in (
            (start, first) for start in range(min(len(words) - 4, 5)) for first in (0, 6, 5)
        ):
            fits = [
                (first + n) % 7 in language.weekdays_of(word)
                for n, word in enumerate(words[start : start + 7])
            ]
            if (length := [*fits, False].index(False)) >= 5 and length > len(days):
                week = enumerate(list(header.texts)[start : start + length], first)
                days = {
                    place: Dates((WeekdayRange(day % 7, day % 7),), at=header.cell(place).at)
                    for day, place in week
                }
        if len(days) >= min(7, len(places)):
            break
    for place in places:
        cell = header.cell(place)
        if place not in days and heading_of(cell.text) not in (*_BESIDE, *NOTES) and selectors.is_days(cell):
            days[place] = selectors.days(cell)
    return dict(sorted(days.items()))


def _is_narrower(one: Dates, other: Dates) -> bool:
    """Holidays and dates take the place of weekdays, and `Fri` that of `Weekdays`."""
    own, wider = _weekdays(one.items), _weekdays(other.items)
    return wider is not None and not one.excluded and (own is None or own < wider)


def _weekdays(items: Sequence[DateItem]) -> set[int] | None:
    ranges = [item for item in items if isinstance(item, WeekdayRange)]
    days = {(each.first + step) % 7 for each in ranges for step in range((each.last - each.first) % 7 + 1)}
    return days if len(ranges) == len(items) else None
