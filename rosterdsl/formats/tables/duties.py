"""What a cell of a roster holds: `Early`, `Early/Lead`, `Morning+Evening`, or nothing."""

from __future__ import annotations

from rosterdsl.formats.tables.cells import Cell, fold
from rosterdsl.formats.tables.names import Names, split_list
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Assignment, Duty

_DAY_OFF = ("", "off", "leave", "-", "–", "—", "·")


def duty_text(duty: Duty) -> str:
    return "+".join(map(str, duty))


class Duties:
    """Reads cells against a problem's shifts and skills."""

    def __init__(self, problem: Problem) -> None:
        self._shifts = Names("shift", (shift.name for shift in problem.shifts))
        self._skills = Names("skill", problem.skills)
        self._known: dict[str, Duty] = {}

    def read(self, cell: Cell) -> Duty:
        if cell.text not in self._known:
            self._known[cell.text] = self._duty(cell)
        return self._known[cell.text]

    def _duty(self, cell: Cell) -> Duty:
        if whole := self._assignment(cell):
            return (whole,)
        if fold(cell.text) in _DAY_OFF:
            return ()
        for before, after in _splits(cell, "+"):
            if (first := self._assignment(before)) and (second := self._assignment(after)):
                return first, second
        return tuple(map(self._strictly, split_list(cell, r"\+") or [cell]))

    def _assignment(self, cell: Cell) -> Assignment | None:
        if shift := self._shifts.find(cell):
            return Assignment(shift)
        for before, after in _splits(cell, "/"):
            if (shift := self._shifts.find(before)) and (post := self._skills.find(after)):
                return Assignment(shift, post)
        return None

    def _strictly(self, cell: Cell) -> Assignment:
        shift, _, post = cell.text.partition("/")
        name = str(self._shifts.read(cell.holding(shift)))
        return Assignment(name, str(self._skills.read(cell.holding(post))) if post else None)


def _splits(cell: Cell, mark: str) -> list[tuple[Cell, Cell]]:
    """Every way of cutting the text at the mark, which names may themselves hold."""
    text = cell.text
    places = [place for place, letter in enumerate(text[:300]) if letter == mark]
    return [(cell.holding(text[:place]), cell.holding(text[place + 1 :])) for place in places]
