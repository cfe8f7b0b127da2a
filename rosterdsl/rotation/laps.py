"""A ring laid out lap after lap as an ordinary stretch of days, for the ordinary compiler."""

from __future__ import annotations

from datetime import date, timedelta

from attrs import evolve

from rosterdsl.compiler.clauses import Terms, terms_by_person
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.entries import ShiftLookup
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.compiler.line import Line
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.rings import with_rows
from rosterdsl.model.roster import Roster
from rosterdsl.model.selectors import Dates


class _RepeatingLookup(ShiftLookup):
    """What holds on a date of the period holds on that day of every repeat."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._once, self._first, self._length = Lookup(problem), problem.period.first, problem.period.length
        self._listed: dict[Dates, frozenset[int]] = {}

    def _days_on(self, dates: Dates) -> frozenset[int]:
        if dates not in self._listed:
            self._listed[dates] = frozenset(self._once.days(dates))
        return self._listed[dates]

    def is_on(self, dates: Dates | None, day: date) -> bool:
        return dates is None or (day - self._first).days % self._length in self._days_on(dates)

    def days(self, dates: Dates | None, among: range | None = None) -> tuple[int, ...]:
        among = range(self._length) if among is None else among
        if dates is None:
            return tuple(among)
        listed = self._days_on(dates)
        return tuple(day for day in among if day % self._length in listed)


class Laps:
    """A rotation has one line, of `days` days. Dated rules come round every `week` days."""

    def __init__(self, problem: Problem, scored: Roster | None, mistakes: Mistakes) -> None:
        problem = with_rows(problem)
        self._lookup, self._scored = _RepeatingLookup(problem), scored
        self._terms = terms_by_person(problem, self._lookup, mistakes)
        self.week = problem.period.length
        self.days = self.week * (problem.rotation.weeks if problem.rotation else 1)
        self._problem, self.is_rotation = problem, problem.rotation is not None
        self._lines: dict[int, list[Line]] = {}
        if problem.rotation:
            self._refuse_differences()
            del self._terms[1:]

    def lines(self, days: int) -> list[Line]:
        """Everybody's line over so many days from the period's first."""
        if days not in self._lines:
            first, at = self._problem.period.first, self._problem.period.at
            period = Period(first, first + timedelta(days - 1), at=at)
            context = Context(evolve(self._problem, period=period, rotation=None), self._scored)
            context.lookup, context.turn = self._lookup, self.week if self.is_rotation else None
            self._lines[days] = [Line(context, n, terms, live=0) for n, terms in enumerate(self._terms)]
        return self._lines[days]

    def line_of_at_least(self, days: int, person: int) -> Line:
        """Rules that ask for about as many days share a line, and so its tables."""
        enough = [length for length in self._lines if days <= length <= 2 * days]
        return self.lines(min(enough, default=days + 4 * 7))[person]

    def _refuse_differences(self) -> None:
        def conditions(name: str, terms: Terms) -> object:
            return terms.rules, terms.available, terms.weekend, self._lookup.values(name)

        first, *others = self._problem.staff
        shared = conditions(first.name, self._terms[0])
        for person, terms in zip(others, self._terms[1:], strict=True):
            if conditions(person.name, terms) != shared:
                theirs, usual = terms.rules, self._terms[0].rules
                odd = [rule for rule in (*theirs, *usual) if (rule in theirs) != (rule in usual)]
                message = (
                    f"in a rotation all work one line, but {person.name} and {first.name} differ in rules"
                )
                hint = "give everybody the same rules and values, or write `period ... repeats` in its place"
                raise mistake("not-on-a-ring", message, odd[0].at if odd else person.at, hint)
