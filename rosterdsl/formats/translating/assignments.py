"""Rosters as the lists of assignments that solution files hold."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta

from rosterdsl.formats.translating.fields import Checker
from rosterdsl.model.diagnostics import Diagnostic, InputError, Name, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Assignment, Duty, Roster


class RosterBuilder:
    """Keeps every assignment, a second one on a day too, for scoring to judge."""

    def __init__(self, problem: Problem, check: Checker) -> None:
        self.problem, self.check = problem, check
        self.shifts = dict.fromkeys(shift.name for shift in problem.shifts)
        days = problem.period.length
        self.lines: dict[str, list[Duty]] = {person.name: [()] * days for person in problem.staff}

    def solves(self, name: Name) -> None:
        if self.problem.name and name != self.problem.name:
            message = f"this is a solution of `{name}`, but the problem is `{self.problem.name}`"
            self.check.stop("wrong-instance", message, name.at, "give the instance that it belongs to")

    def add(self, person: Name, day: int, shift: Name, post: Name | None = None) -> None:
        self.check.known(person, self.lines, "person")
        self.check.known(shift, self.shifts, "shift")
        if post is not None:
            self.check.known(post, self.problem.skills, "skill")
        if person in self.lines:
            self.lines[person][day] += (Assignment(str(shift), post and str(post)),)

    def roster(self) -> Roster:
        lines = {str(person): tuple(line) for person, line in self.lines.items()}
        return Roster(self.problem.period.first, lines)


def assignments(roster: Roster) -> Iterator[tuple[str, int, date, Assignment]]:
    """Person, day number, date and assignment, person by person."""
    for person, line in roster.lines.items():
        for day, duty in enumerate(line):
            for assignment in duty:
                yield person, day, roster.start + timedelta(day), assignment


def writable(name: str, separators: str, layout: str) -> str:
    """A name that a format without quoting can hold, or a refusal."""
    if any(letter in separators or not letter.isprintable() for letter in name) or name != name.strip():
        message = f"`{name}` cannot be written in {layout}, which has no way to quote it"
        raise InputError(
            Diagnostic(
                "unwritable-name", message, Position(Source("<output>")), "write a .csv roster instead"
            )
        )
    return name
