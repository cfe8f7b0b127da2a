"""The staff table: people, their contracts, skills and groups, and values of their own."""

from __future__ import annotations

import re
from collections.abc import Iterator

import attrs
from attrs import evolve, frozen

from rosterdsl.formats.tables.amounts import read_value
from rosterdsl.formats.tables.cells import Cell, Row, fold, read_each
from rosterdsl.formats.tables.names import Names, split_list
from rosterdsl.formats.tables.reader import STAFF_HEADINGS, Layout, Table, heading_of
from rosterdsl.model.diagnostics import InputError, Name, located
from rosterdsl.model.expressions import Reference
from rosterdsl.model.limits import MAX_PEOPLE
from rosterdsl.model.problem import Block, Contract, History, NamedSet, Person, Problem
from rosterdsl.model.rules import Apart, Cover, Spread, Together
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
)
_FOOTER = re.compile(r"(?:grand )?totals?:?|[`=_*~-]{3,}", re.IGNORECASE)
_IN_HOURS = re.compile(r" ?[(\[](?:h|hrs?|hours?)[)\]]$", re.IGNORECASE)


@frozen
class _ValueColumn:
    index: int
    name: str
    form: str | None


def add_staff(problem: Problem, table: Table) -> Problem:
    table.require("staff")
    if len(table.rows) > MAX_PEOPLE:
        cell = table.cell(table.rows[MAX_PEOPLE], "staff")
        raise cell.error(
            "too-large", f"the staff are past the limit of {MAX_PEOPLE:,} people", "split the roster"
        )
    reader = _Staff(problem, table)
    people = read_each(table.rows, reader.read_person)
    return evolve(problem, staff=(*problem.staff, *people), groups=tuple(reader.groups.values()))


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
        self._values = _value_columns(table, problem, nodes)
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
            tuple((column.name, read_value(value, column.form)) for column, value in cells if value),
            at=cell.at,
        )

    def _new_name(self, cell: Cell) -> Name:
        if not cell:
            raise self._mentioned.unknown(cell)
        if (
            cell.row is self._table.rows[-1]
            and _FOOTER.fullmatch(cell.text)
            and not self._mentioned.find(cell)
        ):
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


def _value_columns(table: Table, problem: Problem, nodes: list[object]) -> list[_ValueColumn]:
    paths = [node.path for node in nodes if isinstance(node, Reference)]
    read_by_rules = {heading_of(path[1]): path[1] for path in paths if len(path) == 2 and path[0] == "person"}
    holders: list[Contract | Person] = [*problem.contracts, *problem.staff]
    forms = {name: value.form for holder in holders for name, value in holder.values}
    columns = []
    for index in table.others:
        heading = table.header.cell(index)
        title, in_hours = _IN_HOURS.subn("", heading.text)
        name = read_by_rules.get(heading_of(title), heading_of(title).replace(" ", "_"))
        column = _ValueColumn(index, located(name, heading.at), "duration" if in_hours else forms.get(name))
        if name not in read_by_rules.values():
            hint = table.hint_for(heading, read_by_rules.values())
            heading.warn("unused-column", f"no rule reads the column `{heading.text}`", hint)
            if not (name.isidentifier() and _holds_values(table, column)):
                continue
        columns.append(column)
    return columns


def _holds_values(table: Table, column: _ValueColumn) -> bool:
    cells = filter(None, (row.cell(column.index) for row in table.rows))
    try:
        read_each(cells, lambda cell: read_value(cell, column.form))
    except InputError:
        return False
    return True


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
        case Together():
            return node.people + node.companions
        case NamedSet():
            return node.members
        case History():
            return (node.person,)
    return ()
