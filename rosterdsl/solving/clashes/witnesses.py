"""Rosters that keep all but a few of the rules in a clash, and so show that those cannot all go."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from rosterdsl.compiler.program import Program
from rosterdsl.compiler.selection import Compiled
from rosterdsl.solving.clashes.passing_on import PassingOn, broken_by
from rosterdsl.solving.running import Choices


class Witnesses:
    """Rules go by their `id`. The clash may only shrink from call to call."""

    def __init__(self, program: Program, out_of_time: Callable[[], bool]) -> None:
        self._program, self._out_of_time = program, out_of_time
        self._rosters: list[tuple[Choices, set[int]]] = []  # each with the rules that it breaks
        self._rotated: set[int] = set()
        self.needed: set[int] = set()  # without any one of these, the clash has a roster

    def nearest(self, rules: Iterable[Compiled]) -> tuple[Choices | None, bool]:
        """The roster that breaks the fewest of some rules, and whether it keeps them all."""
        if not self._rosters:
            return None, False
        asked = set(map(id, rules))
        roster, broken = min(reversed(self._rosters), key=lambda known: len(known[1] & asked))
        return roster, asked.isdisjoint(broken)

    def add(self, roster: Choices, clash: Sequence[Compiled]) -> None:
        self._rosters.append((roster, set(map(id, broken_by(self._program, roster, clash)))))

    def find_needed(self, clash: Sequence[Compiled]) -> None:
        """A roster that breaks one rule alone shows it to be needed, and so do its edits for others."""
        by_id = {id(rule): rule for rule in clash}
        for number, (roster, broken) in enumerate(self._rosters):
            broken.intersection_update(by_id)
            if len(broken) == 1 and number not in self._rotated:
                self._rotated.add(number)
                PassingOn(self._program, clash, self.needed).spread(
                    roster, by_id[min(broken)], self._out_of_time
                )
