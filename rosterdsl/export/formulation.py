"""A binary for each person, day and choice; a flow through each rule's table; and rows for bounded sums."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import chain

from rosterdsl.compiler.program import Form, Machine, Origin, Program, Range
from rosterdsl.engine.graphs.line_graph import Graph
from rosterdsl.engine.graphs.tables import Tables
from rosterdsl.engine.graphs.tabulation import too_many_states
from rosterdsl.export.programme import ONE, IntegerProgramme, Linear, combined
from rosterdsl.export.ranges import hold
from rosterdsl.formats.solver_solutions import Names, plain_word
from rosterdsl.model.diagnostics import NOWHERE, mistake
from rosterdsl.model.problem import Problem
from rosterdsl.rotation.any_problem import program_of


def integer_programme(problem: Problem) -> IntegerProgramme:
    return _Formulation(program_of(problem), Names(problem)).model


class _Formulation:
    """A *cell* is a person's day, numbered as in `Names`."""

    def __init__(self, program: Program, names: Names) -> None:
        if not program.is_whole:
            message = "the shifts have too many shapes to write a variable for each"
            raise mistake("too-large", message, NOWHERE, "take a longer step, or fewer lengths")
        self.model, self._program, self._names = IntegerProgramme(), program, names
        self._choices = self._add_choices()
        self._sets: dict[tuple[int, tuple[int, ...]], Linear] = {}
        self._flows: dict[Hashable, Linear] = {}
        rules = [rule for rule in program.line_rules if rule.weight != 0]
        ranges = [*(t.range for t in program.team_ranges), *chain(*(rule.ranges or () for rule in rules))]
        tallies = [tally.machine for bounds in ranges for form in bounds.forms for tally in form.tallies]
        self._tables = Tables(program, [*tallies, *(rule.machine for rule in rules if rule.ranges is None)])
        people = list(names.people.values())
        for rule in rules:
            if rule.ranges is None:
                units = self._flow(rule.origin, rule.person, rule.machine, hard=rule.weight is None)
                self.model.charge(rule.weight or 0, units)
            for bounds in rule.ranges or ():
                self._hold(rule.origin, f".{people[rule.person]}", bounds, rule.weight)
        for team in program.team_ranges:
            if team.weight != 0:
                day = names.cells[team.days[0]].partition(".")[2] if len(team.days) == 1 else "period"
                self._hold(team.origin, f".{plain_word(team.subject, 20)}.{day}", team.range, team.weight)

    def _add_choices(self) -> list[dict[int, Linear]]:
        program, model = self._program, self.model
        cells = [
            {choice: 0 for choice, is_allowed in enumerate(program.allowed[person]) if is_allowed}
            for person in range(len(program.people))
            for _ in range(program.days)
        ]
        for rule in program.day_rules:
            costs = cells[rule.person * program.days + rule.day]
            for choice in [choice for choice in costs if rule.units[choice]]:
                if rule.weight is None:
                    del costs[choice]
                else:
                    costs[choice] += rule.weight * rule.units[choice]
        chosen = []
        for cell, costs in enumerate(cells):
            own = {c: model.variable(self._names.of(cell, program.choices[c]), whole=True) for c in costs}
            for choice, variable in own.items():
                model.charge(costs[choice], variable)
            model.require(f"one.{self._names.cells[cell]}", [(-1, ONE), *((1, x) for x in own.values())], "=")
            chosen.append(own)
        return chosen

    def _hold(self, origin: Origin, suffix: str, bounds: Range, weight: int | None) -> None:
        values = [self._value(origin, form) for form in bounds.forms]
        hold(self.model, plain_word(origin.name, 36) + suffix, bounds, values, weight)

    def _value(self, origin: Origin, form: Form) -> Linear:
        parts = [(form.constant, ONE)]
        for term in form.terms:
            for cell in (person * self._program.days + day for person in term.people for day in term.days):
                parts.append((1, _one_of((term.amounts[c], x) for c, x in self._choices[cell].items())))
        parts += [(t.factor, self._flow(origin, t.person, t.machine, hard=False)) for t in form.tallies]
        return combined(parts)

    def _flow(self, origin: Origin, person: int, machine: Machine, hard: bool) -> Linear:
        """The units that the machine gives on the person's line."""
        key = person, machine.key, machine.start, hard
        if key not in self._flows:
            table = self._tables.of_rule([machine], None if hard else 1)
            if table is None:
                raise too_many_states(origin)
            self._flows[key] = self._flow_through(table, plain_word(origin.name, 36), person)
        return self._flows[key]

    def _flow_through(self, table: Graph, rule: str, person: int) -> Linear:
        """An arc carries flow only if one of its choices is made, so whole choices leave it one path."""
        model, days, class_of = self.model, self._program.days, table.class_of.tolist()
        if table.starts[0] < 0:
            model.require(f"never.{rule}", [(1, ONE)], "<=")
            return combined([])
        entering, units = {int(table.starts[0]): [ONE]}, [(int(table.offsets[0]), ONE)]
        for cell in range(person * days, (person + 1) * days):
            name, choices = f"{rule}.{self._names.cells[cell]}", self._choices[cell]
            tomorrow, charged = defaultdict[int, list[Linear]](list), []
            carrying = defaultdict[tuple[int, ...], list[Linear]](list)
            for node, inflow in entering.items():
                arcs, following, cost = (
                    defaultdict(list),
                    table.next[node].tolist(),
                    table.cost[node].tolist(),
                )
                for choice in choices:
                    if following[class_of[choice]] >= 0:
                        arcs[following[class_of[choice]], int(cost[class_of[choice]])].append(choice)
                outflow = []
                for (target, price), own in arcs.items():
                    if len(entering) == 1:
                        flow = self._any_of(cell, tuple(own))
                    else:
                        flow = model.variable(f"arc.{name}")
                        carrying[tuple(own)].append(flow)
                    outflow.append((-1, flow))
                    tomorrow[target].append(flow)
                    charged.append((price, flow))
                if len(entering) > 1:
                    model.require(f"node.{name}", [*((1, flow) for flow in inflow), *outflow], "=")
                elif sum(map(len, arcs.values())) < len(choices):
                    model.require(f"node.{name}", [(1, ONE), *outflow], "=")
            self._link(f"link.{name}", cell, carrying)
            entering = tomorrow
            units.append((1, _one_of(charged)))
        return combined(units)

    def _link(self, name: str, cell: int, carrying: dict[tuple[int, ...], list[Linear]]) -> None:
        """The arcs that lie within a set of choices carry no more than those are chosen."""
        used = tuple(sorted(set(chain(*carrying))))
        is_partition = sum(map(len, carrying)) == len(used)
        for own in dict.fromkeys([*carrying] if is_partition else [*carrying, used]):
            if is_partition or len(own) < len(self._choices[cell]):
                within = [flow for other in carrying if set(other) <= set(own) for flow in carrying[other]]
                parts = [*((1, flow) for flow in within), (-1, self._any_of(cell, own))]
                self.model.require(name, parts, "=" if is_partition else "<=")

    def _any_of(self, cell: int, choices: tuple[int, ...]) -> Linear:
        """One variable for all the rules that ask, which keeps the rows short."""
        own = self._choices[cell]
        if len(choices) in (1, len(own)):
            return own[choices[0]] if len(choices) == 1 else ONE
        if (cell, choices) not in self._sets:
            name = f"any.{self._names.cells[cell]}"
            self._sets[cell, choices] = some = self.model.variable(name)
            self.model.require(name, [(-1, some), *((1, own[choice]) for choice in choices)], "=")
        return self._sets[cell, choices]


def _one_of(parts: Iterable[tuple[int, Linear]]) -> Linear:
    """The sum of amounts times variables, of which exactly one is 1."""
    parts = list(parts)
    amounts = [amount for amount, _ in parts] or [0]
    return Linear(combined(part for part in parts if part[0]).amounts, min(amounts), max(amounts))
