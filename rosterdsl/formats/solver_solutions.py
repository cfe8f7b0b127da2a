"""The names of an exported model's variables, and the roster in another solver's values for them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from rosterdsl.files.text import decode_source, read_bytes
from rosterdsl.model.diagnostics import InputError, Position, mistake
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import with_rows
from rosterdsl.model.roster import Assignment, Duty, Roster
from rosterdsl.model.selectors import ClockRange

_NAME = r"(?<![\w.])(?:works|off)\.(\w+(?:~\d+)?\.\d{4}_\d\d_\d\d)((?:\.[\w~@]+)*)"
# The value follows on the same line, or is an attribute in CPLEX's XML.
_VALUE = _NAME + r"""(?:"[^<>\n]*?\bvalue="|["' \t,:=]+)([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"""
_TOLERANCE = 1e-4
_SOLVE_AGAIN = "give a whole-number solution of what `translate` writes for this very problem"


def plain_word(text: str, longest: int) -> str:
    """What every reader of MPS and LP takes in a name. CBC drops all names if one passes 100 characters."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return "_".join(re.findall(r"\w+", letters))[:longest] or "_"


def _words(names: Sequence[str], longest: int) -> dict[str, str]:
    """A name that had to change gets its number too, which keeps it apart from the others."""
    words = {name: plain_word(name, longest) for name in names}
    return {name: word if word == name else f"{word}~{n}" for n, (name, word) in enumerate(words.items(), 1)}


class Names:
    """`cells` has one for each person and date, person by person. So has a rotation's one long line."""

    def __init__(self, problem: Problem) -> None:
        self.people = _words([person.name for person in with_rows(problem).staff], 18)
        dates = [day.isoformat().replace("-", "_") for day in problem.period.dates]
        self.cells = [f"{person}.{day}" for person in self.people.values() for day in dates]
        posts = [(None, ""), *((post, f"@{word}") for post, word in _words(problem.skills, 9).items())]
        self.assignments = {
            Assignment(shift, post): f".{word}{at}"
            for shift, word in _words([shift.name for shift in problem.shifts], 11).items()
            for post, at in posts
        }

    def of(self, cell: int, duty: Duty) -> str:
        worked = "".join(self.assignments[Assignment(one.shift, one.post)] + _times_word(one) for one in duty)
        return f"{'works' if duty else 'off'}.{self.cells[cell]}{worked}"


def _times_word(one: Assignment) -> str:
    """In minutes: `~~540_1020~750`."""
    times = f"{one.times.start}_{one.times.end}" if one.times else ""
    return f"~~{times}{''.join(f'~{start}' for start in one.breaks)}" if one.when else ""


def _timed(one: Assignment, start: str, end: str, breaks: str) -> Assignment:
    times = ClockRange(int(start), int(end)) if start else None
    return Assignment(one.shift, one.post, times, tuple(map(int, breaks.split("~")[1:])))


def read_solver_solution(path: Path, problem: Problem) -> Roster | None:
    """None unless the file names such variables. A variable's first value counts, as duals may follow."""
    if not path.is_file() or not re.search(_NAME.encode(), data := read_bytes(path)):
        return None
    source, names = decode_source(str(path), data), Names(problem)
    meanings, cells = {word: one for one, word in names.assignments.items()}, set(names.cells)
    seen, duties = set[tuple[str, str]](), dict[str, Duty]()

    def refusal(message: str, line: int = 0) -> InputError:
        return mistake("bad-solution", message, Position(source, line), _SOLVE_AGAIN)

    for line, text in enumerate(source.text.split("\n"), 1):
        for cell, worked, figure in re.findall(_VALUE, text):
            if (cell, worked) in seen:
                continue
            seen.add((cell, worked))
            shaped = re.findall(r"(\.[^.]+?)(?:~~(?:(\d+)_(\d+))?((?:~\d+)*))?(?=\.|$)", worked)
            words = [word for word, *_ in shaped]
            if cell not in cells or not meanings.keys() >= set(words):
                raise refusal(f"the problem has no `{cell}{worked}`", line)
            if min(abs(float(figure)), abs(float(figure) - 1)) > _TOLERANCE:
                raise refusal(f"`{cell}{worked}` is {figure}, and not 0 or 1", line)
            if round(float(figure)):
                if cell in duties:
                    raise refusal(f"`{cell}` is given a second duty", line)
                duties[cell] = tuple(_timed(meanings[word], *times) for word, *times in shaped)
    if missing := [cell for cell in names.cells if cell not in duties]:
        raise refusal(f"`{missing[0]}` is neither worked nor off")
    in_order = iter(duties[cell] for cell in names.cells)
    lines = {person: tuple(next(in_order) for _ in range(problem.period.length)) for person in names.people}
    return Roster(problem.period.first, lines)
