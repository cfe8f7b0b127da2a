"""Whom a cover rule counts, in which shifts and on which days."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

from rosterdsl.compiler.context import Context, Row, Span
from rosterdsl.compiler.entries import matches, mentions_leave, picked
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.program import Term
from rosterdsl.model.clock import clock_span
from rosterdsl.model.phrases import name, phrase
from rosterdsl.model.roster import Assignment, Duty
from rosterdsl.model.rules import EVERYONE, Cover
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, Entry

UNKNOWN_STAFF = "is not checked, since shifts that start outside the open days may be present"


def shifts_covered(context: Context, rule: Cover) -> Sequence[str | None]:
    return covering(context, rule.what) if rule.each and not isinstance(rule.what, ClockRange) else [None]


def terms_on(
    lines: Sequence[Line], people: tuple[int, ...], day: int, usual: Row, with_leave: Row
) -> tuple[Term, ...]:
    if usual == with_leave:
        return (Term(people, (day,), usual),)
    on_leave = tuple(person for person in people if day in lines[person].leave)
    others = tuple(person for person in people if person not in on_leave)
    return Term(others, (day,), usual), Term(on_leave, (day,), with_leave)


def subjects_of(context: Context, rule: Cover) -> dict[str | None, Hashable]:
    """Whom and what a rule counts, however that is written: for each shift, or as a whole."""
    people, what, choices = context.people(rule.by or (EVERYONE,)), rule.what, context.choices
    if isinstance(what, ClockRange):
        return {None: (people, what, rule.post)}
    regular = [index for index, duty in enumerate(choices.duty_of) if duty in choices.workable]
    return {
        shift: (
            people,
            *(tuple(row[index] for index in regular) for row in counted_choices(context, what, shift)),
        )
        for shift in shifts_covered(context, rule)
    }


def days_covered(context: Context, rule: Cover, shift: str | None, first: int) -> Sequence[int]:
    """The rule's days from `first` on, less those on which other cover holds `instead`."""

    def build() -> dict[Hashable, set[int]]:
        replaced: dict[Hashable, set[int]] = {}
        for other in context.problem.team_rules:
            if isinstance(other, Cover) and other.instead:
                for subject in subjects_of(context, other).values():
                    replaced.setdefault(subject, set()).update(
                        context.lookup.days(other.on, range(-1, context.days))
                    )
        return replaced

    days = context.lookup.days(rule.on, range(first, context.days))
    replaced = context.shared("instead", build)
    if rule.instead or not replaced:
        return days
    taken = replaced.get(subjects_of(context, rule)[shift], ())
    return [day for day in days if day not in taken]


def covering(context: Context, entry: Entry) -> list[str]:
    return [shift for shift in context.shifts_in(entry) if any(counted_choices(context, entry, shift)[0])]


def counted_choices(context: Context, entry: Entry, shift: str | None) -> tuple[Row, Row]:
    """The choices that count on an ordinary day and on a day of leave, by one shift alone if it is given."""

    def counts(choice: Duty, on_leave: bool) -> int:
        if shift is None:
            return int(matches(context.lookup, entry, choice, on_leave, idle))
        return int(any(one.shift == shift for one in picked(context.lookup, entry, choice, idle)))

    def build() -> tuple[Row, Row]:
        usual = tuple(counts(choice, False) for choice in context.choices.all)
        return usual, tuple(counts(c, True) for c in context.choices.all) if mentions_leave(entry) else usual

    idle = context.shared("idle", lambda: frozenset(s.name for s in context.problem.shifts if not s.covers))
    return context.shared(("counted", entry, shift), build)


class Interval(NamedTuple):
    """A stretch of time in which nobody comes or goes. By the days from the cover's own to theirs, `shifts`
    holds those that are present and `rows` the choices that count.
    """

    label: str
    shifts: dict[int, set[Assignment]]
    rows: dict[int, Row]


def intervals_of(context: Context, rule: Cover, times: ClockRange) -> list[Interval]:
    return context.shared(("intervals", times, rule.post), partial(_find_intervals, context, rule, times))


def is_present(rule: Cover, shifts: set[Assignment], choice: Duty) -> int:
    return int(any(one in shifts and rule.post in (None, one.post) for one in choice))


def _stretches(context: Context, rule: Cover) -> dict[Span, list[tuple[int, Assignment]]]:
    """Each stretch between breaks, with the days from the cover's own to those of the shifts that have it."""
    found = defaultdict(list)
    for one in (one for one in context.choices.assignments if context.shifts[one.shift].covers):
        context.clock(one, rule.at)
        for (comes, goes), offset in product(context.shapes.present(one), range(-context.reach, 2)):
            found[comes + offset * MINUTES_A_DAY, goes + offset * MINUTES_A_DAY].append((offset, one))
    return found


def _find_intervals(context: Context, rule: Cover, times: ClockRange) -> list[Interval]:
    start, end = clock_span(times)
    stretches = context.shared("stretches", partial(_stretches, context, rule))
    edges = sorted({start, end, *(minute for span in stretches for minute in span if start < minute < end)})
    intervals = []
    for first, last in pairwise(edges):
        shifts: dict[int, set[Assignment]] = {}
        for offset, one in (
            each for (a, b), own in stretches.items() if a <= first and last <= b for each in own
        ):
            shifts.setdefault(offset, set()).add(one)
        shifts = dict(sorted(shifts.items()))
        rows = {
            offset: tuple(is_present(rule, own, choice) for choice in context.choices.all)
            for offset, own in shifts.items()
        }
        label = phrase(ClockRange(first % MINUTES_A_DAY, last % MINUTES_A_DAY))
        intervals.append(Interval(f"{label}/{name(rule.post)}" if rule.post else label, shifts, rows))
    return intervals
