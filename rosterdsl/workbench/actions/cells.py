"""Changes cells of the grid: what is worked there, and their leave, wishes, sickness and pins."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date

from attrs import evolve

from rosterdsl.formats.tables.cells import Row, Sheet
from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.formats.tables.duties import Duties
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
from rosterdsl.model.diagnostics import InputError, Source
from rosterdsl.model.measures import Cost
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.model.rules import Avoid, Leave, Prefer
from rosterdsl.model.selectors import AllOf, DatedEntry, DayKind, Entry, Not, Shifts
from rosterdsl.model.shapes import Shapes
from rosterdsl.questions.rescoring import shifts_of
from rosterdsl.report.dates import day_text
from rosterdsl.report.totals import counted_minutes
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.rewriting import Rewrite
from rosterdsl.workbench.store.saving import Changes, Refusal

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
    sick = sick_marks(month)
    cells = [cell for cell in cells if cell not in sick]
    pins = [_pin(draft, cell, duty_at(draft.roster, cell)) for cell in cells]
    _save(month, _label("pin", cells), draft.roster, cells, lambda mark: mark.is_pin, pins)


def unpin(month: Month, cells: Sequence[Cell]) -> None:
    _save(month, _label("unpin", cells), month.workable().roster, cells, lambda mark: mark.is_pin)


def give_leave(month: Month, cells: Mapping[Cell, int], code: str | None) -> None:
    """Each cell with its paid minutes. It takes the place of the cells' shifts, pins and wishes."""
    if code not in (None, *(each.name for each in month.workable().problem.codes if each.means == "leave")):
        raise Refusal(f"`{code}` is no code for leave.")
    roster = with_duties(month.workable().roster, dict.fromkeys(cells, ()), no_leave=cells)
    marks = [Mark(person, day, Leave(only(day), paid, name=code)) for (person, day), paid in cells.items()]
    _save(month, _label("leave", cells), roster, cells, lambda mark: True, marks)


def mark_sick(month: Month, cells: Sequence[Cell]) -> None:
    """The hours of the shifts that are missed count as paid leave. Leave, pins and wishes stay."""
    draft = month.workable()
    shapes = Shapes(draft.problem)
    marks = []
    for person, day in cells:
        missed = duty_at(draft.roster, (person, day))
        if missed or (person, day) not in draft.outcome.roster.leave:
            paid = sum(counted_minutes(draft.problem, shapes.fixed(one), day) for one in missed)
            note = (duty_text(missed), len(working(draft.roster, day, missed))) if missed else None
            marks.append(Mark(person, day, Leave(only(day), paid, name=SICK), note))
    sick = [(mark.person, mark.day) for mark in marks]
    roster = with_duties(draft.roster, dict.fromkeys(sick, ()))
    _save(month, _label("sickness", cells), roster, sick, lambda mark: isinstance(mark.rule, Leave), marks)


def wish(month: Month, cells: Sequence[Cell], entry: Entry, against: bool, cost: int | None) -> None:
    """With no cost it is hard. It takes the place of earlier wishes for or against the same thing."""
    price = None if cost is None else Cost(cost)
    marks = []
    for person, day in cells:
        dated = DatedEntry(entry, only(day))
        rule = Avoid((dated,)) if against else Prefer(dated)
        marks.append(Mark(person, day, evolve(rule, cost=price, name=WISH)))

    def is_alike(mark: Mark) -> bool:
        match mark.rule:
            case Prefer(DatedEntry(other), name=name) | Avoid((DatedEntry(other),), name=name):
                return name == WISH and other == entry
        return False

    _save(month, _label("wish", cells), month.workable().roster, cells, is_alike, marks)


def withdraw(month: Month, cells: Sequence[Cell]) -> None:
    """Takes back leave, sickness and wishes that were entered on the grid or stand in the roster.

    Of a sick day it takes back only the sickness, and the shift that was missed returns.
    """
    before, draft, sick = month.revision, month.workable(), sick_marks(month)
    missed = {cell: missed_duty(draft, sick[cell]) for cell in cells if cell in sick}
    back = {cell: duty for cell, duty in missed.items() if not duty_at(draft.roster, cell)}

    def goes(mark: Mark) -> bool:
        return mark.rule.name == SICK if (mark.person, mark.day) in sick else not mark.is_pin

    _save(month, _label("withdrawal", cells), with_duties(draft.roster, back, no_leave=cells), cells, goes)
    if month.revision == before:
        raise Refusal("Nothing here was entered on the grid. A request from a table is changed in its file.")


def own_marks(month: Month) -> dict[int, Mark]:
    """By their lines in the file of marks."""
    path = str(month.folder / MARKS_FILE)
    blocks = [block for block in month.workable().problem.blocks if block.at.source.name == path]
    return marks_in(blocks[0].at.source, blocks) if blocks else {}


def sick_marks(month: Month) -> dict[Cell, Mark]:
    return {(mark.person, mark.day): mark for mark in own_marks(month).values() if mark.rule.name == SICK}


def missed_duty(draft: Draft, mark: Mark) -> Duty:
    return (mark.missed and duty_called(draft, mark.missed[0])) or ()


def duty_called(draft: Draft, text: str) -> Duty | None:
    """As a cell of a table is read. Breaks that are not given fall as early as they may."""
    sheet, shapes = Sheet(Source("<typed>")), Shapes(draft.problem)
    with suppress(InputError):
        if isinstance(duty := Duties(draft.problem).read(Row(sheet, 1, {0: text}, line=0).cell(0)), tuple):
            return tuple(one if one.breaks else next(shapes.placements(one), one) for one in duty)
    return None


def working(roster: Roster, day: date, duty: Duty) -> list[str]:
    """Those who work any of its shifts on that day, in whichever post."""
    return [who for who in roster.lines if shifts_of(duty) & shifts_of(duty_at(roster, (who, day)))]


def overfills(draft: Draft, roster: Roster, day: date) -> bool:
    """Whether that roster takes the day's cover further past a hard maximum than the draft's does."""
    number, now = (day - roster.start).days, draft.outcome.coverage
    return any(
        cover.hard and cover.high is not None and cover.most > max(cover.high, now[subject][number].most)
        for subject, days in draft.holding(roster).outcome.coverage.items()
        if (cover := days.get(number))
    )


def open_shifts(draft: Draft, sick: Iterable[Mark]) -> dict[Cell, Duty]:
    """What the sick missed, while it has fewer people than it had. The earliest is filled first."""
    alike: dict[tuple[date, Duty], list[Mark]] = defaultdict(list)
    for mark in sick:
        if duty := missed_duty(draft, mark):
            alike[mark.day, duty].append(mark)
    found: dict[Cell, Duty] = {}
    for (day, duty), marks in alike.items():
        had = max(mark.missed[1] for mark in marks if mark.missed)
        lacking = max(0, had - len(working(draft.roster, day, duty)))
        found |= {(mark.person, day): duty for mark in marks[::-1][:lacking]}
    return dict(sorted(found.items(), key=lambda each: each[0][::-1]))


def duty_at(roster: Roster, cell: Cell) -> Duty:
    return roster.lines[cell[0]][(cell[1] - roster.start).days]


def _pin(draft: Draft, cell: Cell, duty: Duty) -> Mark:
    """`require Early` would let the search add a post or a second shift, so those are ruled out by name."""
    wider = (
        choice
        for choice in draft.program.choices
        if all(any(one.shift == has.shift and one.post in (None, has.post) for has in choice) for one in duty)
    )
    worked = {one.shift for one in duty}
    extras = {
        Shifts(one.shift, one.post if one.shift in worked else None): None
        for choice in (wider if duty else ())
        for one in choice
        if all((one.shift, one.post) != (own.shift, own.post) for own in duty)
    }
    parts: list[Entry] = [*(Shifts(one.shift, one.post, one.times) for one in duty), *map(Not, extras)]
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
    if marks and draft.problem.rotation:
        raise Refusal("A rotation has no dates, so it holds no leave, sickness, wishes or pins.")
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
    path, rewrite = month.folder / MARKS_FILE, Rewrite(month)
    is_listed = month.rules.reads(path)
    if marks or is_listed:
        rewrite.put(path, with_marks(Source(str(path), rewrite.text(path) or HEADING), drop, marks))
    if marks and not is_listed:
        rewrite.use(path)
    return rewrite.changes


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
