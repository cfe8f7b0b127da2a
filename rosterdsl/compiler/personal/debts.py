"""`each work on Sun needs off on Mon..Fri within 14 days`.

The state is the day on which each open debt is due. A day repays the oldest, which is never worse. By the
clock it also holds the shifts that are still going on, each with the last date that it reaches.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from rosterdsl.compiler.entries import matches
from rosterdsl.compiler.line import Line, Step, no_units
from rosterdsl.compiler.lowered import Lowered
from rosterdsl.compiler.program import Charges, Easing, Finding, State
from rosterdsl.model.phrases import phrase
from rosterdsl.model.roster import Assignment
from rosterdsl.model.rules import Needs

Debts = tuple[int, ...]
Running = tuple[tuple[Assignment, int], ...]


def lower_needs(line: Line, rule: Needs) -> Lowered:
    """A debt that is due after the period, or after the person leaves, cannot be a breach."""
    ends = line.member.ends
    horizon = line.days if ends is None else min(line.days, (ends - line.context.date(0)).days + 1)
    step = _stepper(line, rule, horizon)
    owed, running = line.replayed(step, ((), ()))
    start = _within_reach(line, rule, owed)
    if start != owed and line.live < line.days:
        line.easings.append(
            Easing("at least", len(owed) - len(start), f"{len(owed)} repaid", str(len(start)))
        )

    def describe(_: Sequence[int], charges: Charges) -> list[Finding]:
        return [
            Finding(range(due - rule.within, due + 1), units, _unpaid(line, rule, due), short=True)
            for due, units in charges
        ]

    return Lowered(line.machine(step, no_units, (start, running)), describe)


def open_debts(line: Line, rule: Needs, duties: Sequence[int]) -> list[str]:
    """A sentence for each debt that is open as the period ends."""
    step = _stepper(line, rule, line.days + rule.within)
    owed, running = line.replayed(step, ((), ()))
    debts = _within_reach(line, rule, owed)
    for day in range(line.live, line.days):
        (debts, running), _ = step((debts, running), day, duties[day])
    date, wanted = line.context.date, phrase(rule.needs)
    return [f"{line.name} is owed `{wanted}` by {date(due)}, for {date(due - rule.within)}" for due in debts]


def _unpaid(line: Line, rule: Needs, due: int) -> str:
    date = line.context.date
    return f"no `{phrase(rule.needs)}` is left to repay {date(due - rule.within)} by {date(due)}"


def _stepper(line: Line, rule: Needs, horizon: int) -> Step:
    owes, repays = (line.matching(dated.entry, dated.on) for dated in (rule.each, rule.needs))
    context, within, leave, away = line.context, rule.within, line.leave, line.away

    @cache
    def by_the_clock(running: Running, day: int, duty: int) -> tuple[int, int, Running]:
        own, date = context.choices.duties[duty], context.date(day)
        held = (*(one for one, _ in running), *own)
        owing, repaying = (
            context.lookup.is_on(dated.on, date)
            and (bool(held) or day not in away)
            and matches(context.lookup, dated.entry, held, day in leave)
            for dated in (rule.each, rule.needs)
        )
        lasts = ((one, context.day_at(context.span(one, day, rule.at)[1] - 1)) for one in own)
        return owing, repaying, tuple(each for each in (*running, *lasts) if each[1] > day)

    def step(state: tuple[Debts, Running], day: int, duty: int) -> tuple[State, int]:
        (debts, running), owing, repaying = state, owes[day][duty], repays[day][duty]
        if rule.by_the_clock:
            owing, repaying, running = by_the_clock(running, day, duty)
        debts = debts[repaying:]
        overdue = int(bool(debts) and debts[0] == day)
        new = (day + within,) if owing and day + within < horizon else ()
        return (debts[overdue:] + new, running), overdue

    for one in context.choices.timings if rule.by_the_clock else ():
        context.clock(one, rule.at)
    return context.shared(
        ("debts", owes, repays, within, horizon, rule.by_the_clock and (rule, away)), lambda: step
    )


def _within_reach(line: Line, rule: Needs, debts: Debts) -> Debts:
    """Without those that the past has left no day for."""
    repays, workable = line.matching(rule.needs.entry, rule.needs.on), line.context.choices.workable
    days = [day for day in range(line.live, line.days) if any(repays[day][duty] for duty in workable)]
    kept: list[int] = []
    for due in debts:
        if due >= line.days or (len(kept) < len(days) and days[len(kept)] <= due):
            kept.append(due)
    return tuple(kept)
