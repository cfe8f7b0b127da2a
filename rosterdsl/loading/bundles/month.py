"""A ward's month as a draft sees it: who its people are, and what each of them worked."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from statistics import median_low

from attrs import Factory, define

from rosterdsl.formats.tables.amounts import read_fraction
from rosterdsl.formats.tables.cells import Cell, fold
from rosterdsl.formats.tables.grids.grid import Grid, Line
from rosterdsl.formats.tables.vocabulary import mentions
from rosterdsl.loading.bundles.codebook import Codebook, Worked
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.problem import Period


@define
class Member:
    """`share` is in per cent of full time."""

    name: str
    section: str = ""
    grade: str = ""
    share: int | None = None
    days: dict[date, Worked] = Factory(dict)

    @property
    def skills(self) -> list[str]:
        return list(dict.fromkeys(filter(None, [self.section, self.grade])))

    def worked(self) -> Iterator[tuple[date, str]]:
        return ((day, shift) for day, shifts in self.days.items() for shift in shifts or ())


class Month:
    def __init__(self, grid: Grid) -> None:
        self.period, self.codebook = Period(min(grid.dates), max(grid.dates)), Codebook(grid)
        if unnamed := next((line.name for line in grid.lines if not line.name), None):
            raise unnamed.error("bad-table", "the person is missing", "fill it in, or remove the row")
        members: dict[str, Member] = {}
        for line in grid.lines:
            member = members.setdefault(fold(line.name.text), Member(line.name.text, line.section))
            member.days |= {day: self.codebook.read(cell) for day, cell in line.days.items()}
        self.codebook.read_unused()
        self.members, self.shifts = list(members.values()), self.codebook.shifts
        if not self.shifts:
            raise grid.corner.error("bad-table", "the roster holds no shifts", "give one that is filled in")
        self._read_details(grid.lines[::-1], members)

    def _read_details(self, lines: Sequence[Line], members: Mapping[str, Member]) -> None:
        taken = {*members, "everyone"}

        def skill(text: str) -> str:
            """Its list is split at commas and slashes, and it must not have a person's name."""
            plain = " ".join(re.sub(r"[,;|/+:]", " ", text).split())
            spelt = spellings.setdefault(fold(plain), plain)
            return f"Grade {spelt}" if spelt.isdigit() or fold(spelt) in taken else spelt

        spellings: dict[str, str] = {}
        for line in lines:
            member = members[fold(line.name.text)]
            for heading, cell in line.beside.items():
                if cell and mentions(heading, "grade"):
                    member.grade = skill(cell.text)
                elif cell and mentions(heading, "fraction"):
                    member.share = _share(cell)
        is_split = len({member.section for member in self.members}) > 1
        for member in self.members:
            member.section = skill(member.section) if is_split and member.section else ""

    @cached_property
    def counts(self) -> Counter[tuple[str, date]]:
        return Counter((shift, day) for member in self.members for day, shift in member.worked())

    def by_weekday(self, shift: str) -> list[list[int]]:
        days = self.period.dates
        return [[self.counts[shift, day] for day in days if day.weekday() == weekday] for weekday in range(7)]

    @cached_property
    def regular(self) -> list[str]:
        """The shifts that are worked on some weekday in every week, as leave and study days seldom are."""
        weeks = {shift: self.by_weekday(shift) for shift in self.shifts}
        return [
            s
            for s, week in weeks.items()
            if any(each and min(each) for each in week) or median_low(sum(week, [])) > 0
        ]

    @property
    def has_shares(self) -> bool:
        return any(member.share is not None for member in self.members)


def _share(cell: Cell) -> int | None:
    with suppress(InputError):
        return read_fraction(cell).value
    return None
