"""Small edits that pass a roster's only breach on to other rules, and so show those to be needed.

The literature calls this model rotation.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from rosterdsl.compiler.program import LineRule, Program, TeamRange
from rosterdsl.compiler.selection import Compiled, cells_read
from rosterdsl.scoring.breaches import Scorer
from rosterdsl.solving.running import Choices

VISITS = 2  # to each rule: another roster that breaks it may have other neighbours
TRIES = 8  # to move a breach of several units to one rule
Cell = tuple[int, int]
Witness = tuple[Choices, Compiled]  # a roster, and the one rule of the clash that it breaks


def broken_by(program: Program, roster: Choices, rules: Iterable[Compiled]) -> Iterator[Compiled]:
    return filter(Scorer(program, roster).units, rules)


class PassingOn:
    """Adds the `id` of each rule that it shows to be needed to `needed`."""

    def __init__(self, program: Program, clash: Sequence[Compiled], needed: set[int]) -> None:
        self._program, self._clash, self._needed = program, clash, needed
        self._cells = {id(rule): cells_read(program, rule) for rule in clash}
        self._readers: dict[Cell, list[Compiled]] = {}
        for rule in sorted(clash, key=lambda rule: isinstance(rule, LineRule)):  # the slowest to check
            for cell in self._cells[id(rule)]:
                self._readers.setdefault(cell, []).append(rule)
        self._visits: Counter[int] = Counter()
        self._tries: Counter[int] = Counter()

    def spread(self, roster: Choices, rule: Compiled, should_stop: Callable[[], bool]) -> None:
        self._needed.add(id(rule))
        waiting = deque([(roster, rule)])
        while waiting and len(self._needed) < len(self._clash) and not should_stop():
            roster, rule = waiting.popleft()
            is_wide = isinstance(rule, TeamRange) and Scorer(self._program, roster).units(rule) > 1
            for witness in (self._by_moves if is_wide else self._by_one_edit)(roster, rule):
                self._visits[id(witness[1])] += 1
                self._needed.add(id(witness[1]))
                waiting.append(witness)

    def _by_one_edit(self, roster: Choices, rule: Compiled) -> Iterator[Witness]:
        for cell in self._cells[id(rule)]:
            others = [other for other in self._readers[cell] if other is not rule]
            for edited in self._edits(roster, cell) if any(map(self._is_new, others)) else ():
                if not Scorer(self._program, edited).units(rule):
                    broken = list(islice(broken_by(self._program, edited, others), 2))
                    if len(broken) == 1 and self._is_new(broken[0]):
                        yield edited, broken[0]

    def _is_new(self, rule: Compiled) -> bool:
        return self._visits[id(rule)] < VISITS

    def _by_moves(self, roster: Choices, rule: Compiled) -> Iterator[Witness]:
        """No one person can mend such a breach, so people move over one at a time from another team rule."""
        for target in self._clash:
            key = id(target)
            if isinstance(target, TeamRange) and key not in self._needed and self._tries[key] < TRIES:
                self._tries[key] += 1
                moved: Choices | None = roster
                while moved is not None and Scorer(self._program, moved).units(rule):
                    moved = next(self._moves(moved, rule, target), None)
                if moved is not None:
                    yield moved, target

    def _moves(self, roster: Choices, rule: Compiled, target: Compiled) -> Iterator[Choices]:
        """Edits of one line that lessen the breach of `rule` at the expense of `target` alone."""
        program = self._program
        left, passed_on = Scorer(program, roster).units(rule), Scorer(program, roster).units(target)
        for source in self._cells[id(target)]:
            for freed in self._edits(roster, source):
                if Scorer(program, freed).units(target) <= passed_on:
                    continue
                for cell in (cell for cell in self._cells[id(rule)] if cell[0] == source[0]):
                    touched = self._readers[source] + self._readers[cell]
                    others = [other for other in touched if other is not rule and other is not target]
                    for moved in self._edits(freed, cell):
                        if Scorer(program, moved).units(rule) < left and not any(
                            broken_by(program, moved, others)
                        ):
                            yield moved

    def _edits(self, roster: Choices, cell: Cell) -> Iterator[Choices]:
        person, day = cell
        allowed, line = self._program.allowed.get(person), roster[person]
        for choice in range(len(self._program.choices)):
            if choice != line[day] and (allowed is None or allowed[choice]):
                yield [*roster[:person], [*line[:day], choice, *line[day + 1 :]], *roster[person + 1 :]]
