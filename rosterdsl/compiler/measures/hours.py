"""`hours`: paid time with paid leave, or the time at work between two times of day."""

from __future__ import annotations

from functools import partial

from rosterdsl.compiler.context import Context, Row
from rosterdsl.compiler.entries import matches, picked
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Amounts, Piece
from rosterdsl.model.clock import clock_span, paid_minutes
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.measures import Hours
from rosterdsl.model.phrases import phrase
from rosterdsl.model.roster import Assignment, Duty


def meter(line: Line, measure: Hours) -> Amounts:
    context = line.context
    shifts = context.shared(("picks", measure), partial(_shifts_by_duty, context, measure))
    credit, if_free = _leave_pay(line, measure)
    known_pieces: dict[int, list[list[Piece]]] = context.shared(("pieces", measure), dict)
    known_rows: dict[int, Row] = context.shared(("hours", measure), dict)

    def pieces(day: int) -> list[list[Piece]]:
        if day not in known_pieces:
            is_on = context.lookup.is_on(measure.on, context.date(day))
            known_pieces[day] = [
                [piece for one in own if is_on for piece in _pieces(context, measure, one, day)]
                for own in shifts
            ]
        return known_pieces[day]

    def worked(day: int) -> Row:
        if measure.between:
            return tuple(sum(piece[2] for piece in own) for own in pieces(day))
        date = context.date(day)
        is_on = context.lookup.is_on(measure.on, date)
        counted = {one for own in shifts for one in own}
        paid = {
            one: is_on * paid_minutes(context.problem, context.shapes.fixed(one), date) for one in counted
        }
        return tuple(sum(paid[one] for one in own) for own in shifts)

    def row(day: int) -> Row:
        usual = known_rows.get(day) or known_rows.setdefault(day, worked(day))
        return (if_free[day], *usual[1:]) if day in if_free else usual

    noun = f"between {phrase(measure.between)}" if measure.between else "paid"
    table = context.table((measure, *if_free.items()), row)
    return Amounts(table, row, measure, pieces, credit, if_free, noun=noun, on=measure.on)


def _leave_pay(line: Line, measure: Hours) -> tuple[dict[int, int], dict[int, int]]:
    lookup, date = line.context.lookup, line.context.date
    if measure.between or (measure.entry and not matches(lookup, measure.entry, (), on_leave=True)):
        return {}, {}
    credit, if_free = (
        {day: minutes for day, minutes in paid.items() if lookup.is_on(measure.on, date(day))}
        for paid in (line.credit, line.pay_if_free)
    )
    return credit, if_free


def _shifts_by_duty(context: Context, measure: Hours) -> list[list[Assignment]]:
    """Without an entry, standby counts only for the pay that its declaration gives."""
    entry = measure.entry

    def counts(name: str) -> bool:
        shift = context.shifts[name]
        if entry is None:
            return not shift.standby or (shift.paid is not None and not measure.between)
        return name in context.shifts_in(entry)

    def of_duty(duty: Duty) -> list[Assignment]:
        shifts = duty if entry is None else picked(context.lookup, entry, duty)
        return [one for one in shifts if counts(one.shift)]

    found = list(map(of_duty, context.choices.duties))
    for shift in (context.shapes.fixed(one) for own in found for one in own):
        if shift.times is None and shift.paid is None:
            hint = f"give it clock times or a length: `shift {shift.name} paid 8h`"
            raise mistake("no-times", f"this rule needs the length of shift `{shift.name}`", measure.at, hint)
    return found


def _pieces(context: Context, measure: Hours, shift: Assignment, day: int) -> list[Piece]:
    start, end = context.span(shift, day, measure.at)
    if measure.between is None:
        return [(start, end, paid_minutes(context.problem, context.shapes.fixed(shift), context.date(day)))]
    opens, closes = clock_span(measure.between)
    days = range(day - 1, day + context.reach + 1)
    cut = ((max(start, context.minute(d, opens)), min(end, context.minute(d, closes))) for d in days)
    return [(first, last, last - first) for first, last in cut if first < last]
