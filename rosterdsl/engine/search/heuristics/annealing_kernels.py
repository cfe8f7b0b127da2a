"""The annealing kernel. It costs a move by walking the people's graphs and updating the rows it touches.

Lines always keep to their graphs. Hard rows may be broken on the way, at a price.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Flags, Floats, Floats2, Ints, Ints2, Lines2, Lines3, Longs, Words
from rosterdsl.engine.formulation.rows import Rows, group_penalty, row_penalty
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, kernel

SWAP, TWO_SWAPS, FILL, SHUFFLE, COPY, NUDGE = range(MOVES := 6)
COST, BREACH, BEST = range(3)
UNEVEN, TRIED = 2, 3  # a group's third score, and where its scores under a trial begin
REACH = 28  # how far apart the two blocks of a move usually are, at most


class State(NamedTuple):
    lines: Lines2
    best: Lines2
    moved: Flags  # [person]: since `best` was last written
    score: Floats  # COST, BREACH and BEST
    path: Ints2  # [slot, day]
    total: Longs  # [person]
    activity: Floats
    row_price: Floats  # [row]: of a hard breach; a group goes by its first row
    group_score: Floats2  # [group, COST, BREACH or UNEVEN]
    guidance: Floats  # one figure: how much unevenness counts
    random: Words
    # What the moves draw on.
    donors: Lines3  # [person, donor, day]
    stand_in: Lines3  # [person, choice, alternative]: choices with the same shifts that the person can take
    near: Lines2  # [choice, n]: the choices that fill nearly the same rows
    row_twins: Ints
    move_of: Ints  # a table of kinds of move, in their proportions
    accepted: Longs  # [move]
    # A move under trial.
    trial: Lines2  # [side, day]
    change: Floats  # [row]
    touched: Ints
    stamp: Longs  # [row], then [group], then the current stamp


@inner
def _random(state: State, limit: int) -> int:
    state.random[0] = state.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(((state.random[0] >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32)))


@inner
def _take(state: State, network: Network, side: int, person: int, day: int, choice: int) -> None:
    if network.cell_cost[person, day, choice] == INF:
        choice = state.stand_in[person, choice, _random(state, state.stand_in.shape[2])]
    state.trial[side, day] = choice


@inner
def _propose(state: State, network: Network, move: int, one: int, other: int) -> tuple[int, int]:
    """Writes the trial lines, and returns the days that they cover."""
    lines, days = state.lines, state.lines.shape[1]
    if move == NUDGE:  # of one day; or of two, which may leave the hours as they were
        first = _random(state, days)
        end = min(days, first + 1 + _random(state, 2) * _random(state, 5))
        for day in range(first, end):
            state.trial[0, day] = held = lines[one, day]
            if held and (day == first or day == end - 1):
                _take(state, network, 0, one, day, state.near[held, _random(state, state.near.shape[1])])
        return first, end
    length = min(days, 1 + _random(state, 1 + _random(state, 7)))
    if move != FILL and _random(state, 4) == 0:
        length = 1 + _random(state, min(days, REACH))
    start = second = _random(state, days - length + 1)
    second_length = length
    if move in (TWO_SWAPS, SHUFFLE):
        if move == TWO_SWAPS:
            second_length = min(days, 1 + _random(state, 4))
        reach = days if _random(state, 16) == 0 else REACH
        earliest = max(0, start - reach)
        second = earliest + _random(state, max(1, min(days - second_length, start + reach) - earliest + 1))
        second = min(second, days - second_length)
    first, end = min(start, second), max(start + length, second + second_length)
    if move in (TWO_SWAPS, SHUFFLE):
        for day in range(first, end):
            state.trial[0, day], state.trial[1, day] = lines[one, day], lines[other, day]
    if move <= TWO_SWAPS:
        for block in range(1 + move):
            for day in range(second if block else start, second + second_length if block else start + length):
                _take(state, network, 0, one, day, lines[other, day])
                _take(state, network, 1, other, day, lines[one, day])
    elif move == SHUFFLE:
        for offset in range(length):
            _take(state, network, 0, one, start + offset, lines[one, second + offset])
            _take(state, network, 0, one, second + offset, lines[one, start + offset])
    else:
        donor = _random(state, state.donors.shape[1])
        choice = _random(state, state.stand_in.shape[1]) if _random(state, 4) else 0
        for day in range(first, end):
            _take(state, network, 0, one, day, state.donors[one, donor, day] if move == COPY else choice)
    return first, end


@inner
def _touch(state: State, rows: Rows, cell: int, times: float, count: int) -> int:
    for entry in range(rows.start[cell], rows.start[cell + 1]):
        row = rows.row[entry]
        if state.stamp[row] != state.stamp[-1]:
            state.stamp[row], state.change[row], state.touched[count] = state.stamp[-1], 0.0, row
            count += 1
        state.change[row] += times * rows.amount[entry]
    return count


@inner
def _line_change(
    state: State, network: Network, rows: Rows, side: int, person: int, first: int, end: int, count: int
) -> tuple[float, int]:
    """What a trial line costs more than the present one. Notes what its tallies do to the rows."""
    line, trial, days = state.lines[person], state.trial[side], state.lines.shape[1]
    graph = network.slot_graph[network.first_slot[person]]
    more, total = 0.0, state.total[person]
    for day in range(first, end):
        old, new = line[day], trial[day]
        more += network.cell_cost[person, day, new] - network.cell_cost[person, day, old]
        total += network.amount[graph, day, network.class_of[graph, new]]
        total -= network.amount[graph, day, network.class_of[graph, old]]
    if more == INF:
        return INF, count
    more += network.total_cost[person, total] - network.total_cost[person, state.total[person]]
    if more == INF:
        return INF, count
    for slot in range(network.first_slot[person], network.first_slot[person + 1]):
        class_of, node = network.class_of[network.slot_graph[slot]], state.path[slot, first]
        for day in range(first, days):
            before = state.path[slot, day]
            if day >= end and node == before:
                break
            old = class_of[line[day]]
            new = class_of[trial[day]] if day < end else old
            if network.next[node, new] < 0:
                return INF, count
            more += network.cost[node, new] - network.cost[before, old]
            for t in range(rows.tallies):
                gained = network.tally[node, new, t] - network.tally[before, old, t]
                if gained:
                    cell = (person + 1) * (days * rows.choices + rows.tallies) - rows.tallies + t
                    count = _touch(state, rows, cell, float(gained), count)
            node = network.next[node, new]
    return more, count


@inner
def _adopt(state: State, network: Network, side: int, person: int, first: int, end: int) -> None:
    line, state.moved[person] = state.lines[person], True
    graph = network.slot_graph[network.first_slot[person]]
    for day in range(first, end):
        state.total[person] -= network.amount[graph, day, network.class_of[graph, line[day]]]
        line[day] = state.trial[side, day]
        state.total[person] += network.amount[graph, day, network.class_of[graph, line[day]]]
    for slot in range(network.first_slot[person], network.first_slot[person + 1]):
        class_of = network.class_of[network.slot_graph[slot]]
        for day in range(first, len(line)):
            node = network.next[state.path[slot, day], class_of[line[day]]]
            if day >= end and node == state.path[slot, day + 1]:
                break
            state.path[slot, day + 1] = node


@inner
def _unevenness(rows: Rows, number: int, activity: Floats) -> float:
    """How far a spread's people are, in all, from a band round their mean.

    A spread costs the same until the last person has come into line. This shows a gain at every step.
    """
    group, mean, distance = rows.groups[number], 0.0, 0.0
    if group["end"] == group["middle"]:
        return 0.0
    for row in range(group["first"], group["middle"]):
        mean += activity[row] / (group["middle"] - group["first"])
    for row in range(group["first"], group["middle"]):
        distance += max(0.0, abs(activity[row] - mean) - group["threshold"] / 2)
    return float(distance / (rows.scale[group["first"]] if group["weight"] == INF else group["unit"]))


@inner
def _rows_change(state: State, rows: Rows, count: int) -> tuple[float, float, float]:
    """Changes the rows. Returns the rise in cost, in breach, and in what breaches are charged."""
    cost = breach = charge = 0.0
    for index in range(count):
        row = state.touched[index]
        if state.change[row] != 0.0:
            old_cost, old_breach = row_penalty(rows, row, state.activity[row])
            state.activity[row] += state.change[row]
            new_cost, new_breach = row_penalty(rows, row, state.activity[row])
            cost, breach = cost + new_cost - old_cost, breach + new_breach - old_breach
            charge += state.row_price[row] * (new_breach - old_breach)
    for index in range(count if len(rows.groups) else 0):
        group = rows.group_of[state.touched[index]]
        mark = len(state.activity) + group
        if group >= 0 and state.change[state.touched[index]] != 0.0 and state.stamp[mark] != state.stamp[-1]:
            state.stamp[mark] = state.stamp[-1]
            new_cost, new_breach = group_penalty(rows, group, state.activity)
            uneven = _unevenness(rows, group, state.activity) if new_cost + new_breach > 0.0 else 0.0
            tried = state.group_score[group, TRIED:]
            tried[COST], tried[BREACH], tried[UNEVEN] = new_cost, new_breach, uneven
            price = min(rows.groups[group]["weight"], state.row_price[rows.groups[group]["first"]])
            charge += state.guidance[0] * price * (uneven - state.group_score[group, UNEVEN])
            cost += new_cost - state.group_score[group, COST]
            breach += new_breach - state.group_score[group, BREACH]
            charge += state.row_price[rows.groups[group]["first"]] * (
                new_breach - state.group_score[group, BREACH]
            )
    return cost, breach, charge


@inner
def _try(
    state: State,
    network: Network,
    rows: Rows,
    move: int,
    one: int,
    other: int,
    first: int,
    end: int,
    temperature: float,
) -> int:
    """Costs the trial lines, and adopts them if they pass. Returns how many days and rows it looked at."""
    (people, days), sides = state.lines.shape, 2 if move <= TWO_SWAPS else 1
    while first < end and state.trial[0, first] == state.lines[one, first]:
        if sides == 2 and state.trial[1, first] != state.lines[other, first]:
            break
        first += 1
    if first == end:
        return 0
    state.stamp[-1] += 1
    looked_at = sides * (end - first)
    more, count = 0.0, 0
    for side in range(sides):
        if more < INF:
            change, count = _line_change(
                state, network, rows, side, other if side else one, first, end, count
            )
            more += change
    if more == INF:
        return looked_at
    twins = sides == 2 and state.row_twins[one] == state.row_twins[other]
    for day in range(first, end):
        if (
            twins
            and state.trial[0, day] == state.lines[other, day]
            and state.trial[1, day] == state.lines[one, day]
        ):
            continue
        for side in range(sides):
            person = other if side else one
            if state.trial[side, day] != state.lines[person, day]:
                cell = person * (days * rows.choices + rows.tallies) + day * rows.choices
                count = _touch(state, rows, cell + state.lines[person, day], -1.0, count)
                count = _touch(state, rows, cell + state.trial[side, day], 1.0, count)
    cost, breach, charge = _rows_change(state, rows, count)
    looked_at += 3 * count
    rise = more + cost + charge
    if (
        (temperature == 0.0 and (rise > -0.5 or breach > 0.0))
        or rise > 0.0
        and (rise > 16 * temperature or _random(state, 1 << 30) >= math.exp(-rise / temperature) * (1 << 30))
    ):
        for index in range(count):
            state.activity[state.touched[index]] -= state.change[state.touched[index]]
        return looked_at
    for side in range(sides):
        _adopt(state, network, side, other if side else one, first, end)
    for index in range(count if len(rows.groups) else 0):
        group = rows.group_of[state.touched[index]]
        if group >= 0 and state.stamp[len(state.activity) + group] == state.stamp[-1]:
            for part in range(TRIED):
                state.group_score[group, part] = state.group_score[group, TRIED + part]
    state.accepted[move] += 1
    state.score[COST] += more + cost
    state.score[BREACH] += breach
    if state.score[BREACH] < 0.5 and state.score[COST] < state.score[BEST] - 0.5:
        state.score[BEST] = state.score[COST]
        for person in range(people):
            for day in range(days if state.moved[person] else 0):
                state.best[person, day] = state.lines[person, day]
            state.moved[person] = False
    return looked_at


@kernel
def anneal(state: State, network: Network, rows: Rows, moves: int, temperature: float) -> int:
    """Returns how many days and rows the moves looked at."""
    people, looked_at = len(state.lines), 0
    for _ in range(moves):
        move = state.move_of[_random(state, len(state.move_of))]
        one, other = _random(state, people), _random(state, people)
        if move <= TWO_SWAPS and one == other:
            continue
        first, end = _propose(state, network, move, one, other)
        looked_at += _try(state, network, rows, move, one, other, first, end, temperature)
    return looked_at


@kernel
def exchange(state: State, network: Network, rows: Rows, one: int, other: int) -> int:
    """Takes every exchange between two people, on one date or two, that lowers the cost."""
    lines, days, looked_at = state.lines, state.lines.shape[1], 0
    for first in range(days):
        for last in range(first, days):
            if lines[one, first] == lines[other, first]:
                break
            if lines[one, last] != lines[other, last]:
                for day in range(first, last + 1):
                    state.trial[0, day], state.trial[1, day] = lines[one, day], lines[other, day]
                for day in (first, last):
                    _take(state, network, 0, one, day, lines[other, day])
                    _take(state, network, 1, other, day, lines[one, day])
                looked_at += _try(state, network, rows, SWAP, one, other, first, last + 1, 0.0)
    return looked_at


@kernel
def retrace(state: State, network: Network, rows: Rows) -> None:
    """Works out the paths, totals and group scores from the lines and the activity."""
    for person in range(len(state.lines)):
        state.total[person] = 0
        for slot in range(network.first_slot[person], network.first_slot[person + 1]):
            graph = network.slot_graph[slot]
            state.path[slot, 0] = network.slot_start[slot]
            for day in range(state.lines.shape[1]):
                k = network.class_of[graph, state.lines[person, day]]
                state.path[slot, day + 1] = network.next[state.path[slot, day], k]
                state.total[person] += network.amount[graph, day, k]
    for group in range(len(rows.groups)):
        score = state.group_score[group]
        score[COST], score[BREACH] = group_penalty(rows, group, state.activity)
        score[UNEVEN] = _unevenness(rows, group, state.activity) if score[COST] + score[BREACH] > 0.0 else 0.0


@kernel
def row_duals(rows: Rows, activity: Floats, row_price: Floats, breach: Floats, duals: Floats) -> None:
    """Each row's hard breach, and what one more shift in it would save: duals for a best response."""
    for row in range(len(activity)):
        cost, breach[row] = row_penalty(rows, row, activity[row])
        step = rows.scale[row] if rows.owner[row] >= 0 else 1.0
        later_cost, later_breach = row_penalty(rows, row, activity[row] + step)
        duals[row] = (cost - later_cost + row_price[row] * (breach[row] - later_breach)) / step
    for group in range(len(rows.groups)):
        breach[rows.groups[group]["first"]] = group_penalty(rows, group, activity)[1]
