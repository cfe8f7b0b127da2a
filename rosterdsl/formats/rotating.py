"""Musliu's rotating workforce instances, read into a rotation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path

from rosterdsl.formats.translating.fields import Checker, lines_of, words
from rosterdsl.formats.translating.rules import OFF, WORK, Side, limits, recurring, sequence
from rosterdsl.model.diagnostics import Name, Position, Source
from rosterdsl.model.expressions import Number
from rosterdsl.model.limits import MAX_DAYS, MAX_PEOPLE, MAX_SHIFTS
from rosterdsl.model.measures import Bound, Run
from rosterdsl.model.problem import UNDATED_WEEK, Block, Period, Problem, Rotation, Shift
from rosterdsl.model.rules import EVERYONE, Clause, Cover, Limit
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, Entry, Shifts

NOTE = "Translated from a rotating workforce instance."
DAY_OFF = "-"


def read_rotating(source: Source) -> Problem:
    with Checker() as check:
        return _Reader(source, check).problem()


class _Reader:
    def __init__(self, source: Source, check: Checker) -> None:
        self._source, self._check = source, check
        self._lines = lines_of(source, "#")
        self._days = 0  # of the whole ring

    def _take(self, what: str, *layout: str) -> list[Name]:
        line = next(self._lines, None)
        if line is None:
            self._check.truncated(self._source, what)
        return self._check.fields(line, words(line), layout or (what,))

    def problem(self) -> Problem:
        check = self._check
        head = [self._take(what)[0] for what in ("the days in a week", "the employees", "the shifts")]
        week, weeks, count = map(check.number, head, (1, 1, 1), (MAX_DAYS, MAX_PEOPLE, MAX_SHIFTS))
        check.settle()
        self._days, first = week * weeks, UNDATED_WEEK.first
        period = Period(first, first + timedelta(week - 1), week != 7, at=head[0].at)
        columns = [f"day {number}" for number in range(1, week + 1)]
        demands = [self._take("the demand for each shift", *columns) for _ in range(count)]
        shifts: dict[str, Shift] = {}
        rules: list[Clause] = []
        for _ in range(count):
            name, start, length, *run = self._take(
                "each shift's line", "name", "start", "length", "min", "max"
            )
            check.declare(shifts, name, self._shift(name, start, length), "shift")
            rules += self._runs(f"runs of {name}", Shifts(name), run)
        rules += self._runs("runs of days off", OFF, self._take("the limits on days off", "min", "max"))
        rules += self._runs("runs of work", WORK, self._take("the limits on work", "min", "max"))
        rules += self._sequences(shifts)
        if (extra := next(self._lines, None)) is not None:
            hint = "remove it, or correct the numbers of forbidden sequences"
            check.note("bad-record", "this line comes after the last forbidden sequence", extra.at, hint)
        check.settle()
        return Problem(
            name=Path(self._source.name).stem,
            period=period,
            rotation=Rotation(weeks, at=head[1].at),
            shifts=tuple(shifts.values()),
            blocks=(Block((EVERYONE,), tuple(rules), at=head[1].at),),
            team_rules=tuple(
                cover
                for name, row in zip(shifts, demands, strict=True)
                for cover in self._cover(name, row, period)
            ),
            notes=(NOTE,),
            at=Position(self._source),
        )

    def _shift(self, name: Name, start: Name, length: Name) -> Shift:
        if name == DAY_OFF:
            self._check.note("bad-name", f"`{DAY_OFF}` is a day off", name.at, "give the shift another name")
        begins, minutes = self._check.number(start), self._check.number(length)
        if not 0 < minutes <= MINUTES_A_DAY:  # times take no part in any rule
            return Shift(name, at=name.at)
        return Shift(name, ClockRange(begins % MINUTES_A_DAY, (begins + minutes) % MINUTES_A_DAY), at=name.at)

    def _runs(self, name: str, entry: Entry, figures: Sequence[Name]) -> list[Limit]:
        # No run that ends is as long as the ring, so larger figures say no more.
        low, high = (Side(min(self._check.number(word), self._days), None, word.at) for word in figures)
        return limits(name, Run(entry), low, high)

    def _sequences(self, shifts: Mapping[str, Shift]) -> Iterator[Clause]:
        check = self._check
        pairs, triples = map(check.number, self._take("the numbers of sequences", "of two days", "of three"))
        check.settle()
        for number in range(pairs + triples):
            layout = ("shift", "next shift") if number < pairs else ("shift", DAY_OFF, "next shift")
            found = self._take("the last forbidden sequence", *layout)
            entries = [
                OFF if word == DAY_OFF else Shifts(check.known(word, shifts, "shift")) for word in found
            ]
            yield sequence(entries, None, f"no {' '.join(found)}", found[0].at)

    def _cover(self, shift: str, row: Sequence[Name], period: Period) -> Iterator[Cover]:
        alike: dict[int, list[tuple[date, Name]]] = defaultdict(list)
        for day, word in zip(period.dates, row, strict=True):
            alike[self._check.number(word)].append((day, word))
        for people, days in alike.items():
            on = recurring([day for day, _ in days], period)
            yield Cover(Shifts(shift), Bound(Number(people), Number(people)), on=on, at=days[0][1].at)
