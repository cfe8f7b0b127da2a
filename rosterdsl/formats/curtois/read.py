"""Curtois and Qu's instances, read into a problem."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from rosterdsl.formats.translating.fields import UNDATED_START, Checker, lines_of, split
from rosterdsl.formats.translating.rules import (
    OFF,
    WORK,
    Request,
    Side,
    any_of,
    banned_successions,
    bounds,
    limits,
    on_dates,
    personal_blocks,
    recurring,
    request_rules,
    sequence,
    unused_name,
)
from rosterdsl.model.diagnostics import Diagnostic, Name, Position, Source
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.measures import Count, Hours, Run, WeekendCount
from rosterdsl.model.problem import Block, Contract, Period, Person, Problem, Shift
from rosterdsl.model.rules import Clause, Cover, Prefer
from rosterdsl.model.selectors import MINUTES_A_DAY, DatedEntry, Shifts

REQUEST = ("employee", "day", "shift", "weight")
LAYOUTS: dict[str, tuple[str, ...]] = {
    "SECTION_HORIZON": ("days",),
    "SECTION_SHIFTS": ("id", "minutes", "shifts banned on the next day"),
    "SECTION_STAFF": (
        *("id", "caps per shift", "max minutes", "min minutes", "max consecutive shifts"),
        *("min consecutive shifts", "min consecutive days off", "max weekends"),
    ),
    "SECTION_DAYS_OFF": (),  # an employee, then any number of days
    "SECTION_SHIFT_ON_REQUESTS": REQUEST,
    "SECTION_SHIFT_OFF_REQUESTS": REQUEST,
    "SECTION_COVER": ("day", "shift", "requirement", "weight for under", "weight for over"),
}
NOTE = "Translated from a Curtois and Qu instance. It has no dates: day 0 is Monday 2024-01-01."

# Shift, requirement, the two weights, and how often the day's row came before: a repeat costs again.
CoverKey = tuple[str, int, int, int, int]


def read_curtois(source: Source) -> Problem:
    with Checker() as check:
        return _Reader(source, check).problem()


def _sections(source: Source, check: Checker) -> dict[str, list[list[Name]]]:
    sections: dict[str, list[list[Name]]] = {}
    section = ""
    for line in lines_of(source, "#"):
        if line.startswith("SECTION_") or not section:
            section = check.known(line, LAYOUTS, "section")
            check.settle()
            sections.setdefault(section, [])
        else:
            fields = split(line, ",")
            sections[section].append(
                check.fields(line, fields, LAYOUTS[section]) if LAYOUTS[section] else fields
            )
    for required in ("SECTION_HORIZON", "SECTION_SHIFTS", "SECTION_STAFF", "SECTION_COVER"):
        if not sections.get(required):
            check.truncated(source, f"any row of {required}")
    return defaultdict(list, sections)


class _Reader:
    def __init__(self, source: Source, check: Checker) -> None:
        self.source, self.check = source, check
        self.rows = _sections(source, check)
        (horizon,), *more = self.rows["SECTION_HORIZON"]
        if more:
            check.note("bad-record", "the horizon is given twice", more[0][0].at, "remove one")
        days = check.number(horizon, 1, MAX_DAYS)
        check.settle()
        self.period = Period(UNDATED_START, UNDATED_START + timedelta(days - 1), at=horizon.at)
        self.dates = self.period.dates
        self.shifts: dict[str, Shift] = {}
        for name, minutes, _ in self.rows["SECTION_SHIFTS"]:
            shift = Shift(name, paid=check.number(minutes, 0, MINUTES_A_DAY), at=name.at)
            check.declare(self.shifts, name, shift, "shift")
        self.staff: dict[str, list[Name]] = {}
        for row in self.rows["SECTION_STAFF"]:
            check.declare(self.staff, row[0], row, "employee")
        self.warnings: list[Diagnostic] = []

    def problem(self) -> Problem:
        successions = self._successions()
        contracts, contract_of, own_caps = self._contracts()
        days_off, requests = self._days_off(), request_rules(self._requests())
        cover = tuple(self._cover())
        return Problem(
            name=Path(self.source.name).stem,
            period=self.period,
            shifts=tuple(self.shifts.values()),
            staff=tuple(Person(name, contract_of[name], at=row[0].at) for name, row in self.staff.items()),
            contracts=tuple(contracts),
            blocks=(*successions, *personal_blocks(self.staff, own_caps, days_off, requests)),
            team_rules=cover,
            notes=(NOTE,),
            warnings=tuple(self.warnings),
            at=Position(self.source),
        )

    def _day(self, word: Name) -> date:
        return self.dates[self.check.number(word, 0, len(self.dates) - 1)]

    def _shift(self, word: Name) -> Name:
        return self.check.known(word, self.shifts, "shift")

    def _successions(self) -> list[Block]:
        banned: dict[str, list[Name]] = {
            name: [self._shift(word) for word in split(following, "|") if word]
            for name, _, following in self.rows["SECTION_SHIFTS"]
        }
        return banned_successions(banned, {name: shift.at for name, shift in self.shifts.items()})

    def _limits(self, row: list[Name]) -> tuple[Clause, ...]:
        most_minutes, least_minutes, longest, shortest, shortest_rest, weekends = (
            Side(self.check.number(word), None, word.at) for word in row[2:]
        )
        binds = weekends.value < (len(self.dates) + 1) // 7
        return (
            *limits("total hours", Hours(), least_minutes, most_minutes),
            *limits("consecutive shifts", Run(WORK), shortest, longest),
            *limits("consecutive days off", Run(OFF), shortest_rest, None),
            *limits("weekends", WeekendCount(), None, weekends if binds else None),
        )

    def _caps(self, row: list[Name]) -> list[Clause]:
        caps: dict[str, Side] = {}
        for item in filter(None, split(row[1], "|")):
            shift, cap = self.check.fields(item, split(item, "="), ("shift", "cap"))
            self.check.declare(caps, self._shift(shift), Side(self.check.number(cap), None, item.at), "cap")
        never = [shift for shift, cap in caps.items() if cap.value == 0]
        rules: list[Clause] = [sequence([any_of(never)], None, "barred shifts", row[1].at)] if never else []
        most_minutes = Checker().number(row[2])  # a mistake in it is reported with the limits
        for name, kind in self.shifts.items():
            room = min(len(self.dates), most_minutes // kind.paid) if kind.paid else len(self.dates)
            if name in caps and 0 < caps[name].value < room:
                rules += limits(f"{name} shifts", Count(Shifts(name)), None, caps[name])
        return rules

    def _contracts(self) -> tuple[list[Contract], dict[str, str], dict[str, list[Clause]]]:
        """People with the same limits share a contract, which takes the caps that all of them have."""
        members = defaultdict(list)
        for name, row in self.staff.items():
            members[self._limits(row)].append(name)
        contracts, contract_of, own_caps = [], {}, {}
        for number, (clauses, people) in enumerate(members.items(), 1):
            caps = {person: self._caps(self.staff[person]) for person in people}
            shared = [cap for cap in caps[people[0]] if all(cap in others for others in caps.values())]
            name = unused_name(f"Contract{number}", self.staff)
            contracts.append(Contract(name, (*clauses, *shared), at=self.staff[people[0]][0].at))
            for person in people:
                contract_of[person] = name
                own_caps[person] = [cap for cap in caps[person] if cap not in shared]
        return contracts, contract_of, own_caps

    def _days_off(self) -> dict[str, list[Clause]]:
        rules: dict[str, list[Clause]] = defaultdict(list)
        for person, *days in self.rows["SECTION_DAYS_OFF"]:
            self.check.known(person, self.staff, "employee")
            if dates := [self._day(day) for day in days if day]:
                rules[person].append(Prefer(DatedEntry(OFF, on_dates(dates)), name="days off", at=person.at))
        return rules

    def _requests(self) -> Iterator[Request]:
        for section, wanted in (("SECTION_SHIFT_ON_REQUESTS", True), ("SECTION_SHIFT_OFF_REQUESTS", False)):
            for person, day, shift, weight in self.rows[section]:
                self.check.known(person, self.staff, "employee")
                cost = self.check.number(weight)
                yield Request(person, self._day(day), self._shift(shift), wanted, cost, person.at)

    def _cover(self) -> Iterator[Cover]:
        rows = self.rows["SECTION_COVER"]
        days: dict[CoverKey, list[date]] = defaultdict(list)
        first_at: dict[CoverKey, Position] = {}
        repeats: Counter[tuple[date, str]] = Counter()
        for word, shift, *figures in rows:
            day = self._day(word)
            people, under, over = map(self.check.number, figures)
            key: CoverKey = (self._shift(shift), people, under, over, repeats[day, shift])
            repeats[day, shift] += 1
            days[key].append(day)
            first_at.setdefault(key, word.at)
        if (missing := len(self.dates) * len(self.shifts) - len(repeats)) > 0:
            message = f"{missing} shifts have no cover row, so any number of people may work them"
            hint = "was the file copied in full?"
            self.warnings.append(Diagnostic("missing-cover", message, rows[-1][0].at, hint, "warning"))
        order = {name: index for index, name in enumerate(self.shifts)}
        for key in sorted(days, key=lambda key: (order.get(key[0], 0), key[1:])):
            name, people, under, over, _ = key
            on, at = recurring(days[key], self.period), first_at[key]
            for side in bounds("cover", Side(people, under, at), Side(people, over, at)):
                yield Cover(Shifts(name), side.bound, on=on, cost=side.cost, name=side.name, at=at)
