"""The plain meaning of entries, dates, times and costs. Nothing here uses the compiler."""

import operator
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import accumulate
from math import ceil
from zoneinfo import ZoneInfo

from rosterdsl.model import expressions as ex
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import AllOf, AnyOf, DateRange, DayKind, InPost, Not, Shifts, WeekdayOfMonth

OPERATORS = dict(
    zip(
        ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "and", "or"],
        ["add", "sub", "mul", "floordiv", "mod", "lt", "le", "gt", "ge", "eq", "ne", "and_", "or_"],
        strict=True,
    )
)


class World:
    def __init__(self, problem):
        self.problem, self.days = problem, problem.period.length
        self.shifts = {shift.name: shift for shift in problem.shifts}
        self.sets = {named.name: named.members for named in (*problem.shift_sets, *problem.groups)}
        self.date_sets = {named.name: named.dates for named in problem.date_sets}
        self.contracts = {contract.name: contract for contract in problem.contracts}
        singles = [(Assignment(shift),) for shift in self.shifts]
        self.duties = [(), *singles, *((Assignment(d.first), Assignment(d.second)) for d in problem.doubles)]
        self.staff = {person.name: person for person in problem.staff}
        self.history = {history.person: history.days for history in problem.history}
        self.earliest = -max(map(len, self.history.values()), default=0)
        self.repair = problem.repair
        self.frozen = (self.repair.freeze_until - problem.period.first).days + 1 if self.repair else 0
        self.date, self.minute, self.paid = cache(self._date), cache(self._minute), cache(self._paid)
        self.members, self.picks = cache(self._members), cache(self._picks)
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
        if self.shifts[shift].times is None:
            return self.shifts[shift].paid
        start, end = self.span(shift, day)
        comes, goes = on_the_clock(self.shifts[shift].times)
        unpaid = 0 if self.shifts[shift].paid is None else goes - comes - self.shifts[shift].paid
        return end - start - unpaid

    def work(self, duty):
        return [one for one in duty if not self.shifts[one.shift].standby]

    def busy(self, duty, day):
        return [self.span(one.shift, day) for one in self.work(duty)]

    def away(self, person, day):
        starts, ends = self.staff[person].starts, self.staff[person].ends
        return bool((starts and self.date(day) < starts) or (ends and self.date(day) > ends))

    def on(self, dates, day):
        def listed(item):
            if isinstance(item, str):
                return self.on(self.date_sets[item], day)
            if isinstance(item, DateRange):
                return item.first <= self.date(day) <= item.last
            if isinstance(item, WeekdayOfMonth):
                weeks = [self.date(day + 7 * n) for n in range(-4, 5)]
                alike = [one for one in weeks if one.month == self.date(day).month]
                place = ["first", "second", "third", "fourth"].index(item.nth) if item.nth != "last" else -1
                return alike[place] == self.date(day) and alike[0].weekday() == item.weekday
            last = item.last + 7 * (item.last < item.first)
            return self.date(day).weekday() in [n % 7 for n in range(item.first, last + 1)]

        return dates is None or (any(map(listed, dates.items)) and not any(map(listed, dates.excluded)))

    def holds(self, entry, duty, leave=False, as_cover=False):
        if isinstance(entry, Shifts):
            names = self.members(entry.name)
            return any(one.shift in names and (not entry.post or one.post == entry.post) for one in duty)
        if isinstance(entry, InPost):
            return self.holds(
                DayKind("work"), [one for one in duty if one.post == entry.post], False, as_cover
            )
        if isinstance(entry, DayKind):
            works = any(self.shifts[one.shift].covers or not as_cover for one in self.work(duty))
            return {"work": works, "off": not duty, "any": True, "leave": leave and not duty}[entry.kind]
        if isinstance(entry, Not):
            return not self.holds(entry.entry, duty, leave, as_cover)
        combine = any if isinstance(entry, AnyOf) else all
        return combine(self.holds(one, duty, leave, as_cover) for one in entry.entries)

    def _members(self, name):
        return (
            {one for inner in self.sets[name] for one in self.members(inner)} if name in self.sets else {name}
        )

    def _picks(self, entry, duty, as_cover=False):
        """The shifts of a day that a count, hours or `each` takes an entry to mean."""
        holds = self.holds(entry, duty, as_cover=as_cover)
        if isinstance(entry, Shifts | InPost | DayKind) or len(duty) < 2:
            found = {one for one in duty if self.holds(entry, (one,), as_cover=as_cover)}
        elif isinstance(entry, Not):
            found = set(duty) - self.picks(entry.entry, duty, as_cover)
        elif not holds and isinstance(entry, AllOf) and self._fails_as_a_day(entry, duty, as_cover):
            found = set()
        else:
            combine = set.union if isinstance(entry, AnyOf) else set.intersection
            found = combine(*(self.picks(part, duty, as_cover) for part in entry.entries))
        return set(duty) if holds and not found else found

    def _fails_as_a_day(self, entry, duty, as_cover):
        """Random conjunctions are of names, keywords and their negations."""
        asked = [self.members(part.name) for part in entry.entries if isinstance(part, Shifts)]
        failed = [part for part in entry.entries if not self.holds(part, duty, as_cover=as_cover)]
        named = [self.members(getattr(getattr(part, "entry", part), "name", "")) for part in failed]
        return any(not one & other for one in asked for other in named)

    def shifts_of(self, entry, as_cover=False):
        posted = [tuple(Assignment(one.shift, "Lead") for one in duty) for duty in self.duties]
        found = {one.shift for duty in self.duties + posted for one in self.picks(entry, duty, as_cover)}
        return [shift for shift in self.shifts if shift in found]

    def people(self, names):
        meant = {one for name in names for one in self.members(name)}
        return [n for n, p in self.staff.items() if {"everyone", n, p.contract, *p.skills} & meant]

    def known(self, person, line, live=0):
        """The duty of every known day. Days before `live` are as they were published."""
        past = self.history.get(person, ())
        days = dict(enumerate((*past, *line), -len(past)))
        return days | {day: self.repair.published.lines[person][day] for day in range(live)}

    def figure(self, expression, person=None):
        match expression:
            case None:
                return None
            case ex.Number(value) | ex.Truth(value):
                return value
            case ex.Reference((_, key)):
                holder = self.staff[person]
                defaults = self.contracts[holder.contract].values if holder.contract else ()
                return dict(defaults + holder.values)[key].value
            case ex.Unary(sign, inner):
                return -self.figure(inner, person) if sign == "-" else not self.figure(inner, person)
            case ex.Binary(sign, left, right):
                return getattr(operator, OPERATORS[sign])(
                    self.figure(left, person), self.figure(right, person)
                )
            case ex.Conditional(test, then, otherwise):
                return self.figure(then if self.figure(test, person) else otherwise, person)
        function = {"min": min, "max": max, "abs": abs}[expression.function]
        return function(*(self.figure(argument, person) for argument in expression.arguments))


def on_the_clock(times):
    return times.start, (times.end if times.end > times.start else times.end + 1440) + 1440 * times.later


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


def gaps(since, busy, until):
    """The rests before, between and after spans of work."""
    ends = accumulate([since, *(end for _, end in busy)], max)
    return list(zip(ends, [*(start for start, _ in busy), until], strict=True))
