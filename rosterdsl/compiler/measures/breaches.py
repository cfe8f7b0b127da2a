"""`count of breaches of NAME`: what a person's other rules give, before any flat or squared shape."""

from __future__ import annotations

from attrs import evolve

from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Amounts, Pulses
from rosterdsl.compiler.personal.days import is_day_rule, lower_day_rule
from rosterdsl.compiler.personal.lowering import lower_line_rule
from rosterdsl.compiler.program import State
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.limits import MAX_NUMBER
from rosterdsl.model.measures import Breaches, Cost
from rosterdsl.model.phrases import phrase
from rosterdsl.model.walk import walk


def meter(line: Line, measure: Breaches) -> Amounts | Pulses:
    """The history breaks nothing."""
    context, whole = line.context, Line(line.context, line.person, line.terms, 0)
    rows, machines = [[0] * len(context.choices.duties) for _ in range(line.days)], []
    for rule in (rule for rule in line.terms.rules if rule.name == measure.rule):
        rule = evolve(rule, cost=Cost(1, per=rule.cost.per if rule.cost else None))
        if any(isinstance(part, Breaches) for part, _ in walk(rule)):
            message = f'the rule "{measure.rule}" counts breaches itself'
            raise mistake("bad-measure", message, measure.at, "give that rule another name")
        if not is_day_rule(rule):
            machines += [lowered.machine for lowered in lower_line_rule(whole, rule)]
            continue
        for day_rule in lower_day_rule(whole, rule):
            for duty, units in dict(zip(context.choices.duty_of, day_rule.units, strict=True)).items():
                rows[day_rule.day][duty] += units

    def row(day: int) -> Row:
        return tuple(rows[day]) if 0 <= day < line.days else (0,) * len(rows[0])

    table, last = context.table(("breaches", *map(tuple, rows)), row), line.days - 1
    noun = phrase(measure).removeprefix("count of ")
    if not machines:
        return Amounts(table, row, noun=noun)

    def step(states: tuple[State, ...], day: int, duty: int) -> tuple[State, int]:
        if day < 0:
            return states, 0
        after, total = [], table[day][duty]
        for machine, before in zip(machines, states, strict=True):
            state, units = machine.step(before, day, duty)
            after.append(state)
            total += units + (machine.finish(state) if day == last else 0)
        return tuple(after), total

    shared = context.shared((table, *(machine.key for machine in machines)), lambda: step)
    return Pulses(shared, tuple(machine.start for machine in machines), lambda _: MAX_NUMBER, noun=noun)
