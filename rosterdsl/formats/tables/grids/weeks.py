"""A week that is headed by its weekdays alone, with one date in a title such as `Week of 1 March 2027`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import timedelta

from attrs import evolve

from rosterdsl.formats.tables.cells import Cell
from rosterdsl.formats.tables.dates import dates_in, is_date
from rosterdsl.formats.tables.grids.strips import Sought, Strip, cells_of
from rosterdsl.formats.tables.languages import languages, plain

_ENDING = re.compile(r"\bw/?e\b|\bending\b|\d (?:-|–|to) \w", re.IGNORECASE)


def days_of_week(titles: Sequence[Strip], strip: Strip, sought: Sought) -> dict[int, Cell]:
    """Each weekday's cell, holding its date. Empty unless the one date in the title is the first or last."""
    places = [place for place, text in strip.texts.items() if not any(map(str.isdigit, text))]
    if not 7 <= len(places) <= 12 or any(map(sought.knows, cells_of(strip))):
        return {}
    cells = [cell for each in (*titles, strip) for cell in cells_of(each) if not cell.is_copy]
    dated = [found for cell in cells for found in list(dates_in(cell))[-1:]]
    dated = [last if is_date((last := cell.holding(cell.text.split()[-1])).text) else cell for cell in dated]
    if len(dated) != 1 or any(map(sought.knows, cells)):
        return {}
    calendar, title = sought.calendar(dated), dated[0].row.texts[dated[0].index]
    days = {evolve(calendar, day_first=(order,)).read(dated[0]) for order in calendar.day_first}
    for language in languages():
        for back in (6, 0) if _ENDING.search(title) else (0, 6):
            for start in range(len(places) - 6):
                weeks = [
                    {p: day + timedelta(n - back) for n, p in enumerate(places[start : start + 7])}
                    for day in days
                ]
                weeks = [
                    w
                    for w in weeks
                    if all(w[p].weekday() in language.weekdays_of(plain(strip.texts[p])) for p in w)
                ]
                if len(weeks) > 1:
                    calendar.read(dated[0])  # to say that it is ambiguous
                if weeks:
                    return {place: strip.cell(place).holding(str(day)) for place, day in weeks[0].items()}
    return {}
