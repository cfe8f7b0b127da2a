"""Random problems with awkward names. Their names resolve; their rules need not make sense."""

import random
from datetime import date, timedelta
from typing import get_args

from rosterdsl.model import expressions as ex
from rosterdsl.model import measures as ms
from rosterdsl.model import phrases
from rosterdsl.model import problem as pr
from rosterdsl.model import rules as ru
from rosterdsl.model import selectors as se
from rosterdsl.model.roster import Assignment

START = date(2027, 2, 1)
AWKWARD_WORDS = """
on to date cost as by for with then or and if is min shift day staff cover paid per in of both except
runs rests breaches standby total average shared instead one needs within between count hours year week more
NO 007 0 06:30 2027-02-01 Mon..Fri 1e3 null ~ Zoë 李明 हिन्दी D 8h =1+1 <b>x</b> [red] ../x a/b { } ; 😀
"""
NAMES = [
    *sorted(phrases.RESERVED_WORDS | phrases.EXPRESSION_WORDS),
    *AWKWARD_WORDS.split(),
    *["a b", "a, b", 'say "x"', "back\\slash", "# no", "a: b", "- x", "two\nlines", "\u200b"],
]


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        names = iter(self.random.sample(NAMES, 16))
        self.shifts, self.people, self.skills = ([next(names) for _ in range(3)] for _ in range(3))
        self.shift_set, self.date_set, self.group, self.contract, self.pattern, self.rule, self.value = names

    def pick(self, *choices):
        """One of the choices; one that is a function is called."""
        choice = self.random.choice(choices)
        return choice() if callable(choice) else choice

    def some(self, make, least=1, most=3):
        return tuple(make() for _ in range(self.random.randint(least, most)))

    def flag(self):
        return self.pick(False, True)

    def date_item(self):
        first = START + timedelta(self.random.randrange(20))
        return self.pick(
            se.WeekdayRange(self.random.randrange(7), self.random.randrange(7)),
            se.DateRange(first, first + timedelta(self.pick(0, 3))),
        )

    def dates(self):
        def item():
            return self.pick(self.date_item, self.date_item, self.date_set)

        return se.Dates(self.some(item, 0, 6), self.pick((), lambda: self.some(item)))

    def times(self):
        return se.ClockRange(self.pick(0, 390, 1305), self.pick(0, 405, 870))

    def entry(self, depth=2):
        shifts = se.Shifts(self.pick(*self.shifts, self.shift_set), self.pick(None, None, *self.skills))
        if depth == 0 or self.flag():
            return self.pick(shifts, shifts, se.DayKind(self.pick("work", "off", "any", "leave")))
        parts = self.some(lambda: self.entry(depth - 1), 2)
        return self.pick(se.Not(parts[0]), se.AnyOf(parts), se.AllOf(parts))

    def dated_entry(self):
        return se.DatedEntry(self.entry(), self.pick(None, self.dates))

    def number(self):
        return ex.Number(self.pick(-90, 0, 7, 60, 1500), self.pick("plain", "duration", "clock"))

    def expression(self, depth=3):
        reference = ex.Reference(self.some(lambda: self.pick(*NAMES)))
        if depth == 0:
            return self.pick(self.number, reference, ex.Truth(self.flag()))
        a, b, c = (self.expression(self.random.randrange(depth)) for _ in range(3))
        operator = self.pick("+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "and", "or")
        return self.pick(
            ex.Binary(operator, a, b),
            ex.Binary(operator, b, c),
            ex.Unary("not" if isinstance(a, ex.Number) else self.pick("not", "-"), a),
            ex.Conditional(a, b, c),
            ex.Call(self.pick("min", "max"), (a, b)),
            lambda: ex.Is(reference, self.entry()),
            lambda: ex.IsOn(reference, self.dates()),
        )

    def measure(self):
        entry, on = self.entry(), self.pick(None, self.dates)
        return self.pick(
            ms.Run(entry, self.flag(), on),
            ms.LongestRun(entry),
            ms.Count(entry, on, self.flag()),
            ms.Kinds(entry),
            ms.Hours(self.pick(None, entry), on, self.pick(None, self.times)),
            self.pick(ms.Rest(), ms.Rest(entry, self.flag(), self.pick(None, 3))),
            ms.RunCount(entry, self.pick("at_least", "at_most", "exactly"), 2),
            self.pick(
                ms.RestCount(self.pick("under", "over"), 660), ms.Breaches(self.rule), ms.WeekendRun("off")
            ),
            self.pick(ms.LongestRest(), ms.WeekendCount(), ms.WeekendRun(), ms.Matches(self.pattern)),
            ms.AttributeValue(self.pick(*get_args(ms.Entity)), self.pick(*NAMES)),
        )

    def scope(self):
        if self.random.random() < 0.2:
            return self.pick(
                ms.Scope("minutes", 1470), ms.Scope(self.pick("fixed_days", "fixed_weeks"), 2, START)
            )
        kind = self.pick(*get_args(ms.ScopeWord), "days", "weeks")
        return ms.Scope(kind, self.pick(1, 14) if kind in ("days", "weeks") else 1)

    def bound(self, measure=None):
        form = "duration" if isinstance(measure, ms.Hours | ms.Rest | ms.LongestRest) else "plain"
        low, high = ex.Number(self.pick(0, 2), form), ex.Number(self.pick(2, 75), form)
        if isinstance(measure, ms.AttributeValue):
            low = self.expression()
        return ms.Bound(*self.pick((low, None), (None, high), (low, high), (low, low)), self.flag())

    def terms(self, timed=False):
        shape, per = self.pick("linear", "flat", "squared"), self.pick(None, 1, 15, 60) if timed else None
        return {"cost": self.pick(None, ms.Cost(self.pick(0, 9), shape, per)), "name": self.pick(None, "x y")}

    def clause(self):
        measure = self.measure()
        terms = self.terms(isinstance(measure, ms.Hours))
        return self.pick(
            lambda: ru.Limit(measure, self.bound(measure), self.scope(), self.flag(), self.flag(), **terms),
            lambda: ru.Limit(measure, self.bound(measure), **terms),
            lambda: ru.Avoid(self.some(self.dated_entry), **self.terms()),
            lambda: ru.Prefer(self.dated_entry(), **self.terms()),
            lambda: ru.Leave(self.dates(), self.pick(0, 450)),
            lambda: ru.Absent(self.times(), self.dates(), **self.terms()),
            lambda: ru.Except(self.rule, self.pick(None, self.bound), self.terms()["cost"]),
            ru.Carry(measure, ex.Number(0), self.flag()),
            self.agreed_clause,
            self.agreed_clause,
        )

    def agreed_clause(self):
        cost = ms.Cost(
            1,
            self.pick("linear", "flat"),
            formula=ex.Binary("*", ex.Number(2), ex.Reference(("person", "x"))),
        )
        share = ms.Share(self.pick(30, 100), ms.Count(self.entry(), self.pick(None, self.dates)))
        choices = ms.Bound(None, None, self.flag(), (ex.Number(2), ex.Number(4)))
        return self.pick(
            ru.Limit(ms.Count(self.entry()), ms.Bound(*self.pick((share, None), (share, share))), cost=cost),
            ru.Limit(ms.Run(self.entry()), choices, closed=self.pick("start", "end"), **self.terms()),
            ru.Needs(self.dated_entry(), self.dated_entry(), self.pick(1, 14), **self.terms()),
            ru.Prefer(se.DatedEntry(se.DayKind("leave"), self.dates()), self.pick(0, 480), cost=cost),
            ru.Absent(self.times(), self.dates(), 240),
        )

    def party(self):
        return self.some(
            lambda: self.pick(*self.people, *self.skills, self.group, self.contract, ru.EVERYONE)
        )

    def team_rule(self):
        when, measure, terms = self.pick(None, self.dated_entry), self.measure(), self.terms()
        by, on, share = (
            self.pick((), self.party),
            self.pick(None, self.dates),
            self.pick(None, self.expression),
        )
        return self.pick(
            ru.Cover(self.entry(), self.bound(), by, on, self.flag(), **terms),
            ru.Cover(self.times(), self.bound(), by, on, **terms),
            ru.Apart(self.party(), when, **terms),
            ru.Together(self.party(), self.party(), when, self.flag(), **terms),
            ru.Spread(measure, self.party(), self.bound(measure), self.scope(), share, **terms),
            ru.Total(measure, self.party(), self.bound(measure), self.scope(), self.flag(), **terms),
            ru.SharedShifts(self.party(), self.bound(), **terms),
            ru.Cover(
                self.entry(),
                ms.Bound(ms.Share(40), self.pick(None, ms.Share(60))),
                self.party(),
                self.dates(),
                instead=True,
            ),
        )

    def values(self):
        return self.pick((), ((self.value, self.number()),))

    def shift(self, name):
        times, paid = self.pick(None, self.times), self.pick(None, 0, 510)
        times = times and se.ClockRange(times.start, times.end, self.pick(0, 0, 1))
        return pr.Shift(name, times, paid, self.flag(), self.flag(), self.values(), self.flag())

    def person(self, name):
        skills = tuple(self.skills[: self.pick(0, 0, 2)])
        return pr.Person(name, self.pick(None, self.contract), skills, self.values())

    def duty(self):
        return self.some(lambda: Assignment(self.pick(*self.shifts), self.pick(None, *self.skills)), 0, 2)

    def attribute(self):
        entity, dominance = self.pick(*get_args(ms.Entity)), self.pick(None, "equal", "lower", "higher")
        return pr.Attribute(
            entity, self.pick(*NAMES), self.expression(), self.pick(None, self.expression), dominance
        )

    def problem(self):
        named = ru.Limit(ms.WeekendCount(), self.bound(), name=self.rule)
        weekend = ru.Weekend(self.pick(4, 6), self.pick(6, 0), self.flag())
        return pr.Problem(
            name=self.pick("", *NAMES),
            period=pr.Period(START, START + timedelta(27)),
            timezone=self.pick(None, "Europe/Oslo"),
            week=self.pick(None, pr.Week(6)),
            shifts=tuple(map(self.shift, self.shifts)),
            skills=tuple(self.skills),
            substitutes=(pr.Substitute(*self.skills[:2], self.pick(0, 5)),),
            shift_sets=(pr.NamedSet(self.shift_set, tuple(self.shifts[: self.pick(0, 2)])),),
            date_sets=(pr.DateSet(self.date_set, se.Dates(self.some(self.date_item))),),
            groups=(pr.NamedSet(self.group, tuple(self.people[: self.pick(0, 2)])),),
            patterns=(pr.Pattern(self.pattern, self.some(self.dated_entry)),),
            attributes=self.some(self.attribute, 0),
            staff=tuple(map(self.person, self.people)),
            contracts=(pr.Contract(self.contract, (named, weekend, *self.some(self.clause)), self.values()),),
            blocks=self.some(lambda: pr.Block(self.party(), self.some(self.clause, 0))),
            team_rules=self.some(self.team_rule, 0),
            history=(pr.History(self.people[0], self.some(self.duty)),),
        )
