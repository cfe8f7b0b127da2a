"""The staff table: people, their contracts, skills and groups, and values of their own."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date, timedelta

import attrs
from attrs import evolve

from rosterdsl.files.text import on_trial
from rosterdsl.formats.tables.book import Book
from rosterdsl.formats.tables.cells import Cell, Row, Sheet, fold, read_each
from rosterdsl.formats.tables.dates import Calendar
from rosterdsl.formats.tables.names import Names, split_list
from rosterdsl.formats.tables.reader import (
    STAFF_HEADINGS,
    Layout,
    Table,
    choose_table,
    refusal,
    table_by_content,
    whole_table,
)
from rosterdsl.formats.tables.staff_columns import tenure_columns, value_columns, values_read
from rosterdsl.model.diagnostics import InputError, Name, located
from rosterdsl.model.limits import MAX_PEOPLE
from rosterdsl.model.problem import Block, History, NamedSet, Person, Problem
from rosterdsl.model.rules import Apart, Cover, SharedShifts, Spread, Together, Total
from rosterdsl.model.selectors import Node

STAFF = Layout(
    "staff",
    {
        "staff": STAFF_HEADINGS,
        "contract": ("contract",),
        "skills": ("skills", "skill"),
        "groups": ("groups", "group"),
    },
    "staff,contract,skills",
    (("staff",),),
)
_LONG_AGO = timedelta(366)
_FOOTER = re.compile(r"(?:grand )?totals?\b(?:[:\d ]|staff|people)*|[`=_*~-]{3,}", re.IGNORECASE)


def add_staff(problem: Problem, book: Book) -> Problem:
    table = choose_table(book, STAFF, lambda sheet: _staff_table(sheet, book, problem))
    if table is None:
        raise refusal(book, STAFF)
    if len(table.rows) > MAX_PEOPLE:
        cell = table.cell(table.rows[MAX_PEOPLE], "staff")
        raise cell.error(
            "too-large", f"the staff are past the limit of {MAX_PEOPLE:,} people", "split the roster"
        )
    reader = _Staff(problem, table)
    people = read_each(reader.rows, reader.read_person)
    return evolve(problem, staff=(*problem.staff, *people), groups=tuple(reader.groups.values()))


def _staff_table(sheet: Sheet, book: Book, problem: Problem) -> Table | None:
    """Under headings in another language, contracts and skills are known by their names."""
    contracts = Names("contract", (contract.name for contract in problem.contracts))
    skills = Names("skill", problem.skills)
    table = whole_table(sheet, STAFF)
    if not table and len(book.sheets) > 1 and sheet is not book.titled("staff"):
        return None
    clues = {
        "contract": contracts.find,
        "skills": lambda cell: all(map(skills.find, split_list(cell))),
        "staff": lambda cell: any(map(str.isalpha, cell.text)),
    }
    with on_trial():
        guess = table_by_content(sheet, STAFF, clues)
    if table:
        # `Name` is a word of many languages, and says nothing of the other headings.
        return (
            guess
            if guess
            and list(table.columns) == ["staff"]
            and guess.header is table.header
            and fold(table.header.texts[table.columns["staff"]]) == "name"
            else table
        )
    return guess if guess and len(guess.columns) > 1 else None


class _Staff:
    def __init__(self, problem: Problem, table: Table) -> None:
        self._table = table
        self._contracts = Names("contract", (contract.name for contract in problem.contracts))
        self._skills = Names("skill", problem.skills)
        nodes = list(_nodes_in(problem))
        # The table may spell a name in another case than the rules that speak of it.
        taken = {*problem.skills, *(each.name for each in problem.contracts)}
        taken |= {person.name for person in problem.staff}
        mentioned = {name for node in nodes for name in _people_in(node)} - taken
        self._mentioned = Names("person", sorted(mentioned - {group.name for group in problem.groups}))
        self._group_names = Names("group", [*sorted(mentioned), *(group.name for group in problem.groups)])
        self.rows = list(self._people_rows())
        self._table = table = evolve(table, rows=self.rows).checked()
        for column, index in table.guessed.items():
            heading = table.header.cell(index)
            message = f"by what it holds, the column `{heading.text}` was taken for `{column}`"
            heading.warn(
                "guessed-column", message, f"head it `{column}`; or `notes`, if it is not to be read"
            )
        self._period = problem.period
        read_by_rules = values_read(nodes)
        self._tenure = dict(tenure_columns(table, read_by_rules))
        dated = [row.cell(index) for row in self.rows for index in self._tenure.values()]
        self._calendar = Calendar.settled_by(dated, problem.period.first, problem.period.last)
        others = tuple(index for index in table.others if index not in self._tenure.values())
        self._values = value_columns(evolve(table, others=others), problem, read_by_rules)
        self._seen: dict[str, Cell] = {}
        self.groups = dict(enumerate(problem.groups))
        self._group_places = {fold(group.name): place for place, group in self.groups.items()}

    def read_person(self, row: Row) -> Person:
        cell, contract, skills, groups = (self._table.cell(row, column) for column in STAFF.columns)
        name = self._new_name(cell)
        for group in [groups] if self._group_names.find(groups) else split_list(groups):
            self._join(group, name)
        cells = [(column, row.cell(column.index)) for column in self._values]
        return Person(
            name,
            self._contracts.read(contract) if contract else None,
            self._skills.read_list(skills),
            tuple((column.name, column.read(value)) for column, value in cells if value),
            **{key: self._date(row.cell(index)) for key, index in self._tenure.items()},
            at=cell.at,
        )

    def _people_rows(self) -> Iterator[Row]:
        """A row with a name alone may be a person with no terms, so only a plain heading is passed over."""
        table = self._table
        names = {row: table.cell(row, "staff") for row in table.rows}
        bare = {row for row, name in names.items() if name and set(row.texts.values()) == {name.text}}
        full = [row for row in table.rows if row not in bare]
        all_have_terms = bool(full) and any(
            all(table.cell(row, c) for row in full) for c in ("contract", "skills")
        )
        capitalised = all(not names[row].text.rpartition(" ")[2].islower() for row in full)
        for row, following in zip(table.rows, [*table.rows[1:], None], strict=False):
            name = names[row]
            if row in bare and not self._mentioned.find(name) and not _FOOTER.fullmatch(name.text):
                is_phrase = (
                    all_have_terms and capitalised and " " in name.text and name.text.split()[-1].islower()
                )
                is_heading = row.copies or name.text.endswith(":") or is_phrase or self._contracts.find(name)
                if is_heading and following and following not in bare:
                    hint = "if this is a person, give them a contract, or declare them in a rule file"
                    name.warn("section-row", f"`{name.text}` was taken for a heading, not a person", hint)
                    continue
                if full and all(table.cell(other, "contract") for other in full[:50]):
                    message = (
                        f"`{name.text}` has nothing but a name, and will be given shifts like anybody else"
                    )
                    name.warn("section-row", message, "if it is a heading, end it with `:` or remove the row")
            yield row

    def _date(self, cell: Cell) -> date | None:
        if cell.text in ("", "-"):
            return None
        try:
            return self._calendar.read(cell)
        except InputError as error:
            # Whichever way round its day and month are, such a date is the same to this period.
            either = [evolve(self._calendar, day_first=(order,)) for order in (True, False)]
            if error.diagnostics[0].code == "ambiguous-date":
                days = sorted(calendar.read(cell) for calendar in either)
                if days[1] < self._period.first - _LONG_AGO:
                    return days[0]
            raise

    def _new_name(self, cell: Cell) -> Name:
        if not cell:
            raise self._mentioned.unknown(cell)
        is_last = cell.row is self._table.rows[-1]
        is_count = any(map(str.isdigit, cell.text))
        if (is_last or is_count) and _FOOTER.fullmatch(cell.text) and not self._mentioned.find(cell):
            raise cell.error(
                "bad-table", f"`{cell.text}` looks like a footer, not a person", "remove the row"
            )
        other = self._seen.setdefault(fold(cell.text), cell)
        if other is not cell:
            if other.text == cell.text:
                raise cell.error("duplicate", f"`{cell.text}` is listed twice", "remove or rename one", other)
            message = f"`{cell.text}` and `{other.text}` differ only in case"
            raise cell.error(
                "ambiguous-name", message, "remove one, or give two people distinct names", other
            )
        return located(self._mentioned.find(cell) or cell.text, cell.at)

    def _join(self, cell: Cell, person: Name) -> None:
        name = self._group_names.find(cell) or cell.text
        place = self._group_places.setdefault(fold(name), len(self.groups))
        group = self.groups.get(place) or NamedSet(located(name, cell.at), (), at=cell.at)
        if person not in group.members:
            self.groups[place] = evolve(group, members=(*group.members, person))


def _nodes_in(problem: Problem) -> Iterator[object]:
    """The parts of the problem that can name people or read their values."""
    waiting: list[object] = [problem.groups, problem.attributes, problem.contracts, problem.blocks]
    waiting += [problem.team_rules, problem.history]
    while waiting:
        node = waiting.pop()
        if isinstance(node, tuple):
            waiting += node
        elif isinstance(node, Node):
            yield node
            waiting += [getattr(node, field.name) for field in attrs.fields(type(node)) if field.eq]


def _people_in(node: object) -> tuple[str, ...]:
    match node:
        case Block(people=people) | Apart(people=people) | Spread(among=people) | Cover(by=people):
            return people
        case Total(among=people) | SharedShifts(among=people):
            return people
        case Together():
            return node.people + node.companions
        case NamedSet():
            return node.members
        case History():
            return (node.person,)
    return ()
