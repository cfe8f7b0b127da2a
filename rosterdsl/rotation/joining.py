"""A ring as an ordinary program, for branch-and-price.

A rule that bounds sums gets windows that wrap round. Any other becomes a machine that does not know which
state the last day will leave it in, so it follows them all, and settles up when the line ends.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import cache

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.program import Form, LineRule, Machine, Program, Range, State, Tally
from rosterdsl.model.diagnostics import mistake
from rosterdsl.rotation.cycles import Cycle, Shape, cycles_of
from rosterdsl.rotation.loops import Loop
from rosterdsl.rotation.ring import Ring
from rosterdsl.rotation.sum_machine import machine_of

WIDEST = 2_000


def joined(ring: Ring, check: Callable[[int], None] = lambda _: None) -> Program:
    program = ring.program
    made: dict[Hashable, list[Machine]] = {}
    rules = [rule for loop in ring.loops for rule in _line_rules(program, loop, made, check)]
    return evolve(program, line_rules=(*program.line_rules, *rules))


def _line_rules(
    program: Program, loop: Loop, made: dict[Hashable, list[Machine]], check: Callable[[int], None]
) -> Iterator[LineRule]:
    origin, person, weight = loop.origin, loop.person, loop.weight
    if (sums := loop.ranges()) is not None:
        for ranges in sums:
            yield LineRule(origin, person, weight, machine_of(ranges, program.duty_of), ranges)
        return
    is_hard = weight is None and not loop.total
    lowered = loop.lowered(loop.laps.week + 2 * loop.reach)  # enough to tell any two rules apart
    key = tuple((one.machine.key, one.machine.start) for one in lowered), is_hard, loop.total
    if key not in made:
        cycles = cycles_of(loop, Shape(max(program.duty_of) + 1, False, program.days, WIDEST), check)
        if cycles is None:
            message = f"the rule `{origin.name}` has too many different states to solve a ring with"
            raise mistake("too-many-states", message, origin.at, "shorten its window, or lower its figures")
        made[key] = [_round_trip(cycle, is_hard) for cycle in cycles]
        if loop.total:
            made[key].append(_bounded(made[key][0], loop.total))
    if (total := loop.total) is None:
        yield from (LineRule(origin, person, weight, machine) for machine in made[key])
    else:
        counter, machine = made[key]
        limits = Range((Form(tallies=(Tally(person, counter),)),), total.low, total.high, shape=total.shape)
        yield LineRule(origin, person, weight, machine, None if total.or_none or total.only else (limits,))


def _round_trip(cycle: Cycle, is_hard: bool) -> Machine:
    """The state is the nodes that the starts have led to, and by number a memory of each start: which of
    those nodes is its own, and what it owes beyond the units given so far. Soon all starts share one node.
    """
    memories: dict[tuple[tuple[int, int], ...], int] = {}
    remembered: list[tuple[tuple[int, int], ...]] = []

    def remember(memory: tuple[tuple[int, int], ...]) -> int:
        if memory not in memories:
            remembered.append(memory)
            memories[memory] = len(remembered) - 1
        return memories[memory]

    @cache
    def moved(memory: int, moves: tuple[tuple[int, int], ...]) -> tuple[int, int]:
        owed = [(moves[own][0], debt + moves[own][1]) for own, debt in remembered[memory]]
        least = min(debt for _, debt in owed)
        return remember(
            tuple((own, min(debt - least, 1) if is_hard else debt - least) for own, debt in owed)
        ), least

    def step(state: tuple[int, tuple[int, ...]], day: int, duty: int) -> tuple[State, int]:
        (memory, nodes), layer = state, cycle[day % len(cycle)]
        if len(nodes) == 1:
            node, units = layer[nodes[0]][duty]
            return (memory, (node,)), units
        arcs = [layer[node][duty] for node in nodes]
        places: dict[int, int] = {}
        memory, units = moved(memory, tuple((places.setdefault(to, len(places)), u) for to, u in arcs))
        return (memory, tuple(places)), units

    def finish(state: tuple[int, tuple[int, ...]]) -> int:
        memory, nodes = state
        closing = (debt for start, (own, debt) in enumerate(remembered[memory]) if nodes[own] == start)
        return min(closing, default=0)  # only a run that never ends has none, and another rule bars that

    starts = range(len(cycle[0]))
    return Machine((step, finish), (remember(tuple((n, 0) for n in starts)), tuple(starts)), step, finish)


def _bounded(counter: Machine, total: Allowance) -> Machine:
    def step(state: tuple[State, int], day: int, duty: int) -> tuple[State, int]:
        inner, count = counter.step(state[0], day, duty)
        return (inner, state[1] + count), 0

    def finish(state: tuple[State, int]) -> int:
        return total.units(state[1] + counter.finish(state[0]))

    return Machine((step, finish), (counter.start, 0), step, finish)
