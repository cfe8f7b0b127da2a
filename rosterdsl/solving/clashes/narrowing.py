"""Drops rules from a clash: first whole kinds, and then, by halves, statements and their people and days.

A rule is dropped only when the engine proves that the rest still clash, and counts as needed only when a
roster keeps all the rest. The engine's certificate says what to try dropping first.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from rosterdsl.compiler.program import DayRule, LineRule, Program, TeamRange
from rosterdsl.compiler.selection import Compiled, cells_read, parts_of, statement_of
from rosterdsl.solving.clashes.judge import Judge, is_infeasible
from rosterdsl.solving.clashes.kinds import kind_of
from rosterdsl.solving.clashes.witnesses import Witnesses

Parts = list[list[Compiled]]


class Narrowing:
    def __init__(self, program: Program, judge: Judge, clash: Sequence[Compiled]) -> None:
        self._program, self._judge, self.clash = program, judge, list(clash)
        self._witnesses = Witnesses(program, lambda: judge.out_of_time)

    @property
    def is_minimal(self) -> bool:
        return all(id(rule) in self._witnesses.needed for rule in self.clash)

    def narrow(self) -> None:
        self._keep_simplest_kinds()
        self._drop_bystanders(statement_of)
        self._halve(parts_of(sorted(self.clash, key=kind_of), statement_of))
        # A question that took too long may be easy once the clash is smaller.
        size = len(self.clash) + 1
        while len(self.clash) < size and not self.is_minimal:
            size = len(self.clash)
            self._drop_bystanders(id)
            self._halve([[rule] for rule in sorted(self.clash, key=_keeping_order)])

    def _keep_simplest_kinds(self) -> None:
        kinds = parts_of(sorted(self.clash, key=kind_of), kind_of)
        if not any(self._drop(kinds[kept:]) for kept in range(1, len(kinds))):
            self._judge.decide(self.clash)  # for its certificate

    def _halve(self, parts: Parts) -> None:
        """Later parts are dropped in preference to earlier ones."""
        parts = [part for part in parts if self._witnesses.needed.isdisjoint(map(id, part))]
        if parts and not self._judge.out_of_time and not self._drop(parts) and len(parts) > 1:
            self._halve(parts[len(parts) // 2 :])
            self._halve(parts[: len(parts) // 2])

    def _drop_bystanders(self, part_of: Callable[[Compiled], Hashable]) -> None:
        """Team rules that the certificate does without, and rules on people or days that the rest ignore."""
        if (certificate := self._judge.certificate) is None:
            return
        team = [rule for rule in self.clash if isinstance(rule, TeamRange) and certificate.rests_on(rule)]
        cells = {cell for rule in team for cell in cells_read(self._program, rule)}
        involved = set(map(id, team)) | {
            id(rule)
            for rule in self.clash
            if not isinstance(rule, TeamRange) and not cells.isdisjoint(cells_read(self._program, rule))
        }
        if idle := [part for part in parts_of(self.clash, part_of) if involved.isdisjoint(map(id, part))]:
            self._drop(idle)

    def _drop(self, parts: Parts) -> bool:
        """Leaves the parts out if the rest are proven to clash."""
        dropped = {id(rule) for part in parts for rule in part}
        rest = [rule for rule in self.clash if id(rule) not in dropped]
        nearest, keeps_them = self._witnesses.nearest(rest)
        if keeps_them:
            return False
        standing = self._judge.decide(rest, nearest)
        if standing.choices is not None:
            self._witnesses.add(standing.choices, self.clash)
        elif is_infeasible(standing):
            self.clash = rest
        self._witnesses.find_needed(self.clash)
        return self.clash is rest


def _keeping_order(rule: Compiled) -> tuple[int, ...]:
    """A shortage reads better as all of the people on fewer days than as some of them on all the days."""
    if isinstance(rule, DayRule):
        return 0, rule.day, rule.person
    return (1, rule.person) if isinstance(rule, LineRule) else (2, *rule.days)
