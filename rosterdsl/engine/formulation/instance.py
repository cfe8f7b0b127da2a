"""A problem as the engine sees it: line graphs for people, and rows that couple them.

A person's *cells* are their (day, choice) pairs and then their tallies. Costs are whole numbers of `step`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from threading import Lock
from typing import NamedTuple

import numpy as np
from attrs import Factory, evolve, field, frozen

from rosterdsl.compiler.program import Form
from rosterdsl.engine.arrays import INF, Flags, Floats, Ints, Lines, Lines2, quantile
from rosterdsl.engine.formulation.resources import (
    WATCH,
    Resources,
    absorb_rows,
    no_resources,
    resources_cost,
    resources_key,
)
from rosterdsl.engine.formulation.rows import (
    Records,
    Rows,
    activity_range,
    group_penalty,
    keep_rows,
    row_penalty,
)
from rosterdsl.engine.graphs.line_graph import Graph, number_alike
from rosterdsl.engine.graphs.packing import Network, Team, pack, walk
from rosterdsl.engine.native.kernels import inner, kernel


class Columns(NamedTuple):
    """Lines with their costs and their entries in the rows, column after column."""

    cost: Floats
    start: Ints
    row: Ints
    amount: Floats


@frozen(eq=False, slots=False)
class Instance:
    teams: Sequence[Team]
    cell_cost: Floats  # [person, day, choice]; infinite where barred
    rows: Rows
    duty_of: Ints  # [choice]
    weights: Floats  # what single breaches cost, lowest first: the scale for temperatures and dual steps
    constant: float = 0.0
    step: int = 1
    labelled: bool = False  # labels price the lines, and keep each person's own rows as resources
    forms: Sequence[tuple[Form, int]] = ()  # what each row counts, and its sign, before any tightening
    network: Network = Factory(
        lambda self: pack(self.teams, self.cell_cost, self.rows.tallies), takes_self=True
    )
    resources: Resources = Factory(
        lambda self: no_resources(self.people, self.rows.tallies, self.duty_of), takes_self=True
    )
    _lock: Lock = field(factory=Lock, init=False)

    def tightened(self) -> tuple[Instance, Records, Ints]:
        """What the master works on, its resources that follow a spread, and the numbers that its rows had."""
        if not self.labelled:
            return self, np.zeros(0, WATCH), np.arange(self.row_count, dtype=np.int32)
        with self._lock:  # every thread asks at once
            tight, watches, kept = self._with_resources
        # Each generator writes a spread's limits into its own resources.
        return (
            evolve(tight, resources=tight.resources._replace(about=tight.resources.about.copy())),
            watches,
            kept,
        )

    @cached_property
    def _with_resources(self) -> tuple[Instance, Records, Ints]:
        shape = self.people, self.days
        resources, watches, absorbed = absorb_rows(self.rows, shape, self.duty_of, *self.activity_limits)
        kept = np.flatnonzero(~absorbed).astype(np.int32)
        watches["row"] = np.searchsorted(kept, watches["row"])
        return evolve(self, rows=keep_rows(self.rows, ~absorbed), resources=resources), watches, kept

    @property
    def people(self) -> int:
        return int(self.cell_cost.shape[0])

    @property
    def days(self) -> int:
        return int(self.cell_cost.shape[1])

    @property
    def choices(self) -> int:
        return int(self.cell_cost.shape[2])

    @property
    def row_count(self) -> int:
        return len(self.rows.base)

    @property
    def typical_weight(self) -> float:
        return quantile(self.weights, 0.5)

    @property
    def graphs(self) -> list[Graph]:
        return [graph for team in self.teams for graph in team.graphs]

    @property
    def pricer(self) -> str:
        return (
            "nested" if not self.labelled and any(len(team.graphs) > 1 for team in self.teams) else "tables"
        )

    @cached_property
    def allowed(self) -> Flags:
        return np.isfinite(self.cell_cost)

    @cached_property
    def activity_limits(self) -> tuple[Floats, Floats]:
        """The least and the most that each row can hold."""
        most_tallied = np.zeros((self.people, self.rows.tallies))
        for team in self.teams:
            graph = team.graphs[0]
            if graph.tally.size:
                by_day = np.maximum.reduceat(graph.tally.max(axis=1), graph.layer[:-1])
                most_tallied[team.people, : graph.tally.shape[2]] = by_day.sum(axis=0, dtype=float)
        return activity_range(self.rows, self.allowed, most_tallied)

    @cached_property
    def row_twins(self) -> Ints:
        """People with one number here count alike in every row."""
        rows, cells = self.rows, self.days * self.choices + self.rows.tallies
        keys: list[object] = []
        for person in range(self.people):
            starts = rows.start[person * cells : (person + 1) * cells + 1]
            entries = slice(starts[0], starts[-1])
            keys.append(
                ((starts - starts[0]).tobytes(), rows.row[entries].tobytes(), rows.amount[entries].tobytes())
            )
        return number_alike(keys)[0]

    @cached_property
    def twins(self) -> Ints:
        """People with one number here can trade lines at no cost."""
        keys: list[object] = [None] * self.people
        for number, team in enumerate(self.teams):
            for member, person in enumerate(team.people):
                entry = tuple((int(g.starts[member]), float(g.offsets[member])) for g in team.graphs)
                costs = self.cell_cost[person].tobytes(), team.total_cost[member].tobytes()
                keys[person] = (
                    number,
                    entry,
                    costs,
                    int(self.row_twins[person]),
                    resources_key(self.resources, person),
                )
        return number_alike(keys)[0]

    def columns(self, people: Ints, lines: Lines) -> Columns:
        room = len(people) * self.most_entries
        made = Columns(
            np.empty(len(people)),
            np.zeros(len(people) + 1, np.int32),
            np.empty(room, np.int32),
            np.empty(room),
        )
        scratch = np.zeros(self.row_count), np.empty(self.rows.tallies)
        _make_columns(self.network, self.rows, self.resources, people, lines, made, *scratch)
        return made._replace(row=made.row[: made.start[-1]], amount=made.amount[: made.start[-1]])

    @cached_property
    def most_entries(self) -> int:
        """In the column of any line."""
        sizes = np.diff(self.rows.start).reshape(self.people, -1)
        by_day = sizes[:, : self.days * self.choices].reshape(self.cell_cost.shape).max(axis=2)
        return min(
            self.row_count, int((by_day.sum(axis=1) + sizes[:, self.days * self.choices :].sum(axis=1)).max())
        )

    def measure(self, lines: Lines) -> tuple[float, Floats]:
        """What the lines of a roster cost by themselves, and what they put in the rows."""
        activity = self.rows.base.copy()
        cost = _measure(self.network, self.rows, self.resources, lines, activity, np.empty(self.rows.tallies))
        return cost + self.constant, activity

    def cost_of(self, lines: Lines) -> float:
        """A roster's cost; infinite if it breaks a hard rule."""
        cost, activity = self.measure(lines)
        soft, hard = penalties(self.rows, activity)
        return INF if hard else float(np.rint(cost + soft))


@inner
def add_line(rows: Rows, person: int, line: Lines, tallies: Floats, times: float, activity: Floats) -> None:
    first = person * (len(line) * rows.choices + rows.tallies)
    for day in range(len(line)):
        cell = first + day * rows.choices + line[day]
        for entry in range(rows.start[cell], rows.start[cell + 1]):
            activity[rows.row[entry]] += times * rows.amount[entry]
    for t in range(rows.tallies):
        cell = first + len(line) * rows.choices + t
        for entry in range(rows.start[cell], rows.start[cell + 1]):
            activity[rows.row[entry]] += times * rows.amount[entry] * tallies[t]


@kernel
def _measure(
    network: Network, rows: Rows, resources: Resources, lines: Lines2, activity: Floats, tallies: Floats
) -> float:
    cost = 0.0
    for person in range(len(lines)):
        cost += walk(network, person, lines[person], tallies)
        cost += resources_cost(resources, person, lines[person], tallies)
        add_line(rows, person, lines[person], tallies, 1.0, activity)
    return cost


@kernel
def penalties(rows: Rows, activity: Floats) -> tuple[float, float]:
    """The cost of the rows, and how far they are from keeping the hard rules."""
    soft = hard = 0.0
    for row in range(len(activity)):
        cost, breach = row_penalty(rows, row, activity[row])
        soft, hard = soft + cost, hard + breach
    for group in range(len(rows.groups)):
        cost, breach = group_penalty(rows, group, activity)
        soft, hard = soft + cost, hard + breach
    return soft, hard


@kernel
def _make_columns(
    network: Network,
    rows: Rows,
    resources: Resources,
    people: Ints,
    lines: Lines2,
    out: Columns,
    dense: Floats,
    tallies: Floats,
) -> None:
    count = 0
    for column in range(len(people)):
        person = people[column]
        out.cost[column] = walk(network, person, lines[column], tallies)
        out.cost[column] += resources_cost(resources, person, lines[column], tallies)
        add_line(rows, person, lines[column], tallies, 1.0, dense)
        for row in range(len(dense)):
            if dense[row] != 0.0:
                out.row[count], out.amount[count] = row, dense[row]
                dense[row] = 0.0
                count += 1
        out.start[column + 1] = count
