"""The stretches of days that a scope stands for."""

from __future__ import annotations

from calendar import monthrange
from typing import NamedTuple

from rosterdsl.compiler.errors import mistake
from rosterdsl.compiler.line import Line
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.measures import Scope


class Window(NamedTuple):
    """The known days `first` to `last` of a window, and the unknown days before and after them."""

    first: int
    last: int
    before: range = range(0)
    after: range = range(0)

    @property
    def days(self) -> range:
        return range(self.first, self.last + 1)


def windows(line: Line, scope: Scope) -> list[Window]:
    """In order, every window that holds a known day."""
    if scope.kind in ("period", "to_date"):
        return [Window(0 if scope.kind == "period" else line.first, line.days - 1)]
    if scope.kind == "weekend":
        return weekends(line)
    if not 0 < scope.length * (7 if scope.kind == "weeks" else 1) <= MAX_DAYS:
        raise mistake("bad-window", f"a window is 1 to {MAX_DAYS} days long", scope.at)
    return line.context.shared(
        (scope, line.first), lambda: [_clipped(line, *span) for span in _spans(line, scope)]
    )


def weekends(line: Line) -> list[Window]:
    weekend = line.terms.weekend

    def build() -> list[Window]:
        length = (weekend.last - weekend.first) % 7 + 1
        starts = range(_monday(line) + weekend.first - 7, line.days, 7)
        known = [_clipped(line, start, length) for start in starts if start + length > line.first]
        return [window for window in known if not (weekend.whole and (window.before or window.after))]

    return line.context.shared((weekend, line.first), build)


def _spans(line: Line, scope: Scope) -> list[tuple[int, int]]:
    """The first day and the length of each window."""
    if scope.kind == "month":
        months, start = [], line.first + 1 - line.context.date(line.first).day
        while start < line.days:
            first = line.context.date(start)
            months.append((start, monthrange(first.year, first.month)[1]))
            start += months[-1][1]
        return months
    stride, first_day = (1, line.first) if scope.kind == "days" else (7, _monday(line))
    starts = range(first_day, line.days, stride)
    return [(start, stride * scope.length) for start in starts[: max(1, len(starts) - scope.length + 1)]]


def _monday(line: Line) -> int:
    return line.first - line.context.date(line.first).weekday()


def _clipped(line: Line, start: int, length: int) -> Window:
    first, stop = max(start, line.first), min(start + length, line.days)
    return Window(first, stop - 1, range(start, first), range(stop, start + length))
