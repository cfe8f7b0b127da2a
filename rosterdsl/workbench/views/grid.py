"""The roster with its totals and requests. People and days are given by their numbers."""

from __future__ import annotations

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from rosterdsl.compiler.program import Program
from rosterdsl.formats.tables.codes import Meaning, duty_text
from rosterdsl.loading.bundles.marks import PIN, SICK, Mark, dates_of
from rosterdsl.loading.bundles.tables import is_request
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.phrases import duration, words
from rosterdsl.model.problem import Person
from rosterdsl.model.roster import DayOfLeave, Duty
from rosterdsl.model.rules import Clause, Leave
from rosterdsl.report.dates import day_text
from rosterdsl.report.page.days import goes_by_the_clock
from rosterdsl.report.shift_labels import Labels, times_text
from rosterdsl.workbench.actions.cells import open_shifts, own_marks, sick_marks
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.views.plain import request_text
from rosterdsl.workbench.views.words import Json, place

_LONGEST_WISH = 14  # days
_known: WeakKeyDictionary[Program, tuple[list[Json], list[Mark]]] = WeakKeyDictionary()


def grid_json(month: Month, draft: Draft) -> Json:
    outcome, problem = draft.outcome, draft.problem
    labels, program = Labels(problem), draft.program
    # What a cell can hold: the program's choices come first, in their order.
    shown = (cell for line in outcome.cells.values() for cell in line)
    entries = {each: number for number, each in enumerate(dict.fromkeys([*program.choices, *shown]))}
    if program not in _known:  # they change only with the program, and not with an edit
        _known[program] = list(_notes(month, draft)), list(sick_marks(month).values())
    notes, sick = _known[program]
    return {
        "exists": draft.exists,
        "days": [
            {
                "date": str(day),
                "text": outcome.day_names[number] if outcome.day_names else day_text(day),
                "weekday": day.weekday(),
                "holiday": outcome.holidays.get(day),
            }
            for number, day in enumerate(outcome.dates)
        ],
        "goesByTheClock": goes_by_the_clock(problem),
        "isUndated": bool(outcome.day_names),
        "shifts": [
            {
                "name": s.name,
                "label": labels.shifts[s.name],
                "times": times_text(s),
                "colour": labels.colours[s.name],
            }
            for s in problem.shifts
        ],
        "leaveCodes": [
            {"name": code.name, "paid": code.paid} for code in problem.codes if code.means == "leave"
        ],
        "entries": [_entry(labels, entry) for entry in entries],
        "people": [
            {
                **_person(draft, person),
                "line": [entries[cell] for cell in outcome.cells[person.name]],
                "choices": [
                    choice
                    for choice, is_allowed in enumerate(program.allowed[0 if problem.rotation else number])
                    if is_allowed
                ],
            }
            for number, person in enumerate(problem.staff)
        ],
        "notes": notes,
        "open": [
            {"person": person, "date": str(day), "duty": duty_json(duty), "text": duty_text(duty)}
            for (person, day), duty in open_shifts(draft, sick).items()
        ],
    }


def duty_json(duty: Duty) -> list[list[str | None]]:
    return [[one.shift, one.post, *filter(None, [one.when])] for one in duty]


def _entry(labels: Labels, entry: Meaning) -> Json:
    if isinstance(entry, DayOfLeave):
        text = words("Leave", entry.code, entry.paid > 0 and f"({duration(entry.paid)} paid)")
        return {"label": labels.short(entry), "text": text, "duty": [], "leave": True, "paid": entry.paid}
    colour = labels.colours[entry[0].shift] if entry else None
    text = duty_text(entry) or "Day off"
    return {"label": labels.short(entry), "text": text, "duty": duty_json(entry), "colour": colour}


def _person(draft: Draft, person: Person) -> Json:
    outcome = draft.outcome
    totals = outcome.totals[person.name]
    return {
        "name": person.name,
        "about": ", ".join(filter(None, [person.contract, *person.skills])),
        "away": [number for number, day in enumerate(outcome.dates) if not person.is_present(day)],
        "shifts": totals.shifts,
        "byShift": totals.by_shift,
        "minutes": totals.minutes,
        "leaveMinutes": totals.leave_minutes,
        "weekends": totals.weekends,
    }


def _notes(month: Month, draft: Draft) -> Iterator[Json]:
    """Leave, and one person's requests for some days, from whichever file. The rest are standing rules."""
    problem, lookup = draft.problem, Lookup(draft.problem)
    people = {person.name: number for number, person in enumerate(problem.staff)}
    marks = {id(mark.rule): mark for mark in own_marks(month).values()}
    for block in problem.blocks:
        is_personal = len(block.people) == 1 and block.people[0] in people
        for rule in block.clauses:
            if not (isinstance(rule, Leave) or (is_personal and is_request(rule))):
                continue
            days = lookup.days(dates_of(rule))
            if isinstance(rule, Leave) or len(days) <= _LONGEST_WISH:
                yield {
                    "people": [people[name] for name in lookup.people(block.people)],
                    "days": days,
                    "kind": _kind(rule),
                    "text": _note_text(rule, marks.get(id(rule))),
                    "own": id(rule) in marks or rule.at.source.name == str(draft.path),
                    "at": place(rule.at, month.folder),
                }


def _note_text(rule: Clause, mark: Mark | None) -> str:
    if mark and mark.is_pin:
        return "A search leaves this cell as it is"
    return request_text(rule) + (f", in place of {mark.missed[0]}" if mark and mark.missed else "")


def _kind(rule: Clause) -> str:
    name = getattr(rule, "name", None)
    if isinstance(rule, Leave):
        return "sick" if name == SICK else "leave"
    return "pin" if name == PIN else "wish"
