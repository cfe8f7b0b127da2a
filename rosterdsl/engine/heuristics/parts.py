"""A part of a roster, some people over some days, as an instance of its own with the rest held fixed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.graph import Graph, minimise
from rosterdsl.engine.instance import Instance
from rosterdsl.engine.native import Flags, Floats, Ints, Lines, kernel
from rosterdsl.engine.network import Team
from rosterdsl.engine.rows import Rows


class Part(NamedTuple):
    people: Ints
    first: int
    end: int

    def of(self, lines: Lines) -> Lines:
        return np.ascontiguousarray(lines[self.people, self.first : self.end])

    def into(self, lines: Lines, part_lines: Lines) -> Lines:
        merged = lines.copy()
        merged[self.people, self.first : self.end] = part_lines
        return merged


def cut_out(instance: Instance, lines: Lines, part: Part) -> tuple[Instance, Ints]:
    """The part's instance, whose costs differ from the whole roster's by a constant, and the rows that it keeps."""
    teams = _cut_teams(instance, lines, part)
    cell_cost = np.ascontiguousarray(instance.cell_cost[part.people, part.first : part.end])
    rows = _cut_cells(instance, part)
    unplaced = Instance(teams, cell_cost, rows, instance.duty_of, instance.weights)
    rows = rows._replace(base=instance.measure(lines)[1] - unplaced.measure(part.of(lines))[1])
    least, most = (limits + rows.base for limits in unplaced.activity_limits)
    kept = _rows_that_matter(rows, least, most)
    cut = Instance(teams, cell_cost, _keep_rows(rows, kept), instance.duty_of, instance.weights)
    return cut, np.flatnonzero(kept).astype(np.int32)


def _cut_teams(instance: Instance, lines: Lines, part: Part) -> list[Team]:
    place = {person: index for index, person in enumerate(part.people.tolist())}
    teams = []
    for team in instance.teams:
        members = [member for member, person in enumerate(team.people) if person in place]
        if members and part.end - part.first == instance.days:
            graphs = [graph.entered_at(members) for graph in team.graphs]
            teams.append(Team([place[team.people[m]] for m in members], graphs, team.amounts, team.total_cost[members]))
            continue
        for member in members:
            line = lines[team.people[member]]
            added = team.amounts[np.arange(instance.days), line]
            outside = added.sum() - added[part.first : part.end].sum()
            amounts = team.amounts[part.first : part.end]
            total_cost = team.total_cost[member : member + 1, outside : outside + amounts.max(axis=1).sum() + 1]
            graphs = [_cut_graph(graph, member, line, part) for graph in team.graphs]
            teams.append(Team([place[team.people[member]]], graphs, amounts, total_cost))
    return teams


def _cut_graph(graph: Graph, member: int, line: Lines, part: Part) -> Graph:
    low, sink = graph.layer[part.first], graph.layer[part.end]
    own = slice(low, sink + 1)
    layer = np.append(graph.layer[part.first : part.end + 1], sink + 1).astype(np.int32) - low
    cut = Graph(
        graph.next[own].copy(), graph.cost[own].copy(), graph.tally[own].copy(), layer, graph.class_of,
        np.zeros(1, np.int32), np.zeros(1),
    )  # fmt: skip
    _close_ends(graph, graph.starts[member], line, part.first, cut, np.zeros(cut.nodes, bool))
    return minimise(cut)


@kernel
def _close_ends(graph: Graph, start: int, line: Lines, first: int, cut: Graph, reached: Flags) -> None:
    """Enters the cut where the line does, and ends each of its paths with the rest of the line."""
    for day in range(first):
        start = graph.next[start, graph.class_of[line[day]]]
    low, sink = graph.layer[first], len(cut.next) - 1
    cut.starts[0], reached[start - low] = start - low, True
    for node in range(sink):
        for k in range(cut.next.shape[1]):
            target = cut.next[node, k] if reached[node] else -1
            cut.next[node, k] = -1
            if low <= target < low + sink:
                cut.next[node, k], reached[target - low] = target - low, True
                continue
            for day in range(first + len(cut.layer) - 2, len(line)):
                if target < 0:
                    break
                later = graph.class_of[line[day]]
                cut.cost[node, k] += graph.cost[target, later]
                for t in range(cut.tally.shape[2]):
                    cut.tally[node, k, t] += graph.tally[target, later, t]
                target = graph.next[target, later]
            if target >= 0:
                cut.next[node, k] = sink


def _cut_cells(instance: Instance, part: Part) -> Rows:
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
        start=start, row=rows.row[entries], amount=rows.amount[entries], base=np.zeros_like(rows.base), owner=place[rows.owner]
    )


def _rows_that_matter(rows: Rows, least: Floats, most: Floats) -> Flags:
    varies = most > least
    hinge_row = np.repeat(np.arange(len(least)), np.diff(rows.first_hinge))
    furthest = np.where(rows.hinges["side"] > 0, most[hinge_row], least[hinge_row])
    kept = np.zeros(len(least), bool)
    kept[hinge_row[rows.hinges["side"] * (furthest - rows.hinges["at"]) > 0]] = True
    grouped = rows.group_of >= 0
    return (kept & varies) | (grouped & np.isin(rows.group_of, rows.group_of[varies]))


def _keep_rows(rows: Rows, kept: Flags) -> Rows:
    renumbered = np.concatenate(([0], np.cumsum(kept))).astype(np.int32)
    entries, hinge_counts = kept[rows.row], np.diff(rows.first_hinge)
    kept_groups = kept[rows.groups["first"]]
    groups = rows.groups[kept_groups]
    for edge in ("first", "middle", "end"):
        groups[edge] = renumbered[groups[edge]]
    return rows._replace(
        start=np.concatenate(([0], np.cumsum(entries))).astype(np.int32)[rows.start],
        row=renumbered[rows.row[entries]],
        amount=rows.amount[entries],
        base=rows.base[kept],
        scale=rows.scale[kept],
        owner=rows.owner[kept],
        first_hinge=np.concatenate(([0], np.cumsum(hinge_counts[kept]))).astype(np.int32),
        hinges=rows.hinges[np.repeat(kept, hinge_counts)],
        group_of=np.append(np.cumsum(kept_groups) - 1, -1).astype(np.int32)[rows.group_of[kept]],
        groups=groups,
    )
