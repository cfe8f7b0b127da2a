"""What a bound on a measure charges, worked out by looking at the whole line at once."""

from copy import copy
from functools import partial
from itertools import combinations_with_replacement, groupby, product
from math import gcd, inf

from attrs import evolve

from rosterdsl.model import measures as ms
from rosterdsl.model.phrases import phrase
from rosterdsl.model.rules import Absent, Avoid, Carry, Leave, Limit, Needs, Prefer, Weekend
from rosterdsl.model.selectors import DayKind, Shifts
from tests.properties.naive_attributes import MEASURES
from tests.properties.naive_terms import gaps, on_the_clock, runs, units


class Life:
    """One person's known days, of which those from `live` on can break rules."""

    def __init__(self, world, person, clauses, line, live):
        self.world, self.person, self.clauses, self.live = world, person, clauses, live
        self.known = world.known(person, line, live)
        self.first, self.end = min(self.known), world.days
        self.away = partial(world.away, person)
        self.leave, self.earned, self.if_free = world.remember((person, "leave"), self._leave)
        self.duties = world.duties

    def _leave(self):
        """The days of leave, what each day earns anyway, and what more it earns if it is free."""
        leave, earned, if_free = set(), {}, {}
        for day in (day for day in self.known if not self.away(day)):
            paid = [c for c in self.clauses if getattr(c, "paid", None) is not None]
            paid = [c for c in paid if self.world.on(c.wanted.on if isinstance(c, Prefer) else c.on, day)]
            whole, asked = ([c.paid for c in paid if isinstance(c, kind)] for kind in (Leave, Prefer))
            parts = {c.times: c.paid for c in sorted(paid, key=lambda c: c.paid) if isinstance(c, Absent)}
            leave |= {day} if whole or asked else set()
            earned[day] = max([*whole, sum(parts.values())])
            if_free[day] = max([*asked, earned[day]]) - earned[day]
        return leave, earned, if_free

    def holds(self, entry, day, duty=None):
        duty = self.known[day] if duty is None else duty
        return bool(duty or not self.away(day)) and self.world.holds(entry, duty, day in self.leave)

    def futures(self, stop):
        days = range(self.live, stop)
        return (self.known | dict(zip(days, f, strict=True)) for f in product(self.duties, repeat=len(days)))

    def ends_match(self, entries, day, known):
        days = range(day + 1 - len(entries), day + 1)
        return all(
            d in known and self.world.on(one.on, d) and self.holds(one.entry, d, known[d])
            for one, d in zip(entries, days, strict=True)
        )

    def weekends(self, even_unknown=False):
        return self.world.remember((self.person, even_unknown), lambda: self._weekends(even_unknown))

    def _weekends(self, even_unknown):
        rule = [Weekend(), *(clause for clause in self.clauses if isinstance(clause, Weekend))][-1]
        starts = [
            d for d in range(self.first - 45, self.end + 45) if self.world.date(d).weekday() == rule.first
        ]
        every = [list(range(start, start + (rule.last - rule.first) % 7 + 1)) for start in starts]
        enough = all if rule.whole else any
        return [days for days in every if even_unknown or enough(day in self.known for day in days)]

    def windows(self, scope):
        """With their unknown days."""
        return self.world.remember((self.person, scope), lambda: self._windows(scope))

    def _windows(self, scope):
        if scope.kind in ("period", "to_date"):
            return [list(range(0 if scope.kind == "period" else self.first, self.end))]
        if scope.kind == "weekend":
            return self.weekends()
        date, week = self.world.date, self.world.problem.week
        if scope.start:
            size = scope.length * (7 if scope.kind == "fixed_weeks" else 1)
            scope, key = ms.PERIOD, lambda d, start=scope.start: (date(d) - start).days // size
        else:
            keys = {"day": int, "days": int, "month": lambda d: date(d).month, "year": lambda d: date(d).year}
            key = keys.get(scope.kind, lambda d: date(d - (week.starts if week else 0)).isocalendar()[1])
        margin = 370 if scope.kind == "year" else 40
        pieces = [list(days) for _, days in groupby(range(self.first - margin, self.end + margin), key)]
        touching = [n for n, piece in enumerate(pieces) if any(day in self.known for day in piece)]
        starts = [n for n in touching if n + scope.length - 1 in touching] or touching[:1]
        return [sum(pieces[n : n + scope.length], []) for n in starts]

    def each(self, measure):
        if not getattr(measure, "each", False):
            return [measure]
        shifts = self.world.shifts_of(measure.entry)
        return [type(measure)(Shifts(shift), on=measure.on) for shift in shifts]

    def carry(self, measure, per_year=False):
        given = [c for c in self.clauses if isinstance(c, Carry) and measure in self.each(c.measure)]
        given = [c for c in given if not c.per_year] + [c for c in given if c.per_year and per_year]
        return self.world.figure(given[-1].amount, self.person) if given else None

    def carry_into(self, measure, scope, window):
        if scope.kind == "year":
            return self.carry(measure, True) if window[0] < 0 <= window[-1] else None
        return self.carry(measure) if scope.kind == "to_date" else None

    def patterns(self, measure):
        declared = [p.entries for p in self.world.problem.patterns if p.name == measure.pattern]
        return declared or [
            c.entries for c in self.clauses if isinstance(c, Avoid) and c.name == measure.pattern
        ]

    def entities(self, measure, known):
        """Only `day` attributes that add up are carried."""
        found = MEASURES[phrase(measure)].entities(self.world, known)
        if (carry := self.carry(measure)) is None:
            return found
        eve = sum(entity.value for entity in found if entity.last == -1)
        return [entity._replace(value=entity.value - eve + carry) for entity in found]

    def pieces(self, measure, day, duty):
        """The start, the end and the minutes counted of each stretch of time in some hours."""
        world = self.world
        for one in self.paid_shifts(measure, duty) if world.on(measure.on, day) else ():
            start, end = world.span(one.shift, day)
            if not measure.between:
                yield start, end, world.paid(one.shift, day)
            for d in range(day - 2, day + 4) if measure.between else ():
                opens, closes = (world.minute(d, time) for time in on_the_clock(measure.between))
                if (length := min(end, closes) - max(start, opens)) > 0:
                    yield max(start, opens), min(end, closes), length

    def paid_shifts(self, measure, duty):
        if measure.entry:
            return self.world.picks(measure.entry, duty)
        has_pay = [one for one in duty if self.world.shifts[one.shift].paid and not measure.between]
        return {*self.world.work(duty), *has_pay}

    def counts_leave(self, measure, day):
        if not isinstance(measure, ms.Hours) or measure.between or not self.world.on(measure.on, day):
            return False
        return not measure.entry or self.world.holds(measure.entry, (), True)

    def named(self, measure):
        """The rules whose breaches are counted, each at 1 a unit."""
        rules = [clause for clause in self.clauses if getattr(clause, "name", None) == measure.rule]
        return [evolve(rule, cost=ms.Cost(1, per=rule.cost and rule.cost.per)) for rule in rules]

    def is_daily(self, measure):
        """Whether each day adds an amount of its own."""
        if isinstance(measure, ms.Breaches):
            rules = self.named(measure)
            return not any(isinstance(r, Limit | Needs) or getattr(r, "entries", ())[1:] for r in rules)
        return isinstance(measure, ms.Count | ms.Hours)

    def events(self, measure, known):
        """For each run or rest that counts, the day that it belongs to and the day on which that is known."""
        if isinstance(measure, ms.RunCount):
            for run in runs(day for day in known if self.holds(measure.entry, day, known[day])):
                if measure.side == "at_least":
                    yield from ((day, day) for day in run[measure.length - 1 :][:1])
                elif len(run) == measure.length or (measure.side == "at_most" and len(run) < measure.length):
                    yield run[-1], min(run[-1] + 1, self.end - 1)
            return
        world, since = self.world, None if measure.side == "under" else self.world.minute(self.first)
        worked = [day for day in sorted(known) if world.work(known[day])]
        for before, day in zip([self.first, *worked], [*worked, self.end], strict=True):
            busy = world.busy(known[day], day) if day < self.end else [(world.minute(day), None)]
            if measure.side == "under":
                if since is not None and day < self.end and busy[0][0] - since < measure.length:
                    yield day, day
            elif busy[0][0] - since > measure.length:
                passes = (d for d in range(before, day) if world.minute(d + 1) - since > measure.length)
                yield (next(passes, day),) * 2
            since = busy[-1][1]

    def amount(self, measure, day, duty):
        if isinstance(measure, ms.Breaches):
            trial = copy(self)
            trial.known = {day: duty}
            rules = self.named(measure) if 0 <= day < self.end else ()
            return sum(self.world.breaks(trial, rule, day) for rule in rules)
        if not self.world.on(measure.on, day):
            return 0
        if isinstance(measure, ms.Hours):
            if measure.between:
                return sum(minutes for _, _, minutes in self.pieces(measure, day, duty))
            leave = self.if_free.get(day, 0) * (not duty and self.counts_leave(measure, day))
            return leave + sum(self.world.paid(one.shift, day) for one in self.paid_shifts(measure, duty))
        counted = self.world.picks(measure.entry, duty)
        if not counted:
            return int(self.holds(measure.entry, day, duty))
        return max(1, sum(self.holds(measure.entry, day, (one,)) for one in counted))

    def total(self, measure, days, known):
        """Over those of the days that are known."""
        days = [day for day in days if day in known]
        if isinstance(measure, ms.Matches):
            return sum(self.ends_match(p, day, known) for p in self.patterns(measure) for day in days)
        if isinstance(measure, ms.WeekendCount):
            return sum(any(self.world.work(known[d]) for d in one if d in days) for one in self.weekends())
        if isinstance(measure, ms.RunCount | ms.RestCount):
            return sum(day in days for day, _ in self.events(measure, known))
        if not self.is_daily(measure):
            whole = self.world.life(self.person, [known[day] for day in range(self.end)])
            found = (n for rule in self.named(measure) for _, n in self.world.breaches(whole, rule))
            return sum(found) if self.end - 1 in days else 0
        total = sum(self.amount(measure, day, known[day]) for day in days)
        return total + self.credit(measure, days)

    def credit(self, measure, days):
        return sum(self.earned.get(day, 0) for day in days if self.counts_leave(measure, day))

    def carried_in(self, measure, scope, window):
        """What a given running total adds to what the history shows."""
        carry = self.carry_into(measure, scope, window)
        return 0 if carry is None else carry - self.total(measure, [d for d in window if d < 0], self.known)

    def past(self, measure, scope, window):
        """What the settled days are known to hold."""
        behind = [day for day in window if self.first <= day < self.live]
        total = self.total(measure, behind, self.known) + self.carried_in(measure, scope, window)
        if isinstance(measure, ms.RunCount):
            since = self.first if self.carry_into(measure, scope, window) is None else 0
            events = self.events(measure, self.known)
            total -= sum(day in behind and since <= day < self.live <= noticed for day, noticed in events)
        return total

    def has_past(self, measure, scope, window):
        is_carried = self.carry_into(measure, scope, window) is not None
        return is_carried or any(self.first <= day < self.live for day in window)

    def most(self, measure, days):
        days = [day for day in days if not self.away(day)]
        if isinstance(measure, ms.Matches):
            return sum(self.world.on(p[-1].on, day) for p in self.patterns(measure) for day in days)
        if self.is_daily(measure):
            return sum(max(self.amount(measure, day, duty) for duty in self.duties) for day in days)
        twice = isinstance(measure, ms.RestCount) and measure.side == "over" and measure.length <= 1440
        return len(days) * (1 + twice)

    def unknown(self, measure, scope, window):
        """The most that a window's unknown days could add."""
        is_carried = self.carry_into(measure, scope, window) is not None
        days = [day for day in window if day not in self.known and (day > 0 or not is_carried)]
        return self.world.remember((self.person, measure, *days), lambda: self.most(measure, days))

    def all_futures(self):
        free = {day: () for day in range(self.live, self.end) if self.away(day)}
        return (future | free for future in self.futures(self.end))

    def reachable(self, measure, scope, window):
        """The most that a window can come to."""
        ahead = [day for day in window if self.live <= day < self.end]

        def work_out():
            if self.is_daily(measure):
                return (
                    self.past(measure, scope, window)
                    + self.credit(measure, ahead)
                    + self.most(measure, ahead)
                )
            busiest = max(self.duties, key=lambda duty: len(self.world.work(duty)))
            working = [self.known | {day: () if self.away(day) else busiest for day in ahead}]
            futures = working if isinstance(measure, ms.WeekendCount) else self.all_futures()
            return max(
                self.total(measure, window, f) + self._extra(measure, scope, window, f) for f in futures
            )

        return self.world.remember((self.person, self.live, measure, scope, *window), work_out)

    def _extra(self, measure, scope, window, known):
        trial = copy(self)
        trial.known = known
        return trial.carried_in(measure, scope, window)

    def value(self, measure, scope, window, known=None):
        known = known or self.known
        return self.total(measure, window, known) + self._extra(measure, scope, window, known)


class Judge:
    """Gives the units of each breach of one rule."""

    def __init__(self, life, rule, measure):
        self.life, self.world, self.rule, self.measure, self.known = (
            life,
            life.world,
            rule,
            measure,
            life.known,
        )
        self.low = life.world.figure(rule.bound.low, life.person)
        self.high = life.world.figure(rule.bound.high, life.person)
        self.only = [life.world.figure(figure, life.person) for figure in rule.bound.one_of]
        if self.only:
            self.low, self.high = min(self.only), max(self.only)
        self.closed = {edge: rule.closed in (True, edge) for edge in ("start", "end")}
        self.time = isinstance(measure, ms.Hours | ms.Rest | ms.LongestRest)
        if isinstance(measure, ms.Rest | ms.LongestRest) and any(map(life.away, life.known)):
            self.high = None

    def breaches(self):
        measure = self.measure
        if isinstance(measure, ms.AttributeValue):
            return self.attribute()
        if isinstance(measure, ms.Run | ms.WeekendRun) or self.rule.scope.kind == "stretch":
            return self.weekend_runs() if isinstance(measure, ms.WeekendRun) else self.runs()
        if isinstance(measure, ms.Kinds | ms.LongestRun | ms.LongestRest):
            return self.uncut_rests() if self.rule.uncut else self.peaks()
        return self.rests() if isinstance(measure, ms.Rest) else self.totals()

    def over(self, value, high=None):
        high = self.high if high is None else high
        return 0 if high is None else self.units(value - high)

    def units(self, excess):
        return int(excess > 0) if self.rule.bound.one_of else units(excess, self.rule.cost, self.time)

    def under(self, value, low=None, slack=0):
        """With `one of`, a value may be `slack` short of an allowed one."""
        low = self.low if low is None else low
        if low is None or (self.rule.bound.or_none and value == 0):
            return 0
        if self.only and self.low - slack <= value < self.high:
            return int(not any(value <= allowed <= value + slack for allowed in self.only))
        return self.units(low - value)

    def kinds(self, days, more=()):
        duties = [*(self.known[day] for day in days), *more]
        if self.measure.entry == Shifts("posts"):
            return len({one.post for duty in duties for one in duty} - {None})
        return len({one.shift for duty in duties for one in self.world.picks(self.measure.entry, duty)})

    def size(self, days):
        if isinstance(self.measure, ms.Run):
            return len(days)
        if isinstance(self.measure, ms.Kinds):
            return self.kinds(days)
        return sum(self.life.amount(self.measure, day, self.known[day]) for day in days)

    def runs(self):
        life, known, scope = self.life, self.known, self.rule.scope
        whole = scope.kind in ("period", "stretch")
        for window in [range(life.first - 1, life.end + 1)] if whole else life.windows(scope):
            among = None if scope.kind == "stretch" else self.measure.on
            days = [day for day in window if day in known and self.world.on(among, day)]
            entry = DayKind("work") if scope.kind == "stretch" else self.measure.entry
            for places in runs(n for n, day in enumerate(days) if life.holds(entry, day)):
                run = [days[n] for n in places]
                before = days[places[0] - 1] if places[0] else window[0]
                after = days[places[-1] + 1] if run[-1] != days[-1] else window[-1]
                if after < life.live:
                    continue
                sides = {"start": (before, places[0] > 0), "end": (after, run[-1] != days[-1])}
                is_open = any(
                    not self.closed[edge] and (day not in known or (is_next and life.away(day)))
                    for edge, (day, is_next) in sides.items()
                )
                size, past = self.size(run), self.size([day for day in run if day < life.live])
                yield self.over(size) - self.over(past) + (not is_open) * self.under(size)

    def weekend_runs(self):
        live, of_work = self.life.live, self.measure.kind == "worked"
        weekends = [[day for day in days if day in self.known] for days in self.life.weekends()]
        worked = [[day for day in days if self.world.work(self.known[day])] for days in weekends]
        settled = [(work or days[-1:])[0] for work, days in zip(worked, weekends, strict=True)]
        away = [
            not (of_work or work) and any(map(self.life.away, d))
            for work, d in zip(worked, weekends, strict=True)
        ]
        for run in runs(n for n, work in enumerate(worked) if bool(work) == of_work and not away[n]):
            past, is_last = sum(settled[n] < live for n in run), run[-1] == len(weekends) - 1
            edges = {"start": run[0] == 0 or away[run[0] - 1], "end": is_last or away[run[-1] + 1]}
            is_open = any(touches and not self.closed[edge] for edge, touches in edges.items())
            charged = not is_open and (is_last or settled[run[-1] + 1] >= live)
            yield self.over(len(run)) - self.over(past) + charged * self.under(len(run))

    def rests(self):
        life, world, after = self.life, self.world, self.measure.after
        worked = sorted(day for day in self.known if world.work(self.known[day]))
        length = self.measure.at_least
        for day, again in zip(worked, [*worked[1:], life.end], strict=False):
            if again < life.live or (after and not life.holds(after, day)):
                continue
            if length and not all(
                d in self.known and life.holds(after, d) for d in range(day + 1 - length, day)
            ):
                continue
            if (self.measure.last or length) and day + 1 == again < life.end and life.holds(after, again):
                continue
            since = world.busy(self.known[day], day)[-1][1]
            if day < life.live and self.high is not None:
                since = max(since, self.soonest() - self.high)
            if again == life.end:
                yield self.over(world.minute(again) - since)
            else:
                rest = world.busy(self.known[again], again)[0][0] - since
                yield self.over(rest) + self.under(rest)

    def soonest(self):
        """When the first work that is not settled could start."""
        world, live = self.world, self.life.live
        return min(
            (start for duty in world.duties for start, _ in world.busy(duty, live)),
            default=world.minute(live + 1),
        )

    def scaled(self, window):
        """The two limits, for the part of a window in which the person is there."""
        life, world, measure = self.life, self.world, self.measure
        if isinstance(measure, ms.WeekendCount):
            parts = [[d for d in days if d in window and d in self.known] for days in life.weekends()]
        else:
            is_carried = self.rule.scope.kind == "to_date" and life.carry(measure) is not None
            days = range(life.end) if is_carried else window
            parts = [[day] for day in days if world.on(getattr(measure, "on", None), day)]
        there, whole = sum(any(not life.away(day) for day in part) for part in parts), sum(map(bool, parts))
        if there == whole or (self.low or 0) <= 0:
            return self.low or 0, self.high
        self.only = []  # a range takes their place
        spans = [(s.paid, on_the_clock(s.times) if s.times else None) for s in world.shifts.values()]
        step = gcd(*(paid or span[1] - span[0] for paid, span in spans)) if self.time else 1
        high = self.high and min(self.high, -(-self.high * there // (whole * step)) * step)
        return self.low * there // (whole * step) * step, high

    def eased_windows(self):
        life, scope = self.life, self.rule.scope
        if not isinstance(self.measure, ms.WeekendCount):
            return [(days, life.unknown(self.measure, scope, days), days) for days in life.windows(scope)]
        if scope.kind in ("period", "to_date"):
            return [(days, 0, days) for days in life.windows(scope)]
        found = {}
        for window in life.windows(scope):
            held = [days for days in life.weekends(even_unknown=True) if days[0] in window]
            counted = [days for days in held if days in life.weekends()]
            is_carried = life.carry_into(self.measure, scope, window) is not None
            unknown = sum(days not in counted and (days[0] >= 0 or not is_carried) for days in held)
            found.setdefault(tuple(sum(counted, [])), (unknown, window))
        return [(days, *rest) for days, rest in found.items()]

    def totals(self):
        life, measure, only = self.life, self.measure, self.only
        eased = self.world.remember((life.person, measure, self.rule.scope), self.eased_windows)
        for window, unknown, whole in eased:
            if not any(life.live <= day < life.end for day in window):
                continue
            scope, self.only = self.rule.scope, only
            if scope.kind == "year" and whole != window:  # weekends, which may leave the year's edges
                is_carried = life.carry_into(measure, scope, whole) is not None
                scope, window = (scope, (-400, *window)) if is_carried else (ms.PERIOD, window)
            value, (low, high) = life.value(measure, scope, window), self.scaled(window)
            low -= unknown
            if life.has_past(measure, scope, window):
                past = life.past(measure, scope, window)
                high = high if high is None else max(high, past)
                settled = past + life.credit(measure, [day for day in window if day >= life.live])
                if value < low and not (self.rule.bound.or_none and settled == 0):  # none is within reach
                    low = min(low, life.reachable(measure, scope, window))
            yield self.over(value, high) + self.under(value, low, unknown)

    def peak(self, days, free):
        """The days in `free` are taken at their best."""
        measure, world, real = self.measure, self.world, [day for day in days if day not in free]
        if isinstance(measure, ms.Kinds):
            ways = combinations_with_replacement(world.duties, min(len(free), len(world.shifts)))
            return max(self.kinds(real, more) for more in ways)
        if isinstance(measure, ms.LongestRun):
            return max(
                map(len, runs([*free, *(d for d in real if self.life.holds(measure.entry, d))])), default=0
            )
        if not days:
            return 0
        eves = [day for day in range(days[0] - 3, days[0]) if day in self.known]
        busy = [span for day in eves + real for span in world.busy(self.known[day], day)]
        return max(
            0, *(end - start for start, end in gaps(world.minute(days[0]), busy, world.minute(days[-1] + 1)))
        )

    def peaks(self):
        live = self.life.live
        for window in self.life.windows(self.rule.scope):
            days = [day for day in window if day in self.known]
            behind = [day for day in days if day < live]
            if behind == days:
                continue
            if self.high is not None:
                yield self.over(self.peak(days, []), max(self.high, self.peak(behind, [])))
            if self.low is not None and (self.time or not any(map(self.life.away, days))):
                best = self.peak(window, [day for day in window if day not in behind]) if behind else self.low
                yield self.under(self.peak(window, [d for d in window if d not in days]), min(self.low, best))

    def uncut_rests(self):
        life, world = self.life, self.world

        def longest(window, stop, since, until):
            busy = [span for day in range(life.first, stop) for span in world.busy(self.known[day], day)]
            rests = gaps(since, busy, until)
            opens, closes = world.minute(window[0]), world.minute(window[-1] + 1)
            return max([0, *(end - start for start, end in rests if start < closes and opens < end)])

        dawn, soonest = world.minute(life.first), self.soonest()
        past = [end for day in range(life.first, life.live) for _, end in world.busy(self.known[day], day)]
        for window in life.windows(self.rule.scope):
            days = [day for day in window if day in self.known]
            if max(past, default=dawn) >= world.minute(days[-1] + 1):
                continue  # no later shift can change it
            if self.high is not None:
                before = longest(days, life.live, dawn, soonest) if life.first < life.live else 0
                yield self.over(longest(days, life.end, dawn, world.minute(life.end)), max(self.high, before))
            if days == window:
                yield self.under(longest(days, life.end, -inf, inf))

    def attribute(self):
        life, name, each_day = self.life, phrase(self.measure), self.measure.entity == "day"
        self.time = MEASURES[name].time
        at_end = self.rule.scope.kind == "end"

        def judged(known):
            entities = [e for e in life.entities(self.measure, known) if e.ended >= life.live]
            for entity in entities[-1:] if at_end else entities:
                at_edge = "stretch." in name and (entity.first == life.first or entity.last == life.end - 1)
                yield (
                    entity,
                    self.over(entity.value) + (self.rule.closed or not at_edge) * self.under(entity.value),
                )

        def unavoidable(stop):
            return min(next(judged(future))[1] for future in life.futures(stop))

        forgiven = 0
        for index, (entity, charge) in enumerate(judged(self.known)):
            has_past = life.first < life.live or life.carry(self.measure) is not None
            inherited = has_past and (each_day or entity.first < life.live)
            if index == 0 and inherited and charge:
                stop = life.live + 1 if each_day and not at_end else life.end
                forgiven = self.world.remember((life.person, self.rule), partial(unavoidable, stop))
            yield max(0, charge - forgiven)
            forgiven = min(forgiven, charge) if each_day else 0
