"""The XLSX workbook. Its first sheet is a plain roster grid, so that it can be edited and read back."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from typing import Any

from rosterdsl.formats.tables.codes import Meaning
from rosterdsl.formats.tables.workbooks.writing import new_workbook
from rosterdsl.model.roster import DayOfLeave
from rosterdsl.report.breach_cells import marks_of
from rosterdsl.report.characters import printable
from rosterdsl.report.dates import dates_text
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.posts import View
from rosterdsl.report.shift_labels import Labels
from rosterdsl.report.statement import Statement
from rosterdsl.report.summary import verdict
from rosterdsl.report.wording import entry_text
from rosterdsl.report.worksheets import Cell, StyledSheet, Value, day_fill, fits_margin, widest

_LEAVE, _AWAY, _SHORT = "E2EFDA", "A6A6A6", "F8CBAD"
_POINTS_DOWN_A_CHARACTER = 3.4  # the height of a landscape page, for each character of its width
_DAYS_ACROSS, _ROWS_DOWN = 42, 55  # on one page, and still legible
_WIDEST_PAGE = 270  # characters; whole names of shifts that need more give way to their labels


def workbook_bytes(outcome: Outcome, post: str | None = None) -> bytes:
    data, view = io.BytesIO(), View(outcome, post)
    with new_workbook(data) as book:
        book.set_properties({"author": "rosterdsl", "title": printable(f"{view.title}: {verdict(outcome)}")})
        for add_sheet in (_add_roster, _add_breaches, _add_cover, _add_totals):
            add_sheet(book, view)
        if outcome.problem.repair:
            _add_changes(book, view)
        if outcome.statement:
            _add_statement(book, view, outcome.statement)
    return data.getvalue()


def _add_roster(book: Any, view: View) -> None:
    outcome = view.outcome
    labels, marks, days = Labels(outcome.problem), marks_of(outcome), len(outcome.dates)
    shown = {cell for line in outcome.cells.values() for cell in line}
    name_width, across = widest(outcome.cells, 8), ceil(days / _DAYS_ACROSS)
    texts = {cell: labels.full(cell) for cell in shown}
    is_crowded = name_width + days / across * (_day_width(texts.values()) + 2) > _WIDEST_PAGE
    if is_crowded:
        texts |= {cell: labels.short(cell) for cell in shown if not isinstance(cell, DayOfLeave)}
    keys, footer = _legend(outcome, labels, shown, has_labels=is_crowded or bool(labels.declared))
    widths = [name_width, *[_day_width(texts.values())] * days]
    notes = _wrapped(keys, int(sum(widths) / across))
    down = int(len(view.cells) + len(notes) <= _ROWS_DOWN)
    sheet = StyledSheet(book, "Roster", widths, view, (across, down))
    sheet.set_footer(footer)
    # Fitting the width shrinks the page, and taller rows then fill it.
    filling = (
        _POINTS_DOWN_A_CHARACTER * (sum(widths) + 2 * days) / across / (len(view.cells) + len(notes) + 2)
    )
    lines = max(len(text.split()) for text in (*texts.values(), "."))
    height = max(15 * min(lines, 2), min(round(filling), 32))
    sheet.date_header("week" if outcome.day_names else "staff", outcome)
    members = {person.name: person for person in outcome.problem.staff}
    fills = [day_fill(outcome, day) for day in outcome.dates]

    def day_cell(person: str, day: int, cell: Meaning) -> Cell:
        text, fill = texts[cell], fills[day]
        if cell and not view.is_elsewhere(cell):
            fill = _LEAVE if isinstance(cell, DayOfLeave) else labels.colours[cell[0].shift]
        elif not members[person].is_present(outcome.dates[day]):
            text, fill = "", _AWAY
        return Cell(text, fill, marked=(person, day) in marks, form="@")

    # People of other posts are hidden and not left out, so that the sheet still holds the whole roster.
    for person, line in outcome.cells.items():
        cells = (day_cell(person, day, cell) for day, cell in enumerate(line))
        sheet.append(
            [Cell(person, bold=True, marked=(person, None) in marks), *cells],
            height,
            hidden=person not in view.cells,
        )
    if notes:
        sheet.append([])
    for note in notes:
        sheet.add_note(note)


def _day_width(texts: Iterable[str]) -> float:
    return widest((word for text in texts for word in text.split()), 3) - 0.5


def _legend(outcome: Outcome, labels: Labels, shown: set[Meaning], has_labels: bool) -> tuple[list[str], str]:
    """The keys under the grid, and the foot of the page. A grid that needs no key stays a plain table."""
    holidays = [f"pink: {name}" for name in dict.fromkeys(outcome.holidays.values())]
    footer = "    ".join([*labels.shift_keys().values(), *holidays])
    if not has_labels and fits_margin(footer):
        return [], footer
    meanings = (
        labels.shift_keys() | labels.other_keys(shown) | ({labels.off: "off"} if labels.short(()) else {})
    )
    return [f"{label} = {text}" for label, text in meanings.items()], "    ".join(holidays)


def _wrapped(keys: Sequence[str], width: int) -> list[str]:
    lines: list[str] = []
    for key in keys:
        if lines and len(lines[-1]) + len(key) < width:
            lines[-1] += f";    {key}"
        else:
            lines.append(key)
    return lines


def _add_cover(book: Any, view: View) -> None:
    outcome = view.outcome
    rows, length = view.cover_rows, len(outcome.dates)
    sheet = StyledSheet(
        book, "Cover", [widest(rows, 8), *[6] * length], view, (ceil(length / _DAYS_ACROSS), 0)
    )
    sheet.date_header("cover", outcome)
    for subject, by_day in rows.items():
        days = (by_day.get(day) for day in range(len(outcome.dates)))
        cells = (
            Cell(f"{each.present} of {each.demand}", _SHORT * each.short, marked=bool(each.broken))
            if each
            else None
            for each in days
        )
        sheet.append([Cell(subject, bold=True), *cells])


def _add_breaches(book: Any, view: View) -> None:
    rows: list[tuple[Value, ...]] = [
        (
            each.rule,
            ", ".join(each.people),
            each.when or dates_text(each.dates),
            "hard" if each.hard else each.cost,
            each.detail,
            str(each.at),
        )
        for each in view.report.breaches
    ]
    _add_list(book, view, "Breaches", ("rule", "staff", "dates", "cost", "detail", "source"), rows)


def _add_totals(book: Any, view: View) -> None:
    outcome = view.outcome
    shifts = [shift.name for shift in outcome.problem.shifts]
    leave = ("paid leave", "days of leave") if outcome.has_time_off else ()
    rows: list[tuple[Value, ...]] = [
        (
            person,
            each.shifts,
            round(each.minutes / 60, 2),
            *(round(each.leave_minutes / 60, 2), each.leave_days)[: len(leave)],
            *(each.by_shift.get(shift, 0) for shift in shifts),
            each.weekends,
            each.holidays,
            outcome.report.by_staff.get(person, 0),
        )
        for person, each in outcome.totals.items()
        if person in view.cells
    ]
    _add_list(
        book,
        view,
        "Totals",
        ("staff", "shifts", "hours", *leave, *shifts, "weekends", "holidays", "cost"),
        rows,
    )


def _add_changes(book: Any, view: View) -> None:
    outcome = view.outcome
    rows = [
        (each.person, each.date, entry_text(each.before), entry_text(each.after)) for each in outcome.changes
    ]
    _add_list(book, view, "Changes", ("staff", "date", "before", "after"), rows)


def _add_statement(book: Any, view: View, statement: Statement) -> None:
    sheet, people, sharings = (
        StyledSheet(book, "Statement", [40, *[16] * 30], view),
        list(view.cells),
        statement.sharings,
    )
    header = ["person", "target hours"]
    for one in sharings:
        header += [one.title, "fair share", *(["to date", "fair share to date"] if one.to_date else [])]

    def figures(person: str) -> Iterator[Value]:
        for one in sharings:
            for portion in (each.get(person) for each in filter(None, (one.period, one.to_date))):
                yield from (round(n / (60 if one.timed else 1), 1) for n in portion) if portion else ("", "")

    rows = [
        [name, statement.targets.get(name, ""), *figures(name), statement.granted(name)] for name in people
    ]
    sheet.add_table([*header, "wishes granted"], rows)
    sheet.append([])
    refused = [(name, wish.day, wish.text) for name in people for wish in statement.refused(name)]
    sheet.add_table(("refused to", "when", "what"), refused)
    sheet.append([])
    kept = [
        (one.rule, who or "the team", "yes" if one.kept else "NO", one.nearest)
        for who in (None, *people)
        for one in statement.hard_rules(who)
    ]
    sheet.add_table(("hard rule", "for", "kept", "nearest to its limit"), kept)
    if sharings and people:
        chart = book.add_chart({"type": "column"})
        for column in (2, 3):
            cells = {
                "name": (0, column, 0, column),
                "categories": (1, 0, len(people), 0),
                "values": (1, column, len(people), column),
            }
            chart.add_series({part: ["Statement", *place] for part, place in cells.items()})
        sheet.worksheet.insert_chart(len(people) + 2, 6, chart)


def _add_list(
    book: Any, view: View, title: str, header: Sequence[str], rows: Sequence[Sequence[Value]]
) -> None:
    sheet = StyledSheet(book, title, (widest(column, 6) for column in zip(header, *rows, strict=True)), view)
    sheet.keep_headings()
    sheet.add_table(header, rows)
