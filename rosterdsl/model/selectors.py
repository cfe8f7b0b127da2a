"""How rules pick out dates and what is worked on them."""

from __future__ import annotations

from datetime import date
from typing import Annotated, Literal

from attrs import field, frozen

from rosterdsl.model.diagnostics import NOWHERE, Position

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MINUTES_A_DAY = 24 * 60

# A field's type says how files spell it.
Minutes = Annotated[int, "minutes"]
Weight = Annotated[int, "weight"]
Weekday = Annotated[int, "weekday"]  # Monday is 0
Nth = Literal["first", "second", "third", "fourth", "last"]


@frozen
class Node:
    """Anything an author wrote. Where it stood is no part of its meaning."""

    at: Position = field(default=NOWHERE, eq=False, repr=False, kw_only=True)


@frozen
class WeekdayRange(Node):
    """`Mon..Fri`, or `Sat..Mon` round the end of the week. Monday is 0."""

    first: int
    last: int


@frozen
class DateRange(Node):
    """`2027-02-01..2027-02-05`, both included; one date is a range of one."""

    first: date
    last: date


@frozen
class WeekdayOfMonth(Node):
    """`first Mon` or `last Fri`: one date in each month."""

    nth: Nth
    weekday: Weekday


DateItem = WeekdayRange | DateRange | WeekdayOfMonth | str  # a string names a `dates` set


@frozen
class Dates(Node):
    """`Mon..Fri, 2027-02-06 except Holidays`."""

    items: tuple[DateItem, ...]
    excluded: tuple[DateItem, ...] = ()


@frozen
class ClockRange(Node):
    """`21:45-06:45` in minutes after midnight. An end at or before the start is on the next day.

    A shift may end `later` days after that: `06:00-10:00+1`.
    """

    start: int
    end: int
    later: int = 0


@frozen
class Shifts(Node):
    """`Night`, a set such as `Daytime`, `Early/Lead` in a post, or `Flex 09:00-17:00` in one shape."""

    name: str
    post: str | None = None
    times: ClockRange | None = None


@frozen
class InPost(Node):
    """`work/Birch`: any work in that post."""

    post: str


@frozen
class DayKind(Node):
    """`leave` is a day off on which the person has a `leave` rule; it is `off` too."""

    kind: Literal["work", "off", "any", "leave"]


@frozen
class Not(Node):
    entry: Entry


@frozen
class AnyOf(Node):
    """`Early or Late`."""

    entries: tuple[Entry, ...]


@frozen
class AllOf(Node):
    """`work and not Night`."""

    entries: tuple[Entry, ...]


Entry = Shifts | InPost | DayKind | Not | AnyOf | AllOf


@frozen
class DatedEntry(Node):
    """`off on Fri`."""

    entry: Entry
    on: Dates | None = None
