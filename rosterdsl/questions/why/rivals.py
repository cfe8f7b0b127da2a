"""The best rosters with an entry and without it."""

from __future__ import annotations

from collections.abc import Callable

from attrs import evolve

from rosterdsl.compiler.program import DayRule, Origin, Program
from rosterdsl.model.result import Result
from rosterdsl.model.roster import Duty
from rosterdsl.questions.effects import Effect
from rosterdsl.questions.rescoring import Cell, Rescorer
from rosterdsl.questions.searching import search
from rosterdsl.solving.clash import explain_clash
from rosterdsl.solving.incumbent import Incumbent
from rosterdsl.solving.levels import fewest_changes
from rosterdsl.solving.running import Choices, Limits

_TIDYING = 1.0  # seconds without a gain


def rivals(
    scorer: Rescorer, cell: Cell, has_entry: Callable[[Duty], bool], question: Origin, limits: Limits
) -> tuple[Result, Effect | None, Result | None]:
    """The roster without the entry, how that differs from the scorer's roster, and the best with it.

    The first is the best there is, if that can be proven, and otherwise the nearest: two rosters that a
    search happened to find differ in a hundred entries, none of which is a reason for this one.
    """
    problem, program = scorer.problem, scorer.program
    changes = fewest_changes(program, scorer.choices)

    def narrowed(has: bool) -> Program:
        units = tuple(int(has_entry(duty) != has) for duty in program.choices)
        return evolve(
            program, day_rules=(*program.day_rules, DayRule(question, cell[0], None, cell[1], units))
        )

    def is_near_enough(best: Incumbent) -> bool:
        return best.choices is not None and (best.is_proven(0) or share.is_over)

    barred, share = narrowed(has=False), limits.share(1 / 4)
    if (nearest := _nearby(scorer, cell, has_entry)) is None:
        first = search(problem, barred, limits, scorer.choices, first=[changes], is_enough=is_near_enough)
        if (nearest := first.choices) is None:
            clash = explain_clash(barred, problem.period.first, limits) if first.is_infeasible else None
            return evolve(first.result(), clash=clash), None, None
    best = search(problem, barred, limits, nearest)
    if best.result().status == "optimal" and best.choices != nearest:
        tidying = evolve(limits.share(1 / 2), patience=_TIDYING)
        nearest = (
            search(problem, barred, tidying, best.choices, last=[changes], known=best).choices or nearest
        )
    without = search(problem, barred, limits.share(0), nearest, known=best).result()
    keeping = search(problem, narrowed(has=True), limits, scorer.choices).result()
    return without, scorer.effect_of(scorer.differences(nearest)), keeping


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
    fit = [(effect.ranked_change, cells) for effect, cells in effects if not effect.hard]
    return scorer.changed(min(fit, key=lambda pair: pair[0])[1]) if fit else None
