"""Decides where each personal rule goes, and multiplies the tables.

In order of preference a rule is in the first graph or its lanes, where one pass prices it; among the master's
rows, if it bounds sums; or in a further graph, which takes the nested generator.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Literal

import numpy as np
from attrs import evolve, frozen

from rosterdsl.compiler.program import LineRule, Machine, Origin, Program
from rosterdsl.engine.arrays import Ints
from rosterdsl.engine.graphs.line_graph import Graph, free_graph, number_alike
from rosterdsl.engine.graphs.packing import Team, lane_blocks
from rosterdsl.engine.graphs.products import multiply
from rosterdsl.engine.graphs.tables import Tables
from rosterdsl.engine.graphs.tabulation import too_many_states
from rosterdsl.engine.graphs.totals import Total, Totals
from rosterdsl.model.diagnostics import Diagnostic, InputError
from rosterdsl.model.problem import Pricer

Place = Literal["graph", "lanes", "rows", "own table"]
WIDEST_SUM_TABLE = 64
WIDE_LANES, LEAST_WIDE_WORK = 5, 40_000  # past so many blocks of lanes an arc, labels are quicker


@frozen
class Budget:
    """Sizes in arcs, and in *work*: the vector steps of one pricing pass."""

    arcs: int = 24_000_000  # over all teams
    arcs_a_graph: int = 2_000_000
    work_with_lanes: int = 40_000_000  # for everybody together; past this the running total is a row
    work_with_sums: int = 400_000  # further sums are multiplied in up to this
    work_a_round: int = 12_000_000  # and up to this for everybody together
    quick_arcs: int = 300_000  # past this, labels are quicker than one pass
    labelled_size: int = 8_000_000  # people times the square of the days
    steering_arcs: int = 120_000  # in a graph that steers a label search
    steering_arcs_with_totals: int = 12_000
    steering_arcs_a_round: int = 6_000_000
    arcs_multiplied: int = 40_000_000  # in building them, for everybody together


@frozen
class Placement:
    rule: LineRule
    place: Place
    table_nodes: int = 0


class _NoRoomError(Exception):
    pass


class TeamBuilder:
    def __init__(
        self,
        program: Program,
        step: int,
        pricer: Pricer,
        budget: Budget,
        check: Callable[[], None],
        tables: Tables | None = None,
    ) -> None:
        self._program, self._step, self._pricer = program, step, pricer
        self._budget, self._check = budget, check
        self._totals = Totals(program)
        self._rules: list[list[LineRule]] = [[] for _ in program.people]
        for rule in program.line_rules:
            if rule.weight != 0:
                self._rules[rule.person].append(rule)
        # For each person, the tallies that rows read, in the order of their cells.
        self.tallies: list[dict[Hashable, tuple[Machine, Origin]]] = [{} for _ in program.people]
        for team_range in program.team_ranges:
            for form in team_range.range.forms:
                for tally in form.tallies:
                    self.tallies[tally.person].setdefault(
                        tally_key(tally.machine), (tally.machine, team_range.origin)
                    )
        machines = [machine for tallies in self.tallies for machine, _ in tallies.values()]
        for rule in program.line_rules:
            machines += [rule.machine, *tallied(rule)]
        self.tables = tables or Tables(program, machines)
        self._all_must_fit = False
        self.placements: list[Placement] = []

    def teams_that_fit(self) -> list[Team] | None:
        """None as soon as a rule finds no place in a small graph or its lanes."""
        self._all_must_fit = True
        self._budget = evolve(
            self._budget, arcs_a_graph=min(self._budget.arcs_a_graph, self._budget.quick_arcs)
        )
        try:
            return list(self.teams())
        except _NoRoomError:
            return None

    def _found_no_room(self) -> None:
        if self._all_must_fit:
            raise _NoRoomError

    def teams(self) -> Iterator[Team]:
        self._total = [self._totals.widest(rules) for rules in self._rules]
        kinds = grouped(range(len(self._rules)), self._kind)
        self._arcs = min(self._budget.arcs_a_graph, self._budget.arcs // len(kinds))
        self._work_with_sums = min(self._budget.work_with_sums, self._budget.work_a_round // len(self._rules))
        for people in kinds:
            yield from self._teams_of_a_kind(people)

    def _sequence_rules(self, person: int) -> list[LineRule]:
        return [rule for rule in self._rules[person] if rule.ranges is None]

    def _sums(self, person: int) -> list[LineRule]:
        """Sums of tallies first: their tables are the smallest, and their rows would be the weakest."""
        rules = (rule for rule in self._rules[person] if rule.ranges is not None)
        return sorted((rule for rule in rules if rule not in self._total[person].rules), key=_sum_order)

    def _kind(self, person: int) -> Hashable:
        tallies = tuple(machine.key for machine, _ in self.tallies[person].values())
        return _behaviour(self._sequence_rules(person)), tallies, self._total[person].amounts.tobytes()

    def _tally_graph(self, people: list[int]) -> Graph:
        graph = free_graph(self._program.days, _alike_choices(self._total[people[0]]), len(people))
        for tallies in zip(*(self.tallies[person].values() for person in people), strict=True):
            graph = self._with_tally(graph, [machine for machine, _ in tallies], tallies[0][1])
        return graph

    def _teams_of_a_kind(self, people: list[int]) -> Iterator[Team]:
        total = self._total[people[0]]
        graphs, equal_only = [self._tally_graph(people)], set()
        for same in zip(*map(self._sequence_rules, people), strict=True):
            place = len(graphs)
            self._add_table(graphs, same)
            if place < len(graphs) and any(claim.direction == "equal" for claim in same[0].dominance):
                equal_only.add(place)
        work = _work(graphs[0], total)
        has_room = work <= self._work_with_sums
        if not has_room or work > max(WIDE_LANES * graphs[0].next.size, LEAST_WIDE_WORK):
            self._found_no_room()
        if work * len(self._rules) > self._budget.work_with_lanes:
            total, has_room = self._totals.none(), False
            for person in people:
                self._total[person] = total
        self.placements += [Placement(rule, "lanes") for one in people for rule in self._total[one].rules]
        has_room |= self._pricer == "nested"

        def likeness(member: int) -> Hashable:
            sums = self._sums(people[member])
            return _behaviour(sums) if has_room else tuple(m.key for rule in sums for m in tallied(rule))

        for members in grouped(range(len(people)), likeness):
            team = [people[member] for member in members]
            own = [graph.entered_at(members) for graph in graphs]
            left = [self._sums(person) for person in team]
            if has_room:
                unplaced = [same for same in zip(*left, strict=True) if not self._add_sum(own, same, total)]
                left = [[same[member] for same in unplaced] for member in range(len(team))]
            self._leave_to_rows(own, team, left)
            total_cost = np.array([self._total[person].costs(self._step) for person in team])
            yield Team(team, own, total.amounts, total_cost, frozenset(equal_only))

    def _table(self, same: Sequence[LineRule], *widest: int) -> Graph | None:
        self._check()
        weight = None if same[0].weight is None else same[0].weight / self._step
        return self.tables.of_rule([rule.machine for rule in same], weight, *widest)

    def _multiply(self, graph: Graph, table: Graph) -> Graph | None:
        return multiply(graph, table, self._arcs // max(graph.classes, table.classes))

    def _with_tally(self, graph: Graph, machines: list[Machine], origin: Origin) -> Graph:
        table = self.tables.of_tally(machines)
        product = table and multiply(graph, table, max(Budget().arcs_a_graph, 8 * graph.nodes))
        if product is None:
            raise too_many_states(origin)
        return product

    def _add_table(self, graphs: list[Graph], same: Sequence[LineRule]) -> None:
        table = self._table(same)
        if table is None:
            raise too_many_states(same[0].origin)
        product = None if self._pricer == "nested" else self._multiply(graphs[0], table)
        if product is not None:
            graphs[0] = product
        elif self._pricer == "tables":
            raise _too_large_for_tables(same[0].origin)
        else:
            self._found_no_room()
            graphs.append(table)
        self.placements += [
            Placement(rule, "graph" if product else "own table", table.nodes) for rule in same
        ]

    def _add_sum(self, graphs: list[Graph], same: Sequence[LineRule], total: Total) -> bool:
        if self._pricer == "nested":
            table = self._table(same, WIDEST_SUM_TABLE)
            if table is None:
                return False
            graphs.append(table)
            self.placements += [Placement(rule, "own table", table.nodes) for rule in same]
            return True
        # A product is usually several times smaller than its factors suggest.
        growth = self._work_with_sums // _work(graphs[0], total)
        table = self._table(same, min(WIDEST_SUM_TABLE, 4 * growth)) if growth else None
        product = table and self._multiply(graphs[0], table)
        if table is None or product is None or _work(product, total) > self._work_with_sums:
            return False
        graphs[0] = product
        self.placements += [Placement(rule, "graph", table.nodes) for rule in same]
        return True

    def _leave_to_rows(self, graphs: list[Graph], people: list[int], rules: list[list[LineRule]]) -> None:
        if any(rules):
            self._found_no_room()
        needs = [[(machine, rule.origin) for rule in own for machine in tallied(rule)] for own in rules]
        for same in zip(*needs, strict=True):
            if all(
                tally_key(machine) in self.tallies[person]
                for person, (machine, _) in zip(people, same, strict=True)
            ):
                continue
            graphs[0] = self._with_tally(graphs[0], [machine for machine, _ in same], same[0][1])
            for person, need in zip(people, same, strict=True):
                # A member who has this tally already still gets its cell, to stay in step with the rest.
                known, key = self.tallies[person], tally_key(need[0])
                known[(key, len(known)) if key in known else key] = need
        self.placements += [Placement(rule, "rows") for own in rules for rule in own]


def grouped(items: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def _behaviour(rules: list[LineRule]) -> Hashable:
    return tuple((rule.machine.key, rule.weight) for rule in rules)


def tally_key(machine: Machine) -> Hashable:
    return machine.key, machine.start


def tallied(rule: LineRule) -> list[Machine]:
    return [tally.machine for limits in rule.ranges or () for form in limits.forms for tally in form.tallies]


def _sum_order(rule: LineRule) -> tuple[bool, int]:
    return not tallied(rule), max((limits.high or limits.low or 0 for limits in rule.ranges or ()), default=0)


def _alike_choices(total: Total) -> Ints:
    return number_alike([column.tobytes() for column in total.amounts.T])[0]


def _work(graph: Graph, total: Total) -> int:
    amounts = Team([], [graph], total.amounts, np.empty(0)).class_amounts()
    return max(1, int(lane_blocks(graph, amounts)[1] @ (graph.next >= 0).sum(axis=1)))


def _too_large_for_tables(origin: Origin) -> InputError:
    message = f"with the rule `{origin.name}` the tables outgrow their size budget"
    return InputError(Diagnostic("tables-too-large", message, origin.at, help="use `--pricer auto`"))
