"""What each code of a stranger's roster means, by its legend or else by common use."""

from __future__ import annotations

import re

from attrs import frozen

from rosterdsl.formats.tables.amounts import read_minutes
from rosterdsl.formats.tables.cells import Cell, fold
from rosterdsl.formats.tables.codes import DAY_OFF, LEAVE
from rosterdsl.formats.tables.grids.grid import Grid
from rosterdsl.formats.tables.times import is_usual, length_of, ranges_of, without_times
from rosterdsl.formats.tables.vocabulary import LEAVE_KINDS, is_a, is_word_for, mentions
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Code
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import ClockRange

Worked = tuple[str, ...] | None  # a day's shifts, or None for leave

_HOURS = re.compile(r"[(\[]?\b(\d[\d.,]*) ?(?:h(\d\d?m)?|hrs?|hours?|std)\b\.?[)\]]?", re.IGNORECASE)
_REMARK = re.compile(r" ?\(\D*\)$|[*!?†]+$")
_SMALL_HOURS = 2 * 60


@frozen
class DraftShift:
    name: str
    times: ClockRange | None = None
    paid: int | None = None

    @property
    def minutes(self) -> int | None:
        return self.paid or (length_of(self.times) if self.times else None)

    @property
    def is_night(self) -> bool:
        if self.times:
            return (_SMALL_HOURS - self.times.start) % 1440 < length_of(self.times) < 1440
        return bool(mentions(self.name, "night"))


class Codebook:
    """`doubts` are what the ward should confirm."""

    def __init__(self, grid: Grid) -> None:
        self._legend = {fold(code): cell for code, cell in grid.legend.items()}
        self._used = {fold(cell.text) for line in grid.lines for cell in line.days.values()}
        self._known: dict[str, Worked] = {}
        self.shifts: dict[str, DraftShift] = {}
        self.codes: dict[str, Code] = {}
        self.doubles: dict[frozenset[str], tuple[str, ...]] = {}
        self.unexplained: list[str] = []
        self.doubts: list[str] = []

    def read(self, cell: Cell) -> Worked:
        key = fold(cell.sound().text)
        if key not in self._known:
            self._known[key] = self._meaning(cell)
        return self._known[key]

    def read_unused(self) -> None:
        """Leave that the legend has, and nobody took, will be asked for later."""
        for code, explanation in self._legend.items():
            if (
                code not in self._known
                and mentions(explanation.text, *LEAVE_KINDS)
                and not is_a(code, "duty")
            ):
                self.read(explanation.holding(code.upper()))

    def _declare(self, text: str, meaning: Worked, paid: int = 0) -> Worked:
        means = "leave" if meaning is None else tuple(map(Assignment, meaning))
        self.codes.setdefault(fold(text), Code(text, means, paid))  # type: ignore[arg-type]
        return meaning

    def _meaning(self, cell: Cell) -> Worked:
        text, explanation = cell.text, self._legend.get(fold(cell.text))
        if explanation:
            return self._explained(cell, explanation)
        if fold(text) in ("", *DAY_OFF, *map(fold, LEAVE)):
            return None if fold(text) in map(fold, LEAVE) else ()
        if len(parts := text.split("+")) > 1 and all(parts):
            double = tuple(dict.fromkeys(s for part in parts for s in self.read(cell.holding(part)) or ()))
            if len(double) > 2:
                raise cell.error(
                    "bad-table", f"`{text}` is more than two shifts on one date", "keep two of them"
                )
            return self.doubles.setdefault(frozenset(double), double) if len(double) == 2 else double
        if (timed := re.fullmatch(r"(\S+) (?:\d[\d.,]*h(?:\d+m)?|\d+m)", text)) and self.read(
            cell.holding(timed[1])
        ) is None:
            return None
        bare = _REMARK.sub("", text)
        if bare != text and (fold(bare) in self._legend or fold(bare) in self._used) and bare:
            self.doubts.append(f"`{text}` was taken for `{bare}`")
            return self._declare(text, self.read(cell.holding(bare)))
        return self._explained(cell, cell)

    def _explained(self, cell: Cell, explanation: Cell) -> Worked:
        named, times = without_times(explanation)
        hours = _HOURS.search(named.text)
        paid = (
            read_minutes(named.holding(hours[0].strip("()[].").lower().replace("std", "h"))) if hours else 0
        )
        title = _HOURS.sub("", named.text).strip(" ,:-–")
        kind = (
            is_word_for(title, "off")
            or mentions(title, *LEAVE_KINDS)
            or (not times and mentions(title, "off"))
        )
        if not kind:
            return self._shift(cell, title, times, paid, explanation is not cell)
        if explanation is cell and not is_word_for(title, kind):
            self.doubts.append(f"`{cell.text}` was taken for {'a day off' if kind == 'off' else 'leave'}")
        meaning = self._declare(cell.text, () if kind == "off" else None, paid * (kind != "off"))
        if (
            kind != "off"
            and not (is_a(cell.text, kind) and is_word_for(title, kind))
            and fold(title) not in LEAVE
        ):
            self._declare(title, None, paid)  # for requests in the legend's own words
        return meaning

    def _shift(self, cell: Cell, title: str, written: Cell | None, paid: int, is_explained: bool) -> Worked:
        times = next(iter(ranges_of(written.text)), None) if written else None
        if times and not is_usual(times):
            self.doubts.append(f"`{cell.text}` was taken to last {length_of(times) / 60:g} hours")
        title = title or (cell.text if is_explained or not times else phrase(times))
        title = next((known for known in self.shifts if fold(known) == fold(title)), title)
        if title in self.shifts and times not in (None, self.shifts[title].times):
            title = cell.text
        if title not in self.shifts and not (times or is_explained):
            self.unexplained.append(title)
        self.shifts.setdefault(
            title,
            DraftShift(title, times, paid if paid and not (times and paid >= length_of(times)) else None),
        )
        if fold(title) != fold(cell.text) and (is_explained or not times):
            self._declare(cell.text, (title,))
        return (title,)
