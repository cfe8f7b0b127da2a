"""The stretches of days that a scope stands for."""

from __future__ import annotations

from calendar import isleap, monthrange
from typing import NamedTuple

from rosterdsl.compiler.line import Line
from rosterdsl.model.diagnostics import mistake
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
    if not 0 < scope.length * (7 if scope.kind.endswith("weeks") else 1) <= MAX_DAYS:
        raise mistake("bad-window", f"a window is 1 to {MAX_DAYS} days long", scope.at)
    return line.context.shared(
        (scope, line.first), lambda: [_clipped(line, *span) for span in _spans(line, scope)]
    )


def weekends(line: Line) -> list[Window]:
    weekend = line.terms.weekend

    def build() -> list[Window]:
        length = (weekend.last - weekend.first) % 7 + 1
        starts = range(_latest(line, weekend.first) - 7, line.days, 7)
        known = [_clipped(line, start, length) for start in starts if start + length > line.first]
        return [window for window in known if not (weekend.whole and (window.before or window.after))]

    return line.context.shared((weekend, line.first), build)


def _spans(line: Line, scope: Scope) -> list[tuple[int, int]]:
    """The first day and the length of each window."""
    if scope.kind in ("month", "year"):
        spans, day = [], line.first
        while day < line.days:
            date = line.context.date(day)
            if scope.kind == "month":
                spans.append((day + 1 - date.day, monthrange(date.year, date.month)[1]))
            else:
                spans.append((day + 1 - date.timetuple().tm_yday, 365 + isleap(date.year)))
            day = sum(spans[-1])
        return spans
    stride = 7 if "week" in scope.kind else 1
    length, week = stride * scope.length, line.context.problem.week
    if scope.start:
        since = (line.context.date(line.first) - scope.start).days
        return [(start, length) for start in range(line.first - since % length, line.days, length)]
    starts = range(
        line.first if stride == 1 else _latest(line, week.starts if week else 0), line.days, stride
    )
    return [(start, length) for start in starts[: max(1, len(starts) - scope.length + 1)]]


def _latest(line: Line, weekday: int) -> int:
    """The first known day, or the last day before it, that is this weekday."""
    return line.first - (line.context.date(line.first).weekday() - weekday) % 7


def _clipped(line: Line, start: int, length: int) -> Window:
    first, stop = max(start, line.first), min(start + length, line.days)
    return Window(first, stop - 1, range(start, first), range(stop, start + length))
