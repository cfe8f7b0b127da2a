"""Closures to tables: each machine is run over every state that it can reach."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from rosterdsl.compiler.program import Machine, Origin, Program, State
from rosterdsl.engine.graph import Graph, minimise, number_alike
from rosterdsl.model.diagnostics import Diagnostic, InputError

MOST_STATES_A_DAY = 30_000
MOST_TRANSITIONS = 4_000_000


def too_many_states(origin: Origin) -> InputError:
    return InputError(
        Diagnostic(
            "too-many-states",
            f"the rule `{origin.name}` has too many different states to solve with",
            origin.at,
            help="cap any value that keeps growing, as in `min(total, 10)`, or shorten the rule's window",
        )
    )


def tabulate(
    machine: Machine, starts: Sequence[State], program: Program, hard: bool, widest: int = MOST_STATES_A_DAY
) -> tuple[Graph, list[State]] | None:
    """A machine's table, with units for costs, and the state at each node; None if a day has too many."""
    duties = range(max(program.duty_of) + 1)
    step = machine.step
    today = {state: node for node, state in enumerate(dict.fromkeys(starts))}
    start_nodes = [today[start] for start in starts]
    states, layer = list(today), [0]
    targets: list[int] = []
    costs: list[int] = []
    for day in range(program.days):
        first = len(states)
        layer.append(first)
        tomorrow: dict[State, int] = {}
        for state in today:
            for duty in duties:
                after, units = step(state, day, duty)
                costs.append(units)
                targets.append(-1 if units and hard else tomorrow.setdefault(after, first + len(tomorrow)))
        today = tomorrow
        states += today
        if len(today) > widest or len(states) * len(duties) > MOST_TRANSITIONS:
            return None
    sink = layer[-1]
    following = np.array(targets + [-1] * len(duties), np.int32).reshape(sink + 1, -1)
    cost = np.array(costs + [0] * len(duties), np.float64).reshape(sink + 1, -1)
    finishing = np.array([machine.finish(state) for state in today] + [0], np.float64)
    last_day = slice(layer[-2], sink)
    at_end = finishing[np.where(following[last_day] < 0, -1, following[last_day] - sink)]
    cost[last_day] += at_end
    following[last_day] = np.where((following[last_day] < 0) | (hard & (at_end > 0)), -1, sink)
    class_of, kept = number_alike([(following[:, d].tobytes(), cost[:, d].tobytes()) for d in duties])
    graph = Graph(
        np.ascontiguousarray(following[:, kept]),
        np.ascontiguousarray(cost[:, kept]),
        np.zeros((sink + 1, len(kept), 0), np.int32),
        np.array([*layer, sink + 1], np.int32),
        class_of[list(program.duty_of)],
        np.array(start_nodes, np.int32),
        np.zeros(len(starts)),
    )
    return graph, states[:sink]


class Tables:
    """Makes each table once, for all the states that people start it in."""

    def __init__(self, program: Program, machines: Iterable[Machine]) -> None:
        self._program = program
        self._starts: dict[Hashable, dict[State, int]] = {}
        for machine in machines:
            starts = self._starts.setdefault(machine.key, {})
            starts.setdefault(machine.start, len(starts))
        self._made: dict[tuple[Hashable, bool], Graph] = {}
        self._wider_than: dict[tuple[Hashable, bool], int] = {}

    def of_rule(
        self, machines: list[Machine], weight: float | None, widest: int = MOST_STATES_A_DAY
    ) -> Graph | None:
        """The table of machines with one key, with a start for each."""
        table = self._table(machines, weight is None, widest)
        if table is None:
            return None
        return minimise(table._replace(next=table.next.copy(), cost=table.cost * (weight or 0.0)))

    def of_tally(self, machines: list[Machine]) -> Graph | None:
        table = self._table(machines, False, MOST_STATES_A_DAY)
        if table is None or table.cost.max() > np.iinfo(np.int32).max // self._program.days:
            return None
        tally = table.cost.astype(np.int32)[:, :, None].copy()
        return minimise(table._replace(next=table.next.copy(), cost=np.zeros_like(table.cost), tally=tally))

    def _table(self, machines: list[Machine], hard: bool, widest: int) -> Graph | None:
        key, starts = (machines[0].key, hard), self._starts[machines[0].key]
        if key not in self._made:
            if widest <= self._wider_than.get(key, 0):
                return None
            made = tabulate(machines[0], list(starts), self._program, hard, widest * len(starts))
            if made is None:
                self._wider_than[key] = widest
                return None
            self._made[key] = made[0]
        return self._made[key].entered_at([starts[machine.start] for machine in machines])
