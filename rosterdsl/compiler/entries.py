"""What an entry such as `work and not Night` says of a day's shifts."""

from __future__ import annotations

from collections.abc import Iterator, Set

from rosterdsl.model.lookup import Lookup
from rosterdsl.model.roster import Duty
from rosterdsl.model.selectors import AllOf, AnyOf, DayKind, Entry, Not, Shifts

WORK = DayKind("work")


def matches(
    lookup: Lookup, entry: Entry, duty: Duty, on_leave: bool = False, idle: Set[str] = frozenset()
) -> bool:
    """A day with two shifts matches the name of either. `idle` shifts do not count as `work`."""
    match entry:
        case Shifts(name, post):
            shifts = lookup.shifts(name)
            return any(one.shift in shifts and post in (None, one.post) for one in duty)
        case DayKind("work"):
            return any(one.shift not in idle for one in duty)
        case DayKind(kind):
            return kind == "any" or (not duty and (kind == "off" or on_leave))
        case Not(inner):
            return not matches(lookup, inner, duty, on_leave, idle)
        case AnyOf(entries):
            return any(matches(lookup, one, duty, on_leave, idle) for one in entries)
        case AllOf(entries):
            return all(matches(lookup, one, duty, on_leave, idle) for one in entries)


def leaves_of(entry: Entry, positive: bool = True) -> Iterator[tuple[Shifts | DayKind, bool]]:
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


def posts_in(entry: Entry) -> list[tuple[Shifts, bool]]:
    return [(leaf, sign) for leaf, sign in leaves_of(entry) if isinstance(leaf, Shifts) and leaf.post]
