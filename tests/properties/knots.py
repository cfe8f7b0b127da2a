"""Tiny problems whose linear relaxation falls short, so that a proof has to branch."""

from itertools import pairwise

from tests.properties.generator import Case


class Knot(Case):
    """Three people are tied in odd circles, and to totals that only a mixture of lines would meet."""

    def _declarations(self):
        self.people, self.shifts, self.days, self.doubles = list("ABC"), ["E"], self.pick(4, 5), []
        self.posts = self.has_past = False
        yield f"period {self.start} to {self.start + (self.days - 1) * self.start.resolution}"
        yield "shift E 06:00-13:10"
        yield from (f"staff {name} with share = {self.pick(3, 5, 7)}" for name in self.people)

    def _blocks(self):
        for name in self.people:
            yield f"for {name} {{"
            lengths = self.pick("exactly 2", "one of 1, 3")
            yield f"run of {self.pick('work', 'off')} closed: {lengths} cost {self.weight()}"
            yield f"count of work: one of {self.pick('0, 3', '1, 4', '0, 2, 4')} cost {self.weight()}"
            yield from (
                f"prefer {self.pick('work', 'off')} on {self.date()} cost {self.weight()}" for _ in "123"
            )
            yield "}"

    def _team_rules(self):
        yield f"cover E: exactly {self.pick(1, 2)} cost {self.weight()}"
        for one, other in pairwise([*self.people, self.people[0]]):
            yield f"{self.pick(f'apart {one}, {other}', f'together {one} with {other}')} cost {self.weight()}"
        yield f"total of hours among everyone: exactly {self.pick(25, 32, 46)}h cost {self.pick(1, 2)}"
        yield self.maybe("spread of count of work among everyone relative to person.share: at most 0 cost 5")

    def weight(self):
        return self.chance.randint(2, 19)
