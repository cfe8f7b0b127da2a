"""Any measure in any window that lies wholly in the period, for people with no past."""

from collections import defaultdict
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise
from math import ceil, floor

from attrs import evolve

from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.selectors import ClockRange
from tests.properties.naive import Charge, Check, Naive, weight_of
from tests.properties.naive_limits import Judge
from tests.properties.naive_terms import gaps, on_the_clock, units

STEP = 10  # minutes; every shift starts and ends on one


class NaivePairings(Naive):
    def personal(self, person, line):
        offers = [clause for clause in self.clauses(person) if isinstance(clause, ru.Available)]
        barred = [
            Charge(offers[0], day, None, 1)
            for day, duty in enumerate(line if offers else ())
            if not all(any(self.offers(rule, one, duty, day) for rule in offers) for one in duty)
        ]
        return super().personal(person, line) + barred

    def offers(self, rule, one, duty, day):
        if not isinstance(rule.what, ClockRange):
            return self.on(rule.on, day) and one in self.picks(rule.what, duty)
        opens, closes = on_the_clock(rule.what)
        days = [offset for offset in (-1, 0, 1) if self.on(rule.on, day + offset)]
        return all(
            any(opens <= minute - 1440 * offset < closes for offset in days)
            for minute in range(*on_the_clock(self.shifts[one.shift].times), STEP)
        )

    def touches(self, life, day):
        """The shifts that are being worked at some time on a date."""
        started = ((one, self.span(one.shift, d)[1]) for d in (day - 1, day) for one in life.known.get(d, ()))
        return tuple(one for one, end in started if end > self.minute(day))

    def breaches(self, life, rule):
        if isinstance(rule, ru.Available):
            return []
        if isinstance(rule, ru.Needs):
            spilled = life.known | {day: self.touches(life, day) for day in life.known}
            return super().breaches(self.life(life.person, [*spilled.values()]), rule)
        return super().breaches(life, rule)

    def value(self, life, measure, window, pro_rata=None):
        if isinstance(measure, ms.WeekendCount) and any(
            getattr(c, "by_the_clock", 0) for c in life.clauses if isinstance(c, ru.Weekend)
        ):
            return sum(any(self.touches(life, d) for d in days if d in window) for days in life.weekends())
        if isinstance(measure, ms.Kinds | ms.LongestRun | ms.LongestRest):
            return Judge(life, ru.Limit(measure, ms.Bound(None, None)), measure).peak(window, [])
        return life.total(measure, window, life.known) - bool(pro_rata) * life.credit(measure, window)

    def share(self, life, pro_rata, window):
        if not (days := [day for day in window if pro_rata and self.on(pro_rata.on, day)]):
            return Fraction(1)
        lost = life.leave | {day for day in days if pro_rata.without and self.on(pro_rata.without, day)}
        return Fraction(len(set(days) - lost), len(days))

    def missed(self, rule, value, person=None, share=1, size=1):
        """The units below the minimum, and above the maximum."""
        bound, time = rule.bound, not isinstance(rule, ru.SharedShifts) and rule.measure.timed
        if bound.or_none and not value:
            return 0, 0
        if bound.one_of:
            return int(value not in [self.figure(figure, person) for figure in bound.one_of]), 0
        low, high = (self.figure(side, person) for side in (bound.low, bound.high))
        short = 0 if low is None else floor(low * size * share) - value
        over = 0 if high is None else value - ceil(high * size * share)
        if isinstance(rule, ru.Limit) and not (rule.cost or isinstance(rule.measure, ms.Additive | ms.Rest)):
            return int(short > 0), int(over > 0)  # a hard limit on a peak is just kept or not
        return tuple(units(Fraction(excess, size), rule.cost, time) for excess in (short, over))

    def limit(self, life, rule, measure):
        if isinstance(measure, ms.Run):
            return super().limit(life, rule, measure)
        if isinstance(measure, ms.Rest):
            return [sum(self.missed(rule, rest, life.person)) for rest in self.rests(life, measure)]
        if rule.scope.kind == "minutes":
            return self.sliding(life, rule, measure)
        found = []
        for window in life.windows(rule.scope):
            value, share = (
                self.value(life, measure, window, rule.pro_rata),
                self.share(life, rule.pro_rata, window),
            )
            found += self.missed(rule, value, life.person, share)
        return found

    def rests(self, life, measure):
        shifts = [(day, one) for day, duty in sorted(life.known.items()) for one in duty]
        for (day, one), (later, other) in pairwise(shifts):
            if day == later and not (measure.before or measure.between_all_shifts):
                continue
            if measure.before and other not in self.picks(measure.before, life.known[later]):
                continue
            if not measure.after or self.holds(measure.after, (one,) if day == later else life.known[day]):
                yield self.span(other.shift, later)[0] - self.span(one.shift, day)[1]

    def sliding(self, life, rule, measure):
        """Of the windows that open on one date, the worst is the breach."""
        length, dawn, dusk = rule.scope.length, self.minute(0), self.minute(self.days)
        busy = [span for day, duty in life.known.items() for span in self.busy(duty, day)]
        entry = getattr(measure, "entry", None)
        picked = [
            (self.span(one.shift, day)[0], one.shift)
            for day, duty in life.known.items()
            for one in (self.picks(entry, duty) if entry else ())
        ]
        edges = {dawn, *map(self.minute, range(self.days)), *(t for span in busy for t in span)}
        wanted = self.figure(rule.bound.low) or 0
        near = {
            t - back + step
            for t in edges
            for back in (0, length, wanted, length - wanted)
            for step in (-1, 0, 1)
        }
        worst = defaultdict(int)
        for opens in (t for t in near | {dusk - length} if dawn <= t <= dusk - length):
            if isinstance(measure, ms.LongestRest):
                inside = [span for span in busy if span[0] < opens + length]
                value = max(0, *(end - start for start, end in gaps(opens, inside, opens + length)))
            else:
                shifts = [shift for start, shift in picked if opens <= start < opens + length]
                value = len(set(shifts) if isinstance(measure, ms.Kinds) else shifts)
            date = max(day for day in range(self.days) if self.minute(day) <= opens)
            worst[date] = max(worst[date], *self.missed(rule, value, life.person))
        return worst.values()

    def checks(self):
        kinds = {ru.Total: self.total, ru.Spread: self.even, ru.SharedShifts: self.shared}
        for rule in self.problem.team_rules:
            if isinstance(rule, ru.Cover):
                found = self.in_post(rule) if rule.post else self.cover(rule, 0)
                yield from (Check(rule, day, weight_of(rule), *rest) for day, *rest in found)
                continue
            lives = [self.life(person, [()] * self.days) for person in self.staff]
            for window in lives[0].windows(rule.scope):
                found = kinds[type(rule)](rule, lives, window)
                yield from (Check(rule, None, weight_of(rule), *rest) for rest in found)

    def in_post(self, rule):
        def seen(view, person, line):
            return view(person, [tuple(one for one in duty if one.post == rule.post) for duty in line])

        for day, people, view, judge in self.by_the_clock(evolve(rule, post=None), 0):
            yield day, people, partial(seen, view), judge

    def view(self, rule, window, person, line):
        return self.value(self.life(person, line), rule.measure, window, rule.pro_rata)

    def total(self, rule, lives, window):
        shares = {life.person: self.share(life, rule.pro_rata, window) for life in lives}
        there = [life.person for life in lives if not (rule.pro_rata and life.leave.issuperset(window))]
        counted = there if rule.average else shares

        def judge(views):
            share = sum(shares[person] for person in counted) / len(counted)
            return self.missed(rule, sum(views), None, share, len(there) if rule.average else 1)

        return [(there, partial(self.view, rule, window), judge)] if there else []

    def even(self, rule, lives, window):
        days = [day for day in window if not rule.pro_rata or self.on(rule.pro_rata.on, day)]
        shares = {
            life.person: (self.figure(rule.relative_to, life.person) or 1)
            * self.share(life, rule.pro_rata, days)
            for life in lives
        }
        shares = {person: share for person, share in shares.items() if share and days}

        def judge(views):
            even = [
                value * max(shares.values()) / share
                for value, share in zip(views, shares.values(), strict=True)
            ]
            return self.missed(rule, max(even) - min(even))

        return [(list(shares), partial(self.view, rule, window), judge)] if len(shares) > 1 else []

    def shared(self, rule, lives, window):
        def view(person, line):
            return frozenset((day, one.shift) for day in window for one in line[day])

        return [
            (pair, view, lambda views: self.missed(rule, len(views[0] & views[1])))
            for pair in combinations(self.staff, 2)
        ]
