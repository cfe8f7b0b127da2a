"""What each day adds to a count of shifts or to hours."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from attrs import evolve, field, frozen

from rosterdsl.compiler.attributes.expressions import constant
from rosterdsl.compiler.context import Row, Table
from rosterdsl.compiler.entries import matches, picked
from rosterdsl.compiler.line import Line, refuse_posts
from rosterdsl.compiler.personal.windows import weekends
from rosterdsl.model.clock import clock_span, paid_minutes
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.measures import Count, Hours, Measure, Run, WeekendCount
from rosterdsl.model.roster import Duty
from rosterdsl.model.selectors import Shifts

Piece = tuple[int, int, int]  # the real minutes at which it starts and ends, and the minutes that it counts


@frozen
class Amounts:
    """What each duty adds on each day, and the minutes of paid leave that are added whatever is worked.

    `row` reaches days outside the table.
    """

    table: Table
    row: Callable[[int], Row]
    credit: Mapping[int, int] = field(factory=dict)


def each_of(line: Line, measure: Measure) -> list[Measure]:
    """The measure itself, or with `each` one for every shift of its entry."""
    if not (isinstance(measure, Run | Count) and measure.each):
        return [measure]
    refuse_posts(measure.entry)
    return [evolve(measure, entry=Shifts(s), each=False) for s in line.context.shifts_in(measure.entry)]


def carried(line: Line, measure: Measure, per_year: bool = False) -> int | None:
    """The running total that the person brings into the period, if one is given."""
    for carry in sorted(line.terms.carries, key=lambda carry: carry.per_year)[::-1]:
        if (per_year or not carry.per_year) and measure in each_of(line, carry.measure):
            return constant(carry.amount, line.values)
    return None


def days_counted(line: Line, measure: Measure, days: range) -> Sequence[int]:
    """Those of a window's days that a measure looks at, to date a breach by; all of them if it has none."""
    if isinstance(measure, Count | Hours) and measure.on:
        return line.context.lookup.days(measure.on, days) or days
    if isinstance(measure, WeekendCount):
        return [day for weekend in weekends(line) for day in weekend.days if day in days] or days
    return days


def amounts_of(line: Line, measure: Count | Hours) -> Amounts:
    if isinstance(measure, Hours):
        return _hours(line, measure)
    lookup, entry = line.context.lookup, measure.entry

    def count(duty: Duty, on_leave: bool) -> int:
        if not duty:
            return int(matches(lookup, entry, duty, on_leave))
        shifts = picked(lookup, entry, duty)  # those that match only together count once
        return sum(matches(lookup, entry, (one,)) for one in shifts) or int(bool(shifts))

    row = line.rows("count", entry, measure.on, count)
    return Amounts(line.context.table((measure, line.leave_seen_by(entry), line.tenure), row), row)


def _hours(line: Line, measure: Hours) -> Amounts:
    context, shifts = line.context, _shifts_by_duty(line, measure)
    counted = {name: context.shifts[name] for names in shifts for name in names}
    for shift in counted.values():
        if shift.times is None and shift.paid is None:
            hint = f"give it clock times or a length: `shift {shift.name} paid 8h`"
            raise mistake("no-times", f"this rule needs the length of shift `{shift.name}`", measure.at, hint)
    credit, if_free = leave_pay(line, measure)

    def worked(day: int) -> Row:
        if measure.between:
            return tuple(sum(piece[2] for piece in own) for own in pieces_of(line, measure, day))
        date = context.date(day)
        is_on = context.lookup.is_on(measure.on, date)
        paid = {name: is_on * paid_minutes(context.problem, shift, date) for name, shift in counted.items()}
        return tuple(sum(paid[name] for name in names) for names in shifts)

    def row(day: int) -> Row:
        usual = context.shared((measure, day), lambda: worked(day))
        return (if_free[day], *usual[1:]) if day in if_free else usual

    return Amounts(context.table((measure, *if_free.items()), row), row, credit)


def leave_pay(line: Line, measure: Hours) -> tuple[dict[int, int], dict[int, int]]:
    """By day, what leave adds to these hours whatever is worked, and what it adds if the day is free."""
    lookup, date = line.context.lookup, line.context.date
    if measure.between or (measure.entry and not matches(lookup, measure.entry, (), on_leave=True)):
        return {}, {}
    credit, if_free = (
        {day: minutes for day, minutes in paid.items() if lookup.is_on(measure.on, date(day))}
        for paid in (line.credit, line.pay_if_free)
    )
    return credit, if_free


def _shifts_by_duty(line: Line, measure: Hours) -> list[list[str]]:
    """Without an entry, standby counts only for the pay that its declaration gives."""
    context, entry = line.context, measure.entry

    def counts(name: str) -> bool:
        shift = context.shifts[name]
        return not shift.standby or (shift.paid is not None and not measure.between)

    def of_duty(duty: Duty) -> list[str]:
        if entry is None:
            return [one.shift for one in duty if counts(one.shift)]
        return [
            one.shift for one in picked(context.lookup, entry, duty) if one.shift in context.shifts_in(entry)
        ]

    if entry:
        refuse_posts(entry)
    return context.shared(("picks", measure), lambda: list(map(of_duty, context.choices.duties)))


def pieces_of(line: Line, measure: Hours, day: int) -> list[list[Piece]]:
    """For each duty on a day, the stretches of time that these hours count."""
    context = line.context

    def of_shift(name: str) -> list[Piece]:
        start, end = context.span(name, day, measure.at)
        if measure.between is None:
            return [(start, end, paid_minutes(context.problem, context.shifts[name], context.date(day)))]
        opens, closes = clock_span(measure.between)
        days = range(day - 1, day + context.reach + 1)
        cut = ((max(start, context.minute(d, opens)), min(end, context.minute(d, closes))) for d in days)
        return [(first, last, last - first) for first, last in cut if first < last]

    def build() -> list[list[Piece]]:
        is_on = context.lookup.is_on(measure.on, context.date(day))
        return [
            [p for name in names if is_on for p in of_shift(name)] for names in _shifts_by_duty(line, measure)
        ]

    return context.shared(("pieces", measure, day), build)
