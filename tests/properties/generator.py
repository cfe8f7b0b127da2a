"""Seeded random problems over every form of rule, as rule text."""

import random
from datetime import date, timedelta

from attrs import evolve

from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.problem import Repair
from rosterdsl.model.roster import Assignment, Roster
from tests.properties.naive import Naive
from tests.properties.naive_attributes import DEFINITIONS, MEASURES
from tests.properties.terms import Terms

SHIFTS = {
    "E": ["06:00-14:00", "07:00-12:30 paid 5h", "03:00-11:00"],
    "N": ["22:00-06:00", "20:00-06:00 paid 9h20m"],
    "L": ["14:00-22:00", "14:30-21:10"],
}
NIGHTS_BEFORE_DAWN = ["19:00-03:00", "18:00-24:00"]  # no shift overlaps one of the next day
TIMES = ["08:00-12:00", "10:00-16:00", "04:00-08:00", "21:00-09:00", "22:00-06:30", "00:00-24:00"]
# Each is near the end of a month, and the last two are near a clock change.
STARTS = [date(2027, 1, 25), date(2027, 3, 22), date(2027, 10, 25)]
# Tiny problems have few enough rosters to try them all. These are their (people, days, shifts).
MOST_LINES, MOST_ROSTERS = 260, 2_000_000
TINY = [(1, 5, 2), (1, 8, 1), (2, 5, 2), (2, 4, 2), (2, 7, 1), (3, 4, 2), (3, 5, 1), (4, 4, 1), (3, 3, 3)]


class Case(Terms):
    """A random problem, its `text` and every `duty` that a person can be given."""

    naive, shares = Naive, (1, 2, 2, 3)

    def __init__(self, seed, *, tiny=True, hard=0.2, movers=True):
        self.chance = chance = random.Random(seed)
        self.hard, self.movers = hard, movers
        self.aside = random.Random(-seed - 1)  # for codes and tenure, so that the rules do not depend on them
        people, self.days, shifts = (
            chance.choice(TINY) if tiny else (3, chance.randint(2, 24), chance.randint(1, 3))
        )
        self.people, self.shifts = list("ABCD"[:people]), list(SHIFTS)[:shifts]
        self.start = chance.choice(STARTS) + timedelta(chance.randrange(7))
        self.scale = chance.choice([1, 1, 1, 1_000_003])
        self.identical, self.timed = chance.random() < 0.25, chance.random() < 0.92
        self.posts = chance.random() < 0.35
        self.doubles = [["E", later] for later in self.shifts[1:] if chance.random() < 0.45]
        while tiny and len(self.duties) ** self.days > min(MOST_LINES, MOST_ROSTERS ** (1 / people)):
            self.days -= 1
        self.has_past = not self.identical and chance.random() < 0.5
        self.short = len(self.duties) ** self.days <= MOST_LINES  # few enough lines to try every future
        self.has_wish = chance.random() < 0.5
        self.declarations = "\n".join(self._declarations()) + "\n"
        self.text = self.declarations + "\n".join([*self._blocks(), *self._team_rules()]) + "\n"
        self.problem = parse_problem(self.text)
        if self.has_past and chance.random() < 0.35:
            frozen = self.start + timedelta(chance.randrange(-1, self.days))
            self.problem = evolve(self.problem, repair=Repair(self.roster(), frozen, chance.randint(0, 3)))

    def __str__(self):
        return f"{self.text}{self.problem.repair or ''}"

    @property
    def duties(self):
        posts = [None, "Lead"] if self.posts else [None]
        singles = [(Assignment(shift, post),) for shift in self.shifts for post in posts]
        doubles = [
            (Assignment(first, one), Assignment(second, other))
            for first, second in self.doubles
            for one in posts
            for other in posts
        ]
        return [(), *singles, *doubles]

    def roster(self):
        """Repeats a duty often enough for long runs to turn up."""
        duties, lines = [(), *self.duties], {}
        for person in self.people:
            line, stickiness = [self.chance.choice(duties)], self.chance.random() * 0.8
            while len(line) < self.days:
                line.append(line[-1] if self.chance.random() < stickiness else self.chance.choice(duties))
            lines[person] = tuple(line)
        return Roster(self.start, lines)

    def _declarations(self):
        yield self.maybe('roster "A ward"')
        yield f"period {self.start} {self.pick('to', '..')} {self.start + timedelta(self.days - 1)}"
        yield self.maybe('timezone "Europe/Berlin"')
        yield from self._shifts()
        yield from (f"double {first} + {second}" for first, second in self.doubles)
        meanings = ["off", "leave", "leave paid 7h30m", *(" + ".join(map(str, d)) for d in self.duties[1:])]
        yield from (f"code K{n} = {self.aside.choice(meanings)}" for n in range(self.aside.randint(0, 2)))
        yield "shifts Nothing = none"
        yield f"shifts Some = {', '.join(self.chance.sample(self.shifts, min(2, len(self.shifts))))}, Nothing"
        yield "dates Never = none"
        yield f"dates Marked = {self.dates(sets=False)}"
        yield "skill Lead, Aide, Spare"
        yield self.maybe(f"substitute Aide for Lead{self.pick('', ' cost 0', ' cost 2', ' cost 2')}", 0.5)
        yield f"pattern P = {self.sequence()}"
        yield from DEFINITIONS
        yield from self._staff()
        team = "everyone" if self.identical else self.pick("A", "Lead", "A, Aide", "A, Staff")
        yield f"group Team = {team}"
        for person in self.people:
            if self.has_past and self.chance.random() < 0.8:
                duties = [" + ".join(map(str, duty)) or "off" for duty in [(), *self.duties]]
                days = [self.pick(*duties) for _ in range(self.chance.randint(1, 4))]
                yield f"history {person}: {', '.join(day for day in days for _ in range(self.pick(1, 1, 3)))}"

    def _shifts(self):
        times = {shift: self.pick(*SHIFTS[shift]) for shift in self.shifts}
        if times["E"].startswith("03") and "N" in times:
            times["N"] = self.pick(*NIGHTS_BEFORE_DAWN)
        for shift in self.shifts:
            length = times[shift] if self.timed else f"paid {self.pick('8h', '5h30m')}"
            options = self.maybe(" reserved", 0.04) + self.maybe(" no cover", 0.05)
            values = self.maybe(f" with load = {self.pick(1, 2, 3, 3, -1)}", 1 if shift == "E" else 0.8)
            yield f"shift {shift} {length}{options}{values}"

    def _staff(self):
        if self.identical:
            yield f"staff {', '.join(self.people)}: Staff, skills Lead"
            return
        mover = self.aside.choice([*self.people, *[None] * 2 * len(self.people)])
        for person in self.people:
            skills = f"skills {'Lead' if person == 'A' else self.pick('Lead', 'Aide')}{self.maybe(', Spare')}"
            share = f" with share = {self.pick(*self.shares)}{self.maybe(', age = 40, desk = 7', 0.1)}"
            hired = [f": Staff, {skills}", f": Staff {skills}{share}"]
            unskilled = [": Staff", share] * (person != "A")
            casual = [mark + skills + share for mark in (": ", ", ", " ")]
            terms = self.pick(*hired, *casual, *unskilled)
            yield f"staff {person}{terms}{self._tenure() * (self.movers and person == mover)}"

    def _tenure(self):
        first, last = sorted(self.start + timedelta(self.aside.randint(-4, self.days + 1)) for _ in "12")
        return self.aside.choice([f" starts {first}", f" ends {last}", f" starts {first} ends {last}"])

    def _blocks(self):
        has_shared = self.maybe(chance=0.4)
        yield "for everyone {"
        yield self._weekend(0.3)
        yield f'run of work: {self.bound(3)}{self.cost()} as "shared"' if has_shared else ""
        yield from (self._personal_rule() for _ in range(self.chance.randint(1, 2)))
        yield "}"
        yield "contract Unused {\n}" * bool(self.maybe(chance=0.1))
        heads = ["contract Staff with share = 2", "for Team"]
        heads += [] if self.identical else [f"for {person}" for person in self.people]
        heads += [] if self.identical else [f"for {', '.join(self.people)}"] * bool(self.maybe(chance=0.1))
        wisher = self.pick(*heads)
        for head in heads:
            busy = self.chance.randint(0, 2) if head[-1] in self.people else self.pick(0, 0, 1)
            yield f"{head} {{"
            yield from (self.pick(self._personal_rule, self._request)() for _ in range(busy))
            yield from (
                self._wish()
                for _ in range(self.has_wish * self.pick(0, 0, 1) + 2 * (self.has_wish and head == wisher))
            )
            yield self._weekend(0.05)
            yield self.maybe(
                f"leave on {self.pick(self.date(), self.dates())}{self.maybe(' paid 7h30m', 0.7)}", 0.15
            )
            yield self.maybe(self._carry(), 0.2)
            yield self.maybe(f'run of off: {self.bound(3)}{self.cost()} as "shared"', 0.1)
            figures = self.maybe(f": {self.bound(3)}", 0.5) + self.cost(hard=0.5)
            yield self.maybe(f'except "shared"{figures}', 0.2 * bool(has_shared))
            yield self.maybe(f"except wish{self.cost(hard=0.5)}", 0.1 * self.has_wish)
            yield "}"

    def _weekend(self, chance):
        days = self.pick("Fri..Sun", "Sat..Mon", "Sat..Sun", "Sun")
        return self.maybe(f"weekend {days}{self.maybe(' whole')}", chance)

    def _carry(self):
        measures = ["count of work", "count of each work", "count of weekends worked", "hours"]
        measure = self.pick(*measures, *["day.balance", "day.worked", self._matches()] * self.short)
        return f"carry {measure}: {self.figure(self.pick(0, 1, 2, 4), 7 * (measure == 'hours'))}"

    def _matches(self):
        return f"matches of {self.pick('P', *['wish'] * 3 * self.has_wish)}"

    def _wish(self):
        return f"{self._pattern(hard=self.hard / 3)} as wish"

    def _request(self):
        cost, on = self.cost(), self.on(0.9)
        away = self.pick("05:00-07:00", "13:30-15:00", "23:00-08:00")
        return self.pick(
            f"{'prefer' if cost else 'require'} {self.day_entry()}{on}{cost}",
            f"{'avoid' if cost else 'forbid'} {self.day_entry()}{on}{cost}",
            *[f"absent {away} on {self.dates()}{cost}"] * self.timed,
        )

    def _personal_rule(self):
        forms = [self._run, self._total, self._total, self._peak, self._pattern, self._attribute]
        return self.pick(*forms, *[self._rest] * self.timed)()

    def _pattern(self, hard=None):
        cost = self.cost(hard=hard)
        return f"{'avoid' if cost else 'forbid'} {self.sequence()}{cost}"

    def _run(self):
        measure = self.pick(
            f"run of {self.entry()}",
            f"run of each {self.worked()}",
            f"run of {self.entry()} per {self.pick('week', 'weekend', 'month')}",
            "run of weekends worked",
            f"count of {self.worked()}{self.on()} per stretch",
            f"kinds of {self.worked()} per stretch",
        )
        if self.maybe(chance=0.1):
            hours = f"hours{self.maybe(' of ' + self.worked())}"
            return f"{hours} per stretch: {self.bound(4, hours=7)}{self.cost(True)}"
        return f"{measure}{self.maybe(' closed')}: {self.bound(3)}{self.cost()}"

    def _total(self):
        scope = self.scope(" per weekend", " to date", " to date")
        weekends = f"count of weekends worked{self.scope(' to date')}"
        entry = self.pick("work", self.entry(), self.entry()) + self.on()
        hours = f"hours{self.maybe(' of ' + self.entry(), 0.5)}{self.on(0.2)}"
        floor = self.short or not self.has_past
        return self.pick(
            f"count of {entry}{scope}: {self.bound(4, or_none=True)}{self.cost()}",
            f"count of each {self.worked()}{self.on(0.1)}{scope}: {self.bound(3, or_none=True)}{self.cost()}",
            f"{hours}{scope}: {self.bound(5, hours=6, or_none=True)}{self.cost(time=True)}",
            f"{weekends}: {self.bound(2, or_none=True)}{self.cost()}",
            f"{self._matches()}{scope}: {self.bound(2, or_none=True, floor=floor)}{self.cost()}",
        )

    def _peak(self):
        scope, rested = self.scope(" per weekend"), f"{self.bound(5, hours=12)}{self.cost(time=True)}"
        rests = [f"longest rest{scope}: {rested}", f"longest rest{scope or self.window()} uncut: {rested}"]
        return self.pick(
            f"kinds of {self.worked()}{scope}: {self.bound(len(self.shifts))}{self.cost()}",
            f"longest run of {self.entry()}{scope}: {self.bound(3)}{self.cost()}",
            *rests * self.timed,
        )

    def _rest(self):
        after = self.maybe(f" after{self.maybe(' last', 0.5)} {self.worked()}", 0.5)
        return f"rest{after}: {self.bound(5, hours=11, or_none=True)}{self.cost(time=True)}"

    def _attribute(self):
        name = self.pick(*MEASURES)
        _, time, side = MEASURES[name]
        if (self.has_past and (side or not self.short)) or (name == "work_stretch.rest" and not self.timed):
            return self._total()
        if side:
            return f"{name}: {side} {self.pick(1, 2)}{self.cost()}"
        modifier = self.maybe(" at end" if name.startswith("day") else " closed")
        return f"{name}{modifier}: {self.bound(4, hours=10 * time, or_none=True)}{self.cost(time=time)}"

    def _team_rules(self):
        forms = [self._cover, self._cover, *[self._clock_cover] * self.timed]
        forms += [self._pairs, self._spread] if len(self.people) > 1 else []
        yield f"cover {self.pick(*self.shifts)}{'/Lead' * self.posts}: at least 1{self.cost()}"
        for _ in range(self.chance.randint(0, 3)):
            yield self.pick(*forms)() + self.maybe(' as "for the team"', 0.1)

    def _demand(self):
        bound = self.pick("at least 1", "at least 2", "at most 1", "at most 0", "exactly 1", "1 to 2")
        filters = [self.maybe(f" by {self.pick('Lead', 'Lead', 'Team', 'Staff, Aide')}", 0.4), self.on(0.4)]
        return f"{''.join(self.chance.sample(filters, 2))}: {bound}{self.cost()}"

    def _cover(self):
        return f"cover {self.pick(self.day_entry(), self.worked(), f'each {self.worked()}')}{self._demand()}"

    def _clock_cover(self):
        return f"cover {self.pick(*TIMES)}{self._demand()}"

    def _pairs(self):
        one, other = self.chance.sample(self.people, 2)
        when = self.maybe(f" on {self.pick(self.worked(), self.day_entry())}{self.on()}", 0.5)
        if self.identical or self.maybe(chance=0.5):
            return f"apart {'everyone' if self.identical else f'{one}, {other}'}{when}{self.cost()}"
        company = self.pick(other, "everyone", "Team")
        return f"together {one} with {company}{when}{self.maybe(' both ways')}{self.cost()}"

    def _spread(self):
        totals = [f"count of {self.entry()}{self.on()}", "count of each work", "count of weekends worked"]
        totals += ["hours", f"hours of {self.entry()}", self._matches(), self._matches()]
        measure = self.pick(*totals, self.pick("roster_line.debt", "day.balance", "roster_line.days"))
        scope, time = (
            self.maybe(" at end" if "." in measure[:12] else " to date"),
            measure.startswith("hours"),
        )
        share, cap = self.maybe(" relative to person.share"), self.figure(self.pick(0, 1), 4 * time)
        among = self.pick("everyone", "everyone", "Team, Staff")
        return f"spread of {measure}{scope} among {among}{share}: at most {cap}{self.cost(time)}"
