"""`each work on Sun needs off on Mon..Fri within 14 days`.

The state is the day on which each open debt is due. A day repays the oldest, which is never worse.
"""

from __future__ import annotations

from collections.abc import Sequence

from rosterdsl.compiler.line import Line, Lowered, Step, no_units
from rosterdsl.compiler.program import Charges, Easing, Finding
from rosterdsl.model.phrases import phrase
from rosterdsl.model.rules import Needs

Debts = tuple[int, ...]


def lower_needs(line: Line, rule: Needs) -> Lowered:
    """A debt that is due after the period, or after the person leaves, cannot be a breach."""
    ends = line.member.ends
    horizon = line.days if ends is None else min(line.days, (ends - line.context.date(0)).days + 1)
    step = _stepper(line, rule, horizon)
    owed: Debts = line.replayed(step, ())
    start = _within_reach(line, rule, owed)
    if start != owed and line.live < line.days:
        line.easings.append(
            Easing("at least", len(owed) - len(start), f"{len(owed)} repaid", str(len(start)))
        )

    def describe(_: Sequence[int], charges: Charges) -> list[Finding]:
        return [
            Finding(range(due - rule.within, due + 1), units, _unpaid(line, rule, due))
            for due, units in charges
        ]

    return Lowered(line.machine(step, no_units, start), describe)


def open_debts(line: Line, rule: Needs, duties: Sequence[int]) -> list[str]:
    """A sentence for each debt that is open as the period ends."""
    step = _stepper(line, rule, line.days + rule.within)
    debts = _within_reach(line, rule, line.replayed(step, ()))
    for day in range(line.live, line.days):
        debts, _ = step(debts, day, duties[day])
    date, wanted = line.context.date, phrase(rule.needs)
    return [f"{line.name} is owed `{wanted}` by {date(due)}, for {date(due - rule.within)}" for due in debts]


def _unpaid(line: Line, rule: Needs, due: int) -> str:
    date = line.context.date
    return f"no `{phrase(rule.needs)}` is left to repay {date(due - rule.within)} by {date(due)}"


def _stepper(line: Line, rule: Needs, horizon: int) -> Step:
    owes, repays = (line.matching(dated.entry, dated.on) for dated in (rule.each, rule.needs))
    within = rule.within

    def step(debts: Debts, day: int, duty: int) -> tuple[Debts, int]:
        if repays[day][duty]:
            debts = debts[1:]
        overdue = int(bool(debts) and debts[0] == day)
        new = (day + within,) if owes[day][duty] and day + within < horizon else ()
        return debts[overdue:] + new, overdue

    return line.context.shared(("debts", owes, repays, within, horizon), lambda: step)


def _within_reach(line: Line, rule: Needs, debts: Debts) -> Debts:
    """Without those that the past has left no day for."""
    repays, workable = line.matching(rule.needs.entry, rule.needs.on), line.context.choices.workable
    days = [day for day in range(line.live, line.days) if any(repays[day][duty] for duty in workable)]
    kept: list[int] = []
    for due in debts:
        if due >= line.days or (len(kept) < len(days) and days[len(kept)] <= due):
            kept.append(due)
    return tuple(kept)
