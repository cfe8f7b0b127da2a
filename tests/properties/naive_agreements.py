"""The plain meaning of debts, comparisons, hours by the clock, and the team's totals and shares."""

from collections import defaultdict
from fractions import Fraction
from functools import partial
from itertools import combinations

from rosterdsl.model import measures as ms
from tests.properties.naive_terms import units


def unpaid_debts(life, rule):
    """Each debt in turn takes the first day that is left for it."""
    world = life.world

    def days(dated, duties_on):
        dates = (day for day in sorted(life.known) if world.on(dated.on, day))
        return [day for day in dates if any(life.holds(dated.entry, day, duty) for duty in duties_on(day))]

    def unpaid(debts, left):
        for debt in debts:
            if found := [day for day in left if debt < day <= debt + rule.within]:
                left.remove(found[0])
            else:
                yield debt

    def worked(day):
        return [life.known[day]]

    ends = world.staff[life.person].ends
    debts = [day for day in days(rule.each, worked) if day + rule.within < life.end]
    debts = [day for day in debts if not ends or world.date(day + rule.within) <= ends]
    at_best = days(rule.needs, lambda day: worked(day) if day < life.live else life.duties)
    forgiven = list(unpaid([day for day in debts if day < life.live], at_best))
    return [1 for _ in unpaid([day for day in debts if day not in forgiven], days(rule.needs, worked))]


def compared(life, rule, measure):
    share, scope = rule.bound.shares[0], rule.scope
    part, sides = Fraction(share.percent, 100), (measure, share.of)

    def difference(window, known):
        return life.value(measure, scope, window, known) - part * life.value(share.of, scope, window, known)

    def extremes(window):
        if not all(map(life.is_daily, sides)):
            found = [difference(window, future) for future in life.all_futures()]
            return min(found), max(found)
        ahead = range(life.live, life.end)
        idle = life.known | dict.fromkeys(ahead, ())
        base = difference(window, idle)
        gains = [
            [difference(window, idle | {day: duty}) - base for duty in life.duties]
            for day in ahead
            if day in window and not life.away(day)
        ]
        return base + sum(map(min, gains)), base + sum(map(max, gains))

    for window in life.windows(scope):
        if not any(life.live <= day < life.end for day in window):
            continue
        low, high = -life.unknown(measure, scope, window), part * life.unknown(share.of, scope, window)
        if any(life.has_past(side, scope, window) for side in sides):
            least, most = life.world.remember(
                (life.person, rule, measure, *window), partial(extremes, window)
            )
            low, high = min(low, most), max(high, least)
        value = difference(window, life.known)
        excess = max(low - value if rule.bound.low else 0, value - high if rule.bound.high else 0)
        yield units(excess, rule.cost, measure.timed)


class ByTheClock:
    def __init__(self, life, rule):
        self.life, self.world, self.rule, self.measure = life, life.world, rule, rule.measure

    def breaches(self):
        for is_cap, figure in enumerate((self.rule.bound.low, self.rule.bound.high)):
            limit, worst = self.world.figure(figure, self.life.person), defaultdict(int)
            key = self.life.person, self.measure, self.rule.scope, is_cap
            for opens, closes in self.world.remember(key, partial(self.windows, is_cap)) if figure else ():
                if closes > self.world.minute(self.life.live):
                    excess = (self.over if is_cap else self.short)(limit, opens, closes)
                    worst[self.date_of(opens)] = max(worst[self.date_of(opens)], excess)
            yield from (units(excess, self.rule.cost, True) for excess in worst.values())

    def date_of(self, minute):
        day = (minute - self.world.minute(0)) // 1440 + 1
        return next(d for d in range(day, day - 3, -1) if self.world.minute(d) <= minute)

    def windows(self, is_cap):
        life, minute, length = self.life, self.world.minute, self.rule.scope.length
        if self.rule.scope.kind == "day":
            return [(minute(day), minute(day + 1)) for day in range(life.first, life.end + 3 * is_cap)]
        pieces = [p for day in life.known for duty in life.duties for p in self.pieces(day, duty) if p[2]]
        pieces += [p for day in life.known for p in self.leave(day, life.earned) if p[2]]
        dawn, dusk = minute(life.first), max([minute(life.end), *(p[1] for p in pieces if is_cap)])
        last = max(dawn, dusk - length)
        starts = [m for a, b, _ in pieces for m in ((a, b - length) if is_cap else (b, a - length))]
        return [(m, m + length) for m in {dawn, last, *starts} if dawn <= m <= last]

    def leave(self, day, pay):
        paid = pay.get(day, 0) * self.life.counts_leave(self.measure, day)
        return [(self.world.minute(day), self.world.minute(day + 1), paid)]

    def pieces(self, day, duty):
        return self.life.pieces(self.measure, day, duty) if duty else self.leave(day, self.life.if_free)

    def inside(self, pieces, opens, closes):
        def until(moment, start, end, paid):
            return paid * (min(max(moment, start), end) - start) // (end - start)

        return sum(until(closes, *piece) - until(opens, *piece) for piece in pieces)

    def parts(self, opens, closes):
        """What each day adds, and the most that it could."""
        life, held, most = self.life, {}, {}
        for day in range(self.date_of(opens) - 3, self.date_of(closes) + 1):
            key = life.person, self.measure, day, opens, closes
            earned = self.inside(self.leave(day, life.earned), opens, closes)
            options = (self.inside(self.pieces(day, duty), opens, closes) for duty in life.duties)
            most[day] = earned + self.world.remember(key, partial(max, options))
            if day in life.known:
                held[day] = earned + self.inside(self.pieces(day, life.known[day]), opens, closes)
        return held, most

    def over(self, high, opens, closes):
        held, _ = self.parts(opens, closes)
        return sum(held.values()) - max(high, sum(n for day, n in held.items() if day < self.life.live))

    def short(self, low, opens, closes):
        life, (held, most) = self.life, self.parts(opens, closes)
        value, unknown = sum(held.values()), sum(n for day, n in most.items() if day not in held)
        if any(map(life.away, range(self.date_of(opens), self.date_of(closes - 1) + 1))):
            return 0
        if self.rule.bound.or_none and (unknown or not value):
            return 0
        low -= unknown
        if self.date_of(opens) < life.live:
            low = min(low, sum(held[day] if day < life.live else most[day] for day in held))
        return low - value


def team_totals(world, rule, live):
    """For each window: no day, the people, what it sees of each, and how it judges that."""
    lives = [world.life(person, [()] * world.days, live) for person in world.people(rule.among)]
    longest, scope = min(lives, key=lambda life: life.first), rule.scope

    def view(measure, window, person, line):
        if isinstance(measure, ms.AttributeValue):
            life = world.life(person, line)
            return life.entities(measure, life.known)[-1].value
        return world.life(person, line, live).value(measure, scope, window)

    def judge(low, high, size, views):
        excesses = (0 if low is None else low - sum(views), 0 if high is None else sum(views) - high)
        return [units(Fraction(excess, size), rule.cost, rule.measure.timed) for excess in excesses]

    for measure in longest.each(rule.measure):
        for window in longest.windows(ms.PERIOD if scope.kind == "end" else scope):
            known = [day for day in window if day in longest.known]
            team = [life for life in lives if not all(map(life.away, known))]
            if not team or known[-1] < live:
                continue
            size = len(team) if rule.average else 1
            low, high = (side and world.figure(side) * size for side in (rule.bound.low, rule.bound.high))
            if not isinstance(measure, ms.AttributeValue):
                if low is not None and scope.kind != "to_date":
                    low -= sum(life.unknown(measure, scope, window) for life in team)
                if any(life.has_past(measure, scope, window) for life in team):
                    if low is not None:
                        low = min(low, sum(life.reachable(measure, scope, window) for life in team))
                    if high is not None:
                        high = max(high, sum(life.past(measure, scope, window) for life in team))
            yield (
                None,
                [life.person for life in team],
                partial(view, measure, window),
                partial(judge, low, high, size),
            )


def shared_shifts(world, rule, live):
    def view(days, person, line):
        known = world.known(person, line, live)
        return frozenset((day, one.shift) for day in days for one in known[day])

    def judge(past, views):
        return [units(len(views[0] & views[1]) - max(past, world.figure(rule.bound.high)), rule.cost)]

    for pair in combinations(world.people(rule.among), 2):
        one, other = (view(range(live), person, [()] * world.days) for person in pair)
        yield None, pair, partial(view, range(world.days)), partial(judge, len(one & other))


def shares_missed(rule, headcounts):
    """Each headcount is of the rule's own people, and then of everybody."""
    for share, sign in ((rule.bound.low, 1), (rule.bound.high, -1)):
        if share and headcounts:
            worst = max(sign * (Fraction(share.percent * whole, 100) - part) for part, whole in headcounts)
            yield units(worst, rule.cost)
