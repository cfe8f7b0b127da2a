"""What a cell of a roster holds: `Early`, `Early/Lead`, `Morning+Evening`, a code, leave, or nothing."""

from __future__ import annotations

import re
from collections.abc import Mapping

from attrs import evolve

from rosterdsl.formats.tables.amounts import read_minutes
from rosterdsl.formats.tables.cells import Cell, fold
from rosterdsl.formats.tables.codes import DAY_OFF, LEAVE, Codes, Meaning
from rosterdsl.formats.tables.names import Names, split_list
from rosterdsl.formats.tables.times import ranges_of, read_time, without_times
from rosterdsl.formats.tables.vocabulary import LEAVE_KINDS, SHIFT_KINDS, is_a, is_word_for
from rosterdsl.model import phrases
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Assignment, DayOfLeave, Duty
from rosterdsl.model.selectors import MINUTES_A_DAY
from rosterdsl.model.shapes import Shapes

_WITH_HOURS = re.compile(
    r"(.+?) \(?(?:paid )?(\d[\d.,]{0,5} ?h(?: ?\d\d?m?)?|\d{1,4}m|\d\d?:\d\d)\)?", re.IGNORECASE
)
_WITH_BREAKS = re.compile(r"(.+?) ?\((\d\d?:\d\d(?:, ?\d\d?:\d\d){0,5})\)")


class Duties:
    """A shift's name comes first, then a declared code, then the sheet's `legend`, and last our labels."""

    def __init__(self, problem: Problem, legend: Mapping[str, Cell] | None = None) -> None:
        self.codes = codes = Codes(problem)
        self._shifts = Names("shift", codes.shifts)
        self._skills = Names("skill", problem.skills)
        self._declared = Names("code", codes.declared)
        self._legend = {fold(code): cell for code, cell in (legend or {}).items()}
        self._labels = {fold(label): shift for shift, label in codes.shifts.items()}
        self._posts = {fold(label): post for post, label in codes.posts.items()}
        self._timed = [(shift.times, shift.name) for shift in problem.shifts]
        self._shapes = Shapes(problem)
        self._shaped = [shift.name for shift in problem.shifts if shift.shape]
        self._known: dict[str, Meaning | None] = {}
        self.inferred: dict[str, Meaning] = {}  # what was read by a legend or as a label

    def read(self, cell: Cell) -> Meaning:
        if (meaning := self.find(cell.sound())) is None:
            meaning = tuple(map(self._strictly, split_list(cell, r"\+") or [cell]))
        for one in meaning if isinstance(meaning, tuple) else ():
            if one.shift in self._shaped and not one.times:
                raise cell.error(
                    "no-times", f"`{one.shift}` needs its times", f"write `{one.shift} 09:00-17:00`"
                )
        return meaning

    def find(self, cell: Cell) -> Meaning | None:
        if cell.text not in self._known:
            self._known[cell.text] = self._compound(cell)
        return self._known[cell.text]

    def _compound(self, cell: Cell) -> Meaning | None:
        if (whole := self._posted(cell)) is not None:
            return whole
        if match := _WITH_HOURS.fullmatch(cell.text):
            leave = self._word(cell.holding(match[1]))
            if (
                isinstance(leave, DayOfLeave)
                and (paid := read_minutes(cell.holding(match[2]))) <= MINUTES_A_DAY
            ):
                return evolve(leave, paid=paid)
        for before, after in _splits(cell, "+"):
            first, second = self._posted(before), self._posted(after)
            if first and second and isinstance(first, tuple) and isinstance(second, tuple):
                return first + second
        return None

    def _posted(self, cell: Cell) -> Meaning | None:
        if (whole := self._shaped_in(cell) or self._word(cell)) is not None:
            return whole
        for before, after in _splits(cell, "/"):
            duty, post = (
                self._shaped_in(before) or self._word(before),
                self._skills.find(after) or self._posts.get(fold(after.text)),
            )
            if post and isinstance(duty, tuple) and len(duty) == 1:
                return (evolve(duty[0], post=post),)
        return None

    def _shaped_in(self, cell: Cell) -> Duty | None:
        """`Flex 09:00-17:00 (12:30)` or `Early (09:30)`. Times alone are a fixed shift's if one has them."""
        if not (self._shaped or self._shapes.breaks) or self._shifts.find(cell) or self._declared.find(cell):
            return None
        if match := _WITH_BREAKS.fullmatch(cell.text):
            duty = self._posted(cell.holding(match[1]))
            if not (isinstance(duty, tuple) and len(duty) == 1):
                return None
            one = evolve(
                duty[0],
                breaks=tuple(read_time(cell.holding(t.strip())) % MINUTES_A_DAY for t in match[2].split(",")),
            )
            return (self._shapes.fitted(one) or one,)
        name, times = without_times(cell)
        if not (times and (ranges := ranges_of(times.text))) or (not name and self._by_times(times)):
            return None
        named = self._posted(name) if name else tuple(map(Assignment, self._shaped))
        own = [one for one in (named if isinstance(named, tuple) else ()) if one.shift in self._shaped]
        ways = [evolve(one, times=each) for each in ranges for one in own]
        fitting = [one for one in ways if self._shapes.has_its_times(one)]
        return tuple((fitting or ways * (len(own) == 1))[:1]) or None

    def _word(self, cell: Cell) -> Meaning | None:
        word = fold(cell.text)
        if shift := self._shifts.find(cell):
            return (Assignment(shift),)
        if code := self._declared.find(cell):
            return self.codes.declared[code]
        if not word or (word in DAY_OFF and word not in self._legend):
            return ()
        found = self._by_legend(word) if word in self._legend else None
        if found is None and word in (*DAY_OFF, *map(fold, LEAVE)):
            return () if word in DAY_OFF else DayOfLeave()
        if found is None:
            found = self._by_label(word) or self._by_times(cell) or self._in_words(cell)
        if found is None and word not in self._legend:
            found = self._with_times(cell)
        if found is not None:
            self.inferred[cell.text] = found
        return found

    def _by_legend(self, word: str) -> Meaning | None:
        explanation = self._legend.pop(word)  # or `E = E` would go round for ever
        try:
            name, times = without_times(explanation)
            found = self._compound(name) if name else None
            if found is None and fold(name.text) in ("day off", "rest day"):
                return ()
            return self._by_times(times) if found is None and times else found
        finally:
            self._legend[word] = explanation

    def _by_label(self, word: str) -> Duty | None:
        """Not where the sheet's legend gives the letter to something else, such as `L = Annual leave`."""
        shift = self._labels.get(word)
        if shift and word in self._legend and fold(shift) not in fold(self._legend[word].text):
            return None
        return (Assignment(shift),) if shift else None

    def _by_times(self, cell: Cell) -> Duty | None:
        """`7-7` is the day, even in a ward that has such a night too."""
        for times in ranges_of(cell.text):
            if shifts := [name for own, name in self._timed if own == times]:
                return (Assignment(shifts[0]),) if len(shifts) == 1 else None
        return None

    def _with_times(self, cell: Cell) -> Meaning | None:
        """`Early 07:00-15:00`."""
        name, times = without_times(cell)
        if not (times and name and (found := self._word(name)) is not None):
            return None
        own = (
            next(t for t, shift in self._timed if shift == found[0].shift)
            if isinstance(found, tuple) and found
            else None
        )
        if own and own not in ranges_of(times.text):
            message = f"`{cell.text}` was read as `{name.text}`, whose times are {phrases.phrase(own)}"
            cell.warn("other-times", message, "if it is another shift, declare it and name it so")
        return found

    def _in_words(self, cell: Cell) -> Meaning | None:
        """`Annual leave` or `nights`, where the ward has just one thing of that kind."""
        if (
            not (kind := is_word_for(cell.text, *LEAVE_KINDS, *SHIFT_KINDS))
            or fold(cell.text) in self._legend
        ):
            return None
        if kind in SHIFT_KINDS:
            shifts = [name for name in self.codes.shifts if is_word_for(name, kind)]
            return (Assignment(shifts[0]),) if len(shifts) == 1 else None
        codes = [meaning for code, meaning in self.codes.declared.items() if is_a(code, kind)]
        return next((each for each in codes if isinstance(each, DayOfLeave)), None)

    def _strictly(self, cell: Cell) -> Assignment:
        if isinstance(duty := self._posted(cell), tuple) and len(duty) == 1:
            return duty[0]
        shift, _, post = map(cell.holding, cell.text.partition("/"))
        if post and self._word(shift):
            raise self._skills.unknown(post)
        code = f"code {phrases.name(cell.text[:40])}"
        hint = f"declare it in a rule file: `{code} = SHIFT`, `{code} = off` or `{code} = leave paid 8h`"
        if explanation := self._legend.get(fold(cell.text)):
            hint = f"the legend has it as `{explanation.text}`; {hint}"
        elif len(cell.text) > 2:
            hint = f"{self._shifts.hint(cell.text)}; if it is a code, {hint}"
        raise cell.error("unknown-name", f"unknown shift or code `{cell.text}`", hint)


def _splits(cell: Cell, mark: str) -> list[tuple[Cell, Cell]]:
    """Every way of cutting the text at the mark, which names may themselves hold."""
    text = cell.text
    places = [place for place, letter in enumerate(text[:300]) if letter == mark]
    return [(cell.holding(text[:place]), cell.holding(text[place + 1 :])) for place in places[:8]]
