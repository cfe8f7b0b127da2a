"""The plain meaning of entries, dates, times and costs. Nothing here uses the compiler."""

from datetime import UTC, datetime, timedelta
from functools import cache
from math import ceil
from zoneinfo import ZoneInfo

from rosterdsl.model.expressions import Number
from rosterdsl.model.selectors import AnyOf, DateRange, DayKind, Not, Shifts


class World:
    def __init__(self, problem):
        self.problem, self.days = problem, problem.period.length
        self.shifts = {shift.name: shift for shift in problem.shifts}
        self.sets = {named.name: named.members for named in problem.shift_sets}
        self.staff = {person.name: person for person in problem.staff}
        self.history = {history.person: history.days for history in problem.history}
        self.repair = problem.repair
        self.frozen = (self.repair.freeze_until - problem.period.first).days + 1 if self.repair else 0
        self.date, self.minute, self.paid = cache(self._date), cache(self._minute), cache(self._paid)
        self._remembered = {}

    def remember(self, key, work_out):
        """Brute force asks the same questions for every line."""
        if key not in self._remembered:
            self._remembered[key] = work_out()
        return self._remembered[key]

    def _date(self, day):
        return self.problem.period.first + timedelta(day)

    def _minute(self, day, clock=0):
        zone = ZoneInfo(self.problem.timezone) if self.problem.timezone else UTC
        wall = datetime(*self.date(day).timetuple()[:3]) + timedelta(minutes=clock)
        return int(wall.replace(tzinfo=zone).timestamp()) // 60

    def span(self, shift, day):
        start, end = on_the_clock(self.shifts[shift].times)
        return self.minute(day, start), self.minute(day, end)

    def _paid(self, shift, day):
        start, end = self.span(shift, day)
        comes, goes = on_the_clock(self.shifts[shift].times)
        unpaid = 0 if self.shifts[shift].paid is None else goes - comes - self.shifts[shift].paid
        return end - start - unpaid

    def on(self, dates, day):
        def listed(item):
            if isinstance(item, DateRange):
                return item.first <= self.date(day) <= item.last
            last = item.last + 7 * (item.last < item.first)
            return self.date(day).weekday() in [n % 7 for n in range(item.first, last + 1)]

        return dates is None or (any(map(listed, dates.items)) and not any(map(listed, dates.excluded)))

    def holds(self, entry, duty, leave=False, as_cover=False):
        if isinstance(entry, Shifts):
            names = self.sets.get(entry.name, [entry.name])
            return any(one.shift in names and (not entry.post or one.post == entry.post) for one in duty)
        if isinstance(entry, DayKind):
            works = any(self.shifts[one.shift].covers or not as_cover for one in duty)
            return {"work": works, "off": not duty, "any": True, "leave": leave and not duty}[entry.kind]
        if isinstance(entry, Not):
            return not self.holds(entry.entry, duty, leave, as_cover)
        combine = any if isinstance(entry, AnyOf) else all
        return combine(self.holds(one, duty, leave, as_cover) for one in entry.entries)

    def people(self, names):
        return [n for n, person in self.staff.items() if {"everyone", n, *person.skills} & set(names)]

    def known(self, person, line, live=0):
        """The duty of every known day. Days before `live` are as they were published."""
        past = self.history.get(person, ())
        days = dict(enumerate((*past, *line), -len(past)))
        return days | {day: self.repair.published.lines[person][day] for day in range(live)}

    def figure(self, expression, person=None):
        if expression is None or isinstance(expression, Number):
            return expression and expression.value
        return dict(self.staff[person].values)[expression.path[1]].value


def on_the_clock(times):
    return times.start, times.end if times.end > times.start else times.end + 1440


def units(excess, cost, time=False):
    """What missing a bound by `excess` is charged, before the weight."""
    if excess <= 0:
        return 0
    started = ceil(excess / ((cost and cost.per) or (60 if time else 1)))
    return {"linear": started, "flat": 1, "squared": started**2}[cost.shape if cost else "linear"]


def runs(places):
    """The maximal runs of consecutive numbers."""
    found = []
    for place in sorted(places):
        if found and found[-1][-1] == place - 1:
            found[-1].append(place)
        else:
            found.append([place])
    return found
