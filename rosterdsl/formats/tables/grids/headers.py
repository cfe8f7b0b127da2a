"""Finds the strips that head a block of days: dates, or the numbers of days, and any weekdays."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import frozen

from rosterdsl.formats.tables.cells import Cell, Row
from rosterdsl.formats.tables.dates import is_date
from rosterdsl.formats.tables.grids.strips import Sought, Strip, cells_of
from rosterdsl.formats.tables.grids.weeks import days_of_week
from rosterdsl.formats.tables.languages import ENGLISH, Language, languages, plain
from rosterdsl.formats.tables.reader import STAFF_HEADINGS, heading_of
from rosterdsl.formats.tables.vocabulary import is_a

_DAY_NUMBER = re.compile(r"\D{0,16}(\d\d?)\D{0,24}")
_SURELY_DATES, _SURELY_NUMBERS = 3, 5  # fewer of them could be a title, or a row of totals
_WIDEST_WEEK = 13
_IN_STEP = 0.7  # the share of numbers that follow on from the last; a grid may leave out weekends


@frozen
class Header:
    """`days` holds the label at each place, and `numbers` its day of the month unless all are whole dates.

    `band` is the strips that belong to the header, by their order in the sheet.
    """

    strip: Strip
    days: dict[int, Cell]
    numbers: dict[int, int] | None
    weekdays: Strip | None
    band: range
    is_sure: bool


def find_headers(strips: Sequence[Strip], sought: Sought) -> Iterator[Header]:
    """A doubtful one counts if it is the first, or if the same people begin again after it."""
    seen: set[str] | None = None
    band = range(0)
    for order, strip in enumerate(strips):
        if order in band:  # weekdays may have numbers for names
            continue
        days, numbers = labels_in(strip, sought)
        if len(days) < 2 and (week := _bare_week(strips, order, sought)):
            band, seen = week.band, set()
            yield week
            continue
        others = (strip.cell(place) for place in strip.texts if place not in days)
        has_many = len(days) >= (_SURELY_NUMBERS if numbers else _SURELY_DATES)
        is_sure = has_many and not numbers or (_is_mostly(days, strip) and _has_staff_heading(strip))
        if not is_sure and (person := next(filter(sought.knows, others), None)):
            if seen is not None:
                seen.add(person.text)
        elif days and (is_sure or has_many or _is_over_days(days, strips[order + 1 : order + 6], sought)):
            beside = (n for n in (order - 1, order + 1) if 0 <= n < len(strips))
            named = next((n for n in beside if _names_weekdays(strips[n], days, sought)), order)
            band = range(min(order, named), max(order, named) + 1)
            after = {text for later in strips[band.stop : band.stop + 4] for text in later.texts.values()}
            is_sure = is_sure or has_many or (named != order and len(days) > 1)
            if is_sure or seen is None or not seen.isdisjoint(after) or (named != order and not seen):
                seen = set()
                yield Header(
                    strip, days, numbers, strips[named] if named != order else None, band, bool(is_sure)
                )


def _bare_week(strips: Sequence[Strip], order: int, sought: Sought) -> Header | None:
    """The date is in the corner of the weekdays, or in the strip before them."""
    for band in (range(order, order + 1), range(order, order + 2)):
        if band.stop > len(strips) or not 7 <= len(strips[band[-1]].texts) <= _WIDEST_WEEK:
            continue
        around = strips[max(order - 1, 0) : band.stop + 1]
        if all(len(labels_in(strip, sought)[0]) < 2 for strip in around):
            *titles, strip = strips[order : band.stop]
            if days := days_of_week(titles, strip, sought):
                return Header(strip, days, None, None, band, True)
    return None


def labels_in(strip: Strip, sought: Sought) -> tuple[dict[int, Cell], dict[int, int] | None]:
    """The cells that name days, if the strip could be a header. A merged one counts at its first place."""
    cells = {
        place: cell
        for place, text in strip.texts.items()
        if not text.isalpha() and not (cell := strip.cell(place)).is_copy
    }
    dates = {place: cell for place, cell in cells.items() if is_date(cell.text)}
    # A shift may be called `7/3`, and so may a total; but those repeat.
    if sought.is_person and dates:
        dates = {place: cell for place, cell in dates.items() if not sought.is_entry(cell)}
    if len({cell.text for cell in dates.values()}) < _IN_STEP * len(dates):
        dates = {}
    numbers = {
        place: int(match[1])
        for place, cell in cells.items()
        if (match := _DAY_NUMBER.fullmatch(unicodedata.normalize("NFKC", cell.text)))
        and 1 <= int(match[1]) <= 31
        and (cell.text.isdigit() or not sought.knows(cell))
    }
    numbers = _of_one_form(numbers, cells)
    if len(numbers) <= len(dates):
        return dates, None
    in_step = sum(_follows(*pair) for pair in pairwise(numbers.values()))
    # One number out of order is a slip, to be reported; more are no days, as in a column that counts teams.
    falls = sum(after <= before < 22 for before, after in pairwise(numbers.values()))
    if in_step < _IN_STEP * (len(numbers) - 1) or falls > (sought.is_person is not None):
        return dates, None
    return {place: cells[place] for place in numbers}, numbers


def _follows(before: int, after: int) -> bool:
    return after == before + 1 or (after == 1 and before >= 28)


def _of_one_form(numbers: dict[int, int], cells: dict[int, Cell]) -> dict[int, int]:
    """Without the like of `Ward 7` in the corner, or `Week 1` over a total."""
    places = list(numbers)
    worded = {place for place in places if any(map(str.isalpha, cells[place].text))}
    in_step = {
        place for pair in pairwise(places) if _follows(*map(numbers.__getitem__, pair)) for place in pair
    }
    is_usual = len(worded) > len(places) / 2
    return {
        place: numbers[place]
        for place in places
        if place not in worded
        or (place in in_step and (is_usual or numbers[place] == 1))
        or len(places) == 1
        or (is_usual and len(places) <= 2 and place == places[-1])
    }


def _is_over_days(days: dict[int, Cell], following: Sequence[Strip], sought: Sought) -> bool:
    """`Week 2` over the names is a title."""
    places = (place for strip in following for place in strip.texts if sought.knows(strip.cell(place)))
    return next(places, -1) < min(days) or all(is_date(cell.text) for cell in days.values())


def _is_mostly(days: dict[int, Cell], strip: Strip) -> bool:
    """Not so the lone `1` for full time, in the row of somebody whose role is `Nurse`."""
    return len(days) > 1 or (bool(days) and (len(strip.texts) <= 3 or max(strip.texts) in days))


def _has_staff_heading(strip: Strip) -> bool:
    return any(len(text) < 12 and heading_of(text) in STAFF_HEADINGS for text in strip.texts.values())


def _is_below(strip: Strip, days: dict[int, Cell]) -> bool:
    label = next(iter(days.values()))
    return strip.number > (label.row.number if isinstance(strip, Row) else label.index)


def _names_weekdays(strip: Strip, days: dict[int, Cell], sought: Sought) -> bool:
    """Whether they are the right weekdays is seen once the dates are known."""
    cells = [strip.cell(place) for place in days if place in strip.texts]
    if len(cells) < 0.8 * len(days) or any(map(sought.knows, cells_of(strip)[:4])):
        return False
    words = [plain(cell.text) for cell in cells]
    if len(set(words)) < min(len(words) - 1, 3) or any(word.isdigit() for word in words):
        return False

    def is_week(language: Language) -> bool:
        named = [language.weekdays_of(word.strip("()")) for word in words]
        follow = [
            any((day + step) % 7 in later for day in one for step in (1, -1))
            for one, later in pairwise(named)
        ]
        return sum(map(bool, named)) >= 0.9 * len(named) and sum(follow) >= _IN_STEP * len(follow)

    if is_week(ENGLISH):
        return True
    could_be_shifts = (
        all(map(sought.is_entry, cells)) and len(set(words)) <= 3 and not _has_staff_heading(strip)
    )
    labels = (text for place, text in strip.texts.items() if place < min(days))
    has_a_name = any(
        not (is_a(text, "day", "person", "date") or _has_staff_heading(strip)) for text in labels
    )
    could_be_shifts |= has_a_name and sought.is_guess and max(map(len, words)) <= 2 and _is_below(strip, days)
    return not could_be_shifts and any(map(is_week, languages()))
