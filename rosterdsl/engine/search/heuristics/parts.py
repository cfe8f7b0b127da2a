"""A part of a roster, some people over some days, as an instance of its own with the rest held fixed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from attrs import evolve

from rosterdsl.engine.arrays import INF, Flags, Flags2, Floats, Ints, Lines
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.formulation.rows import Rows, keep_rows
from rosterdsl.engine.graphs.line_graph import Graph
from rosterdsl.engine.graphs.packing import Team
from rosterdsl.engine.graphs.products import minimise
from rosterdsl.engine.native.kernels import kernel


class Part(NamedTuple):
    """The days run from `first` up to `end`; only the `free` ones among them may change."""

    people: Ints
    first: int
    free: Flags

    @property
    def end(self) -> int:
        return self.first + len(self.free)

    def of(self, lines: Lines) -> Lines:
        return np.ascontiguousarray(lines[self.people, self.first : self.end])

    def into(self, lines: Lines, part_lines: Lines) -> Lines:
        merged = lines.copy()
        merged[np.ix_(self.people, self.first + np.flatnonzero(self.free))] = part_lines[:, self.free]
        return merged


def cut_out(instance: Instance, lines: Lines, part: Part) -> tuple[Instance, Ints]:
    """The part's instance, whose costs differ from the whole roster's by a constant, and the rows that it
    keeps.
    """
    held = part.of(lines)[:, :, None] == np.arange(instance.choices)
    cell_cost = np.where(
        held | part.free[:, None], instance.cell_cost[part.people, part.first : part.end], INF
    )
    teams = _cut_teams(instance, lines, part, np.isfinite(cell_cost))
    rows = cut_cells(instance, part)
    # Labels pay on a part even where the whole is too large for them, but they know nothing of lanes.
    labelled = instance.labelled or ((rows.owner >= 0).any() and not instance.network.amount.any())
    unplaced = Instance(teams, cell_cost, rows, instance.duty_of, instance.weights, labelled=bool(labelled))
    rows = rows._replace(base=instance.measure(lines)[1] - unplaced.measure(part.of(lines))[1])
    least, most = (limits + rows.base for limits in unplaced.activity_limits)
    kept = _rows_that_matter(rows, least, most)
    cut = evolve(unplaced, rows=keep_rows(rows, kept))
    return cut, np.flatnonzero(kept).astype(np.int32)


def _cut_teams(instance: Instance, lines: Lines, part: Part, allowed: Flags) -> list[Team]:
    place = {person: index for index, person in enumerate(part.people.tolist())}
    teams = []
    for team in instance.teams:
        members = [member for member, person in enumerate(team.people) if person in place]
        if members and part.free.sum() == instance.days:
            graphs = [graph.entered_at(members) for graph in team.graphs]
            people = [place[team.people[member]] for member in members]
            teams.append(evolve(team, people=people, graphs=graphs, total_cost=team.total_cost[members]))
            continue
        for member in members:
            line, index = lines[team.people[member]], place[team.people[member]]
            added = team.amounts[np.arange(instance.days), line]
            outside = added.sum() - added[part.first : part.end].sum()
            amounts = team.amounts[part.first : part.end]
            total_cost = team.total_cost[
                member : member + 1, outside : outside + amounts.max(axis=1).sum() + 1
            ]
            graphs = [_cut_graph(graph, member, line, part, allowed[index]) for graph in team.graphs]
            teams.append(Team([index], graphs, amounts, total_cost, team.equal_only))
    return teams


def _cut_graph(graph: Graph, member: int, line: Lines, part: Part, allowed: Flags) -> Graph:
    low, sink = graph.layer[part.first], graph.layer[part.end]
    own = slice(low, sink + 1)
    layer = np.append(graph.layer[part.first : part.end + 1], sink + 1).astype(np.int32) - low
    arcs = graph.next[own].copy(), graph.cost[own].copy(), graph.tally[own].copy()
    cut = Graph(*arcs, layer, graph.class_of, np.zeros(1, np.int32), np.zeros(1))
    open_classes = allowed @ (graph.class_of[:, None] == np.arange(graph.classes))
    _close_ends(graph, graph.starts[member], line, part.first, open_classes, cut, np.zeros(cut.nodes, bool))
    return minimise(cut)


@kernel
def _close_ends(
    graph: Graph, start: int, line: Lines, first: int, is_open: Flags2, cut: Graph, reached: Flags
) -> None:
    """Enters the cut where the line does, and ends each of its paths with the rest of the line."""
    for day in range(first):
        start = graph.next[start, graph.class_of[line[day]]]
    low, sink = graph.layer[first], len(cut.next) - 1
    cut.starts[0], reached[start - low] = start - low, True
    for today in range(len(is_open)):
        for node in range(cut.layer[today], cut.layer[today + 1]):
            for k in range(cut.next.shape[1]):
                target = cut.next[node, k] if reached[node] and is_open[today, k] else -1
                cut.next[node, k] = -1
                if low <= target < low + sink:
                    cut.next[node, k], reached[target - low] = target - low, True
                    continue
                for day in range(first + len(is_open), len(line)):
                    if target < 0:
                        break
                    later = graph.class_of[line[day]]
                    cut.cost[node, k] += graph.cost[target, later]
                    for t in range(cut.tally.shape[2]):
                        cut.tally[node, k, t] += graph.tally[target, later, t]
                    target = graph.next[target, later]
                if target >= 0:
                    cut.next[node, k] = sink


def cut_cells(instance: Instance, part: Part) -> Rows:
    rows = instance.rows
    day_cells = instance.days * rows.choices
    own = np.r_[part.first * rows.choices : part.end * rows.choices, day_cells : day_cells + rows.tallies]
    cells = (part.people[:, None].astype(np.int64) * (day_cells + rows.tallies) + own).ravel()
    sizes = rows.start[cells + 1] - rows.start[cells]
    start = np.concatenate(([0], np.cumsum(sizes))).astype(np.int32)
    entries = np.arange(start[-1]) + np.repeat(rows.start[cells] - start[:-1], sizes)
    place = np.full(instance.people + 1, -1, np.int32)
    place[part.people] = np.arange(len(part.people))
    return rows._replace(
        start=start,
        row=rows.row[entries],
        amount=rows.amount[entries],
        base=np.zeros_like(rows.base),
        owner=place[rows.owner],
    )


def _rows_that_matter(rows: Rows, least: Floats, most: Floats) -> Flags:
    varies = most > least
    hinge_row = np.repeat(np.arange(len(least)), np.diff(rows.first_hinge))
    furthest = np.where(rows.hinges["side"] > 0, most[hinge_row], least[hinge_row])
    kept = np.zeros(len(least), bool)
    kept[hinge_row[rows.hinges["side"] * (furthest - rows.hinges["at"]) > 0]] = True
    grouped = rows.group_of >= 0
    return (kept & varies) | (grouped & np.isin(rows.group_of, rows.group_of[varies]))
