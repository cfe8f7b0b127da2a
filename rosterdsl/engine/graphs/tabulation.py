"""Closures to tables: each machine is run over every state that it can reach."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Sequence
from itertools import count, filterfalse, repeat
from typing import NamedTuple, cast

import numpy as np

from rosterdsl.compiler.program import Machine, Origin, Program, State
from rosterdsl.engine.arrays import Floats2, Ints, Ints2
from rosterdsl.engine.graphs.line_graph import Graph, number_alike
from rosterdsl.model.diagnostics import Diagnostic, InputError

MOST_STATES_A_DAY = 30_000
MOST_TRANSITIONS = 4_000_000

Signals = tuple[int, ...]
_BARRED = object()


def too_many_states(origin: Origin) -> InputError:
    return InputError(
        Diagnostic(
            "too-many-states",
            f"the rule `{origin.name}` has too many different states to solve with",
            origin.at,
            help="cap any value that keeps growing, as in `min(total, 10)`, or shorten the rule's window",
        )
    )


class Walk(NamedTuple):
    """All the steps of a machine, short of its `finish`. `states` goes on past the last day."""

    following: Ints2
    cost: Floats2
    layer: list[int]
    column_of: Ints  # [choice]
    starts: list[int]
    states: list[State]
    hard: bool


class _Steps:
    """Takes a day's states through its duties. A step that breaks a hard rule leads to `_BARRED`."""

    def __init__(self, machine: Machine, hard: bool, duties: Sequence[int]) -> None:
        self._step, self._hard, self._duties = machine.step, hard, duties

    def name(self, state: State) -> Hashable:
        return cast(Hashable, state)

    def states(self, names: list[Hashable]) -> list[State]:
        return names

    def take(self, day: int, today: Collection[Hashable]) -> tuple[list[Hashable], list[int]]:
        step, duties = self._step, self._duties
        steps = [step(state, day, duty) for state in today for duty in duties]
        if self._hard:
            return [_BARRED if units else after for after, units in steps], [units for _, units in steps]
        return [after for after, _ in steps], [units for _, units in steps]


class _RememberedSteps(_Steps):
    """Takes each step once for all the days and duties with one signal, and names states by number."""

    def __init__(self, machine: Machine, hard: bool, duties: Sequence[int], signals: list[Signals]) -> None:
        super().__init__(machine, hard, duties)
        self._signals = signals
        self._names: dict[State, int] = {}
        self._states: dict[Hashable, State] = {}
        self._known: dict[int, tuple[dict[Hashable, Hashable], dict[Hashable, int]]] = {}

    def name(self, state: State) -> Hashable:
        name = self._names.setdefault(state, len(self._names))
        self._states[name] = state
        return name

    def states(self, names: list[Hashable]) -> list[State]:
        return list(map(self._states.__getitem__, names))

    def take(self, day: int, today: Collection[Hashable]) -> tuple[list[Hashable], list[int]]:
        width = len(self._duties)
        names: list[Hashable] = [_BARRED] * (len(today) * width)
        costs = [0] * len(names)
        for column, duty in enumerate(self._duties):
            leads_to, gives = self._known.setdefault(self._signals[day][duty], ({}, {}))
            for name in filterfalse(gives.__contains__, today):
                after, gives[name] = self._step(self._states[name], day, duty)
                leads_to[name] = _BARRED if self._hard and gives[name] else self.name(after)
            names[column::width] = map(leads_to.__getitem__, today)
            costs[column::width] = map(gives.__getitem__, today)
        return names, costs


def tabulate(
    machine: Machine, starts: Sequence[State], program: Program, hard: bool, widest: int = MOST_STATES_A_DAY
) -> tuple[Graph, list[State]] | None:
    """A machine's table, with units for costs, and the state at each node; None if a day has too many."""
    walked = walk(machine, starts, program.duty_of, program.days, hard, widest)
    return walked and (finished(walked, machine.finish), walked.states[: walked.layer[-1]])


def walk(
    machine: Machine, starts: Sequence[State], duty_of: Sequence[int], days: int, hard: bool, widest: int
) -> Walk | None:
    duties = list(range(max(duty_of) + 1))
    if machine.signals is None:
        column_of, steps = np.array(duties), _Steps(machine, hard, duties)
    else:
        signals = list(map(machine.signals, range(days)))
        column_of, duties = number_alike(list(zip(*signals, strict=True)))
        steps = _RememberedSteps(machine, hard, duties, signals)
    today = dict(zip(dict.fromkeys(map(steps.name, starts)), count()))
    start_nodes = [today[steps.name(start)] for start in starts]
    names, layer = list(today), [0]
    targets: list[int] = []
    costs: list[int] = []
    for day in range(days):
        layer.append(len(names))
        reached, units = steps.take(day, today)
        tomorrow = dict.fromkeys(reached)
        tomorrow.pop(_BARRED, None)
        today = dict(zip(tomorrow, count(len(names))))
        targets += map(today.get, reached, repeat(-1))
        costs += units
        names += today
        if len(today) > widest or len(names) * len(duties) > MOST_TRANSITIONS:
            return None
    following = np.array(targets + [-1] * len(duties), np.int32).reshape(layer[-1] + 1, -1)
    cost = np.array(costs + [0] * len(duties), np.float64).reshape(following.shape)
    columns = column_of[list(duty_of)]
    return Walk(following, cost, layer, columns, start_nodes, steps.states(names), hard)


def finished(walked: Walk, finish: Callable[[State], int]) -> Graph:
    """The table, with units for costs. The states after the last day become one sink."""
    following, cost, layer = walked.following.copy(), walked.cost.copy(), walked.layer
    sink, hard = layer[-1], walked.hard
    finishing = np.array([*map(finish, walked.states[sink:]), 0], np.float64)
    last_day = slice(layer[-2], sink)
    at_end = finishing[np.where(following[last_day] < 0, -1, following[last_day] - sink)]
    cost[last_day] += at_end
    following[last_day] = np.where((following[last_day] < 0) | (hard & (at_end > 0)), -1, sink)
    class_of, kept = number_alike(
        [(following[:, d].tobytes(), cost[:, d].tobytes()) for d in range(cost.shape[1])]
    )
    return Graph(
        np.ascontiguousarray(following[:, kept]),
        np.ascontiguousarray(cost[:, kept]),
        np.zeros((sink + 1, len(kept), 0), np.int32),
        np.array([*layer, sink + 1], np.int32),
        class_of[walked.column_of],
        np.array(walked.starts, np.int32),
        np.zeros(len(walked.starts)),
    )
