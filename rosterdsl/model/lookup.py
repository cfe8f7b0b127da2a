"""What the names in a problem stand for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from datetime import date, timedelta
from typing import get_args

from rosterdsl.model.diagnostics import NOWHERE, Diagnostic, InputError, nearest, position_of
from rosterdsl.model.problem import NamedSet, Problem
from rosterdsl.model.rules import EVERYONE
from rosterdsl.model.selectors import DateItem, DateRange, Dates, Nth, WeekdayOfMonth, WeekdayRange


class Lookup:
    """Resolves shift sets, groups and date sets. An unknown name raises InputError."""

    def __init__(self, problem: Problem) -> None:
        self._period = problem.period
        self._staff = {person.name: person for person in problem.staff}
        self._order = {name: index for index, name in enumerate(self._staff)}
        self._contracts = {contract.name: contract for contract in problem.contracts}
        self._date_sets = {named.name: named.dates for named in problem.date_sets}
        self._shifts = _Sets("shift", {s.name: {s.name} for s in problem.shifts}, problem.shift_sets)
        members: dict[str, set[str]] = {name: set() for name in (EVERYONE, *self._contracts, *problem.skills)}
        for person in problem.staff:
            for name in (EVERYONE, person.contract, *person.skills):
                if name is not None:
                    members.setdefault(name, set()).add(person.name)
        members |= {name: {name} for name in self._staff}
        self._people = _Sets("person or group", members, problem.groups)

    def shifts(self, name: str) -> Set[str]:
        """The shifts that a shift's or a set's name stands for."""
        return self._shifts.members(name)

    def people(self, names: Iterable[str]) -> tuple[str, ...]:
        """Everybody whom the names reach, once each and in the order of the staff list."""
        reached = {person for name in names for person in self._people.members(name)}
        return tuple(sorted(reached, key=self._order.__getitem__))

    def values(self, name: str) -> dict[str, int]:
        """A person's own values, over those of their contract."""
        person = self._staff[name]
        contract = self._contracts.get(person.contract or "")
        return {key: number.value for key, number in (*(contract.values if contract else ()), *person.values)}

    def is_on(self, dates: Dates | None, day: date) -> bool:
        """Whether a date, inside the period or not, is one of `dates`. None stands for all dates."""
        if dates is None:
            return True
        listed = any(self._holds(item, day) for item in dates.items)
        return listed and not any(self._holds(item, day) for item in dates.excluded)

    def days(self, dates: Dates | None, among: range | None = None) -> tuple[int, ...]:
        """The days of the period, or of `among`, that are on `dates`. The period's first day is 0."""
        among = range(self._period.length) if among is None else among
        return tuple(among if dates is None else sorted(self._days(dates, among)))

    def _days(self, dates: Dates, among: range) -> set[int]:
        def listed(items: Iterable[DateItem]) -> set[int]:
            return {day for item in items for day in self._days_of(item, among)}

        return listed(dates.items) - listed(dates.excluded)

    def _days_of(self, item: DateItem, among: range) -> Iterable[int]:
        start = self._period.first
        if isinstance(item, str):
            return self._days(self._date_set(item), among)
        if isinstance(item, DateRange):
            first, last = (item.first - start).days, (item.last - start).days
            return range(max(first, among.start), min(last + 1, among.stop))
        return [day for day in among if self._holds(item, start + timedelta(day))]

    def _holds(self, item: DateItem, day: date) -> bool:
        if isinstance(item, WeekdayRange):
            return (day.weekday() - item.first) % 7 <= (item.last - item.first) % 7
        if isinstance(item, DateRange):
            return item.first <= day <= item.last
        if isinstance(item, WeekdayOfMonth):
            if item.nth == "last":
                return day.weekday() == item.weekday and (day + timedelta(7)).month != day.month
            return day.weekday() == item.weekday and (day.day - 1) // 7 == get_args(Nth).index(item.nth)
        return self.is_on(self._date_set(item), day)

    def _date_set(self, name: str) -> Dates:
        if name not in self._date_sets:
            raise unknown_name("set of dates", name, self._date_sets)
        return self._date_sets[name]


class _Sets:
    """Named sets that nest, over names whose members are given."""

    def __init__(self, kind: str, given: Mapping[str, Set[str]], sets: Iterable[NamedSet]) -> None:
        self._kind = kind
        self._resolved = dict(given)
        self._nested = {named.name: named.members for named in sets}

    def members(self, name: str) -> Set[str]:
        if name not in self._resolved:
            found: set[str] = set()
            waiting, seen = [name], set()
            while waiting:
                one = waiting.pop()
                if one in self._resolved:
                    found |= self._resolved[one]
                elif one not in self._nested:
                    raise unknown_name(self._kind, one, [*self._resolved, *self._nested])
                elif one not in seen:
                    seen.add(one)
                    waiting += self._nested[one]
            self._resolved[name] = found
        return self._resolved[name]


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    closest = nearest(name, known)
    hint = f"did you mean `{closest}`?" if closest else None
    return InputError(
        Diagnostic("unknown-name", f"unknown {kind} `{name}`", position_of(name, NOWHERE), hint)
    )
