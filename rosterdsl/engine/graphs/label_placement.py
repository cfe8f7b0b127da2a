"""Decides what goes into the line graph when labels are to keep the rest.

The graph steers the label search, so it should know the rules that rates cannot stand in for: sequences,
and then windows of a few days. Totals would multiply it the most, and lose the least by staying out.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import chain

import numpy as np
from attrs import evolve

from rosterdsl.compiler.program import LineRule, Range
from rosterdsl.engine.arrays import INF
from rosterdsl.engine.graphs.line_graph import Graph
from rosterdsl.engine.graphs.packing import Team
from rosterdsl.engine.graphs.placement import Place, Placement, TeamBuilder, grouped, tallied
from rosterdsl.engine.graphs.products import multiply
from rosterdsl.engine.graphs.rounding import rounded
from rosterdsl.engine.graphs.sum_tables import WIDEST, sum_table
from rosterdsl.engine.graphs.tabulation import too_many_states
from rosterdsl.engine.graphs.window_tables import product_of

WIDEST_TALLY = 1000  # states on one day
LONGEST_WINDOW = 15
ARCS_A_WINDOW = 10_000  # making its table takes as long as multiplying these
TRIES = 6  # after so many products have proved too large, none that looks larger is tried
OVERSHOOT = 6  # how much larger a product may be before it is minimised


class LabelTeamBuilder(TeamBuilder):
    def teams(self) -> Iterator[Team]:
        self._total = [self._totals.none()] * len(self._rules)
        self._too_large_for: dict[Hashable, int] = {}
        self._failures: list[float] = []
        self._arcs_to_spend = self._budget.arcs_multiplied
        share = self._budget.steering_arcs_a_round // len(self._rules)
        self._steering_arcs = min(self._budget.steering_arcs, share)
        for people in grouped(range(len(self._rules)), self._kind):
            graphs, equal_only = self._sequence_graphs(people)
            for members, windowed, left in self._with_sums(people, graphs, local=True):
                for team, own, more in self._with_sums(members, windowed, local=False):
                    rules = [left[person] + more[person] for person in team]
                    for alike in grouped(range(len(team)), lambda n, rules=rules: _tally_keys(rules[n])):  # type: ignore[misc]
                        theirs = [graph.entered_at(alike) for graph in own]
                        names = [team[member] for member in alike]
                        self._leave_to_rows(theirs, names, [rules[member] for member in alike])
                        nothing = np.zeros((len(alike), 1))
                        yield Team(names, theirs, self._total[0].amounts, nothing, equal_only)

    def _sequence_graphs(self, people: list[int]) -> tuple[list[Graph], frozenset[int]]:
        graphs, tables = [self._tally_graph(people)], []
        for same in zip(*map(self._sequence_rules, people), strict=True):
            if (table := self._table(same)) is None:
                raise too_many_states(same[0].origin)
            tables.append((same, table))
        for same, table in sorted(tables, key=lambda pair: _table_order(pair[0][0], pair[1])):
            suggested = _suggested_arcs(graphs[0], table)
            hopeless = sum(failed <= suggested for failed in self._failures) >= TRIES
            product = None if hopeless else self._product(graphs[0], table, self._steering_arcs)
            if product is None and not hopeless:
                self._failures.append(suggested)
            if product is None:
                graphs.append(table)
            else:
                graphs[0] = product
            place: Place = "own table" if product is None else "graph"
            self.placements += [Placement(rule, place, table.nodes) for rule in same]
        return graphs, frozenset()

    def _product(self, graph: Graph, table: Graph, arcs: int) -> Graph | None:
        self._check()
        arcs = max(arcs, graph.next.size)
        self._arcs_to_spend -= graph.next.size
        product = multiply(graph, table, OVERSHOOT * arcs // max(graph.classes, table.classes))
        return product if product is not None and product.next.size <= arcs else None

    def _with_sums(
        self, people: list[int], graphs: list[Graph], local: bool
    ) -> Iterator[tuple[list[int], list[Graph], dict[int, list[LineRule]]]]:
        """Groups of people, their graphs with the windows or the totals that fit, and the rules left out."""
        arcs = (
            self._steering_arcs if local else min(self._steering_arcs, self._budget.steering_arcs_with_totals)
        )
        rules = [[rule for rule in self._sums(person) if _is_local(rule) == local] for person in people]
        is_full = 1.5 * graphs[0].next.size > arcs
        if is_full and not any(map(_has_worst, chain(*rules))):
            yield people, graphs, dict(zip(people, rules, strict=True))
            return
        groups = grouped(range(len(people)), lambda member: tuple(map(_likeness, rules[member])))
        for members in groups:
            share = max(len(members), len(people) / len(groups)) / len(self._rules)
            own = [graph.entered_at(members) for graph in graphs]
            left: dict[int, list[LineRule]] = {people[member]: [] for member in members}
            for same in sorted(zip(*(rules[member] for member in members), strict=True), key=_sum_order):
                product = None if is_full else self._with_sum(own[0], same, arcs, share)
                place: Place | None = "graph" if product else None
                if product:
                    own[0] = product
                elif _has_worst(same[0]) and (tables := self._staggered_tables(same)):
                    own, place = own + tables, "own table"  # as rows, it would hold only on average
                elif not is_full and (implied := _in_whole_shifts(same)):
                    own[0] = self._with_sum(own[0], implied, arcs, share) or own[0]
                inexact = _inexact(same) if place else range(len(same))
                for member, rule in enumerate(same):
                    if place and member not in inexact:
                        self.placements.append(Placement(rule, place))
                    else:
                        left[rule.person].append(rule)
            yield list(left), own, left

    def _with_sum(self, graph: Graph, same: Sequence[LineRule], arcs: int, share: float) -> Graph | None:
        """What has proved too large for one team is not tried again for the next."""
        key = same[0].origin, tuple(limits.high for limits in same[0].ranges or ())[-1:]
        work = 2 * len(_staggered(same[0])) * graph.next.size + ARCS_A_WINDOW * len(same[0].ranges or ())
        if work > share * self._arcs_to_spend:
            return None  # at that rate the first roster would have to wait for the graphs
        if graph.next.size >= 0.8 * self._too_large_for.get(key, INF):
            return None
        tables = [self._table(same, WIDEST_TALLY)] if tallied(same[0]) else self._staggered_tables(same)
        product = graph if tables else None
        for table in tables:
            product = product and table and self._product(product, table, arcs)
        if product is None:
            self._too_large_for[key] = graph.next.size
        return product

    def _staggered_tables(self, same: Sequence[LineRule]) -> list[Graph]:
        """One for each set of windows that do not overlap, and so as narrow as a window's. Or none at all."""
        weight = INF if same[0].weight is None else same[0].weight / self._step
        windows = list(zip(*(rule.ranges or () for rule in same), strict=True))

        def table_of(alike: Sequence[Range]) -> Graph | None:
            sums = (self._totals.amounts_of(form.terms) for form in alike[0].forms)
            amounts = np.stack([amounts * np.int64(grain) for amounts, grain, _ in sums], axis=2)
            return sum_table(amounts, np.array(_starts(alike), np.int64), alike[0], weight)

        tables = []
        for numbers in _staggered(same[0]):
            self._check()
            table = product_of([windows[number] for number in numbers], table_of, WIDEST * len(same))
            if table is None:
                return []
            tables.append(table)
        return tables


def _has_worst(rule: LineRule) -> bool:
    """Whether it costs the worst of several sums, which labels cannot carry."""
    return not tallied(rule) and any(len(limits.forms) > 1 for limits in rule.ranges or ())


def _staggered(rule: LineRule) -> list[list[int]]:
    """The numbers of its ranges, in as few sets as keeps those of a set apart."""
    spans = list(map(_span, rule.ranges or ()))
    sets: list[list[int]] = []
    for number, span in enumerate(spans):
        free = next((own for own in sets if spans[own[-1]].stop <= span.start), None)
        if free is None:
            sets.append(free := [])
        free.append(number)
    return sets


def _in_whole_shifts(same: Sequence[LineRule]) -> list[LineRule]:
    """Hard caps on time, as the caps on shifts that they imply for everybody. Those have far fewer states."""
    if same[0].weight is not None or tallied(same[0]):
        return []
    implied = []
    for alike in zip(*(rule.ranges or () for rule in same), strict=True):
        easiest = min(alike, key=lambda limits: limits.forms[0].constant)
        if easiest.high is not None:
            caps = list(rounded(easiest.forms[0], 1, easiest.high))[1:]
            implied += [Range((form,), None, cap) for form, cap in caps]
    return [evolve(same[0], ranges=tuple(implied))] * len(same) if implied else []


def _suggested_arcs(graph: Graph, table: Graph) -> float:
    return graph.next.size * table.nodes / len(table.layer) / len(set(table.starts.tolist()))


def _table_order(rule: LineRule, table: Graph) -> tuple[bool, int]:
    widest = int(np.diff(table.layer).max()) // len(set(table.starts.tolist()))
    return rule.weight is not None or widest > 16, widest


def _span(limits: Range) -> range:
    days = [day for form in limits.forms for term in form.terms for day in (term.days[0], term.days[-1])]
    return range(min(days, default=0), max(days, default=0) + 1)


def _is_local(rule: LineRule) -> bool:
    return not tallied(rule) and all(len(_span(limits)) <= LONGEST_WINDOW for limits in rule.ranges or ())


def _sum_order(same: Sequence[LineRule]) -> tuple[bool, int]:
    """Tallies make the smallest tables, and rates are the worst guide where many windows overlap."""
    return not tallied(same[0]), -len(same[0].ranges or ())


def _tally_keys(rules: list[LineRule]) -> Hashable:
    return tuple(machine.key for rule in rules for machine in tallied(rule))


def _likeness(rule: LineRule) -> Hashable:
    """Rules that are alike share a graph, though leave or history gives their sums other starts."""
    if tallied(rule):
        return rule.machine.key, rule.weight

    def of_range(limits: Range) -> Hashable:
        can_loosen = rule.weight is None and None in (limits.low, limits.high) and len(limits.forms) == 1
        start = None if can_loosen or _span(limits).start == 0 else _constants(limits)
        terms = tuple(tuple((term.days, term.amounts) for term in form.terms) for form in limits.forms)
        return terms, limits.low, limits.high, limits.unit, limits.shape, start

    return rule.weight, *map(of_range, rule.ranges or ())


def _constants(limits: Range) -> tuple[int, ...]:
    return tuple(form.constant for form in limits.forms)


def _starts(alike: Sequence[Range]) -> list[tuple[int, ...]]:
    """A later window gets the easiest of its starts, or the days before it would be there twice."""
    starts = list(map(_constants, alike))
    if _span(alike[0]).start == 0:
        return starts
    return [(min if alike[0].low is None else max)(starts)] * len(starts)


def _inexact(same: Sequence[LineRule]) -> set[int]:
    """The members who get an easier start than their own."""
    windows = () if tallied(same[0]) else zip(*(rule.ranges or () for rule in same), strict=True)
    return {
        member
        for alike in windows
        for member, start in enumerate(_starts(alike))
        if start != _constants(alike[member])
    }
