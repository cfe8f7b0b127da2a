"""A second scorer, written straight from the meaning of the rules and sharing no code with the compiler."""

from collections import namedtuple
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise, product
from operator import itemgetter

from attrs import evolve

from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.selectors import ClockRange, DatedEntry, DayKind, InPost, Not, Shifts
from tests.properties import naive_agreements as agreed
from tests.properties.naive_limits import Judge, Life
from tests.properties.naive_terms import World, on_the_clock, units

# `source` is the rule, or a word for what holds without being written. `day` is None over several days.
Charge = namedtuple("Charge", "source day weight units")
# `view(person, line)` is all that a team rule sees of a line; `judge(views)` gives the units of its breaches.
Check = namedtuple("Check", "source day weight people view judge")


def weight_of(rule):
    return rule.cost and rule.cost.weight


class Naive(World):
    def score(self, roster):
        """The number of hard breaches, the cost, and each person's own cost."""
        own = {person: self.personal(person, line) for person, line in roster.lines.items()}
        charges = [charge for found in own.values() for charge in found]
        for check in self.checks():
            views = [check.view(person, roster.lines[person]) for person in check.people]
            charges += [Charge(*check[:3], n) for n in check.judge(views) if n]
        by_staff = {person: sum((c.weight or 0) * c.units for c in found) for person, found in own.items()}
        return (
            sum(c.weight is None for c in charges),
            sum((c.weight or 0) * c.units for c in charges),
            by_staff,
        )

    def clauses(self, person):
        return self.remember(person, lambda: self._clauses(person))

    def _clauses(self, person):
        """Widest first, so that the last weekend, carry or exception is the one that counts."""
        blocks = [(1, c) for c in self.problem.contracts if c.name == self.staff[person].contract]
        for block in self.problem.blocks:
            if person in self.people(block.people):
                blocks.append((2 if person in block.people else int("everyone" not in block.people), block))
        every = [(rank, block, c) for rank, block in sorted(blocks, key=itemgetter(0)) for c in block.clauses]
        own = {c.name for rank, _, c in every if rank == 2 and isinstance(c, ru.Rule)}
        kept = []
        for rank, block, clause in every:
            name = getattr(clause, "name", None)
            exceptions = [
                c
                for its_rank, its_block, c in every
                if isinstance(c, ru.Except)
                and c.rule == name
                and its_block is not block
                and (rank < 2 or its_rank == 2)
            ]
            if name and name in own and rank < 2:
                continue
            if not exceptions:
                kept.append(clause)
            elif (last := exceptions[-1]).bound or last.cost:
                bound = {"bound": last.bound} if last.bound else {}
                kept.append(evolve(clause, cost=last.cost or clause.cost, at=last.at, **bound))
        return [self.priced(clause, person) for clause in kept]

    def priced(self, clause, person):
        if isinstance(clause, ru.Rule) and clause.cost and clause.cost.formula:
            return evolve(clause, cost=evolve(clause.cost, weight=self.figure(clause.cost.formula, person)))
        return clause

    def life(self, person, line, live=0):
        return Life(self, person, self.clauses(person), line, live)

    def personal(self, person, line):
        soft = self.life(person, line)
        hard = self.life(person, line, self.frozen) if self.frozen else soft
        charges = list(self.unwritten(soft, line))
        charges += self.overlaps(hard)
        for rule in soft.clauses:
            if isinstance(rule, ru.Rule) and (life := soft if rule.cost else hard).live < self.days:
                charges += [
                    Charge(rule, day, weight_of(rule), int(n)) for day, n in self.breaches(life, rule)
                ]
        return [charge for charge in charges if charge.units]

    def overlaps(self, life):
        for shift in (shift for shift in self.shifts.values() if shift.times and shift.times.later):
            for day, later in combinations(sorted(life.known), 2):
                if later >= life.live and any(one.shift == shift.name for one in life.known[day]):
                    starts = [self.shifts[one.shift].times.start for one in life.known[later]]
                    is_early = starts and min(starts) + 1440 * (later - day) < on_the_clock(shift.times)[1]
                    is_there = all(life.known[d] or not life.away(d) for d in range(day, later))
                    yield Charge(shift, None, None, int(bool(is_early) and is_there))

    def limit(self, life, rule, measure):
        if rule.bound.shares:
            return agreed.compared(life, rule, measure)
        if isinstance(measure, ms.Hours) and rule.scope.kind in ("day", "minutes"):
            return agreed.ByTheClock(life, rule).breaches()
        return Judge(life, rule, measure).breaches()

    def breaches(self, life, rule):
        if isinstance(rule, ru.Limit):
            return [(None, n) for measure in life.each(rule.measure) for n in self.limit(life, rule, measure)]
        if isinstance(rule, ru.Needs):
            return [(None, n) for n in agreed.unpaid_debts(life, rule)]
        several = isinstance(rule, ru.Avoid) and len(rule.entries) > 1
        return [
            (None if several else day, self.breaks(life, rule, day)) for day in range(life.live, self.days)
        ]

    def breaks(self, life, rule, day):
        if isinstance(rule, ru.Avoid):
            return life.ends_match(rule.entries, day, life.known)
        if life.away(day) and not life.known[day]:
            return False
        if isinstance(rule, ru.Prefer):
            return self.on(rule.wanted.on, day) and not life.holds(rule.wanted.entry, day)
        if isinstance(rule, ru.Leave):
            return self.on(rule.on, day) and bool(life.known[day])
        away = [
            [self.minute(d, t) for t in on_the_clock(rule.times)]
            for d in range(-1, self.days + 3)
            if self.on(rule.on, d)
        ]
        busy = [self.span(one.shift, day) for one in life.known[day]]
        return any(max(a[0], b[0]) < min(a[1], b[1]) for a in away for b in busy)

    def unwritten(self, life, line):
        skills = self.staff[life.person].skills
        stand_in = {way.post: way.cost for way in self.problem.substitutes if way.skill in skills}
        for day, duty in enumerate(line):
            foreign = [one.post for one in duty if one.post and one.post not in skills]
            yield Charge("substitute", day, 1, sum(stand_in.get(post, 0) for post in foreign))
            if self.repair and duty != self.repair.published.lines[life.person][day]:
                yield Charge("repair", day, None if day < self.frozen else self.repair.change_cost, 1)
            if day >= self.frozen:
                yield Charge(self.staff[life.person], day, None, int(bool(duty) and life.away(day)))
                yield Charge("skill", day, None, int(any(post not in stand_in for post in foreign)))
                for shift in (self.shifts[one.shift] for one in duty):
                    yield Charge(
                        shift, day, None, int(shift.reserved and not self.asked(life, shift.name, day))
                    )

    def asked(self, life, shift, day):
        def names(entry, positive):
            if isinstance(entry, Shifts | InPost | DayKind):
                return positive and isinstance(entry, Shifts) and shift in self.members(entry.name)
            if hasattr(entry, "entries"):
                return any(names(one, positive) for one in entry.entries)
            return names(entry.entry, not positive)

        wishes = [rule.wanted for rule in life.clauses if isinstance(rule, ru.Prefer)]
        return any(self.on(wish.on, day) and names(wish.entry, True) for wish in wishes)

    def checks(self):
        for rule in self.problem.team_rules:
            live = 0 if rule.cost else self.frozen
            if isinstance(rule, ru.Spread):
                found = self.spread(rule) if live < self.days else []
            elif isinstance(rule, ru.Total):
                found = agreed.team_totals(self, rule, live)
            elif isinstance(rule, ru.SharedShifts):
                found = agreed.shared_shifts(self, rule, live)
            elif not isinstance(rule, ru.Cover):
                found = self.pairs(rule, live)
            else:
                found = (
                    self.by_the_clock(rule, live)
                    if isinstance(rule.what, ClockRange)
                    else self.cover(rule, live)
                )
            yield from (Check(rule, day, weight_of(rule), *rest) for day, *rest in found)

    def sides(self, rule, floors, caps):
        low, high = self.figure(rule.bound.low), self.figure(rule.bound.high)
        short = 0 if low is None or not floors else low - min(floors)
        return units(short, rule.cost), units(0 if high is None or not caps else max(caps) - high, rule.cost)

    def covers(self, rule, shift, duty, leave):
        if shift:
            return any(one.shift == shift for one in self.picks(rule.what, duty, True))
        return self.holds(rule.what, duty, leave, as_cover=True)

    def subjects(self, rule):
        """By shift, or by None without `each`: whom and what a cover rule counts."""
        people = self.people(rule.by or ["everyone"])
        if isinstance(rule.what, ClockRange):
            return {None: (people, rule.what)}
        posted = [
            tuple(evolve(one, post=post) for one, post in zip(duty, posts, strict=True))
            for duty in self.duties
            for posts in product([None, "Lead"], repeat=len(duty))
        ]
        return {
            shift: (
                people,
                [self.covers(rule, shift, duty, leave) for duty in posted for leave in (False, True)],
            )
            for shift in (self.shifts_of(rule.what, as_cover=True) if rule.each else [None])
        }

    def cover_days(self, rule, subject, first):
        rivals = [r for r in self.problem.team_rules if getattr(r, "instead", False) and not rule.instead]
        rivals = [rival for rival in rivals if subject in self.subjects(rival).values()]
        days = (day for day in range(first, self.days) if self.on(rule.on, day))
        return [day for day in days if not any(self.on(rival.on, day) for rival in rivals)]

    def as_share(self, rule, day, view):
        """`view` gives a person's headcounts."""
        everyone, members = self.people(["everyone"]), self.people(rule.by)

        def judge(views):
            own = [seen for person, seen in zip(everyone, views, strict=True) if person in members]
            counts = [(sum(s[n] for s in own), sum(s[n] for s in views)) for n in range(len(views[0]))]
            return list(agreed.shares_missed(rule, counts))

        return day, everyone, view, judge

    def cover(self, rule, live):
        def counts(shift, day, person, line):
            return (self.covers(rule, shift, line[day], day in self.life(person, line).leave),)

        def judge(views):
            present = [sum(seen for (seen,) in views)]
            return self.sides(rule, present, present)

        for shift, subject in self.subjects(rule).items():
            for day in self.cover_days(rule, subject, live):
                view = partial(counts, shift, day)
                yield self.as_share(rule, day, view) if rule.bound.shares else (day, subject[0], view, judge)

    def by_the_clock(self, rule, live):
        start, end = on_the_clock(rule.what)
        hours = {
            (offset, name): [minute + 1440 * offset for minute in on_the_clock(shift.times)]
            for name, shift in self.shifts.items()
            for offset in range(-3, 2)
            if shift.covers
        }
        edges = sorted({start, end} | {t for span in hours.values() for t in span if start < t < end})
        suppliers = [
            [key for key, (a, b) in hours.items() if a <= moment < b] for moment, _ in pairwise(edges)
        ]
        subject = self.subjects(rule)[None]
        if rule.bound.shares:

            def present(day, person, line):
                open_times = [k for k in suppliers if k and all(live <= day + o < self.days for o, _ in k)]
                return tuple(
                    sum(one.shift == s for o, s in keys for one in line[day + o]) for keys in open_times
                )

            yield from (
                self.as_share(rule, d, partial(present, d)) for d in self.cover_days(rule, subject, live)
            )
            return
        earliest, high = self.earliest, self.figure(rule.bound.high)

        def view(day, person, line):
            known = self.known(person, line, live)
            there = [
                {day + o for o, s in keys for one in known.get(day + o, ()) if one.shift == s}
                for keys in suppliers
            ]
            return tuple((sum(d < live for d in days), sum(d >= live for d in days)) for days in there)

        def judge(day, views):
            floors, caps = [], []
            for index, keys in enumerate(suppliers):
                days = [day + offset for offset, _ in keys]
                if any(live <= d < self.days for d in days or [day]):
                    settled, rostered = (sum(seen[index][side] for seen in views) for side in (0, 1))
                    caps.append(rostered + (settled if high is None else min(settled, high)))
                    floors += [settled + rostered] * (
                        day >= 0 and all(earliest <= d < self.days for d in days)
                    )
            return self.sides(rule, floors, caps)

        for day in self.cover_days(rule, subject, -1):
            yield max(day, 0), self.people(rule.by or ["everyone"]), partial(view, day), partial(judge, day)

    def pairs(self, rule, live):
        when, people = rule.when or DatedEntry(Not(DayKind("off"))), self.people(rule.people)

        def works(shift, day, person, line):
            """As the rule's entry has it, and at all."""
            meant = self.picks(when.entry, line[day])
            return tuple(any(one.shift == shift for one in among) for among in (meant, line[day]))

        parties = [tuple(people)]
        if isinstance(rule, ru.Together):
            ways = [(people, self.people(rule.companions))]
            ways += [ways[0][::-1]] * rule.both_ways
            parties = {(one, *(p for p in others if p != one)) for needy, others in ways for one in needy}

        def judge(views):
            meant, there = zip(*views, strict=True)
            return [
                units(sum(meant) - 1 if isinstance(rule, ru.Apart) else meant[0] - sum(there[1:]), rule.cost)
            ]

        for day in (day for day in range(live, self.days) if self.on(when.on, day)):
            for shift in self.shifts_of(when.entry):
                yield from ((day, party, partial(works, shift, day), judge) for party in sorted(parties))

    def spread(self, rule):
        days = range(self.earliest if rule.scope.kind == "to_date" else 0, self.days)
        there = {person: sum(not self.away(person, d) for d in days) for person in self.people(rule.among)}
        people = [person for person in there if there[person]]
        if len(people) < 2:
            return
        shares = {person: (self.figure(rule.relative_to, person) or 1) * there[person] for person in people}

        def view(measure, person, line):
            life = self.life(person, line)
            if isinstance(measure, ms.AttributeValue):
                value = life.entities(measure, life.known)[-1].value
            else:
                value = life.value(measure, rule.scope, life.windows(rule.scope)[0])
            return Fraction(value * max(shares.values()), shares[person])

        def judge(views):
            excess = max(views) - min(views) - self.figure(rule.bound.high)
            return [units(excess, rule.cost, isinstance(rule.measure, ms.Hours))]

        for measure in self.life(people[0], [()] * self.days).each(rule.measure):
            yield None, people, partial(view, measure), judge
