"""Random problems that pair any measure with any window and bound, for one person or for several."""

from rosterdsl.model.selectors import WEEKDAYS
from tests.properties.generator import TIMES, Case
from tests.properties.naive_pairings import NaivePairings


class Pairings(Case):
    """Every window lies wholly in the period, and nobody has a past, so that the meaning is plain."""

    naive, is_plain, shares = NaivePairings, True, (2, 3, 7, 13)

    def _declarations(self):
        self.timed = True
        if self.is_plain:
            self.has_past = self.movers = False
        yield from super()._declarations()
        yield self.maybe('priority 1: "first"\npriority 2: "second"', 0.2)
        yield self.maybe('accept "waived-rule", "quick-turn"')

    def dates(self, sets=True):
        nth = self.pick("first", "second", "third", "fourth", "last", "last", "first")
        return self.pick(*[super().dates(sets)] * 3, f"{nth} {self.pick(*WEEKDAYS)}")

    def simple(self):
        posted = ["work/Lead", f"{self.pick(*self.shifts)}/Lead", "work and not work/Lead"] * self.posts
        return self.pick("work", *self.shifts, *posted)

    def _blocks(self):
        yield "for everyone {"
        yield self.maybe(f"weekend {self.pick('Sat..Sun', 'Sun', 'Fri..Sat')} by the clock")
        yield f"avoid {self.simple()} then {self.simple()} cost 1 as first"
        yield f"prefer {self.simple()}{self.on()} cost {self.pick(1, 3)} as second"
        forms = [self._limit, self._limit, self._limit, self._by_the_clock, self._small]
        yield from (self.pick(*forms)() for _ in range(self.pick(1, 1, 2)))
        yield "}"
        yield "contract Staff with share = 2 {}"
        for person in ["Team"] if self.identical else self.people:
            yield f"for {person} {{"
            yield self.maybe(f"leave on {self.date()}, {self.date()}{self.maybe(' paid 6h')}", 0.4)
            yield from (self._available() for _ in range(self.pick(0, 0, 0, 1, 2)))
            yield "}"

    def _available(self):
        times = self.pick("06:00-15:00", "00:00-24:00", "13:00-07:00")
        return f"available {self.pick(times, self.simple(), ', '.join(self.shifts))}{self.on(0.7)}"

    def whole_window(self):
        length = self.chance.randint(1, min(4, self.days))
        block = self.pick(*(n for n in range(1, self.days + 1) if self.days % n == 0))
        whole = self.pick("", f" in any {length} days", f" per {block} days from {self.start}")
        return whole if self.is_plain else self.pick(whole, self.scope(" to date"))

    def _measure(self):
        """With whether it is a time."""
        counts = [f"count of {self.simple()}{self.on(0.2)}", f"kinds of {self.simple()}", "kinds of posts"]
        counts += [f"longest run of {self.pick(self.simple(), 'off')}", "count of weekends worked"]
        counts += [f"count of runs of {self.simple()} of at most 2", "matches of first"]
        measure = self.pick(*counts, "hours", f"hours of {self.simple()}", "longest rest")
        return measure, measure.startswith(("hours", "longest rest"))

    def _measured(self):
        measure, time = self._measure()
        return measure + ("" if "weekends" in measure else self.whole_window()), time

    def _figures(self, time):
        choices = ", ".join(str(self.figure(n, 8 * time)) for n in sorted(self.chance.sample(range(4), 2)))
        return self.pick(*[self.bound(3, 8 * time, or_none=True)] * 3, f"one of {choices}")

    def _pro_rata(self, measure):
        if not self.maybe() or not measure.startswith(
            ("hours", f"count of {self.shifts[0]}", "count of work")
        ):
            return ""
        return f" pro rata{self.on()}{self.maybe(f' without {self.date()}')}"

    def _limit(self):
        measure, time = self._measured()
        bound = self._figures(time)
        if "one of" in bound:
            return f"{measure}: {bound}{self.cost().removesuffix(' squared')}"
        return f"{measure}: {bound}{self._pro_rata(measure)}{self.cost(time)}"

    def _by_the_clock(self):
        window = f"in any {self.pick(*(n for n in (12, 24, 30, 48) if n < 24 * self.days))}h"
        return self.pick(
            f"count of {self.simple()} {window}: at most {self.pick(0, 1, 2)}{self.cost()}",
            f"kinds of {self.simple()} {window}: at most {self.pick(0, 1)}{self.cost()}",
            f"longest rest {window}: at least {self.pick(8, 11, 20)}h{self.pick('', ' cost 2 flat')}",
        )

    def _small(self):
        before = self.pick(f"before {self.simple()}", "between all shifts", f"after E before {self.simple()}")
        return self.pick(
            f"rest {before}: at least {self.pick(2, 11, 17, 30)}h{self.cost(True)}",
            f"run of {self.simple()}: {self.bound(3)}{self.cost()}",
            f"each {self.simple()} needs off within {self.pick(2, 3)} days by the clock{self.cost()}",
        )

    def _team_rules(self):
        yield f"cover {self.pick(*self.shifts)}{'/Lead' * self.posts}: at least 1{self.cost(hard=0.05)}"
        yield self.maybe(
            f"cover {self.pick(*TIMES)}/Lead: at least 1{self.cost(hard=0.05)}", 0.4 * self.posts
        )
        forms = [self._team_total, *[self._even, self._even, self._shared] * (len(self.people) > 1)]
        yield from (self.pick(*forms)() for _ in range(self.pick(0, 1, 1, 2)))

    def _team_total(self):
        measure, time = self._measured()
        word = self.pick("total", "average")
        bound = self.bound(4, 8 * time, or_none=word == "total").replace("person.share", "2")
        return f"{word} of {measure} among everyone: {bound}{self._pro_rata(measure)}{self.cost(time)}"

    def _even(self):
        measure, time = self._measured()
        share, cap = self.maybe(" relative to person.share"), self.figure(self.pick(0, 1), 4 * time)
        terms = f"at most {cap}{self._pro_rata(measure)}{self.cost(time)}"
        return f"spread of {measure} among everyone{share}: {terms}"

    def _shared(self):
        bound = self.pick("at most 1", "at least 1", "1 to 2", "exactly 2", "at most 0")
        return f"shared shifts{self.whole_window()} among everyone: {bound}{self.cost()}"


class PairingsWithPast(Pairings):
    """With history, frozen days, joiners and windows that the period cuts."""

    is_plain = False
