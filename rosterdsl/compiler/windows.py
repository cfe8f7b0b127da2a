"""The stretches of time that a scope stands for."""

from __future__ import annotations

from calendar import isleap, monthrange
from math import gcd
from typing import NamedTuple

from rosterdsl.compiler.context import Span
from rosterdsl.compiler.line import Line
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.measures import Scope


class Window(NamedTuple):
    """The known days `first` to `last` of a window, and the unknown days before and after them.

    By the clock it opens and closes at two `minutes`, and has every date that it touches.
    """

    first: int
    last: int
    before: range = range(0)
    after: range = range(0)
    minutes: Span | None = None

    @property
    def days(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def whole(self) -> range:
        return range(self.first - len(self.before), self.after.stop if self.after else self.last + 1)

    def known_to(self, line: Line) -> Window:
        """For a person whose history may be shorter."""
        return _clipped(line, self.whole.start, len(self.whole))._replace(minutes=self.minutes)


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


def clock_window(line: Line, opens: int, closes: int) -> Window:
    first, last = line.context.day_at(opens), line.context.day_at(closes - 1)
    return _clipped(line, first, last + 1 - first)._replace(minutes=(opens, closes))


def weekends_in(line: Line, window: Window) -> tuple[Window | None, list[int]]:
    """A weekend belongs to the windows that hold its first day, wherever it ends.

    Gives the days of those that are known, and the first day of each of the others.
    """
    by_start = line.context.shared(
        ("by start", line.terms.weekend, line.first), lambda: {one.whole.start: one for one in weekends(line)}
    )
    offset = line.terms.weekend.first - line.context.date(0).weekday()
    starts = window.whole[(offset - window.whole.start) % 7 :: 7]
    known = [by_start[day] for day in starts if day in by_start]
    held = Window(known[0].first, known[-1].last, known[0].before, known[-1].after) if known else None
    return held, [day for day in starts if day not in by_start]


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
        step = gcd(length, line.context.turn or 0)  # each crew meets the blocks in its own alignment
        return [(start, length) for start in range(line.first - since % step, line.days, step)]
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
