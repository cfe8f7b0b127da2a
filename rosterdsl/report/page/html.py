"""The self-contained HTML page. The template escapes everything that it is given."""

from __future__ import annotations

import json
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from rosterdsl.formats.tables.codes import Meaning, duty_text
from rosterdsl.model.phrases import duration
from rosterdsl.model.roster import DayOfLeave
from rosterdsl.report.as_json import saved_json
from rosterdsl.report.breach_cells import marks_of
from rosterdsl.report.dates import dates_text, day_text, period_text, week_blocks
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.page.chart import chart_of
from rosterdsl.report.page.days import Days, goes_by_the_clock
from rosterdsl.report.posts import View
from rosterdsl.report.shift_labels import Labels, times_text
from rosterdsl.report.summary import priority_rows, rule_totals, verdict

_DAYS_ON_A_PAGE = 35
_ROWS_ON_A_PAGE = 52  # any more would be too small to read, and go on to another page
_DAYS_IN_VIEW = 62
_LEGEND_LINE = 150  # characters


def page_text(outcome: Outcome, for_staff: bool = False, post: str | None = None) -> str:
    """The page for staff is the grid and its legend, with nothing of costs, breaches or cover."""
    labels, view = Labels(outcome.problem), View(outcome, post)
    rules = [] if for_staff else rule_totals(view.report)
    cover = {} if for_staff else view.cover_rows
    shown = {cell for line in view.cells.values() for cell in line}
    keys = labels.other_keys(shown)
    staff = [person for person in outcome.problem.staff if person.name in view.cells]
    staff = [
        each for each in staff if each.is_present_in(outcome.problem.period) or any(outcome.cells[each.name])
    ]
    legend = [
        *labels.shift_keys().values(),
        *keys.values(),
        *{*outcome.holidays.values()},
        *(r.rule for r in rules[:8]),
    ]
    legend_lines = sum(len(text) + 10 for text in legend) // _LEGEND_LINE + 1
    rows = len(staff) + len(cover) + bool(cover) + legend_lines
    has_days = not for_staff and len(outcome.dates) <= _DAYS_IN_VIEW and goes_by_the_clock(outcome.problem)
    page = _template("page.html").render(
        outcome=outcome,
        view=view,
        for_staff=for_staff,
        staff=staff,
        period=period_text(outcome.problem),
        verdict="" if for_staff else verdict(outcome),
        saved=json.dumps(saved_json(outcome), separators=(",", ":")),
        blocks=week_blocks(outcome.dates, _DAYS_ON_A_PAGE),
        rows=rows if rows <= _ROWS_ON_A_PAGE else _ROWS_ON_A_PAGE * 2 // 3,
        day_classes=[_day_classes(outcome, day) for day in range(len(outcome.dates))],
        labels=labels,
        keys=keys,
        cells={cell: _cell(labels, cell) for cell in shown},
        has_elsewhere=any(map(view.is_elsewhere, shown)),
        cover=cover,
        marks={} if for_staff else marks_of(outcome),
        changed={(each.person, (each.date - outcome.dates[0]).days): each for each in outcome.changes},
        rules=rules,
        levels=[] if for_staff else priority_rows(outcome.problem, outcome.priorities),
        numbers={total.rule: number for number, total in enumerate(rules, 1)},
        days=Days(outcome.problem, outcome.roster) if has_days else None,
        chart=chart_of(outcome.result) if outcome.result else None,
    )
    return page.replace("\0", " ")  # with one in a name, the page would not pass for text


def statement_text(outcome: Outcome, person: str | None = None, post: str | None = None) -> str:
    """The statement alone, with a printed page for each person; or only one person's."""
    view, period = View(outcome, post), period_text(outcome.problem)
    page = _template("statement_page.html").render(
        outcome=outcome, view=view, period=period, person=person, is_alone=True
    )
    return page.replace("\0", " ")


def day_picture(outcome: Outcome, day: int) -> str:
    return _template("day.html").render(
        day=Days(outcome.problem, outcome.roster).on(day), view=View(outcome, None)
    )


def _cell(labels: Labels, cell: Meaning) -> tuple[str, str, str]:
    """Its label, its text in full, and its classes."""
    if isinstance(cell, DayOfLeave):
        return labels.short(cell), f"leave {duration(cell.paid)}" if cell.paid else "leave", "leave"
    place = list(labels.shifts).index(cell[0].shift) if cell else None
    return labels.short(cell), duty_text(cell), f"worked s{place}" if cell else "off"


def _day_classes(outcome: Outcome, day: int) -> str:
    date = outcome.dates[day]
    if len(outcome.day_names) % 7:
        return ""
    classes = {
        "monday": date.weekday() == 0,
        "weekend": date.weekday() >= 5,
        "holiday": date in outcome.holidays,
    }
    return " ".join(name for name, applies in classes.items() if applies)


@cache
def _template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("rosterdsl.report.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"dates": dates_text, "day": day_text, "duty": duty_text, "times": times_text}
    return environment.get_template(name)
