"""What a person can be given on one day: off, a shift or a declared double, each with its posts."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import product

from rosterdsl.compiler.entries import ShiftLookup, posts_in
from rosterdsl.compiler.program import Origin
from rosterdsl.model.lookup import unknown_name
from rosterdsl.model.measures import POSTS, Breaches, Kinds, Matches
from rosterdsl.model.problem import Person, Problem
from rosterdsl.model.roster import Assignment, Duty
from rosterdsl.model.rules import (
    Apart,
    Available,
    Avoid,
    Carry,
    Cover,
    Except,
    Limit,
    Needs,
    Prefer,
    Rule,
    Spread,
    Together,
    Total,
)
from rosterdsl.model.selectors import AnyOf, ClockRange, DatedEntry, Entry, InPost, Node, Shifts
from rosterdsl.model.walk import walk

_EVERY_POST = AnyOf((POSTS,))


class Choices:
    """The numbered choices and duties of a problem.

    `given` are entries of rosters, which become choices even if the rules do not provide for them.
    `duties` may go on past those of the choices, for what only the history holds. Duties leave out the
    posts that no rule over several days reads.
    """

    def __init__(self, problem: Problem, lookup: ShiftLookup, given: Iterable[Duty]) -> None:
        self._problem = problem
        self._number = {shift.name: index for index, shift in enumerate(problem.shifts)}
        self._start = {shift.name: shift.times.start if shift.times else 0 for shift in problem.shifts}
        self._posts: dict[str, dict[str, bool]] = {shift.name: {} for shift in problem.shifts}
        entries = dict.fromkeys(_entries(problem))
        reads_all = any(entry is _EVERY_POST for entry, _, _ in entries)
        self._read: set[Assignment] | None = None if reads_all else set()
        for entry, lower_bound, is_read in entries:
            for shift, post, positive in posts_in(lookup, entry):
                harmless = lower_bound and positive and not reads_all  # more never hurts
                self._posts[shift][post] = self._posts[shift].get(post, True) and harmless
                if is_read and self._read is not None:
                    self._read.add(Assignment(shift, post))
        self._regular = {(), *((name,) for name in self._number)}
        for double in problem.doubles:
            self._regular.add(_shifts_of(self.ordered((Assignment(double.first), Assignment(double.second)))))
        every = {duty for shifts in self._regular for duty in product(*map(self._assignments, shifts))}
        self.all: tuple[Duty, ...] = tuple(sorted(every | set(map(self.ordered, given)), key=self._rank))
        self.index = {choice: index for index, choice in enumerate(self.all)}
        past = {duty: None for history in problem.history for duty in history.days}
        known = [*self.all, *map(self.ordered, past)]
        known += [(one,) for duty in known for one in duty]  # attributes take a double's shifts in turn
        self.duties: tuple[Duty, ...] = tuple(dict.fromkeys(map(self._as_duty, known)))
        self._duty_index = {duty: index for index, duty in enumerate(self.duties)}
        self.duty_of = tuple(map(self.duty_number, self.all))
        self.workable = tuple(sorted({self.duty_number(choice) for choice in every}))

    def ordered(self, duty: Duty) -> Duty:
        """The same shifts in the order in which they start."""
        for one in duty:
            if one.shift not in self._number:
                raise unknown_name("shift", one.shift, self._number)
        return tuple(sorted(duty, key=lambda a: (self._start[a.shift], self._number[a.shift], a.post or "")))

    def duty_number(self, duty: Duty) -> int:
        return self._duty_index[self._as_duty(self.ordered(duty))]

    def _as_duty(self, choice: Duty) -> Duty:
        read = self._read
        return choice if read is None else tuple(a if a in read else Assignment(a.shift) for a in choice)

    def stand_in(self, person: Person, post: str | None) -> tuple[int, Origin | None] | None:
        """What it costs for a person to fill a post and the rule that says so; None if they cannot."""
        if post is None or post in person.skills:
            return 0, None
        ways = [way for way in self._problem.substitutes if way.post == post and way.skill in person.skills]
        if not ways:
            return None
        best = min(ways, key=lambda way: way.cost)
        return best.cost, Origin(f"substitute {best.skill} for {best.post}", best.at)

    def faults(self, person: Person, choice: Duty) -> list[str]:
        """The names of the built-in rules that a choice breaks for a person."""
        found = [] if _shifts_of(choice) in self._regular else ["one shift a day"]
        if any(self.stand_in(person, one.post) is None for one in choice):
            found.append("a post needs its skill")
        return found

    def allowed(self, person: Person, kept: Collection[int]) -> tuple[bool, ...]:
        """The choices worth searching: a shift is not worked without a post where a post is as good."""
        needless = {
            Assignment(shift)
            for shift, posts in self._posts.items()
            for post, harmless in posts.items()
            if harmless and (way := self.stand_in(person, post)) and way[0] == 0
        }
        return tuple(
            index in kept or (needless.isdisjoint(choice) and not self.faults(person, choice))
            for index, choice in enumerate(self.all)
        )

    def _assignments(self, shift: str) -> list[Assignment]:
        return [Assignment(shift, post) for post in (None, *self._posts[shift])]

    def _rank(self, duty: Duty) -> tuple[int, list[int], list[str]]:
        return len(duty), [self._number[one.shift] for one in duty], [one.post or "" for one in duty]


def counts_posts(problem: Problem, measure: Kinds) -> bool:
    """Whether this is `kinds of posts`, in a problem with no shift or set of that name."""
    declared = [shift.name for shift in problem.shifts] + [named.name for named in problem.shift_sets]
    return measure.entry == POSTS and POSTS.name not in declared


def _shifts_of(duty: Duty) -> tuple[str, ...]:
    return tuple(one.shift for one in duty)


def _entries(problem: Problem) -> Iterator[tuple[Entry, bool, bool]]:
    """Each entry, whether its rule only ever asks for more of it, and whether a machine reads it."""
    others: list[Node] = [*problem.patterns, *problem.attributes]
    daily: list[tuple[Entry, Rule]] = []
    for rule in (*problem.clauses, *problem.team_rules):
        match rule:
            case Cover(what, bound, post=post):
                entry = what if not isinstance(what, ClockRange) else post and InPost(post)
                if entry:
                    yield entry, bound.high is None and not (bound.shares or bound.or_none), False
            case (
                Apart(when=DatedEntry(entry))
                | Together(when=DatedEntry(entry))
                | Prefer(DatedEntry(entry))
                | Avoid((DatedEntry(entry),))
            ):
                daily.append((entry, rule))
            case Available(what) if not isinstance(what, ClockRange):
                daily.append((what, rule))
            case Limit() | Avoid() | Needs() | Carry() | Except() | Spread() | Total():
                others.append(rule)
    parts = [part for other in others for part, _ in walk(other)]
    counted = {part.rule for part in parts if isinstance(part, Breaches)}
    counted |= {part.pattern for part in parts if isinstance(part, Matches)}
    yield from ((entry, False, rule.name in counted) for entry, rule in daily)
    yield from ((part, False, True) for part in parts if isinstance(part, Shifts | InPost))
    if any(isinstance(part, Kinds) and counts_posts(problem, part) for part in parts):
        yield _EVERY_POST, False, True
