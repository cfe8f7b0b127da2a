"""Solutions of Curtois and Qu's instances: the XML of their site, and plain `day employee shift` lines."""

from __future__ import annotations

from html import escape

from rosterdsl.formats.translating.assignments import RosterBuilder, assignments, writable
from rosterdsl.formats.translating.elements import Element
from rosterdsl.formats.translating.fields import lines_of, split, words
from rosterdsl.model.diagnostics import Name, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster


def _add(builder: RosterBuilder, day: Name, person: Name, shift: Name) -> None:
    builder.add(person, builder.check.number(day, 0, builder.problem.period.length - 1), shift)


def read_xml(root: Element, builder: RosterBuilder) -> None:
    for employee in root.all("Employee"):
        person = employee.attribute("ID")
        for assign in employee.only(["Assign"]).all("Assign"):
            _add(builder, assign.field("Day"), person, assign.field("Shift"))


def read_plain(source: Source, builder: RosterBuilder) -> None:
    for line in lines_of(source, "#"):
        _add(builder, *builder.check.fields(line, words(split(line, "#")[0]), ("day", "employee", "shift")))


def write_xml(problem: Problem, roster: Roster, cost: int) -> str:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<Roster>",
        f"  <SchedulingPeriodFile>{escape(problem.name)}.ros</SchedulingPeriodFile>",
        f"  <Penalty>{cost}</Penalty>",
    ]
    for person, line in roster.lines.items():
        lines.append(f'  <Employee ID="{escape(person)}">')
        lines += [
            f"    <Assign><Day>{day}</Day><Shift>{escape(worked.shift)}</Shift></Assign>"
            for day, duty in enumerate(line)
            for worked in duty
        ]
        lines.append("  </Employee>")
    return "\n".join([*lines, "</Roster>", ""])


def write_plain(roster: Roster, cost: int) -> str:
    lines = [
        " ".join(
            writable(field, " #", "a plain Curtois solution") for field in (str(day), person, worked.shift)
        )
        for person, day, _, worked in assignments(roster)
    ]
    return "\n".join([f"# cost {cost}", "# day employee shift", *lines, ""])
