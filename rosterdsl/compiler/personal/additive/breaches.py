"""`count of breaches of NAME`: what a person's other rules give, as something to count."""

from __future__ import annotations

from attrs import evolve

from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line, refuse_posts
from rosterdsl.compiler.personal.additive.amounts import Amounts
from rosterdsl.compiler.personal.additive.pulses import Pulses, pulses
from rosterdsl.compiler.personal.days import lower_day_rule
from rosterdsl.compiler.program import State
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.limits import MAX_NUMBER
from rosterdsl.model.measures import Breaches, Cost, Scope
from rosterdsl.model.phrases import phrase


def breach_source(line: Line, measure: Breaches, scope: Scope) -> Amounts | Pulses:
    """Units are taken before any flat or squared shape. The history breaks nothing."""
    from rosterdsl.compiler.personal.lowering import is_day_rule, lower_line_rule  # which may lead back here

    context, whole = line.context, line.from_day(0)
    whole.easings, machines = [], []
    rows = [[0] * len(context.choices.duties) for _ in range(line.days)]
    for rule in (rule for rule in line.terms.rules if rule.name == measure.rule):
        rule = evolve(rule, cost=Cost(1, per=rule.cost.per if rule.cost else None))
        if not is_day_rule(rule):
            _check_countable(rule, measure, scope)
            machines += [lowered.machine for lowered in lower_line_rule(whole, rule)]
            continue
        if isinstance(rule, ru.Prefer | ru.Avoid):
            refuse_posts((rule.wanted if isinstance(rule, ru.Prefer) else rule.entries[0]).entry)
        for day_rule in lower_day_rule(whole, rule):
            for duty, units in dict(zip(context.choices.duty_of, day_rule.units, strict=True)).items():
                rows[day_rule.day][duty] += units

    def row(day: int) -> Row:
        return tuple(rows[day]) if 0 <= day < line.days else (0,) * len(rows[0])

    table, last = context.table(("breaches", *map(tuple, rows)), row), line.days - 1
    if not machines:
        return Amounts(table, row)

    def step(states: tuple[State, ...], day: int, duty: int) -> tuple[State, int]:
        after, total = [], table[day][duty]
        for machine, before in zip(machines, states, strict=True):
            state, units = machine.step(before, day, duty)
            after.append(state)
            total += units + (machine.finish(state) if day == last else 0)
        return tuple(after), total

    shared = context.shared((table, *(machine.key for machine in machines)), lambda: step)
    return pulses(line, shared, tuple(machine.start for machine in machines), 0, lambda _: MAX_NUMBER)


def _check_countable(rule: ru.PersonalRule, measure: Breaches, scope: Scope) -> None:
    measures = (
        [rule.measure, *(share.of for share in rule.bound.shares)] if isinstance(rule, ru.Limit) else []
    )
    if any(isinstance(one, Breaches) for one in measures):
        message = f'the rule "{measure.rule}" counts breaches itself'
        raise mistake("bad-measure", message, measure.at, "give that rule another name")
    if scope.kind not in ("period", "to_date"):
        message = (
            f'a breach of "{measure.rule}" may span several days, so it cannot be counted `{phrase(scope)}`'
        )
        raise mistake("bad-scope", message, measure.at, "leave the scope out, or write `to date`")
