"""An INRC2010 instance as its file states it. Both readers fill this in, and it checks what they find."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date

from attrs import Factory, define, frozen

from rosterdsl.formats.translating.fields import Checker
from rosterdsl.formats.translating.rules import Request, Side
from rosterdsl.model.diagnostics import Diagnostic, Name, Position
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.problem import Period, Person
from rosterdsl.model.selectors import ClockRange

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEKDAY = {name: number for number, name in enumerate(DAY_NAMES)}
WEEKENDS = {
    "SaturdaySunday": (5, 6),
    "FridaySaturdaySunday": (4, 6),
    "SaturdaySundayMonday": (5, 0),
    "FridaySaturdaySundayMonday": (4, 0),
}
BOOLEANS = {"0": False, "1": True, "false": False, "true": True}
ANY_SHIFT, NO_SHIFT = "Any", "None"

# In the order of the text format.
LIMITS = (
    "MaxNumAssignments",
    "MinNumAssignments",
    "MaxConsecutiveWorkingDays",
    "MinConsecutiveWorkingDays",
    "MaxConsecutiveFreeDays",
    "MinConsecutiveFreeDays",
    "MaxConsecutiveWorkingWeekends",
    "MinConsecutiveWorkingWeekends",
    "MaxWorkingWeekendsInFourWeeks",
)
FLAGS = (
    "CompleteWeekends",
    "IdenticalShiftTypesDuringWeekend",
    "NoNightShiftBeforeFreeWeekend",
    "TwoFreeDaysAfterNightShifts",
    "AlternativeSkillCategory",
)


@frozen
class ShiftType:
    name: Name
    times: ClockRange
    skills: tuple[str, ...]


@frozen
class UnwantedPattern:
    """Only the first entry's weekday has a meaning."""

    name: Name
    weight: int
    entries: tuple[str, ...]
    weekday: int | None


@frozen
class Terms:
    """A contract. `rules` holds the limits and flags that are on and have a weight, by element name."""

    name: Name
    description: str
    rules: dict[str, Side]
    weekend: tuple[int, int]
    patterns: tuple[str, ...]


@frozen
class Demand:
    """`leading` marks the first cover of its element."""

    shift: str
    people: int
    at: Position
    leading: bool = True


@define
class Instance:
    check: Checker
    name: Name
    period: Period
    skills: dict[str, None] = Factory(dict)
    shifts: dict[str, ShiftType] = Factory(dict)
    patterns: dict[str, UnwantedPattern] = Factory(dict)
    contracts: dict[str, Terms] = Factory(dict)
    staff: dict[str, Person] = Factory(dict)
    weekday_cover: dict[tuple[int, str], Demand] = Factory(dict)
    dated_cover: dict[date, list[Demand]] = Factory(dict)
    requests: list[Request] = Factory(list)
    warnings: list[Diagnostic] = Factory(list)

    @classmethod
    def begin(cls, check: Checker, name: Name, first: Name, last: Name) -> Instance:
        period = Period(check.day(first), check.day(last), at=first.at)
        check.settle()
        if not 1 <= period.length <= MAX_DAYS:
            hint = f"a period has from 1 to {MAX_DAYS} days"
            check.stop("bad-period", f"the period from {first} cannot end on {last}", last.at, hint)
        return cls(check, name, period)

    def add_shift(self, name: Name, start: Name, end: Name, skills: Sequence[Name]) -> None:
        times = ClockRange(self._minutes(start), self._minutes(end), at=start.at)
        self.check.declare(self.shifts, name, ShiftType(name, times, tuple(skills)), "shift")

    def _minutes(self, time: Name) -> int:
        if match := re.fullmatch(r"([01]?[0-9]|2[0-4]):([0-5][0-9])(:[0-5][0-9](\.[0-9]+)?)?", time):
            return int(match[1]) % 24 * 60 + int(match[2])
        self.check.note("bad-time", f"`{time}` is not a time of day", time.at, "write it as HH:MM:SS")
        return 0

    def add_pattern(self, name: Name, weight: Name, entries: Sequence[tuple[Name, Name]]) -> None:
        choices = [*self.shifts, ANY_SHIFT, NO_SHIFT]
        days: dict[str, int | None] = {"Any": None, **WEEKDAY}
        shifts = tuple(self.check.known(shift, choices, "shift") for shift, _ in entries)
        weekdays = [self.check.one_of(day, days, "day") for _, day in entries]
        if len(entries) < 2:
            self.check.stop("bad-pattern", f"pattern `{name}` is too short", name.at, "it needs two entries")
        pattern = UnwantedPattern(name, self.check.number(weight), shifts, weekdays[0])
        self.check.declare(self.patterns, name, pattern, "pattern")

    def add_contract(
        self, name: Name, description: str, rules: dict[str, Side], weekend: Name | None, patterns: list[Name]
    ) -> None:
        terms = Terms(
            name,
            description,
            {element: rule for element, rule in rules.items() if rule.weight},
            (5, 6) if weekend is None else self.check.one_of(weekend, WEEKENDS, "weekend"),
            tuple(self.check.known(pattern, self.patterns, "pattern") for pattern in patterns),
        )
        self.check.declare(self.contracts, name, terms, "contract")

    def add_person(self, name: Name, contract: Name, skills: Sequence[Name]) -> None:
        self.check.known(contract, self.contracts, "contract")
        held = dict.fromkeys(self.check.known(skill, self.skills, "skill") for skill in skills)
        self.check.declare(self.staff, name, Person(name, contract, tuple(held), at=name.at), "employee")

    def _demand(self, shift: Name, people: Name, leading: bool = True) -> Demand:
        self.check.known(shift, self.shifts, "shift")
        return Demand(shift, self.check.number(people), shift.at, leading)

    def add_weekday_cover(self, day: Name, covers: Sequence[tuple[Name, Name]]) -> None:
        weekday = self.check.one_of(day, WEEKDAY, "day")
        for shift, people in covers:
            self.weekday_cover[weekday, shift] = self._demand(shift, people)

    def add_dated_cover(self, day: Name, covers: Sequence[tuple[Name, Name]]) -> None:
        demands = [self._demand(*cover, leading=index == 0) for index, cover in enumerate(covers)]
        self.dated_cover.setdefault(self.check.day(day, self.period), []).extend(demands)

    def add_request(self, person: Name, day: Name, shift: Name | None, weight: Name, wanted: bool) -> None:
        self.check.known(person, self.staff, "employee")
        if shift is not None:
            self.check.known(shift, self.shifts, "shift")
        on = self.check.day(day, self.period)
        self.requests.append(Request(person, on, shift, wanted, self.check.number(weight), person.at))
