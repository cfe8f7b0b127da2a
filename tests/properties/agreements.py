"""Random problems that lean on the forms in which working-time agreements are written."""

from datetime import date, timedelta

from rosterdsl.model.selectors import WEEKDAYS
from tests.properties.generator import TIMES, Case


class Agreement(Case):
    is_personal = False

    def _declarations(self):
        if self.maybe():
            self.start = date(2027, 12, 27) + timedelta(self.chance.randrange(7))
        yield self.maybe(f"week starts {self.pick(*WEEKDAYS)}", 0.4)
        # The attributes are about any shift, and standby is no `work`.
        yield from (line.replace("shift is work", "shift is not off") for line in super()._declarations())

    def _shifts(self):
        for shift, text in zip(self.shifts, super()._shifts(), strict=True):
            words = text.split()
            if self.timed and not (self.doubles and shift == "E") and self.maybe(chance=0.15):
                words[2] += "+1"
            place = words.index("with") if "with" in words else len(words)
            yield " ".join([*words[:place], self.maybe("standby", 0.3 * (shift != "E")), *words[place:]])

    def cost(self, time=False, hard=None):
        words = super().cost(time, hard).split()
        if words and self.is_personal and self.maybe(chance=0.15):
            words[1] = self.pick("2 * person.share", "person.share - 1", "(1 + 2)")
        return "".join(f" {word}" for word in words)

    def blocks(self):
        length = self.pick("2 weeks", "1 week", "3 days", "1 day")
        return self.pick(" per year", f" per {length} from {self.date() + timedelta(self.pick(-40, 0, 9))}")

    def window(self):
        return self.pick(super().window(), self.blocks())

    def _blocks(self):
        self.is_personal = True
        yield "for everyone {"
        yield f"prefer {self.entry()}{self.on(1)} cost {self.pick(0, 1)} as asked"
        yield self.maybe(f"absent 05:00-07:00 on {self.dates()} cost 1 as asked", 0.3 * self.timed)
        measure = self.pick("run of work", "count of off")
        yield f"{measure}: {self.bound(3)} cost {self.pick(0, '1 squared')} as kept"
        yield "}"
        yield from super()._blocks()
        self.is_personal = False

    def _carry(self):
        measure = self.pick(
            "count of work", "hours", "count of breaches of asked", "count of weekends worked"
        )
        measure = self.pick(measure, *["count of runs of off of at most 2"] * self.short)
        figure = self.figure(self.pick(0, 1, 3), 7 * (measure == "hours"))
        return self.pick(super()._carry(), f"carry {measure}{self.maybe(' per year')}: {figure}")

    def _request(self):
        cost, paid = self.cost(), f"on {self.dates()} paid {self.pick('4h', '8h')}"
        absences = [f"absent {self.pick('08:00-12:00', '15:00-17:00')} {paid}"] * self.timed
        return self.pick(
            super()._request(), f"{'prefer' if cost else 'require'} leave {paid}{cost}", *absences
        )

    def _personal_rule(self):
        forms = [self._chosen, self._edged_run, self._episodes, self._compared, self._needs, self._breaches]
        forms += [self._by_the_clock, self._between, self._rest_after_run] * self.timed
        return self.pick(*forms, *[self._posts] * self.posts, *[super()._personal_rule] * 4)()

    def _choices(self, most, hours=0):
        figures = [
            str(self.figure(n, hours)) for n in self.chance.sample(range(most + 1), self.pick(1, 2, 3))
        ]
        return f"{self.maybe('none or ', 0.1)}one of {', '.join(figures)}"

    def _chosen(self):
        if self.maybe():
            return f"hours{self.scope()}: {self._choices(4, 8)}{self.cost(True)}"
        return f"count of {self.entry()}{self.scope(' per day')}: {self._choices(4)}{self.cost()}"

    def _edged_run(self):
        scope = self.pick("", "", " per week", " per weekend", self.blocks())
        runs = [f"run of {self.entry()}{self.on(0.6)}{scope}"] * 2 + [f"run of each work{self.on()}"]
        measure = self.pick(
            *runs, "run of weekends off", "run of weekends worked", "count of work per stretch"
        )
        edge = self.pick("", " closed", " closed at start", " closed at end")
        return f"{measure}{edge}: {self.pick(self.bound(3), self._choices(4))}{self.cost()}"

    def _episode(self):
        side = f"{self.pick('at least', 'at most', 'exactly')} {self.pick(1, 2, 2, 3)}"
        rests = f"count of rests {self.pick('under', 'over')} {self.pick('8h', '16h', '17h', '36h')}"
        return self.pick(f"count of runs of {self.entry()} of {side}", *[rests] * self.timed)

    def _episodes(self):
        measure = self.pick(self._episode(), "count of runs of off of at most 2")
        bound = self.bound(2, or_none=True, floor=self.short or not self.has_past)
        return f"{measure}{self.scope(' to date', ' per day')}: {bound}{self.cost()}"

    def _breaches(self):
        if self.maybe(chance=0.6):
            return f"count of breaches of asked{self.scope(' to date')}: {self.bound(2)}{self.cost()}"
        bound = self.bound(2, floor=self.short or not self.has_past)
        return f"count of breaches of kept{self.maybe(' to date')}: {bound}{self.cost(hard=0)}"

    def _hours(self):
        between = self.maybe(f" between {self.pick(*TIMES)}", 0.3 * self.timed)
        return f"hours{self.maybe(' of ' + self.entry())}{between}{self.on(0.15)}"

    def _counted(self):
        counts = [f"count of {self.entry()}{self.on(0.2)}"] * 2 + [
            "count of work",
            "count of breaches of asked",
        ]
        return self.pick(*counts, *[self._episode(), "matches of P"] * (self.short or not self.has_past))

    def _compared(self):
        time, scope = bool(self.maybe()), self.scope(*[" to date"] * self.short)
        left, right = (self._hours() if time else self._counted() for _ in "12")
        if not self.short:
            scope = scope.replace(" per year", "")  # with a carry, every future would have to be tried
        if not (time or scope) and self.maybe():
            left = self.pick(
                "count of each work", *["count of weekends worked"] * (self.short or not self.has_past)
            )
        share = self.maybe(f"{self.pick(30, 50, 150)}% of ", 0.5)
        return f"{left}{scope}: {self.pick('at least', 'at most', 'exactly')} {share}{right}{self.cost(time)}"

    def _needs(self):
        days = self.pick("1 day", "2 days", "3 days", "7 days")
        return f"each {self.entry()}{self.on()} needs {self.entry()}{self.on()} within {days}{self.cost()}"

    def _by_the_clock(self):
        length = self.pick(10, 24, 30, 48, 72)
        if self.maybe():
            return f"{self._hours()} per day: {self.bound(4, hours=3, or_none=True)}{self.cost(True)}"
        return f"{self._hours()} in any {length}h: {self.bound(length // 8 + 1, hours=3)}{self.cost(True)}"

    def _between(self):
        hours = f"hours{self.maybe(' of ' + self.worked())} between {self.pick(*TIMES)}{self.on(0.2)}"
        return f"{hours}{self.scope(' per stretch', ' to date')}: {self.bound(4, hours=3)}{self.cost(True)}"

    def _rest_after_run(self):
        run = f"{self.maybe('last ', 0.1)}{self.pick(1, 2, 2, 3)} or more {self.worked()}"
        return f"rest after {run}: {self.bound(5, hours=11)}{self.cost(time=True)}"

    def _posts(self):
        return f"kinds of posts{self.scope(' per stretch')}: at most {self.pick(0, 0, 1)}{self.cost()}"

    def _team_rules(self):
        yield from super()._team_rules()
        forms = [self._team_total, self._team_total, self._share, self._instead]
        for _ in range(self.pick(0, 1, 1, 2)):
            yield self.pick(*forms, *[self._shared] * (len(self.people) > 1))()

    def _team_total(self):
        time, scope = bool(self.maybe()), self.scope(*[" to date"] * self.short)
        measure = self._hours() if time else self.pick(self._counted(), "count of each work")
        if not (time or scope) and self.maybe():
            measure = self.pick("count of weekends worked", "roster_line.days")
        among, bound = (
            self.pick("everyone", "Team"),
            self.bound(4, hours=6 * time).replace("person.share", "2"),
        )
        scope = scope if self.short else scope.replace(" per year", "")
        return f"{self.pick('total', 'average')} of {measure}{scope} among {among}: {bound}{self.cost(time)}"

    def _subject(self):
        return self.pick(self.day_entry(), *self.shifts, "each work", *[self.pick(*TIMES)] * self.timed)

    def _share(self):
        bound = self.pick("at least 50%", "at least 34%", "at most 50%", "exactly 50%", "30% to 70%")
        return f"cover {self._subject()} by {self.pick('Lead', 'A')}{self.on()}: {bound}{self.cost()}"

    def _instead(self):
        what = self._subject()
        usual = f"cover {self.pick(what, 'each work')}: at least 1{self.cost()}"
        return f"{usual}\ncover {what}{self.on(1)} instead: exactly {self.pick(0, 0, 2)}{self.cost()}"

    def _shared(self):
        return (
            f"shared shifts among {self.pick('everyone', 'A, B')}: at most {self.pick(0, 1, 2)}{self.cost()}"
        )
