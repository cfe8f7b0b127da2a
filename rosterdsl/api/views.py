"""What `records`, `to_json`, `write` and a notebook's grid do."""

from __future__ import annotations

import json
from html import escape
from pathlib import Path

from attrs import frozen

from rosterdsl.model.diagnostics import InputError, Position, Source, mistake
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Report, Result
from rosterdsl.model.roster import Record, Roster
from rosterdsl.report.as_json import Json, breach_json, no_roster_json, outcome_json
from rosterdsl.report.diagnostics import diagnostic_json
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.records import assignment_records
from rosterdsl.report.shift_labels import Labels


def solved_json(problem: Problem, result: Result) -> Json:
    outcome = Outcome(problem, result.roster, result) if result.roster else None
    warnings = (*problem.warnings, *(outcome.unchecked if outcome else ()))
    keys = outcome_json(outcome) if outcome else no_roster_json(problem, result)
    return keys | {"diagnostics": list(map(diagnostic_json, warnings))}


@frozen(eq=False)
class ProblemViews:
    problem: Problem

    def records(self, roster: Roster) -> list[Record]:
        return assignment_records(self.problem, roster)

    def breaches(self, report: Report) -> list[Record]:
        return list(map(breach_json, report.breaches))

    def json(self, result: Result) -> str:
        return json.dumps(solved_json(self.problem, result), ensure_ascii=False)

    def write(self, result: Result, path: Path) -> None:
        from rosterdsl.report.writing import check_outputs, write_outputs

        if result.roster is None:
            raise mistake(
                "no-roster",
                f"the result is {result.status}, so there is no roster to write",
                Position(Source(str(path))),
            )
        check_outputs([path], self.problem, [])
        if failures := write_outputs([path], Outcome(self.problem, result.roster, result)):
            raise InputError(*failures)

    def grid(self, roster: Roster) -> str:
        outcome, labels = Outcome(self.problem, roster), Labels(self.problem)
        days = outcome.day_names or [f"{day:%a} {day.day}" for day in outcome.dates]
        rows = ["<tr><th></th>" + "".join(f"<th>{escape(day)}</th>" for day in days)]
        for person, line in outcome.cells.items():
            colours = (labels.colours[c[0].shift] if isinstance(c, tuple) and c else "FFFFFF" for c in line)
            cells = (
                f'<td style="background:#{colour};color:#000">{escape(labels.short(cell))}</td>'
                for cell, colour in zip(line, colours, strict=True)
            )
            rows.append(f"<tr><th>{escape(person)}</th>{''.join(cells)}")
        return f"<table>{'</tr>'.join(rows)}</tr></table>"
