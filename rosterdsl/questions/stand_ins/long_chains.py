"""Chains of any length, by the engine's repair with the fewest changes."""

from __future__ import annotations

import threading
from collections.abc import Iterator

from attrs import evolve

from rosterdsl.compiler.allowance import shaped
from rosterdsl.compiler.program import DayRule, Form, LineRule, Origin, Range, Tally, TeamRange, Term
from rosterdsl.compiler.selection import Compiled, with_rules
from rosterdsl.questions.asking import QUESTION
from rosterdsl.questions.effects import Effect
from rosterdsl.questions.rescoring import Cells, shifts_of
from rosterdsl.questions.searching import limits_until, search
from rosterdsl.questions.stand_ins.vacancy import Vacancy
from rosterdsl.scoring.breaches import units_of
from rosterdsl.scoring.team import TeamScorer
from rosterdsl.solving.incumbent import Incumbent
from rosterdsl.solving.levels import fewest_changes

_ORIGIN = Origin("the shift is taken", QUESTION)


def long_chains(
    vacancy: Vacancy, first_day: int, most: int, deadline: float, stop: threading.Event | None
) -> tuple[list[Effect], bool]:
    """Up to `most` chains, and whether it is proven that none is shorter, or that there is none."""
    scorer = vacancy.scorer
    limits, start = limits_until(deadline, scorer.problem, stop), scorer.changed(vacancy.vacated)
    rules = [*_tolerant_rules(vacancy), *_fixed_cells(vacancy, first_day), *_refilled(vacancy)]

    changes, chains, is_proven = fewest_changes(scorer.program, start), list[Effect](), False

    def is_longer(best: Incumbent) -> bool:
        return bool(chains) and best.bound(0) >= len(chains[0].edits)

    while len(chains) < most:
        program, share = with_rules(scorer.program, rules), limits.share(1 / 2 if chains else 3 / 4)
        best = search(scorer.problem, program, share, start, first=[changes], is_enough=is_longer)
        if best.choices is None or (chains and best.costs[0] >= len(chains[0].edits)):
            is_proven |= not chains and best.is_infeasible
            break
        cells = {
            cell: new for cell, new in scorer.differences(best.choices).items() if cell[0] != vacancy.person
        }
        chain = vacancy.effect(dict(sorted(cells.items(), key=lambda item: item[0][1])))
        rules.append(_not_all(vacancy, cells))
        if not chain.hard:  # or it moves a breach that was there before to other days
            is_proven |= best.is_proven(0)
            chains.append(chain)
    return sorted(chains, key=lambda one: (len(one.edits), one.ranked_change)), is_proven


def _hard(vacancy: Vacancy, bounds: Range) -> TeamRange:
    return TeamRange(_ORIGIN, None, bounds, "cover", "", (), tuple(range(vacancy.scorer.program.days)))


def _tolerant_rules(vacancy: Vacancy) -> Iterator[Compiled]:
    """The rules, where a hard one that is broken already may stay as broken as it is."""
    scorer = vacancy.scorer
    for number, rule in enumerate(scorer.rules):
        if not isinstance(rule, TeamRange) and rule.person == vacancy.person:
            continue
        found = (scorer.given(number), vacancy.excuses.get(number, ())) if rule.weight is None else ()
        if not (units := max(map(units_of, found), default=0)):
            yield rule
        elif isinstance(rule, DayRule):
            yield evolve(rule, units=tuple(max(0, own - units) for own in rule.units))
        elif isinstance(rule, TeamRange):
            yield evolve(rule, range=_widened(rule.range, units, vacancy))
        else:
            yield from _capped(rule, units, vacancy)


def _capped(rule: LineRule, units: int, vacancy: Vacancy) -> Iterator[TeamRange]:
    if rule.ranges is None:
        yield _hard(vacancy, Range((Form(tallies=(Tally(rule.person, rule.machine),)),), None, units))
    for bounds in rule.ranges or ():
        yield _hard(vacancy, _widened(bounds, units, vacancy))


def _widened(bounds: Range, units: int, vacancy: Vacancy) -> Range:
    """Each side that the roster misses gives way by as many whole units as it is missed."""
    low, high, unit = bounds.low, bounds.high, bounds.unit
    if bounds.spread:
        return evolve(bounds, high=(high or 0) + units * unit)
    team = TeamScorer(vacancy.scorer.program, vacancy.scorer.choices)
    excesses = bounds.excesses([team.value(form) for form in bounds.forms])
    short, over = (shaped(excess, unit, "linear") * unit for excess in excesses)
    return evolve(
        bounds, low=None if low is None else low - short, high=None if high is None else high + over
    )


def _fixed_cells(vacancy: Vacancy, first_day: int) -> Iterator[DayRule]:
    numbers = range(len(vacancy.scorer.program.choices))
    for person, line in enumerate(vacancy.scorer.changed(vacancy.vacated)):
        for day, kept in enumerate(line if person == vacancy.person else line[:first_day]):
            yield DayRule(_ORIGIN, person, None, day, tuple(int(choice != kept) for choice in numbers))


def _refilled(vacancy: Vacancy) -> Iterator[TeamRange]:
    scorer, day = vacancy.scorer, vacancy.day
    for shift in sorted(vacancy.shifts):
        works = tuple(int(shift in shifts_of(duty)) for duty in scorer.program.choices)
        form = Form((Term(tuple(range(len(scorer.choices))), (day,), works),))
        bounds = Range((form,), sum(works[line[day]] for line in scorer.choices), None)
        yield evolve(_hard(vacancy, bounds), days=(day,))


def _not_all(vacancy: Vacancy, cells: Cells) -> TeamRange:
    """Rules out exactly these changes. Any more changes beside them are still allowed."""
    numbers, given = range(len(vacancy.scorer.program.choices)), vacancy.scorer.changed(vacancy.vacated)
    terms = (
        Term((person,), (day,), tuple(int(choice != cells.get((person, day), kept)) for choice in numbers))
        for person, line in enumerate(given)
        for day, kept in enumerate(line)
    )
    return _hard(vacancy, Range((Form(tuple(terms)),), 1, None))
