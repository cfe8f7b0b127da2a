"""What a person can be given on one day: off, a shift or a declared double, each with its posts."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise, product

from attrs import evolve

from rosterdsl.compiler.entries import ShiftLookup, posts_in
from rosterdsl.compiler.menu import menu_of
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
from rosterdsl.model.shapes import Shapes, Span
from rosterdsl.model.walk import walk

_EVERY_POST = AnyOf((POSTS,))


class Choices:
    """The numbered choices and duties of a problem.

    `given` are entries of rosters, which become choices even if the rules do not provide for them.
    `duties` may go on past those of the choices, for what only the history holds. Duties leave out the
    breaks, and the posts that no rule over several days reads. `timings` leave out all posts.
    """

    def __init__(self, problem: Problem, lookup: ShiftLookup, given: Iterable[Duty]) -> None:
        self._problem = problem
        self._number = {shift.name: index for index, shift in enumerate(problem.shifts)}
        self.shapes = Shapes(problem)
        self._posts: dict[str, dict[str, bool]] = {shift.name: {} for shift in problem.shifts}
        entries = dict.fromkeys(_entries(problem))
        reads_all = any(entry is _EVERY_POST for entry, _, _ in entries)
        self._read: set[tuple[str, str | None]] | None = None if reads_all else set()
        for entry, lower_bound, is_read in entries:
            for shift, post, positive in posts_in(lookup, entry):
                harmless = lower_bound and positive and not reads_all  # more never hurts
                self._posts[shift][post] = self._posts[shift].get(post, True) and harmless
                if is_read and self._read is not None:
                    self._read.add((shift, post))
        self._regular = {(), *((name,) for name in self._number)}
        for double in problem.doubles:
            self._regular.add(tuple(sorted((double.first, double.second))))
        ways = {shift: 1 + len(posts) for shift, posts in self._posts.items()}
        self._menu, self.is_whole = menu_of(problem, self.shapes, ways)
        self._faults: dict[Duty, list[str]] = {}
        duties = (duty for shifts in self._regular for duty in product(*map(self._assignments, shifts)))
        every = {duty for duty in map(self.ordered, duties) if not self._overlaps(duty)}
        self.all: tuple[Duty, ...] = tuple(sorted(every | set(map(self.ordered, given)), key=self._rank))
        self.index = {choice: index for index, choice in enumerate(self.all)}
        past = {duty: None for history in problem.history for duty in history.days}
        known = [*self.all, *map(self.ordered, past)]
        known += [(one,) for duty in known for one in duty]  # attributes take a double's shifts in turn
        self.duties: tuple[Duty, ...] = tuple(dict.fromkeys(map(self._as_duty, known)))
        self._duty_index = {duty: index for index, duty in enumerate(self.duties)}
        self.timings = tuple(dict.fromkeys(evolve(one, post=None) for duty in self.duties for one in duty))
        self.assignments = tuple(dict.fromkeys(one for duty in known for one in duty))
        self.duty_of = tuple(map(self.duty_number, self.all))
        self.workable = tuple(sorted({self.duty_number(choice) for choice in every}))

    def ordered(self, duty: Duty) -> Duty:
        """The same shifts in the order in which they start."""
        for one in duty:
            if one.shift not in self._number:
                raise unknown_name("shift", one.shift, self._number)
        if len(duty) < 2:
            return duty
        return tuple(sorted(duty, key=lambda a: (self._span(a)[0], self._number[a.shift], a.post or "")))

    def _span(self, one: Assignment) -> Span:
        return self.shapes.span(one) or (0, 0)

    def _overlaps(self, duty: Duty) -> bool:
        return any(
            a.times or b.times
            for a, b in pairwise(duty)
            if self._span(a)[1] > self._span(b)[0] < self._span(b)[1]
        )

    def duty_number(self, duty: Duty) -> int:
        return self._duty_index[self._as_duty(self.ordered(duty))]

    def _as_duty(self, choice: Duty) -> Duty:
        read = self._read
        return tuple(
            Assignment(a.shift, a.post if read is None or (a.shift, a.post) in read else None, a.times)
            for a in choice
        )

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
        if choice not in self._faults:
            self._faults[choice] = list(self._faults_for_anybody(choice))
        is_unskilled = any(self.stand_in(person, one.post) is None for one in choice)
        return self._faults[choice] + ["a post needs its skill"] * is_unskilled

    def _faults_for_anybody(self, choice: Duty) -> Iterator[str]:
        if tuple(sorted(one.shift for one in choice)) not in self._regular or self._overlaps(choice):
            yield "one shift a day"
        for one in choice:
            if not self.shapes.has_its_times(one):
                yield f"the times of {one.shift}"
            elif self.shapes.fitted(one) is None:
                yield f"the breaks of {one.shift}"

    def allowed(self, person: Person, kept: Collection[int]) -> tuple[bool, ...]:
        """The choices worth searching: a shift is not worked without a post where a post is as good."""
        needless = {
            (shift, None)
            for shift, posts in self._posts.items()
            for post, harmless in posts.items()
            if harmless and (way := self.stand_in(person, post)) and way[0] == 0
        }
        return tuple(
            index in kept
            or (needless.isdisjoint((a.shift, a.post) for a in choice) and not self.faults(person, choice))
            for index, choice in enumerate(self.all)
        )

    def _assignments(self, shift: str) -> list[Assignment]:
        return [evolve(one, post=post) for one in self._menu[shift] for post in (None, *self._posts[shift])]

    def _rank(self, duty: Duty) -> tuple[object, ...]:
        shifts = [(self._number[one.shift], self._span(one)) for one in duty]
        return len(duty), shifts, [one.post or "" for one in duty], [one.breaks for one in duty]


def counts_posts(problem: Problem, measure: Kinds) -> bool:
    """Whether this is `kinds of posts`, in a problem with no shift or set of that name."""
    declared = [shift.name for shift in problem.shifts] + [named.name for named in problem.shift_sets]
    return measure.entry == POSTS and POSTS.name not in declared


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
