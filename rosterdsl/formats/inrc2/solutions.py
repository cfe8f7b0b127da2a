"""INRC-II solution files, one a week."""

from __future__ import annotations

from collections.abc import Sequence

from rosterdsl.formats.inrc2.read import DAYS, Words
from rosterdsl.formats.translating.assignments import RosterBuilder, assignments, writable
from rosterdsl.formats.translating.fields import UNDATED_START
from rosterdsl.model.diagnostics import NOWHERE, Diagnostic, InputError, Name, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.selectors import WEEKDAYS

LAYOUT = "an INRC-II solution"


def is_whole_weeks(problem: Problem) -> bool:
    return problem.period.first.weekday() == 0 and problem.period.length % 7 == 0


def week_numbers(problem: Problem) -> range:
    """A translated scenario's weeks count from the undated start; any other problem's from its own."""
    period = problem.period
    if not is_whole_weeks(problem):
        message = f"{LAYOUT} needs a period of whole weeks from Monday to Sunday"
        raise InputError(Diagnostic("wrong-instance", message, period.at, "use a .csv roster"))
    first = (period.first - UNDATED_START).days // 7 if period.first.year == UNDATED_START.year else 0
    return range(first, first + period.length // 7)


def read_weeks(sources: Sequence[Source], where: Position, builder: RosterBuilder) -> None:
    """A file may hold several weeks. A week that is given again must be the same."""
    check, numbers = builder.check, week_numbers(builder.problem)
    weeks: dict[int, list[list[Name]]] = {}
    for source in sources:
        file = Words(source, check)
        while file.left:
            at = file.expect("SOLUTION").at
            number = file.number("the week's number", numbers[0], numbers[-1])
            builder.solves(file.take("the scenario's name"))
            rows = [
                [nurse, *(file.take(f"an assignment's {field}") for field in ("day", "shift", "skill"))]
                for nurse in file.rows("ASSIGNMENTS")
            ]
            if sorted(weeks.setdefault(number, rows)) != sorted(rows):
                check.stop("duplicate-week", f"week {number} has two solutions", at, "remove one")
            while file.left and file.left[-1] != "SOLUTION":  # solvers add remarks after the assignments
                file.left.pop()
    if missing := [str(number) for number in numbers if number not in weeks]:
        hint = "give the folder that holds a solution file for each week"
        check.stop("missing-week", f"there is no solution for week {', '.join(missing)}", where, hint)
    for number, rows in weeks.items():
        for nurse, day, shift, skill in rows:
            builder.add(nurse, 7 * numbers.index(number) + check.one_of(day, DAYS, "day"), shift, skill)


def write_weeks(problem: Problem, roster: Roster) -> dict[int, str]:
    """The format gives every assignment a skill, so one that fills no post takes the nurse's first."""
    numbers = week_numbers(problem)
    skills = {person.name: person.skills for person in problem.staff}
    rows: dict[int, list[str]] = {number: [] for number in numbers}
    for nurse, day, _, worked in assignments(roster):
        if not (skill := worked.post or next(iter(skills[nurse]), None)):
            message = f"{LAYOUT} needs a skill for each assignment, and `{nurse}` has none"
            raise InputError(Diagnostic("unwritable-name", message, NOWHERE, "write a .csv roster instead"))
        fields = (nurse, WEEKDAYS[day % 7], worked.shift, skill)
        rows[numbers[day // 7]].append(" ".join(writable(field, " =(),", LAYOUT) for field in fields))
    name = writable(problem.name or "unnamed", " =(),", LAYOUT)
    return {
        number: "\n".join(["SOLUTION", f"{number} {name}", "", f"ASSIGNMENTS = {len(lines)}", *lines, ""])
        for number, lines in rows.items()
    }
