"""Every chain of up to two changes, found by trying them. That is sooner done than loading the engine."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rosterdsl.compiler.program import DayRule
from rosterdsl.compiler.selection import cells_read
from rosterdsl.questions.effects import Effect
from rosterdsl.questions.rescoring import Cell, Cells, shifts_of
from rosterdsl.questions.stand_ins.vacancy import Vacancy

LONGEST = 2


def short_chains(vacancy: Vacancy, first_day: int, is_over: Callable[[], bool]) -> tuple[list[Effect], bool]:
    """The shortest of them, cheapest first, and whether there was time to try them all."""
    firsts = list(_takers(vacancy))
    if singles := [cells for cells in firsts if _is_chain(vacancy, cells)]:
        return _ranked(vacancy, singles), True
    found: dict[frozenset[tuple[Cell, int]], Cells] = {}
    for first in firsts:
        for cells in _mended(vacancy, first, first_day):
            if is_over():
                return _ranked(vacancy, list(found.values())), False
            if cells and _is_chain(vacancy, cells):
                found.setdefault(frozenset(cells.items()), cells)
    return _ranked(vacancy, list(found.values())), True


def is_hopeless(vacancy: Vacancy) -> bool:
    """Whether everybody is barred from the shift on that day, whatever else changes."""
    rules = vacancy.scorer.rules
    return all(
        any(isinstance(rules[n], DayRule) for n in vacancy.broken_by(cells)) for cells in _takers(vacancy)
    )


def _takers(vacancy: Vacancy) -> Iterator[Cells]:
    """Any chain has a change that puts somebody new on the shift."""
    program, day, shift = vacancy.scorer.program, vacancy.day, min(vacancy.shifts)
    holding = [choice for choice, duty in enumerate(program.choices) if shift in shifts_of(duty)]
    for person in vacancy.colleagues:
        if vacancy.scorer.choices[person][day] not in holding:
            yield from ({(person, day): choice} for choice in holding if program.allowed[person][choice])


def _mended(vacancy: Vacancy, first: Cells, first_day: int) -> Iterator[Cells | None]:
    """The first change with each second one that could mend all that it breaks, and None for the others."""
    scorer, program = vacancy.scorer, vacancy.scorer.program
    broken = list(vacancy.broken_by(first))
    reads = [set(cells_read(program, scorer.rules[number])) for number in broken]
    if not vacancy.is_refilled(first):
        reads.append({(person, vacancy.day) for person in vacancy.colleagues})
    for person, day in sorted(set.intersection(*reads) - set(first)):
        if person != vacancy.person and day >= first_day:
            for choice, allowed in enumerate(program.allowed[person]):
                if allowed and choice != scorer.choices[person][day]:
                    cells = {**first, (person, day): choice}
                    yield None if _any(vacancy.broken_by(cells, among=broken)) else cells


def _is_chain(vacancy: Vacancy, cells: Cells) -> bool:
    return vacancy.is_refilled(cells) and not _any(vacancy.broken_by(cells))


def _any(numbers: Iterator[int]) -> bool:
    return next(numbers, None) is not None


def _ranked(vacancy: Vacancy, chains: list[Cells]) -> list[Effect]:
    return sorted(map(vacancy.effect, chains), key=lambda chain: chain.ranked_change)
