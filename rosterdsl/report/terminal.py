"""Rosters, scores and clashes as lines for a terminal. click drops the styles where there is none."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from click import style

from rosterdsl.formats.tables.codes import Meaning
from rosterdsl.model.phrases import duration
from rosterdsl.model.result import Breach, Clash, ClashingRule, Result
from rosterdsl.model.roster import DayOfLeave
from rosterdsl.report.characters import display_width, printable
from rosterdsl.report.coverage import Coverage
from rosterdsl.report.dates import dates_text, day_text, period_text, week_blocks
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.shift_labels import Labels
from rosterdsl.report.summary import priority_rows, rule_totals, verdict
from rosterdsl.report.totals import Totals
from rosterdsl.report.wording import counted, entry_text, line_of

_COLOURS = ("yellow", "green", "bright_blue", "bright_red", "magenta", "cyan")
_WIDEST_PADDING = 50
_MOST_PEOPLE = 8
_UNCHECKED = {"unchecked-rest": "rest between shifts", "unchecked-hours": "hours, and days in a row"}


def outcome_lines(outcome: Outcome, width: int) -> Iterator[str]:
    """Hard breaches and open posts are always listed, and priced breaches for a roster that was scored."""
    period, report, result = outcome.problem.period, outcome.report, outcome.result
    span = f"{period.first} to {period.last}" + ", repeating" * period.repeats
    heading = f"{outcome.title}, {period_text(outcome.problem) if outcome.day_names else span}"
    yield style(printable(heading), bold=True)
    yield from _Grid(outcome).lines(width)
    yield from _section(
        "Leave",
        [
            (person, counted(each.leave_days, "day", "days"), _hours_text(each))
            for person, each in (outcome.totals.items() if outcome.has_time_off else ())
            if each.leave_days or each.leave_minutes
        ],
    )
    totals = [total for total in rule_totals(report) if total.hard < total.breaches]
    yield from _section(
        "Cost by rule",
        [
            (total.cost, counted(total.breaches - total.hard, "breach", "breaches"), total.rule)
            for total in totals
        ],
    )
    if result is None:
        yield from _section("Priced breaches", [_breach(each) for each in report.breaches if not each.hard])
    if report.hard:
        yield from _section("Hard breaches", [_breach(each) for each in report.breaches if each.hard])
    yield from _section("Open posts", _open_posts(outcome))
    if outcome.problem.repair:
        changes = [
            (each.person, each.date.isoformat(), entry_text(each.before), "->", entry_text(each.after))
            for each in outcome.changes
        ]
        yield from _section("Changes, before -> after", changes or [("none",)])
    if result and result.clash:
        yield from _clash_lines(result.clash)
    yield from _section("Not checked", [(_UNCHECKED[one.code],) for one in outcome.unchecked])
    levels = priority_rows(outcome.problem, outcome.priorities)
    yield from _section("Cost by priority, each given those above it", levels)
    yield from ("", style(verdict(outcome) + _time_taken(result), bold=True))


def no_roster_lines(result: Result) -> Iterator[str]:
    if result.status == "infeasible":
        yield style(f"infeasible: no roster can keep all the hard rules{_time_taken(result)}", bold=True)
        yield from _clash_lines(result.clash) if result.clash else ()
        yield from ("", "Change one of the rules, or add --relax for the roster that breaks them least.")
    else:
        yield style(f"unknown: the search ended before it found a roster{_time_taken(result)}", bold=True)
        yield "One may well exist. Try a longer --time-limit."


def _hours_text(totals: Totals) -> str:
    paid = f"{duration(totals.leave_minutes)} paid" if totals.leave_minutes else "unpaid"
    return paid + (f", beside {duration(totals.minutes)} worked" if totals.minutes else "")


def _time_taken(result: Result | None) -> str:
    return f" ({result.statistics.seconds:.1f} s)" if result else ""


def _clash_lines(clash: Clash) -> Iterator[str]:
    rules = [(line_of(rule.at), rule.rule, _whom_and_when(rule)) for rule in clash.rules]
    yield from _section("These hard rules cannot hold together", rules)
    if clash.arithmetic:
        yield from ("", printable(f"  {clash.arithmetic}"))
    if not clash.minimal:
        yield from ("", "  There was no time to prove that each of them is needed for the clash.")


class _Grid:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._labels = Labels(outcome.problem)
        self._colours = {
            name: _COLOURS[place % len(_COLOURS)] for place, name in enumerate(self._labels.shifts)
        }
        self._duties = {cell for line in outcome.cells.values() for cell in line}
        self._cell_width = max([2, *(display_width(self._labels.short(duty)) for duty in self._duties)])
        self._name_width = min(max(map(display_width, outcome.roster.lines), default=0), _WIDEST_PADDING)
        self._cells = {duty: self._cell(duty) for duty in self._duties}

    def lines(self, width: int) -> Iterator[str]:
        dates = self._outcome.dates
        week_width = 7 * (self._cell_width + 1) + 1
        for block in week_blocks(dates, (width - self._name_width - 1) * 7 // week_width):
            weeks = [list(days) for _, days in groupby(block, lambda day: (day + dates[0].weekday()) // 7)]
            yield ""
            yield from self._headings(weeks)
            for person, line in self._outcome.cells.items():
                yield self._line(person, weeks, line)
        yield ""
        yield from self._legend(width)

    def _headings(self, weeks: list[list[int]]) -> Iterator[str]:
        dates, undated = self._outcome.dates, len(self._outcome.day_names)
        if not undated:
            yield style(self._row("", weeks, self._month, gap=False), bold=True)
        if undated in (0, 7):
            yield self._row("", weeks, lambda day: self._heading(day, f"{dates[day]:%a}"[:2]))
        if undated != 7:
            yield self._row(
                "", weeks, lambda day: self._heading(day, str(day + 1 if undated else dates[day].day))
            )

    def _line(self, person: str, weeks: list[list[int]], line: Sequence[Meaning]) -> str:
        return self._row(person, weeks, lambda day: self._cells[line[day]])

    def _row(self, name: str, weeks: list[list[int]], cell: Callable[[int], str], gap: bool = True) -> str:
        texts = ((" " if gap else "").join(map(cell, week)) for week in weeks)
        return f"{_padded(printable(name), self._name_width)}  {('  ' if gap else ' ').join(texts)}".rstrip()

    def _month(self, day: int) -> str:
        dates = self._outcome.dates
        starts = dates[day].day == 1 or day == 0 or dates[day].weekday() == 0
        return (f"{dates[day]:%b}" if starts else "").ljust(self._cell_width + 1)

    def _heading(self, day: int, text: str) -> str:
        date = self._outcome.dates[day]
        special = date.weekday() >= 5 or date in self._outcome.holidays
        return style(text.ljust(self._cell_width), bold=special, dim=not special)

    def _cell(self, duty: Meaning) -> str:
        text = _padded(printable(self._labels.short(duty) or self._labels.off), self._cell_width)
        if isinstance(duty, DayOfLeave):
            return style(text, italic=True)
        return style(text, fg=self._colours[duty[0].shift]) if duty else style(text, dim=True)

    def _legend(self, width: int) -> Iterator[str]:
        meanings = self._labels.shift_keys() | self._labels.other_keys(self._duties)
        keys = [
            f"{label} = {text.removeprefix(f'{label} ')}" for label, text in meanings.items() if text != label
        ]
        line = printable(f"{self._labels.off} = off")
        for key in map(printable, keys):
            if display_width(f"{line}   {key}") > width:
                yield line
                line = ""
            line = f"{line}   {key}".strip()
        yield line


def _open_posts(outcome: Outcome) -> list[tuple[str | int, ...]]:
    def when(day: int) -> tuple[str, ...]:
        date = outcome.dates[day]
        return (outcome.day_names[day],) if outcome.day_names else (date.isoformat(), day_text(date)[:3])

    return [
        (*when(day), subject, _open_text(each))
        for day in range(len(outcome.dates))
        for subject, by_day in outcome.coverage.items()
        if (each := by_day.get(day)) and each.open_posts
    ]


def _open_text(coverage: Coverage) -> str:
    hard = f", {coverage.hard_open_posts} against a hard rule" if coverage.hard_open_posts else ""
    return f"{coverage.open_posts} open{hard}"


def _breach(breach: Breach) -> tuple[str | int, ...]:
    what = f"{breach.rule}: {breach.detail}" if breach.detail else breach.rule
    return "hard" if breach.hard else breach.cost, line_of(breach.at), _whom_and_when(breach), what


def _whom_and_when(rule: Breach | ClashingRule) -> str:
    if rule.when:
        return rule.when
    people = list(rule.people)
    if len(people) > _MOST_PEOPLE:
        people[_MOST_PEOPLE - 1 :] = [f"and {len(people) - _MOST_PEOPLE + 1} more"]
    return " on ".join(filter(None, (", ".join(people), dates_text(rule.dates))))


def _section(heading: str, rows: Sequence[Sequence[str | int]]) -> Iterator[str]:
    """Aligned columns, with numbers to the right; nothing if there are no rows."""
    if not rows:
        return
    yield from ("", style(heading, bold=True))
    columns = zip(*rows, strict=True)
    widths = [min(max(display_width(str(cell)) for cell in column), _WIDEST_PADDING) for column in columns]
    for row in rows:
        cells = (
            str(cell).rjust(width) if isinstance(cell, int) else _padded(printable(cell), width)
            for cell, width in zip(row, widths, strict=True)
        )
        yield f"  {'  '.join(cells)}".rstrip()


def _padded(text: str, width: int) -> str:
    return text + " " * (width - display_width(text))
