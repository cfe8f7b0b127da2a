"""The best rosters with an entry and without it."""

from __future__ import annotations

import time
from collections.abc import Callable

from attrs import evolve

from rosterdsl.compiler.program import DayRule, Origin, Program
from rosterdsl.compiler.selection import rules_of, with_rules
from rosterdsl.model.result import Result
from rosterdsl.model.roster import Duty
from rosterdsl.questions.effects import Effect
from rosterdsl.questions.rescoring import Cell, Rescorer
from rosterdsl.questions.searching import is_over, result_of, search
from rosterdsl.solving.clash import explain_clash
from rosterdsl.solving.fewest import Changes
from rosterdsl.solving.running import Choices, Limits, Standing

_TIDYING = 1.0  # seconds


def rivals(
    scorer: Rescorer, cell: Cell, has_entry: Callable[[Duty], bool], question: Origin, limits: Limits
) -> tuple[Result, Effect | None, Result | None]:
    """The best without the entry, how that differs from the scorer's roster, and the best with it."""
    program, first_day, given = scorer.program, scorer.roster.start, scorer.report

    def narrowed(has: bool) -> Program:
        units = tuple(int(has_entry(duty) != has) for duty in program.choices)
        return evolve(
            program, day_rules=(*program.day_rules, DayRule(question, cell[0], None, cell[1], units))
        )

    def must_make_way(so_far: Standing) -> bool:
        """Once the given roster is beaten it is no yardstick, and the other search needs time too."""
        is_beaten = so_far.cost is not None and bool(given.hard or so_far.cost < given.cost)
        return is_beaten and is_over(share)

    barred, share = narrowed(has=False), limits.share(0.6)
    nearby = _nearby(scorer, cell, has_entry)
    without = search(barred, limits, nearby or scorer.choices, must_make_way)
    if without.choices is None and without.settled:
        return (
            Result("infeasible", None, None, None, clash=explain_clash(barred, first_day, limits)),
            None,
            None,
        )
    keeping = search(narrowed(has=True), limits, scorer.choices)
    if keeping.choices is None and not given.hard:
        keeping = Standing(scorer.choices, given.cost, keeping.bound)
    effect = None
    if found := [choices for choices in (nearby, without.choices) if choices]:
        choices = _tidied(scorer, barred, _cheapest(scorer, found), limits)
        without, effect = evolve(without, choices=choices), scorer.effect_of(scorer.differences(choices))
    return result_of(barred, first_day, without), effect, result_of(program, first_day, keeping)


def _nearby(scorer: Rescorer, cell: Cell, has_entry: Callable[[Duty], bool]) -> Choices | None:
    """The best roster without the entry that changing that cell, or exchanging it, gives."""
    (person, day), program = cell, scorer.program
    if scorer.report.hard:
        return None
    allowed, own = program.allowed, scorer.choices[person][day]
    others = [n for n, duty in enumerate(program.choices) if allowed[person][n] and not has_entry(duty)]
    ways = [{cell: choice} for choice in others]
    for other, line in enumerate(scorer.choices):
        if line[day] in others and allowed[other][own]:
            ways.append({cell: line[day], (other, day): own})
    effects = [(scorer.effect_of(cells), cells) for cells in ways]
    fit = [(effect.cost_change, cells) for effect, cells in effects if not effect.hard]
    return scorer.changed(min(fit, key=lambda pair: pair[0])[1]) if fit else None


def _tidied(scorer: Rescorer, program: Program, choices: Choices, limits: Limits) -> Choices:
    """A roster that is no dearer and nearer to the given one, so that the differences mean something."""
    changes = Changes(program, scorer.choices)
    factor = changes.made_by(choices) + 1
    if factor <= 3:
        return choices
    soft = [evolve(rule, weight=rule.weight * factor) for rule in rules_of(program) if rule.weight]
    both = with_rules(program, [*rules_of(changes.as_the_only_cost()), *soft])
    due = time.monotonic() + _TIDYING
    found = search(both, limits, choices, lambda _: time.monotonic() > due).choices or choices
    return _cheapest(scorer, [found, choices])


def _cheapest(scorer: Rescorer, rosters: list[Choices]) -> Choices:
    """The first of equals."""
    return min(rosters, key=lambda choices: scorer.effect_of(scorer.differences(choices)).cost_change)
