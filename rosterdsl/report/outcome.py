"""A roster with all that the views show of it, each part worked out when it is first needed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cached_property

from attrs import evolve, frozen

from rosterdsl.compiler.compile import compile_afresh, compile_problem
from rosterdsl.compiler.leave import leave_by_rules, paid_absences
from rosterdsl.compiler.lint import unchecked
from rosterdsl.compiler.lint.unchecked import has_short_rest
from rosterdsl.compiler.program import Program
from rosterdsl.formats.tables.codes import Meaning
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import PriorityCost, Report, Result
from rosterdsl.model.rings import day_names, is_ring, with_rows
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.report.coverage import Coverage, coverage_of
from rosterdsl.report.dates import holidays_of
from rosterdsl.report.statement import Statement
from rosterdsl.report.totals import Totals, totals_of
from rosterdsl.rotation.any_problem import score_with


@frozen
class Change:
    person: str
    date: date
    before: Duty
    after: Duty


class Outcome:
    """`result` is None for a roster that was only scored. Its leave must be among the problem's rules."""

    def __init__(
        self, problem: Problem, roster: Roster, result: Result | None = None, program: Program | None = None
    ) -> None:
        self.problem = with_rows(problem)
        self._declared = problem
        self._roster = roster
        self.result = result
        self.dates = problem.period.dates
        self._program = program

    @property
    def title(self) -> str:
        return self.problem.name or "Roster"

    @cached_property
    def day_names(self) -> Sequence[str]:
        """The headings of a rotation's days, which have no dates. Empty for any other roster."""
        return day_names(self.problem.period) if self.problem.rotation else ()

    @property
    def cost(self) -> int:
        """Known without scoring, if the roster was solved for."""
        return self.result.cost if self.result and self.result.cost is not None else self.report.cost

    @property
    def priorities(self) -> tuple[PriorityCost, ...]:
        """With the bounds of the search, if there was one."""
        return self.result.priorities if self.result and self.result.priorities else self.report.priorities

    @cached_property
    def roster(self) -> Roster:
        """With the days of leave that are not worked."""
        lines, first = self._roster.lines, self.problem.period.first
        leave = leave_by_rules(self.problem).items()
        free = {
            (who, day): kind
            for (who, day), kind in leave
            if who in lines and not lines[who][(day - first).days]
        }
        return evolve(self._roster, leave=free)

    @cached_property
    def cells(self) -> Mapping[str, tuple[Meaning, ...]]:
        """What a grid shows for each person on each day."""
        leave = self.roster.leave
        return {
            person: tuple(
                duty or leave.get((person, day), ()) for day, duty in zip(self.dates, line, strict=True)
            )
            for person, line in self.roster.lines.items()
        }

    @cached_property
    def program(self) -> Program:
        """Of a roster that does not repeat."""
        return self._program or compile_problem(self.problem, self.roster)

    @cached_property
    def report(self) -> Report:
        return score_with(self._declared, self.roster, None if is_ring(self.problem) else self.program)

    @cached_property
    def unchecked(self) -> Sequence[Diagnostic]:
        """What the search was never asked to see to. Rest is left out if the roster has enough by chance."""
        found = unchecked(self._declared) if self.result else []
        return [
            one for one in found if one.code != "unchecked-rest" or has_short_rest(self.problem, self.roster)
        ]

    @cached_property
    def statement(self) -> Statement | None:
        """A roster that repeats has none."""
        return None if is_ring(self.problem) else Statement(self.problem, self.roster)

    @cached_property
    def coverage(self) -> Mapping[str, Mapping[int, Coverage]]:
        if is_ring(self.problem):
            from rosterdsl.rotation.scoring import ring_holding

            ring, lines = ring_holding(self._declared, self.roster)
            return coverage_of(ring.program, lines)
        return coverage_of(self.program, self.roster)

    @cached_property
    def cover_rows(self) -> Mapping[str, Mapping[int, Coverage]]:
        """Hard cover is not asked of frozen days, but a reader still wants to see it."""
        repair = self.problem.repair
        if not (repair and repair.freeze_until):
            return self.coverage
        thawed = evolve(self.problem, repair=evolve(repair, freeze_until=None))
        return coverage_of(compile_afresh(thawed, self.roster).program, self.roster)

    @cached_property
    def holidays(self) -> Mapping[date, str]:
        return {} if self.day_names else holidays_of(self.problem)

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """How the roster departs from the published one, if it is a repair."""
        published = self.problem.repair.published.lines if self.problem.repair else {}
        return tuple(
            Change(person, day, before, after)
            for person, line in self.roster.lines.items()
            for day, before, after in zip(self.dates, published.get(person, ()), line, strict=False)
            if set(before) != set(after)
        )

    @property
    def has_time_off(self) -> bool:
        """Whether anybody has leave or a paid absence."""
        return bool(self.roster.leave or self._absences)

    @cached_property
    def totals(self) -> Mapping[str, Totals]:
        return totals_of(self.problem, self.roster, self._absences, self.holidays.keys())

    @cached_property
    def _absences(self) -> Mapping[tuple[str, date], int]:
        return paid_absences(self.problem)
