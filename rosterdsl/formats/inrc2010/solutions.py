"""INRC2010 solution files, in XML and as text."""

from __future__ import annotations

from html import escape

from rosterdsl.formats.inrc2010.read_text import Records
from rosterdsl.formats.translating.assignments import RosterBuilder, assignments, writable
from rosterdsl.formats.translating.elements import Element
from rosterdsl.model.diagnostics import Name, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster

COMPETITOR = "rosterdsl"
RULER = "/" * 68


def _add(builder: RosterBuilder, day: Name, person: Name, shift: Name) -> None:
    period = builder.problem.period
    builder.add(person, (builder.check.day(day, period) - period.first).days, shift)


def read_xml(root: Element, builder: RosterBuilder) -> None:
    root.only(["SchedulingPeriodID", "Competitor", "SoftConstraintsPenalty", "Assignment"])
    builder.solves(root.field("SchedulingPeriodID"))
    for element in root.all("Assignment"):
        _add(builder, element.field("Date"), element.field("Employee"), element.field("ShiftType"))


def read_text(source: Source, builder: RosterBuilder) -> None:
    records = Records(source, builder.check)
    builder.solves(records.header("SOLUTION"))
    records.line("the author and the cost")
    for day, person, shift in records.section("ASSIGNMENTS", ("date", "employee", "shift")):
        _add(builder, day, person, shift)


def _rows(roster: Roster) -> list[tuple[str, str, str]]:
    rows = [(str(day), person, worked.shift) for person, _, day, worked in assignments(roster)]
    return sorted(rows, key=lambda row: row[0])


def write_xml(problem: Problem, roster: Roster, cost: int) -> str:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<Solution>",
        f"  <SchedulingPeriodID>{escape(problem.name)}</SchedulingPeriodID>",
        f"  <Competitor>{COMPETITOR}</Competitor>",
        f"  <SoftConstraintsPenalty>{cost}</SoftConstraintsPenalty>",
    ]
    for day, person, shift in _rows(roster):
        lines += [
            "  <Assignment>",
            f"    <Date>{day}</Date>",
            f"    <Employee>{escape(person)}</Employee>",
            f"    <ShiftType>{escape(shift)}</ShiftType>",
            "  </Assignment>",
        ]
    return "\n".join([*lines, "</Solution>", ""])


def write_text(problem: Problem, roster: Roster, cost: int) -> str:
    """The evaluator reads by position: the two blank lines and each comma's one space matter."""
    rows = [", ".join(writable(field, ",;", "INRC2010 text") for field in row) + ";" for row in _rows(roster)]
    head = [RULER, f"SOLUTION = {problem.name};", RULER, f"{COMPETITOR}, {cost};", "", ""]
    return "\n".join([*head, RULER, f"ASSIGNMENTS = {len(rows)};", RULER, *rows, ""])
