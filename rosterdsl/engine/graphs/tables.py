"""The minimised table of each rule and tally."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterable

import numpy as np
from attrs import define, field

from rosterdsl.compiler.program import Machine, Program, State
from rosterdsl.engine.graphs.line_graph import Graph
from rosterdsl.engine.graphs.products import minimise
from rosterdsl.engine.graphs.tabulation import MOST_STATES_A_DAY, Walk, finished, walk
from rosterdsl.engine.graphs.window_tables import by_windows


@define
class _Made:
    """Searches of one program share it, and wait for each other rather than make it twice."""

    table: Graph | None = None
    wider_than: int = 0
    lock: threading.Lock = field(factory=threading.Lock)


class Tables:
    """Makes each table once, for all the states that people start it in."""

    def __init__(self, program: Program, machines: Iterable[Machine]) -> None:
        self._program = program
        self._by_start: dict[Hashable, dict[State, Machine]] = {}
        self._keys_of_step: dict[Hashable, set[Hashable]] = {}
        for machine in machines:
            self._keys_of_step.setdefault(machine.step, set()).add(machine.key)
            self._by_start.setdefault(machine.key, {}).setdefault(machine.start, machine)
        self._walks: dict[Hashable, Walk] = {}

    def of_rule(
        self, machines: list[Machine], weight: float | None, widest: int = MOST_STATES_A_DAY
    ) -> Graph | None:
        """The table of machines with one key, with a start for each."""
        table, times = self._table(machines, weight is None, widest, False), weight or 0.0
        if table is None:
            return None
        return minimise(
            table._replace(next=table.next.copy(), cost=table.cost * times, offsets=table.offsets * times)
        )

    def of_tally(self, machines: list[Machine]) -> Graph | None:
        table = self._table(machines, False, MOST_STATES_A_DAY, True)
        if table is None or table.cost.max() > np.iinfo(np.int32).max // self._program.days:
            return None
        tally = table.cost.astype(np.int32)[:, :, None].copy()
        return minimise(table._replace(next=table.next.copy(), cost=np.zeros_like(table.cost), tally=tally))

    def _table(self, machines: list[Machine], hard: bool, widest: int, is_tally: bool) -> Graph | None:
        """A tally's units stay on the days on which they fall. A rule's are moved, so that it is smaller."""
        program, by_start = self._program, self._by_start[machines[0].key]
        key = machines[0].key, tuple(by_start), hard, is_tally, program.days
        made: _Made = program.tables.setdefault(key, _Made())
        with made.lock:
            if made.table is None and widest > made.wider_than:
                every, room = list(by_start.values()), widest * len(by_start)
                if len(every[0].gauges) > 1 and not is_tally:
                    made.table = by_windows(every, program, hard, room)
                elif walked := self._walk(every[0], tuple(by_start), hard, room):
                    table = finished(walked, every[0].finish)
                    made.table = table if is_tally else minimise(table)
                made.wider_than = widest
        place = {start: number for number, start in enumerate(by_start)}
        return made.table and made.table.entered_at([place[machine.start] for machine in machines])

    def _walk(self, machine: Machine, starts: tuple[State, ...], hard: bool, widest: int) -> Walk | None:
        """Machines that differ only in `finish` share one."""
        key, program = (machine.step, starts, hard), self._program
        walked = self._walks.get(key) or walk(machine, starts, program.duty_of, program.days, hard, widest)
        if walked and len(self._keys_of_step.get(machine.step, ())) > 1:
            self._walks[key] = walked
        return walked
