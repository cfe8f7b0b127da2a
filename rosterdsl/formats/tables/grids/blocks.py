"""Cuts a sheet into blocks, each a header with its dates and the strips that follow it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from attrs import Factory, define

from rosterdsl.files.text import on_trial
from rosterdsl.formats.tables.cells import Cell, Row, Sheet
from rosterdsl.formats.tables.grids.dating import (
    Dates,
    check_words,
    numbered_dates,
    warn_of_no_month,
    whole_dates,
)
from rosterdsl.formats.tables.grids.headers import Header, find_headers
from rosterdsl.formats.tables.grids.strips import Sought, Strip, cells_of, columns_of
from rosterdsl.formats.tables.grids.titles import Months, months_named
from rosterdsl.formats.tables.reader import STAFF_HEADINGS, heading_of

_TITLES_WITHIN = 8  # strips before a header


@define(eq=False)
class Block:
    """`headings` are the cells of the header that are not days. A name is at one place, or in two halves."""

    header: Header
    body: Sequence[Strip]
    headings: dict[int, Cell]
    name_at: tuple[int, ...] = ()
    people: frozenset[str] = frozenset()  # those who are known to be on the staff
    titles: list[str] = Factory(list)
    dates: Dates = Factory(dict)

    def name(self, strip: Strip, at: tuple[int, ...] = ()) -> Cell:
        cells = [strip.cell(place) for place in at or self.name_at]
        return cells[0].holding(" ".join(dict.fromkeys(cell.text for cell in cells)))


def find_blocks(sheet: Sheet, sought: Sought) -> list[Block]:
    """People down the side, or else across the top. Failing both, a header that has nobody known under it."""
    with on_trial():  # matching names warns, and does so again for the cells that are read
        upright = blocks_in(sheet.rows, sought)
        found = _peopled(upright, sought) or _peopled(blocks_in(columns_of(sheet), sought), sought)
    sure = [block for block in upright if block.header.is_sure]
    if not found and sure and sure[-1].body and not sure[-1].name_at:
        hint = "put the names in a column before the days"
        raise next(iter(sure[-1].header.days.values())).error(
            "bad-table", "these days have no names beside them", hint
        )
    return found or [block for block in sure if block.name_at][-1:]


def _peopled(blocks: Sequence[Block], sought: Sought) -> list[Block]:
    """With the known staff come blocks of strangers, who are not to be dropped in silence."""

    def is_filled(block: Block) -> bool:
        cells = (
            strip.cell(place) for strip in block.body for place in block.header.days if place in strip.texts
        )
        return (
            block.header.is_sure
            and bool(block.name_at)
            and len(block.header.days) > 2
            and any(map(sought.is_entry, cells))
        )

    if not any(block.people for block in blocks):
        return []
    return [block for block in blocks if block.people or is_filled(block)]


def blocks_in(strips: Sequence[Strip], sought: Sought) -> list[Block]:
    headers = list(find_headers(strips, sought))
    blocks, since = [], 0
    for header, following in zip(headers, [*headers[1:], None], strict=False):
        body = strips[header.band.stop : following.band.start if following else len(strips)]
        # Headings may be on the row of weekdays, or on one more row above.
        near = [*strips[max(since, header.band.start - 1) : header.band.start], header.weekdays, header.strip]
        is_wide = Counter(near[0].texts.values()).most_common(1)[0][1] > 2 if near[0] else False
        headings = {
            place: strip.cell(place)
            for strip in filter(None, near[is_wide and len(near) > 2 :])
            for place in strip.texts
            if place not in header.days
            and not (strip.cell(place).is_copy and strip.texts.get(place - 1) == strip.texts[place])
        }
        block = Block(header, body, headings)
        _find_names(block, sought)
        before = strips[max(since, header.band.start - _TITLES_WITHIN) : header.band.start]
        if header.numbers:
            block.titles = _titles(block, before, sought)
        own = [
            order
            for order, strip in enumerate(body, header.band.stop)
            if block.name_at and block.name(strip).text in block.people
        ]
        since = own[-1] + 1 if own else since
        blocks.append(block)
    return blocks


def _titles(block: Block, before: Sequence[Strip], sought: Sought) -> list[str]:
    header = block.header
    cells = [*(cell for strip in before for cell in cells_of(strip)), *block.headings.values()]
    if not isinstance(header.strip, Row):  # a title is above the names, and so lies across the strips
        top = min([*block.name_at, *header.days])
        cells += [strip.cell(place) for strip in block.body for place in strip.texts if place < top]
    labels = list(header.days.values())
    words = ["".join(filter(str.isalpha, cell.text)) for cell in labels]
    if len(labels) > 2 and any(one == other for one, other in pairwise(words[:4])):  # months, not weekdays
        cells += [cell for cell, word in zip(labels, words, strict=True) if len(word) > 2]
    return [cell.text for cell in cells if not sought.knows(cell)]


def _find_names(block: Block, sought: Sought) -> None:
    """The place that names the most of the staff. A heading settles a close call."""
    days = block.header.days
    places = sorted({place for strip in block.body for place in strip.texts if place not in days})
    places = [place for place in places if not min(days) < place < max(days)]
    order = STAFF_HEADINGS if sought.is_person else STAFF_HEADINGS[::-1]
    headed = {heading_of(cell.text): place for place, cell in reversed(block.headings.items())}
    headed_places: list[tuple[int, ...]] = [(headed[heading],) for heading in order if heading in headed]

    def people_at(at: tuple[int, ...]) -> frozenset[str]:
        cells = (block.name(strip, at) for strip in block.body if at[0] in strip.texts)
        if sought.is_person:
            return frozenset(cell.text for cell in cells if sought.knows(cell))
        is_name = at in headed_places[:1]
        return frozenset(cell.text for cell in cells if is_name or any(map(str.isalpha, cell.text)))

    options = dict.fromkeys(
        [*headed_places, *((place,) for place in places if sought.is_person or place < min(days))]
    )
    found: dict[tuple[int, ...], frozenset[str]] = {at: people_at(at) for at in options}
    most = max(map(len, found.values()), default=0)
    for pair in pairwise(places) if sought.is_person and not most else ():  # a first name and a surname
        found[pair] = people_at(pair)
        most = max(most, len(found[pair]))
    best = [at for at in headed_places if 2 * len(found[at]) > most] or [
        at for at in found if len(found[at]) == most
    ]
    if not most and not headed_places:  # then only its place says that a column holds names
        best = [at for at in best if at[0] < min(days)]
    if best:
        block.name_at, block.people = best[0], found[best[0]]
    if most and sought.is_person and len(best) > 1 and best[0] not in headed_places:
        _refuse_two_readings(block, best[1], sought)


def _refuse_two_readings(block: Block, other: tuple[int, ...], sought: Sought) -> None:
    for strip in block.body:
        one, rival = block.name(strip), block.name(strip, other)
        if (
            one.text != rival.text
            and sought.knows(one)
            and sought.knows(rival)
            and sought.layout.name != "requests"
        ):
            message = f"this could be the line of `{one.text}` or of `{rival.text}`"
            raise one.error("ambiguous", message, "head the column of people `staff`", rival)


def give_dates(sheet: Sheet, blocks: Sequence[Block], sought: Sought) -> None:
    whole = [block for block in blocks if not block.header.numbers]
    for block, dates in zip(whole, whole_dates([block.header for block in whole], sought), strict=True):
        block.dates = dates
        check_words(block.header, dates, "")
    after = None
    for named, run, repeats in _runs([block for block in blocks if block.header.numbers], sheet):
        why = f", which it is by the title `{named.said}`" if named else ", which it is by the period"
        for block, dates in zip(
            run, numbered_dates([each.header for each in run], named, sought, after), strict=True
        ):
            block.dates = dates
        for block, model in repeats:
            block.dates = dict(zip(block.header.days, model.dates.values(), strict=True))
        for block in (*run, *(block for block, _ in repeats)):
            check_words(block.header, block.dates, why)
        has_weekdays = run[0].header.weekdays or any(
            map(str.isalpha, "".join(c.text for c in run[0].header.days.values()))
        )
        if (
            not named
            and not after
            and (sought.is_guess or not has_weekdays or sought.layout.name == "history")
        ):
            warn_of_no_month(run[0].header, run[0].dates)
        after = max(filter(None, run[-1].dates.values()), default=None)


def _runs(
    blocks: Sequence[Block], sheet: Sheet
) -> list[tuple[Months, list[Block], list[tuple[Block, Block]]]]:
    """Blocks that follow on under one title, and those that repeat one of them for other people."""
    runs: list[tuple[Months, list[Block], list[tuple[Block, Block]]]] = []
    for block in blocks:
        named = months_named(block.titles)
        if not runs:
            runs.append((_with_the_sheet(named, sheet, block), [block], []))
            continue
        earlier, run, repeats = runs[-1]
        numbers = list((block.header.numbers or {}).values())
        alike = (each for each in run if list((each.header.numbers or {}).values()) == numbers)
        model = next((each for each in alike if each.people.isdisjoint(block.people)), None)
        if named and (named.months, named.years) != (earlier.months, earlier.years):
            runs.append((named, [block], []))
        elif model:
            repeats.append((block, model))
        else:
            run.append(block)
    return runs


def _with_the_sheet(named: Months, sheet: Sheet, block: Block) -> Months:
    on_tab = months_named([sheet.title, *(title for title in block.titles if title.isdigit())])
    if named and on_tab and named.months.isdisjoint(on_tab.months):
        message = (
            f"the title `{named.said}` and the name of the sheet give different months; the title was taken"
        )
        next(iter(block.header.days.values())).warn("two-months", message, "correct one of them")
    return named or on_tab
