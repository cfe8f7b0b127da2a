"""What an entry such as `work and not Night` says of a day's shifts."""

from __future__ import annotations

from collections.abc import Iterator, Set
from itertools import permutations

from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Duty
from rosterdsl.model.selectors import AllOf, AnyOf, DayKind, Entry, InPost, Not, Shifts

WORK = DayKind("work")
ANY_SHIFT = Not(DayKind("off"))  # standby too


class ShiftLookup(Lookup):
    """It also knows which shifts are no `work`."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.standby = frozenset(shift.name for shift in problem.shifts if shift.standby)
        self.work = frozenset(shift.name for shift in problem.shifts) - self.standby


def matches(
    lookup: ShiftLookup, entry: Entry, duty: Duty, on_leave: bool = False, idle: Set[str] = frozenset()
) -> bool:
    """A day with two shifts matches the name of either. `idle` shifts do not count as `work`."""
    match entry:
        case Shifts(name, post, times):
            shifts = lookup.shifts(name)
            return any(
                one.shift in shifts and post in (None, one.post) and times in (None, one.times)
                for one in duty
            )
        case InPost(post):
            return matches(lookup, WORK, tuple(one for one in duty if one.post == post), idle=idle)
        case DayKind("work"):
            return any(one.shift not in idle and one.shift not in lookup.standby for one in duty)
        case DayKind(kind):
            return kind == "any" or (not duty and (kind == "off" or on_leave))
        case Not(inner):
            return not matches(lookup, inner, duty, on_leave, idle)
        case AnyOf(entries):
            return any(matches(lookup, one, duty, on_leave, idle) for one in entries)
        case AllOf(entries):
            return all(matches(lookup, one, duty, on_leave, idle) for one in entries)


def picked(lookup: ShiftLookup, entry: Entry, duty: Duty, idle: Set[str] = frozenset()) -> Duty:
    """The shifts of a day that an entry stands for, in rules that add shifts up or take them in turn.

    Each shift of a double is judged by itself, so `work and not Night` keeps the other one. An `and` of
    different shifts can only speak of the whole day: `Morning and Evening` picks both, and
    `Morning and not Evening` neither.
    """
    whole = duty if matches(lookup, entry, duty, idle=idle) else ()
    if len(duty) < 2:
        return whole
    match entry:
        case Not(inner):
            left_out = picked(lookup, inner, duty, idle)
            kept = [one for one in duty if one not in left_out]
        case AnyOf(parts) | AllOf(parts):
            if isinstance(entry, AllOf) and any(
                _names_others(lookup, part, other) and not matches(lookup, part, duty, idle=idle)
                for part, other in permutations(parts, 2)
            ):
                return ()
            picks = [picked(lookup, part, duty, idle) for part in parts]
            enough = all if isinstance(entry, AllOf) else any
            kept = [one for one in duty if enough(one in pick for pick in picks)]
        case _:
            kept = [one for one in duty if matches(lookup, entry, (one,), idle=idle)]
    return tuple(kept) or whole


def _names_others(lookup: Lookup, part: Entry, other: Entry) -> bool:
    """Whether `other` asks for shifts by name, and `part` names none of them."""
    asked: set[str] = set()
    for leaf, positive in leaves_of(other):
        if not (positive and isinstance(leaf, Shifts)):
            return False
        asked |= lookup.shifts(leaf.name)
    named = (lookup.shifts(leaf.name) for leaf, _ in leaves_of(part) if isinstance(leaf, Shifts))
    return all(map(asked.isdisjoint, named))


def leaves_of(entry: Entry, positive: bool = True) -> Iterator[tuple[Shifts | InPost | DayKind, bool]]:
    """Every name and keyword in an entry, and whether it stands under an even number of `not`s."""
    if isinstance(entry, Not):
        yield from leaves_of(entry.entry, not positive)
    elif isinstance(entry, AnyOf | AllOf):
        for one in entry.entries:
            yield from leaves_of(one, positive)
    else:
        yield entry, positive


def mentions_leave(entry: Entry) -> bool:
    return any(isinstance(leaf, DayKind) and leaf.kind == "leave" for leaf, _ in leaves_of(entry))


def posts_in(lookup: ShiftLookup, entry: Entry) -> Iterator[tuple[str, str, bool]]:
    """Each shift and post that an entry names together, and whether it asks for them or against them."""
    for leaf, positive in leaves_of(entry):
        if not isinstance(leaf, DayKind) and leaf.post:
            shifts = lookup.shifts(leaf.name) if isinstance(leaf, Shifts) else lookup.work
            yield from ((shift, leaf.post, positive) for shift in shifts)
