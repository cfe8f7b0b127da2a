"""One person's line as a rule sees it: what is already known, and from which day it can be broken."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from copy import copy
from functools import cached_property

from attrs import evolve

from rosterdsl.compiler.clauses import Terms
from rosterdsl.compiler.context import Context, Row, Table
from rosterdsl.compiler.entries import matches, mentions_leave
from rosterdsl.compiler.program import Easing, Machine, State
from rosterdsl.model.roster import Duty
from rosterdsl.model.rules import Absent, Leave, Prefer
from rosterdsl.model.selectors import Dates, Entry

Step = Callable[[State, int, int], tuple[State, int]]
Finish = Callable[[State], int]


def no_units(_: State) -> int:
    return 0


class Line:
    """Days from `first` to the eve of `live` are settled; `past[day]` holds their duties.

    On the dates that are `left_out`, the person is away just as before they start.
    """

    def __init__(
        self, context: Context, person: int, terms: Terms, live: int, left_out: tuple[Dates, ...] = ()
    ) -> None:
        self.context = context
        self.person = person
        self.terms = terms
        self.live = live
        self.days = context.days
        self.name = context.problem.staff[person].name
        self.member = context.problem.staff[person]
        self.left_out = left_out
        self.tenure = self.member.starts, self.member.ends, left_out
        self.values = context.lookup.values(self.name)
        self.first = -len(context.history.get(self.name, ()))
        settled = (context.settled(self.name, day) for day in (*range(live), *range(self.first, 0)))
        self.past = tuple(map(context.choices.duty_number, settled))
        self.easings: list[Easing] = []  # of the rule that is being lowered
        self.waivers: list[str] = []  # likewise: what it cannot hold, in words that follow its name

    def without_past(self) -> Line:
        """The same person with no history, carry or frozen day."""
        line = copy(self)
        line.terms, line.first, line.live, line.past = evolve(self.terms, carries=()), 0, 0, ()
        return line

    def from_day(self, live: int) -> Line:
        """The same person, with the days before `live` settled."""
        if live == self.live:
            return copy(self)
        return Line(self.context, self.person, self.terms, live, self.left_out)

    def without_leave(self) -> Line:
        """As a rule that is `pro rata` sees the person. Leave that is only a wish is not known in advance."""
        hard = [rule for rule in self.terms.rules if rule.cost is None]
        leave = [rule.on for rule in hard if isinstance(rule, Leave)]
        leave += [r.wanted.on for r in hard if isinstance(r, Prefer) and r.paid is not None and r.wanted.on]
        line = Line(self.context, self.person, self.terms, self.live, tuple(leave))
        line.easings, line.waivers = self.easings, self.waivers
        return line

    def is_away(self, day: int) -> bool:
        """Whether a day, known or not, is before the person starts or after they end."""
        if not any(self.tenure):
            return False
        date, is_on = self.context.date(day), self.context.lookup.is_on
        return not self.member.is_present(date) or any(is_on(dates, date) for dates in self.left_out)

    def options(self, day: int) -> Sequence[int]:
        """The duties that the person could be given."""
        return (0,) if day in self.away else self.context.choices.workable

    @cached_property
    def away(self) -> frozenset[int]:
        """The known days on which the person is away."""
        return frozenset(filter(self.is_away, range(self.first, self.days)) if any(self.tenure) else ())

    @cached_property
    def leave(self) -> frozenset[int]:
        """The known days that are leave if they are free."""
        return frozenset(self._paid(Leave)) | frozenset(self._paid(Prefer))

    @cached_property
    def credit(self) -> dict[int, int]:
        """The minutes that leave or absence earns on known days, whatever is worked."""
        whole, parts = self._paid(Leave), self._paid(Absent)
        return {day: paid for day in whole | parts if (paid := max(whole.get(day, 0), parts.get(day, 0)))}

    @cached_property
    def pay_if_free(self) -> dict[int, int]:
        """What requests for paid leave add to that."""
        more = ((day, paid - self.credit.get(day, 0)) for day, paid in self._paid(Prefer).items())
        return {day: paid for day, paid in more if paid > 0}

    def _paid(self, kind: type[Leave | Absent | Prefer]) -> dict[int, int]:
        paid = self.terms.paid_days(kind, self.context.lookup, range(self.first, self.days))
        return {day: minutes for day, minutes in paid.items() if day not in self.away}

    def facts(self, days: range) -> Hashable:
        """Equal for two people if nothing tells them apart on these days."""
        if days.start >= self.live and days.stop <= self.days:
            return tuple(map(self._unusual.get, days))
        past = [self.past[day] if day >= self.first else None for day in days if day < self.live]
        return self.live, self.tenure, *past, *map(self._unusual.get, days)

    @cached_property
    def _unusual(self) -> dict[int, Hashable]:
        days = self.away.union(self.leave, self.credit)
        return {
            d: (d in self.away, d in self.leave, self.credit.get(d), self.pay_if_free.get(d)) for d in days
        }

    def known(self, duties: Sequence[int]) -> list[int]:
        """The duty of every known day, indexed like a table."""
        return [*self.past[: self.live], *duties[self.live :], *self.past[self.live :]]

    def replayed(self, step: Step, state: State, since: int | None = None) -> State:
        """The state after the settled days. What they broke is not charged."""
        for day in range(self.first if since is None else since, self.live):
            state, _ = step(state, day, self.past[day])
        return state

    def machine(self, step: Step, finish: Finish, start: State) -> Machine:
        """`step` and `finish` must be the very same objects wherever they behave the same."""
        live = self.live
        if live == self.days:
            finish = no_units

        def after_frozen_days(state: State, day: int, duty: int) -> tuple[State, int]:
            return (state, 0) if day < live else step(state, day, duty)

        stepping = self.context.shared((step, live), lambda: after_frozen_days) if live else step
        return Machine((stepping, finish), start, stepping, finish)

    def rows(
        self, kind: Hashable, entry: Entry, on: Dates | None, value: Callable[[Duty, bool], int]
    ) -> Callable[[int], Row]:
        """For any day, `value(duty, on leave)` of each duty, or zeros if the day is not `on`.

        A day without a shift counts as nothing, not even as `off`, while the person is away.
        """
        context, leave = self.context, self.leave_seen_by(entry)
        duties = context.choices.duties
        nothing = (0,) * len(duties)
        usual, on_leave = context.shared(
            ("rows", kind, entry),
            lambda: [tuple(value(duty, is_leave) for duty in duties) for is_leave in (False, True)],
        )

        def row(day: int) -> Row:
            if on is not None and not context.lookup.is_on(on, context.date(day)):
                return nothing
            if self.is_away(day):
                return (0, *usual[1:])
            return on_leave if day in leave else usual

        return row

    def matching(self, entry: Entry, on: Dates | None = None) -> Table:
        """1 where a day's duty matches an entry."""
        lookup = self.context.lookup
        row = self.rows("matches", entry, on, lambda duty, leave: int(matches(lookup, entry, duty, leave)))
        return self.context.table(("matches", entry, on, self.leave_seen_by(entry), self.tenure), row)

    def leave_seen_by(self, entry: Entry) -> frozenset[int]:
        """Empty for most entries, so that people with different leave share their tables."""
        return self.leave if mentions_leave(entry) else frozenset()
