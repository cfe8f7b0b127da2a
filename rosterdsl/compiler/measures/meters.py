"""The kinds of meter. A meter takes one measure on one person's line, and knows nothing of bounds."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from attrs import field, frozen

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Row, Span, Table
from rosterdsl.compiler.line import Step
from rosterdsl.compiler.lowered import Lowered
from rosterdsl.compiler.program import Form, State
from rosterdsl.compiler.windows import Window
from rosterdsl.model.rules import Limit
from rosterdsl.model.selectors import Dates

Piece = tuple[int, int, int]  # the real minutes at which it starts and ends, and what it counts for
Openings = Callable[[int, int, Allowance | None], Iterable[int]]

YESTERDAY, TODAY = 1, 2  # what late pulses give
# A run's marks. Any other is an amount, which the day adds to the run.
SKIPPED, OUTSIDE, AWAY, ONE_MORE_AND_OUT = -1, -2, -3, -4


@frozen(kw_only=True)
class Meter:
    """`noun` follows the figure in a breach. What a day adds depends on at most `reach` days round it.

    It looks only at the dates that it is `on`, and with `weekends` only at those days, a weekend at a time.
    """

    noun: str = ""
    reach: int = 0
    on: Dates | None = None
    weekends: Sequence[Window] | None = None


@frozen
class Amounts(Meter):
    """What each duty adds on each day. `row` reaches days outside the table.

    Paid leave adds `credit` whatever is worked, and `if_free` as part of a day off's amount. By the clock,
    `pieces(day)` says when each duty adds it; they are the same for everybody with that `key`.
    """

    table: Table
    row: Callable[[int], Row]
    key: Hashable = None
    pieces: Callable[[int], Sequence[Sequence[Piece]]] = lambda _: ()
    credit: Mapping[int, int] = field(factory=dict)
    if_free: Mapping[int, int] = field(factory=dict)


@frozen
class Pulses(Meter):
    """A small machine that gives 1 for each thing counted. It is in state `first` on the first known day.

    `possible(day)` is no less than it could give for a day. A `late` machine learns of a thing on the next
    day, so it gives the day that the thing belongs to: YESTERDAY or, as the period ends, TODAY.
    """

    step: Step
    first: State
    possible: Callable[[int], int]
    late: bool = False


class Tracker(NamedTuple):
    """`add(held, day, duty)` gives what is held next and the value seen; `best` is for an unknown day."""

    empty: State
    add: Step
    best: Callable[[State, int], tuple[State, int]]


@frozen
class Peak(Meter):
    """The most that is seen in a window, by a tracker that starts `lead` days before it.

    `openings(day, length, side)` gives the minutes at which, for that day's sake, a window by the clock
    could be the worst. A day raises the peak by at most `rise`.
    """

    key: Hashable
    tracker: Callable[[Window], Tracker]
    rise: int
    lead: int = 0
    openings: Openings = lambda *_: ()
    uncut: Callable[[Window, Sequence[int]], int] | None = None  # as if the window had no edges


@frozen
class Runs(Meter):
    """A mark for each day and duty, or a machine that gives them."""

    marks: Table | tuple[Step, State]


@frozen
class Rests(Meter):
    """The rests that follow `length` or more days of `after`; with `last`, once that run has ended.

    A rest ends at `starts[day][duty]`, and counts if that duty is `before`. `inner` gives the rests
    inside a duty that count.
    """

    starts: Table
    ends: Table
    after: Table
    last: bool
    length: int
    before: Row | None
    inner: Callable[[int, int], Sequence[int]] | None


@frozen
class Authored(Meter):
    """An attribute has its own way to be bounded, and to give its last value times a factor."""

    lower: Callable[[Limit], Lowered]
    form: Callable[[int], Form]


Windowed = Amounts | Pulses | Peak


def edges(pieces: Iterable[Piece | Span], length: int, side: Allowance | None) -> set[int]:
    """A window holds the most when it starts or ends with a piece, and the least when with a gap."""
    every = side is None or not side.is_range
    most, least = (every or limit is not None for limit in ((side.high, side.low) if side else (0, 0)))
    found: set[int] = set()
    for start, end, *_ in pieces:
        found.update((start, end - length) * most, (end, start - length) * least)
    return found
