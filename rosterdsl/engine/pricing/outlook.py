"""What the rest of a line must cost at the least, for the label search to steer and prune by.

A person's sums are relaxed: each is charged at a flat rate, and a backward pass over the line graph does the
rest. Any rates give a true bound, so one vector pass tries eight sets of them. The first is the bundle's
trial, and the second the best so far. The others lie to either side of those, and so tell what it
costs to bring a sum back that has strayed.

Only *active* sums and tables are looked at: those that a cheap line has lately broken.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Floats2, Ints, Ints2, Ints3, Lines
from rosterdsl.engine.formulation.sums import Sums, cost_at, value_of
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, kernel, subroutine
from rosterdsl.engine.native.lanes import load, store
from rosterdsl.engine.native.vectors import LANES, Vector, largest, lesser, spread
from rosterdsl.engine.pricing.arc_fixing import Copies
from rosterdsl.engine.pricing.lanes import Pass
from rosterdsl.engine.pricing.rates import Bundle

PATIENCE = 25  # for how many more pricings something stays active, unless it matters again
TRIAL, CENTRE = range(2)  # lanes
PROBES = (0.3, 1.5, 0.06)  # of a small cost: how far the lanes to either side lie
GROW, SHRINK, SOFTEST = 1.5, 0.8, 0.1


class Outlook(NamedTuple):
    """Most is about the person being priced. Arrays "by lane" have LANES values for each of their places."""

    patience: Ints  # [sum]
    table_patience: Ints  # [slot]
    most_tally: Ints3  # [graph, day, tally]
    unit: float  # a small cost
    heaviest: float
    duty_price: Floats2  # [day, duty]
    duty_choice: Ints2  # the cheapest choice with that duty
    duty_class: Ints2  # [graph, duty]
    active: Ints  # the numbers of the active sums
    # What a day must add to an active sum whatever is worked is in its `start`, not in `adds`.
    start: Ints  # [active]
    adds: Ints3  # [active, day, duty]
    room: Ints2  # [active, day]: the most that this day and those after it can add
    rate: Floats  # [active], by lane
    least: Floats  # [active], by lane: the least of a value's cost less its charge at the rate
    lane_price: Floats  # [day, duty], by lane
    tally_price: Floats  # [tally], by lane
    class_price: Floats  # [class], by lane
    open_classes: Ints
    values: Floats  # [node], by lane, after a place for barred arcs to read
    bounds: Floats  # [lane]
    value: Floats  # [sum of the person]: on the line last judged


def new_outlook(network: Network, sums: Sums, unit: float, heaviest: float) -> Outlook:
    _, days, _ = network.cell_cost.shape
    classes, tallies = network.tally.shape[1:]
    most, nodes = int(np.diff(sums.first).max()), int((network.layer[:, -1] - network.layer[:, 0]).max())
    most_tally = np.zeros((len(network.layer), days, tallies), np.int32)
    if tallies:
        for graph, layer in enumerate(network.layer):
            by_node = network.tally[layer[0] : layer[-2]].max(axis=1)
            if len(by_node):
                most_tally[graph] = np.maximum.reduceat(by_node, layer[:-2] - layer[0])
    examples = np.unique(sums.duty_of, return_index=True)[1]
    return Outlook(
        patience=np.zeros(len(sums.about), np.int32),
        table_patience=np.zeros(len(network.slot_graph), np.int32),
        most_tally=most_tally,
        unit=unit,
        heaviest=heaviest,
        value=np.empty(most),
        duty_price=np.empty((days, sums.duties)),
        duty_choice=np.zeros((days, sums.duties), np.int32),
        duty_class=np.ascontiguousarray(network.class_of[:, examples]),
        active=np.empty(most, np.int32),
        start=np.empty(most, np.int32),
        adds=np.empty((most, days, sums.duties), np.int32),
        room=np.empty((most, days + 1), np.int32),
        rate=by_lane(most),
        least=by_lane(most),
        lane_price=by_lane(days * sums.duties),
        tally_price=by_lane(tallies),
        class_price=by_lane(classes),
        open_classes=np.empty(classes + 1, np.int32),  # each is written before it is known to be new
        values=by_lane(nodes + 1),
        bounds=by_lane(1),
    )


def by_lane(places: int) -> Floats:
    """Aligned, so that no vector straddles two cache lines."""
    values = np.empty((places + 1) * LANES)
    return values[-values.ctypes.data % (8 * LANES) // 8 :][: places * LANES]


@inner
def set_duty_prices(sums: Sums, work: Pass, out: Outlook) -> None:
    for day in range(len(work.price)):
        for duty in range(sums.duties):
            out.duty_price[day, duty] = INF
        for choice in range(work.price.shape[1]):
            duty = sums.duty_of[choice]
            if work.price[day, choice] < out.duty_price[day, duty]:
                out.duty_price[day, duty], out.duty_choice[day, duty] = work.price[day, choice], choice


@subroutine
def gather_active(sums: Sums, person: int, graph: int, out: Outlook) -> int:
    """Returns how many sums are active."""
    count = 0
    for number in range(sums.first[person], sums.first[person + 1]):
        if out.patience[number] <= 0:
            continue
        about, start, room = sums.about[number], 0, 0
        out.room[count, about["end"]] = 0
        for day in range(about["end"] - 1, about["first"] - 1, -1):
            place, least, most = about["amounts"] + (day - about["first"]) * sums.duties, 1 << 30, 0
            for duty in range(sums.duties):
                if out.duty_price[day, duty] < INF:
                    least, most = min(least, sums.amount[place + duty]), max(most, sums.amount[place + duty])
            least = min(least, most)
            for duty in range(sums.duties):
                out.adds[count, day, duty] = sums.amount[place + duty] - least
            start, room = start + least, room + most - least
            for t in range(out.most_tally.shape[2] if about["tallied"] else 0):
                room += int(sums.per_tally[number, t] * out.most_tally[graph, day, t])
            out.room[count, day] = room
        out.active[count], out.start[count] = number, start
        count += 1
    return count


@inner
def _least(sums: Sums, number: int, rate: Vector) -> Vector:
    about = sums.about[number]
    if about["costs"] < 0:
        return lesser(rate * -float(about["low"]), rate * -float(about["high"]))
    least = spread(INF)
    for value in sums.hull[about["hull"] : about["hull_end"]]:
        least = lesser(least, spread(sums.cost[about["costs"] + value]) - rate * float(value))
    return least


@kernel
def charge_sums(sums: Sums, rates: Floats, copies: Copies) -> None:
    """Relaxes them into the prices for arc fixing. No line is then priced above its true price."""
    for person in range(len(sums.floor)):
        copies.ceiling[person] -= sums.floor[person]
        for number in range(sums.first[person], sums.first[person + 1]):
            about, rate = sums.about[number], rates[number]
            if rate == 0.0:
                continue
            copies.ceiling[person] -= (
                largest(_least(sums, number, spread(rate))) - 1e-12 * abs(rate) * about["top"]
            )
            for day in range(about["first"], about["end"]):
                place = about["amounts"] + (day - about["first"]) * sums.duties
                for choice in range(len(sums.duty_of)):
                    copies.price[person, day, choice] += rate * sums.amount[place + sums.duty_of[choice]]
            for t in range(copies.tally_price.shape[1]):
                copies.tally_price[person, t] += rate * sums.per_tally[number, t]


@inner
def _set_rates(sums: Sums, bundle: Bundle, count: int, out: Outlook) -> None:
    for index in range(count):
        trial, centre = bundle.trial[out.active[index]], bundle.centre[out.active[index]]
        store(out.rate, index, spread((trial + centre) / 2))
        out.rate[index * LANES + TRIAL], out.rate[index * LANES + CENTRE] = trial, centre
    for lane in range(CENTRE + 1, LANES if count else 0):
        turn, index = divmod(lane // 2 - 1, count)
        about, place = sums.about[out.active[index]], index * LANES + lane
        rate = out.rate[place] + (1 - 2 * (lane & 1)) * PROBES[turn] * out.unit / about["scale"]
        # A rate that pushes a sum away from a limit that it does not have would tell nothing.
        out.rate[place] = (
            max(rate, 0.0) if about["low"] == 0 else min(rate, 0.0) if about["high"] == about["top"] else rate
        )


@inner
def arc_price(network: Network, node: int, k: int, out: Outlook) -> Vector:
    price = spread(network.cost[node, k])
    for t in range(network.tally.shape[2]):
        price = price + load(out.tally_price, t) * float(network.tally[node, k, t])
    return price


@subroutine
def look_ahead(
    network: Network, sums: Sums, person: int, count: int, bundle: Bundle, work: Pass, out: Outlook
) -> float:
    """Fills `values` and `bounds`, and returns the best of those."""
    slot, days, duties = network.first_slot[person], len(out.duty_price), sums.duties
    graph = network.slot_graph[slot]
    _set_rates(sums, bundle, count, out)
    for day in range(days):
        for duty in range(duties):
            store(out.lane_price, day * duties + duty, spread(out.duty_price[day, duty]))
    for t in range(len(work.tally_price)):
        store(out.tally_price, t, spread(work.tally_price[t]))
    bounds = spread(network.offset[person] + sums.floor[person])
    for index in range(count):
        number, rate = out.active[index], load(out.rate, index)
        least = _least(sums, number, rate)
        store(out.least, index, least)
        bounds = bounds + least + rate * float(out.start[index])
        for day in range(sums.about[number]["first"], sums.about[number]["end"]):
            for duty in range(duties):
                place = day * duties + duty
                store(
                    out.lane_price,
                    place,
                    load(out.lane_price, place) + rate * float(out.adds[index, day, duty]),
                )
        for t in range(len(work.tally_price)):
            store(out.tally_price, t, load(out.tally_price, t) + rate * sums.per_tally[number, t])
    before = network.layer[graph, 0] - 1
    store(out.values, 0, spread(INF))
    store(out.values, network.layer[graph, days] - before, spread(0.0))
    for day in range(days - 1, -1, -1):
        for k in range(network.classes[graph]):
            store(out.class_price, k, spread(INF))
        open_count = 0
        for duty in range(duties):
            if out.duty_price[day, duty] < INF:
                k = out.duty_class[graph, duty]
                out.open_classes[open_count] = k
                open_count += out.class_price[k * LANES] == INF
                store(
                    out.class_price,
                    k,
                    lesser(load(out.class_price, k), load(out.lane_price, day * duties + duty)),
                )
        tallied = False
        for t in range(len(work.tally_price)):
            tallied |= out.most_tally[graph, day, t] > 0
        for node in range(network.layer[graph, day], network.layer[graph, day + 1]):
            best = spread(INF)
            for k in out.open_classes[:open_count]:
                price = arc_price(network, node, k, out) if tallied else spread(network.cost[node, k])
                onward = load(out.values, max(network.next[node, k] - before, 0))
                best = lesser(best, price + load(out.class_price, k) + onward)
            store(out.values, node - before, best)
    bounds = bounds + load(out.values, network.slot_start[slot] - before)
    store(out.bounds, 0, bounds)
    return largest(bounds)


@subroutine
def follow(network: Network, person: int, lane: int, out: Outlook, line: Lines) -> None:
    """Writes the cheapest line at one lane's rates."""
    slot, duties = network.first_slot[person], out.duty_price.shape[1]
    graph, node = network.slot_graph[slot], network.slot_start[slot]
    before = network.layer[graph, 0] - 1
    for day in range(len(line)):
        least, best = INF, 0
        for duty in range(duties):
            k = out.duty_class[graph, duty]
            value = out.lane_price[(day * duties + duty) * LANES + lane] + network.cost[node, k]
            value += out.values[max(network.next[node, k] - before, 0) * LANES + lane]
            for t in range(network.tally.shape[2]):
                value += out.tally_price[t * LANES + lane] * network.tally[node, k, t]
            if value < least:
                least, best = value, duty
        line[day] = out.duty_choice[day, best]
        node = network.next[node, out.duty_class[graph, best]]


@inner
def recentre(bundle: Bundle, person: int, count: int, foreseen: float, out: Outlook) -> None:
    """Keeps the best lane's rates, and trusts the bundle more or less by how well it foresaw the trial."""
    best = CENTRE
    for lane in range(LANES):
        if out.bounds[lane] > out.bounds[best]:
            best = lane
    for index in range(count):
        number = out.active[index]
        bundle.centre[number], foreseen = (
            out.rate[index * LANES + best],
            foreseen + out.least[index * LANES + TRIAL],
        )
        if bundle.centre[number] != 0.0:
            out.patience[number] = PATIENCE
    gain, foreseen = out.bounds[TRIAL] - out.bounds[CENTRE], foreseen - out.bounds[CENTRE]
    if 0.01 * out.unit < foreseen < INF:
        factor = GROW if gain > 0.7 * foreseen else SHRINK if gain < 0.0 else 1.0
        bundle.stiffness[person] = min(
            max(factor * bundle.stiffness[person], SOFTEST * out.unit), 10 * out.heaviest
        )


@inner
def least_at_trial(sums: Sums, bundle: Bundle, count: int, out: Outlook) -> float:
    least = 0.0
    for number in out.active[:count]:
        least += largest(_least(sums, number, spread(bundle.trial[number])))
    return least


@subroutine
def judge(
    network: Network, sums: Sums, person: int, line: Lines, bundle: Bundle, work: Pass, out: Outlook
) -> tuple[float, float, bool]:
    """A line's true price, its cost by the first graph, and whether it broke anything that was not active."""
    first_slot, own = network.first_slot[person], network.offset[person] + sums.floor[person]
    price, woke = 0.0, False
    for t in range(len(work.tallies)):
        work.tallies[t] = 0.0
    for slot in range(first_slot, network.first_slot[person + 1]):
        class_of, node, cost = network.class_of[network.slot_graph[slot]], network.slot_start[slot], 0.0
        for day in range(len(line)):
            k = class_of[line[day]]
            if network.next[node, k] < 0:
                cost = INF
                break
            cost += network.cost[node, k]
            for t in range(len(work.tallies)):
                work.tallies[t] += network.tally[node, k, t]
            node = network.next[node, k]
        if slot == first_slot:
            own += cost
        elif cost > 0.0:
            price, woke = price + cost, woke or out.table_patience[slot] <= 0
            out.table_patience[slot] = PATIENCE
    for day in range(len(line)):
        price += work.price[day, line[day]]
    for t in range(len(work.tallies)):
        price += work.tally_price[t] * work.tallies[t]
    for number in range(sums.first[person], sums.first[person + 1]):
        value = value_of(sums, number, line, work.tallies)
        out.value[number - sums.first[person]], cost = value, cost_at(sums, number, value)
        if cost > 0.0:
            if out.patience[number] <= 0:
                woke, bundle.centre[number] = True, 0.0
            price, out.patience[number] = price + cost, PATIENCE
    return price + own, own, woke
