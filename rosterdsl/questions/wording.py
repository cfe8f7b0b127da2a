"""The phrases that answers share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from operator import sub

from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.model.phrases import priority_name
from rosterdsl.model.result import Breach, Clash, ClashingRule, Report, Result, ranked_costs
from rosterdsl.questions.effects import Edit, Effect, Payment
from rosterdsl.report.dates import day_text
from rosterdsl.report.wording import line_of, listed

MOST_LISTED = 12
_MOST_PEOPLE = 6


def indented(lines: Iterable[str], most: int | None = None) -> list[str]:
    found = list(lines)
    if most and len(found) > most:
        found[most - 1 :] = [f"and {len(found) - most + 1} more"]
    return [f"  {line}" for line in found]


def edit_text(edit: Edit) -> str:
    if not edit.after:
        return f"{edit.person} gives up {duty_text(edit.before)} on {day_text(edit.date)}"
    instead = f" in place of {duty_text(edit.before)}" if edit.before else ""
    return f"{edit.person} works {duty_text(edit.after)}{instead} on {day_text(edit.date)}"


def cost_text(effect: Effect) -> str:
    return change_text(
        [(one.priority, one.cost) for one in effect.priorities] or [(None, effect.cost_change)]
    )


def change_text(changes: Sequence[tuple[int | None, int]]) -> str:
    """`changes` has each priority with what it costs more. A problem without priorities has just one."""
    parts = [
        (f"costs {change} more" if change > 0 else f"saves {-change}")
        + (f" in {priority_name(priority)}" if changes[1:] else "")
        for priority, change in changes
        if change
    ]
    return listed(parts) or "costs the same"


def figure_text(scored: Report | Result) -> str:
    """The cost, and after it that of each priority."""
    levels = ", ".join(f"{level.cost} in {priority_name(level.priority)}" for level in scored.priorities)
    return f"{scored.cost}{levels and f' ({levels})'}"


def rises(before: Report | Result, after: Report | Result) -> list[tuple[int | None, int]]:
    """For `change_text`."""
    priorities = [level.priority for level in after.priorities] or [None]
    return list(zip(priorities, map(sub, ranked_costs(after), ranked_costs(before)), strict=True))


def breach_text(breach: Breach, known: str | None = None) -> str:
    """`known` is a person whom the sentence has named already."""
    parts = _whom_and_when(() if breach.people == (known,) else breach.people, breach.dates), breach.detail
    remarks = ": ".join(filter(None, parts))
    return f'"{breach.rule}" ({remarks})' if remarks else f'"{breach.rule}"'


def payment_text(payment: Payment) -> str:
    verb = "pays" if payment.cost_change > 0 else "saves"
    return f'{payment.person or "The team"} {verb} {abs(payment.cost_change)} under "{payment.rule}"'


def clash_lines(clash: Clash) -> Iterator[str]:
    yield from indented(map(_clashing_text, clash.rules))
    if clash.arithmetic:
        yield f"  {clash.arithmetic}"
    if not clash.minimal:
        yield "There was no time to prove that each of these is needed for the clash."


def _clashing_text(rule: ClashingRule) -> str:
    place = line_of(rule.at) if rule.at.line else ""
    return f'"{rule.rule}" ({"; ".join(filter(None, (_whom_and_when(rule.people, rule.dates), place)))})'


def _whom_and_when(people: Sequence[str], dates: Sequence[date]) -> str:
    when = " to ".join(map(day_text, sorted({min(dates), max(dates)}))) if dates else ""
    return ", ".join(filter(None, (listed(people, _MOST_PEOPLE), when)))
