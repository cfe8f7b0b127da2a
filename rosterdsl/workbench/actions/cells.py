"""Changes cells of the grid: what is worked there, and their leave, wishes, sickness and pins."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date

from attrs import evolve

from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.loading.bundles.marks import (
    HEADING,
    MARKS_FILE,
    PIN,
    SICK,
    WISH,
    Mark,
    marks_in,
    only,
    with_marks,
)
from rosterdsl.model.diagnostics import Source
from rosterdsl.model.measures import Cost
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.model.rules import Avoid, Leave, Prefer
from rosterdsl.model.selectors import AllOf, DatedEntry, DayKind, Entry, Not, Shifts
from rosterdsl.report.dates import day_text
from rosterdsl.report.totals import counted_minutes
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.listing import with_file
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.saving import Changes, Refusal, content_of
from rosterdsl.workbench.store.texts import encoded_like, text_of

Cell = tuple[str, date]


def set_duties(month: Month, duties: Mapping[Cell, Duty]) -> None:
    """A pinned cell stays pinned, to what it holds now."""
    draft = month.workable()
    pinned = {(mark.person, mark.day) for mark in own_marks(month).values() if mark.is_pin} & duties.keys()
    pins = [_pin(draft, cell, duties[cell]) for cell in sorted(pinned)]
    worked = [cell for cell, duty in duties.items() if duty]
    roster = with_duties(draft.roster, duties, no_leave=worked)
    _save(month, _label("change", duties), roster, pinned, lambda mark: mark.is_pin, pins)


def pin(month: Month, cells: Sequence[Cell]) -> None:
    draft = month.workable()
    pins = [_pin(draft, cell, duty_at(draft.roster, cell)) for cell in cells]
    _save(month, _label("pin", cells), draft.roster, cells, lambda mark: mark.is_pin, pins)


def unpin(month: Month, cells: Sequence[Cell]) -> None:
    _save(month, _label("unpin", cells), month.workable().roster, cells, lambda mark: mark.is_pin)


def give_leave(month: Month, cells: Sequence[Cell], paid: int, code: str | None) -> None:
    """It takes the place of the cells' shifts, pins and wishes."""
    if code not in (None, *(each.name for each in month.workable().problem.codes if each.means == "leave")):
        raise Refusal(f"`{code}` is no code for leave.")
    roster = with_duties(month.workable().roster, dict.fromkeys(cells, ()), no_leave=cells)
    marks = [Mark(person, day, Leave(only(day), paid, name=code)) for person, day in cells]
    _save(month, _label("leave", cells), roster, cells, lambda mark: True, marks)


def mark_sick(month: Month, cells: Sequence[Cell]) -> None:
    """The hours of the shifts that are missed count as paid leave. Days of leave stay as they are."""
    draft = month.workable()
    shifts = {shift.name: shift for shift in draft.problem.shifts}
    marks = []
    for person, day in cells:
        missed = duty_at(draft.roster, (person, day))
        if missed or (person, day) not in draft.outcome.roster.leave:
            paid = sum(counted_minutes(draft.problem, shifts[one.shift], day) for one in missed)
            marks.append(Mark(person, day, Leave(only(day), paid, name=SICK)))
    sick = [(mark.person, mark.day) for mark in marks]
    roster = with_duties(draft.roster, dict.fromkeys(sick, ()))
    _save(month, _label("sickness", cells), roster, sick, lambda mark: True, marks)


def wish(month: Month, cells: Sequence[Cell], entry: Entry, against: bool, cost: int | None) -> None:
    """With no cost it is hard. It takes the place of the cells' earlier wishes."""
    price = None if cost is None else Cost(cost)
    marks = []
    for person, day in cells:
        dated = DatedEntry(entry, only(day))
        rule = Avoid((dated,)) if against else Prefer(dated)
        marks.append(Mark(person, day, evolve(rule, cost=price, name=WISH)))
    roster = month.workable().roster
    _save(month, _label("wish", cells), roster, cells, lambda mark: mark.rule.name == WISH, marks)


def withdraw(month: Month, cells: Sequence[Cell]) -> None:
    """Takes back leave, sickness and wishes that were entered on the grid or stand in the roster."""
    before = month.revision
    roster = with_duties(month.workable().roster, {}, no_leave=cells)
    _save(month, _label("withdrawal", cells), roster, cells, lambda mark: not mark.is_pin)
    if month.revision == before:
        raise Refusal("Nothing here was entered on the grid. A request from a table is changed in its file.")


def own_marks(month: Month) -> dict[int, Mark]:
    """By their lines in the file of marks."""
    path = str(month.folder / MARKS_FILE)
    blocks = [block for block in month.workable().problem.blocks if block.at.source.name == path]
    return marks_in(blocks[0].at.source, blocks) if blocks else {}


def duty_at(roster: Roster, cell: Cell) -> Duty:
    return roster.lines[cell[0]][(cell[1] - roster.start).days]


def _pin(draft: Draft, cell: Cell, duty: Duty) -> Mark:
    """`require Early` would let the search add a post or a second shift, so those are ruled out by name."""
    wider = (
        choice
        for choice in draft.outcome.program.choices
        if all(any(one.shift == has.shift and one.post in (None, has.post) for has in choice) for one in duty)
    )
    worked = {one.shift for one in duty}
    extras = {
        Shifts(one.shift, one.post if one.shift in worked else None): None
        for choice in (wider if duty else ())
        for one in choice
        if one not in duty
    }
    parts: list[Entry] = [*(Shifts(one.shift, one.post) for one in duty), *map(Not, extras)]
    entry = AllOf(tuple(parts)) if len(parts) > 1 else parts[0] if parts else DayKind("off")
    return Mark(*cell, Prefer(DatedEntry(entry, only(cell[1])), name=PIN))


def with_duties(roster: Roster, duties: Mapping[Cell, Duty], no_leave: Collection[Cell] = ()) -> Roster:
    lines = {person: list(line) for person, line in roster.lines.items()}
    for (person, day), duty in duties.items():
        lines[person][(day - roster.start).days] = duty
    gone = set(no_leave)
    leave = {cell: kind for cell, kind in roster.leave.items() if cell not in gone}
    return Roster(roster.start, {person: tuple(line) for person, line in lines.items()}, leave=leave)


def _save(
    month: Month,
    label: str,
    roster: Roster,
    cells: Collection[Cell],
    replaces: Callable[[Mark], bool],
    marks: Sequence[Mark] = (),
) -> None:
    """Those marks of `cells` that it `replaces` go, and `marks` come."""
    draft, places = month.workable(), set(cells)
    _refuse_lifting(draft.problem, marks)
    changes: Changes = {}
    if places:
        changes = _mark_changes(
            month, lambda mark: (mark.person, mark.day) in places and replaces(mark), marks
        )
    rules = month.rules_with(changes) if changes else None
    if (roster, roster.leave) == (draft.roster, draft.roster.leave):
        month.save(label, changes, rules)
    else:
        new = draft.holding(roster, rules)
        month.save(label, {**changes, **draft.changes_to(new)}, rules, new)


def _mark_changes(month: Month, drop: Callable[[Mark], bool], marks: Sequence[Mark]) -> Changes:
    path, bundle = month.folder / MARKS_FILE, month.folder / BUNDLE_FILE
    is_listed, old = month.rules.reads(path), content_of(path)
    if not (marks or is_listed):
        return {}
    text = with_marks(Source(str(path), HEADING if old is None else text_of(path, old)), drop, marks)
    changes = {path: (old, encoded_like(old, text))}
    if not is_listed:
        listing = month.rules.contents[bundle]
        changes[bundle] = listing, encoded_like(listing, with_file(text_of(bundle, listing), MARKS_FILE))
    return changes


def _refuse_lifting(problem: Problem, marks: Iterable[Mark]) -> None:
    """A rule for one person replaces wider rules of the same name, and a mark must replace nothing."""
    staff = {person.name for person in problem.staff}
    wide = [*problem.contracts, *(block for block in problem.blocks if not staff.issuperset(block.people))]
    names = {mark.rule.name for mark in marks} - {None}
    for rule in (clause for holder in wide for clause in holder.clauses):  # type: ignore[attr-defined]
        if getattr(rule, "name", None) in names:
            raise Refusal(
                f"This would lift the rule that is also called `{rule.name}`, at {rule.at}. Rename it."
            )


def _label(what: str, cells: Collection[Cell]) -> str:
    if len(cells) != 1:
        return f"{what} of {len(cells)} cells"
    ((person, day),) = cells
    return f"{what}: {person}, {day_text(day)}"
