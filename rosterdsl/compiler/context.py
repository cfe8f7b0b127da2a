"""What the lowering of every rule needs: the calendar, the choices, and tables that people share."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from datetime import date, timedelta
from typing import Any, TypeVar

from rosterdsl.compiler.choices import Choices
from rosterdsl.compiler.entries import ShiftLookup, picked
from rosterdsl.compiler.program import Easing, Origin
from rosterdsl.model.clock import clock_span, minutes_between, moment
from rosterdsl.model.diagnostics import Position, mistake
from rosterdsl.model.phrases import title
from rosterdsl.model.problem import Person, Problem
from rosterdsl.model.roster import Assignment, Duty, Roster
from rosterdsl.model.rules import Rule
from rosterdsl.model.selectors import MINUTES_A_DAY, Entry

T = TypeVar("T")
Row = tuple[int, ...]
Span = tuple[int, int]  # real minutes
_UNBUILT: Any = object()


class Table(tuple[Row, ...]):
    """`table[day][duty]`. The history's rows come last, so that its negative days index them.

    Equal tables are one object, which makes them cheap as parts of a key.
    """

    __slots__ = ()
    __hash__ = object.__hash__
    __eq__ = object.__eq__


class Context:
    """`scored` is a roster whose entries must all be choices, whatever the rules provide for."""

    def __init__(self, problem: Problem, scored: Roster | None = None) -> None:
        self.problem = problem
        self.lookup = ShiftLookup(problem)
        self.days = problem.period.length
        self.shifts = {shift.name: shift for shift in problem.shifts}
        self.number = {person.name: index for index, person in enumerate(problem.staff)}
        self._shared: dict[Hashable, Any] = {}
        self._rosters = [one for one in (problem.repair and problem.repair.published, scored) if one]
        given = {duty for roster in self._rosters for line in roster.lines.values() for duty in line}
        self.choices = Choices(problem, self.lookup, given)
        standby = self.lookup.standby
        self.works = tuple(any(one.shift not in standby for one in duty) for duty in self.choices.duties)
        self.shapes = self.choices.shapes
        ends = (span[1] for span in map(self.shapes.span, self.choices.timings) if span)
        self.reach = max([1, *((end - 1) // MINUTES_A_DAY for end in ends)])  # later dates a shift enters
        self.history = {history.person: history.days for history in problem.history}
        self.earliest = -max(map(len, self.history.values()), default=0)
        self.frozen = self._frozen_days()
        self.turn: int | None = None  # in a rotation, the days by which each crew is behind the last
        self.waivers: list[tuple[Origin, str, str]] = []  # hard rules that cannot be held: for whom, and how
        self.easings: list[tuple[Origin, str, Easing]] = []  # each with the person or day that it is for

    def shared(self, key: Hashable, build: Callable[[], T]) -> T:
        """Builds something once for all the people and rules that need it."""
        found: T = self._shared.get(key, _UNBUILT)  # a key may be a whole rule, and slow to hash
        if found is _UNBUILT:
            found = self._shared[key] = build()
        return found

    def table(self, key: Hashable, row: Callable[[int], Row]) -> Table:
        def build() -> Table:
            rows = tuple(map(row, (*range(self.days), *range(self.earliest, 0))))
            return self.shared(rows, lambda: Table(rows))

        return self.shared(key, build)

    def by_choice(self, by_duty: Row, factor: int = 1) -> Row:
        duty_of = self.choices.duty_of
        return self.shared(
            ("by choice", by_duty, factor), lambda: tuple(factor * by_duty[d] for d in duty_of)
        )

    def allowed(self, person: Person, rows: Iterable[str]) -> tuple[bool, ...]:
        """The choices worth searching, and whatever the published and scored rosters hold in these rows."""
        given = {duty for row in rows for roster in self._rosters for duty in roster.lines.get(row, ())}
        return self.choices.allowed(person, {self.choices.index[self.choices.ordered(one)] for one in given})

    def date(self, day: int) -> date:
        return self.problem.period.first + timedelta(day)

    def minute(self, day: int, clock: int = 0) -> int:
        """Real minutes from the start of the period to a clock time on a day."""
        problem = self.problem
        return self.shared(
            ("minute", day, clock),
            lambda: minutes_between(moment(problem, self.date(0), 0), moment(problem, self.date(day), clock)),
        )

    def day_at(self, minute: int) -> int:
        day = minute // MINUTES_A_DAY + 1
        while self.minute(day) > minute:
            day -= 1
        return day

    def clock(self, one: Assignment, needed_at: Position) -> tuple[int, int]:
        """A shift's start and end on the clock, which the rule at `needed_at` depends on."""
        shift, times = one.shift, self.shapes.fixed(one).times
        if times is None:
            hint = f"give them where it is declared: `shift {shift} 09:00-17:00`"
            raise mistake("no-times", f"this rule needs the clock times of shift `{shift}`", needed_at, hint)
        return clock_span(times)

    def span(self, one: Assignment, day: int, needed_at: Position) -> Span:
        """The real minutes at which a shift starts and ends."""
        start, end = self.clock(one, needed_at)
        return self.minute(day, start), self.minute(day, end)

    def spans(self, day: int, needed_at: Position, standby: bool = False) -> tuple[tuple[Span, ...], ...]:
        """For each duty on a day, the spans of its work, and if asked for of its standby."""
        idle = frozenset() if standby else self.lookup.standby

        def of_duty(duty: Duty) -> tuple[Span, ...]:
            return tuple(self.span(one, day, needed_at) for one in duty if one.shift not in idle)

        return self.shared(("spans", day, idle), lambda: tuple(map(of_duty, self.choices.duties)))

    def shifts_in(self, entry: Entry) -> list[str]:
        """The shifts that an entry can stand for, alone or in a double, in some post or none."""

        def build() -> list[str]:
            choices, workable = self.choices, set(self.choices.workable)
            regular = (c for c, duty in zip(choices.all, choices.duty_of, strict=True) if duty in workable)
            found = {one.shift for choice in regular for one in picked(self.lookup, entry, choice)}
            return [shift for shift in self.shifts if shift in found]

        return self.shared(("shifts in", entry), build)

    def people(self, names: tuple[str, ...]) -> tuple[int, ...]:
        return self.shared(
            ("people", names), lambda: tuple(self.number[p] for p in self.lookup.people(names))
        )

    def origin(self, rule: Rule) -> Origin:
        return Origin(rule.name or self.shared(("name", rule), lambda: title(rule)), rule.at)

    def live(self, hard: bool) -> int:
        """The first day on which a rule can be broken: for a hard rule, frozen days are history."""
        return self.frozen if hard else 0

    def entry(self, roster: Roster, person: str, day: int) -> Duty | None:
        """What a roster gives a person on a day, or None if it does not reach that day."""
        index = day + (self.problem.period.first - roster.start).days
        line = roster.lines.get(person)
        length = len(next(iter(roster.lines.values()), ()) if line is None else line)
        if not 0 <= index < length:
            return None
        return self.choices.ordered(line[index]) if line else ()

    def settled(self, person: str, day: int) -> Duty:
        """What a person worked on a day of the history or a frozen day."""
        if day >= 0:
            return (self.problem.repair and self.entry(self.problem.repair.published, person, day)) or ()
        history = self.history.get(person, ())
        return history[day] if -day <= len(history) else ()

    def _frozen_days(self) -> int:
        repair = self.problem.repair
        if repair is None or repair.freeze_until is None:
            return 0
        frozen = min(self.days, max(0, (repair.freeze_until - self.date(0)).days + 1))
        for person in self.number:
            for day in (0, frozen - 1) if frozen else ():
                if self.entry(repair.published, person, day) is None:
                    message = f"{self.date(day)} is frozen, but the published roster does not hold it"
                    raise mistake(
                        "bad-repair", message, repair.at, "publish the whole period, or freeze less"
                    )
        return frozen
