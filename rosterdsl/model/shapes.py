"""The shapes that a shift may take: its start, its length and where its breaks fall."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, permutations, product
from math import prod

from attrs import evolve

from rosterdsl.model.clock import clock_span
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Break, Problem, Shape, Shift
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange

Span = tuple[int, int]  # clock minutes from the midnight that begins the shift's date
_QUARTER = 15


def lengths_of(shape: Shape) -> Sequence[int]:
    return (
        sorted({*shape.lasts}) if shape.to is None else range(shape.lasts[0], shape.to + 1, shape.every or 1)
    )


def starts_of(shape: Shape, length: int) -> range:
    """A start 24 hours after another would be the next date's."""
    opens, closes = clock_span(shape.within)
    return range(opens, min(closes - length + 1, opens + MINUTES_A_DAY), shape.every or 1)


class Shapes:
    """An assignment holds times as the clock shows them, and this says what they come to."""

    def __init__(self, problem: Problem) -> None:
        self.shifts = {shift.name: shift for shift in problem.shifts}
        self.breaks: dict[str, list[Break]] = defaultdict(list)
        self._fixed: dict[tuple[str, ClockRange | None], Shift] = {}
        lookup = Lookup(problem) if problem.breaks else None
        for one in sorted(problem.breaks, key=lambda one: (one.after, one.to or one.after)):
            with suppress(InputError):  # validation names what is unknown
                for name in lookup.shifts(one.shift) if lookup else ():
                    self.breaks[name].append(one)

    def timings(self, name: str) -> list[Assignment]:
        """Every start and length, shortest first, with no breaks."""
        if (shape := self.shifts[name].shape) is None:
            return [Assignment(name)]
        spans = ((start, start + n) for n in lengths_of(shape) for start in starts_of(shape, n))
        return [Assignment(name, None, ClockRange(a % MINUTES_A_DAY, b % MINUTES_A_DAY)) for a, b in spans]

    def span(self, one: Assignment) -> Span | None:
        """In a range that passes midnight, a start after it belongs to the date before."""
        shift = self.shifts[one.shift]
        if not (one.times and shift.shape):
            return clock_span(shift.times) if shift.times else None
        (start, end), (opens, closes) = clock_span(one.times), clock_span(shift.shape.within)
        later = MINUTES_A_DAY * (start < opens and start + MINUTES_A_DAY < closes)
        return start + later, end + later

    def fixed(self, one: Assignment) -> Shift:
        """The shift as if it were declared with just these times, and paid less its unpaid breaks."""
        if (one.shift, one.times) not in self._fixed:
            shift = self.shifts[one.shift]
            if span := self.span(one):
                start, end = span
                times = ClockRange(start, end % MINUTES_A_DAY)
                times = evolve(times, later=(end - clock_span(times)[1]) // MINUTES_A_DAY)
                unpaid = sum(each.lasts for each in self.due(one) if not each.paid and not shift.standby)
                paid = max(0, end - start - unpaid) if unpaid and shift.paid is None else shift.paid
                shift = evolve(shift, times=times, paid=paid, shape=None)
            self._fixed[one.shift, one.times] = shift
        return self._fixed[one.shift, one.times]

    def due(self, one: Assignment) -> list[Break]:
        """The breaks that a shift of this length has."""
        start, end = self.span(one) or (0, 0)
        return [each for each in self.breaks.get(one.shift, ()) if end - start > (each.longer_than or 0)]

    def away(self, one: Assignment) -> list[Span]:
        """The breaks that are taken, in order."""
        start = (self.span(one) or (0, 0))[0]
        begins = (start + (minute - start) % MINUTES_A_DAY for minute in one.breaks)
        return sorted((at, at + each.lasts) for at, each in zip(begins, self.due(one), strict=False))

    def present(self, one: Assignment) -> list[Span]:
        """The stretches between the breaks."""
        if (span := self.span(one)) is None:
            return []
        edges = [span[0], *(min(edge, span[1]) for away in self.away(one) for edge in away), span[1]]
        return [(first, last) for first, last in zip(edges[::2], edges[1::2], strict=True) if first < last]

    def windows(self, one: Assignment) -> list[range]:
        """For each break, the minutes at which it may start."""
        (start, end), shape = self.span(one) or (0, 0), self.shifts[one.shift].shape
        step, origin = (shape.every or 1, start) if shape else (_QUARTER, 0)
        return [
            range(
                first + (origin - first) % step,
                min(start + (each.to or each.after), end - each.lasts) + 1,
                step,
            )
            for each in self.due(one)
            for first in [start + each.after]
        ]

    def places(self, one: Assignment) -> int:
        """At most so many ways are there to place its breaks."""
        return prod(map(len, self.windows(one)))

    def placements(self, one: Assignment) -> Iterator[Assignment]:
        """The assignment with its breaks in each way that they can fall. Equal breaks come in order."""
        due, seen = self.due(one), set()
        for starts in product(*self.windows(one)):
            taken = tuple(sorted((at, at + each.lasts) for at, each in zip(starts, due, strict=True)))
            if taken not in seen and all(a[1] <= b[0] for a, b in pairwise(taken)):
                seen.add(taken)
                yield evolve(one, breaks=tuple(at % MINUTES_A_DAY for at in starts))

    def fitted(self, one: Assignment) -> Assignment | None:
        """As `placements` gives it, in whatever order its breaks were written. None if they do not fit."""
        start, windows = (self.span(one) or (0, 0))[0], self.windows(one)
        if len(one.breaks) != len(windows):
            return None
        begins = [start + (minute - start) % MINUTES_A_DAY for minute in one.breaks]
        orders = (order for order in permutations(begins) if all(map(range.__contains__, windows, order)))
        ways = {order: evolve(one, breaks=tuple(at % MINUTES_A_DAY for at in order)) for order in orders}
        apart = {o: way for o, way in ways.items() if all(a[1] <= b[0] for a, b in pairwise(self.away(way)))}
        taken = next(map(self.away, apart.values()), None)
        return next((apart[order] for order in sorted(apart) if self.away(apart[order]) == taken), None)

    def has_its_times(self, one: Assignment) -> bool:
        shape, span = self.shifts[one.shift].shape, self.span(one)
        if shape is None or span is None:
            return shape is None and one.times is None
        return span[1] - span[0] in lengths_of(shape) and span[0] in starts_of(shape, span[1] - span[0])
