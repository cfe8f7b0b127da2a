"""Kernels of the auction: an augmented Lagrangian in which everybody holds one whole line.

A person's *bid* is their cheapest line at the present prices. It parts from the line that they hold and
meets it again many times, and the *stretches* between meetings can be taken one by one.
"""

from __future__ import annotations

from typing import NamedTuple

from rosterdsl.engine.arrays import INF, Flags, Floats, Floats2, Ints, Lines, Lines2
from rosterdsl.engine.formulation.rows import Rows
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.master.augmented import row_price, step_helper
from rosterdsl.engine.master.linearisation import Curves, Helpers
from rosterdsl.engine.native.kernels import inner, kernel

LEAST_SAVING = 1e-9
HELPER_STEPS = 8  # a round
REACH = 12  # stretches further apart than this are not tried as a pair


class Market(NamedTuple):
    lines: Lines2
    # By row.
    activity: Floats
    multiplier: Floats
    penalty: Floats
    half_step: Floats  # half of what one person adds; 0 for a row that is one person's alone
    price: Floats
    quote: Floats  # the dual that a bidder sees


class Stretches(NamedTuple):
    """Where a bid differs from the line held. Entries are changes to the bidder's own rows."""

    first: Ints  # [stretch]
    end: Ints
    cost: Floats  # the rise in the line's cost and in the penalties of shared rows
    total: Ints
    tallies: Floats2  # [stretch, tally]
    taken: Flags
    first_entry: Ints
    row: Ints  # [entry]
    amount: Floats
    # Scratch.
    held_node: Ints  # [graph of the person]
    bid_node: Ints
    change: Floats  # [row]
    touched: Ints


@inner
def _price_at(market: Market, curves: Curves, row: int, activity: float) -> float:
    return row_price(curves, row, market.multiplier[row], market.penalty[row], activity)[0]


@inner
def _augmented(market: Market, curves: Curves, row: int, activity: float) -> float:
    price, least = _price_at(market, curves, row, activity), INF
    for point in range(curves.first[row], curves.first[row + 1]):
        least = min(least, curves.cost[point] + price * (curves.at[point] - activity))
    return float(least - (price - market.multiplier[row]) ** 2 / (2 * market.penalty[row]))


@inner
def _rise(market: Market, curves: Curves, row: int, change: float) -> float:
    activity = market.activity[row]
    return _augmented(market, curves, row, activity + change) - _augmented(market, curves, row, activity)


@kernel
def move_multipliers(market: Market, curves: Curves, pace: Floats) -> None:
    for row in range(len(market.activity)):
        market.price[row] = _price_at(market, curves, row, market.activity[row])
        market.multiplier[row] += pace[row] * (market.price[row] - market.multiplier[row])
        market.quote[row] = _price_at(market, curves, row, market.activity[row] + market.half_step[row])


@kernel
def move_helpers(market: Market, curves: Curves, helpers: Helpers, limits: Floats2, values: Floats) -> None:
    for _ in range(HELPER_STEPS):
        for helper in range(len(values)):
            for row in helpers.row[helpers.first[helper] : helpers.first[helper + 1]]:
                market.price[row] = _price_at(market, curves, row, market.activity[row])
            step_helper(helpers, limits, helper, values, market.price, market.penalty, market.activity)


@kernel
def quote_line(market: Market, curves: Curves, rows: Rows, person: int, line: Lines, side: float) -> None:
    """Quotes the line's shared rows for one more person, or with a `side` of -1 for its holder."""
    first = person * (len(line) * rows.choices + rows.tallies)
    for day in range(len(line) + rows.tallies):  # the tallies follow the last day
        cell = (
            first + min(day, len(line)) * rows.choices + (line[day] if day < len(line) else day - len(line))
        )
        for entry in range(rows.start[cell], rows.start[cell + 1]):
            row = rows.row[entry]
            if market.half_step[row]:
                activity = market.activity[row] + side * market.half_step[row]
                market.quote[row] = _price_at(market, curves, row, activity)


@inner
def _note(found: Stretches, rows: Rows, cell: int, times: float, count: int) -> int:
    for entry in range(rows.start[cell], rows.start[cell + 1]):
        row = rows.row[entry]
        if found.change[row] == 0.0:
            found.touched[count] = row
            count += 1
        found.change[row] += times * rows.amount[entry]
    return count


@inner
def _note_stretch(found: Stretches, rows: Rows, person: int, held: Lines, bid: Lines, stretch: int) -> int:
    """Puts its changes to the rows in `change`, and returns how many rows are listed in `touched`."""
    cell, count = person * (len(bid) * rows.choices + rows.tallies), 0
    for day in range(found.first[stretch], found.end[stretch]):
        if held[day] != bid[day]:
            count = _note(found, rows, cell + day * rows.choices + held[day], -1.0, count)
            count = _note(found, rows, cell + day * rows.choices + bid[day], 1.0, count)
    for t in range(rows.tallies):
        if found.tallies[stretch, t] != 0.0:
            count = _note(found, rows, cell + len(bid) * rows.choices + t, found.tallies[stretch, t], count)
    return count


@inner
def _find_stretches(
    network: Network, person: int, held: Lines, bid: Lines, found: Stretches
) -> tuple[int, int]:
    """Returns how many there are, and the running total of the line held."""
    first_slot = network.first_slot[person]
    graphs = network.first_slot[person + 1] - first_slot
    for place in range(graphs):
        found.held_node[place] = found.bid_node[place] = network.slot_start[first_slot + place]
    count, total, apart = 0, 0, False
    for day in range(len(bid)):
        if not apart:
            found.first[count], found.cost[count], found.total[count] = day, 0.0, 0
            for t in range(found.tallies.shape[1]):
                found.tallies[count, t] = 0.0
        differs, apart = apart or held[day] != bid[day], False
        found.cost[count] += (
            network.cell_cost[person, day, bid[day]] - network.cell_cost[person, day, held[day]]
        )
        for place in range(graphs):
            graph = network.slot_graph[first_slot + place]
            old_node, old = found.held_node[place], network.class_of[graph, held[day]]
            new_node, new = found.bid_node[place], network.class_of[graph, bid[day]]
            total += network.amount[graph, day, old]
            found.total[count] += network.amount[graph, day, new] - network.amount[graph, day, old]
            found.cost[count] += network.cost[new_node, new] - network.cost[old_node, old]
            for t in range(found.tallies.shape[1]):
                found.tallies[count, t] += network.tally[new_node, new, t] - network.tally[old_node, old, t]
            found.held_node[place] = network.next[old_node, old]
            found.bid_node[place] = network.next[new_node, new]
            apart |= found.held_node[place] != found.bid_node[place]
        if differs and not apart:
            found.end[count] = day + 1
            count += 1
    return count, total


@inner
def _flip(market: Market, curves: Curves, found: Stretches, stretch: int) -> float:
    """Takes a stretch or gives it back, and returns the rise in everything but the cost of the total."""
    sign = -1.0 if found.taken[stretch] else 1.0
    found.taken[stretch] = not found.taken[stretch]
    rise = sign * found.cost[stretch]
    for entry in range(found.first_entry[stretch], found.first_entry[stretch + 1]):
        rise += _rise(market, curves, found.row[entry], sign * found.amount[entry])
        market.activity[found.row[entry]] += sign * found.amount[entry]
    return float(rise)


@inner
def _try_flips(
    market: Market,
    curves: Curves,
    found: Stretches,
    total_cost: Floats,
    total: int,
    one: int,
    step: int,
    count: int,
) -> tuple[bool, int]:
    """Flips `count` stretches, `step` apart, if that saves anything. Returns the total afterwards too."""
    rise, after = 0.0, total
    for turn in range(2 * count):
        stretch = one + turn % count * step
        after += -found.total[stretch] if found.taken[stretch] else found.total[stretch]
        rise += _flip(market, curves, found, stretch)
        if turn == count - 1 and rise + total_cost[after] - total_cost[total] < -LEAST_SAVING:
            return True, after
    return False, total


@kernel
def take_bid(
    market: Market, curves: Curves, network: Network, rows: Rows, person: int, bid: Lines, found: Stretches
) -> int:
    """Takes the stretches of a bid that pay, singly or in pairs. Returns how many it tried."""
    held, total_cost = market.lines[person], network.total_cost[person]
    count, total = _find_stretches(network, person, held, bid, found)
    entries = 0
    for stretch in range(count):
        for index in range(_note_stretch(found, rows, person, held, bid, stretch)):
            row = found.touched[index]
            change, found.change[row] = found.change[row], 0.0
            if change != 0.0 and market.half_step[row] == 0.0:
                found.row[entries], found.amount[entries] = row, change
                entries += 1
            elif change != 0.0:
                found.cost[stretch] += _rise(market, curves, row, change)
        found.first_entry[stretch + 1], found.taken[stretch] = entries, False
    if count:
        total = _try_flips(market, curves, found, total_cost, total, 0, 1, count)[1]
    trials = 0
    for step in range(min(count, REACH)):
        for one in range(count - step):
            if step == 0 or not (found.taken[one] and found.taken[one + step]):
                total = _try_flips(market, curves, found, total_cost, total, one, step, 2 if step else 1)[1]
                trials += 1
    for stretch in range(count):
        if found.taken[stretch]:
            for index in range(_note_stretch(found, rows, person, held, bid, stretch)):
                row = found.touched[index]
                if market.half_step[row] != 0.0:
                    market.activity[row] += found.change[row]
                found.change[row] = 0.0
            for day in range(found.first[stretch], found.end[stretch]):
                held[day] = bid[day]
    return trials
