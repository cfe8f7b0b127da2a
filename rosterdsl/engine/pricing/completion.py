"""Completion bounds: what the rest of a line must cost at the least, for labels to steer and prune by.

A person's resources are relaxed: each is charged at a flat *rate*, its Lagrange multiplier, and a backward
pass over the line graph does the rest. Any rates give a true bound, so one vector pass tries eight sets of
them. The first is the bundle's trial, and the second the best so far. The others lie to either side of those,
and so tell what it costs to bring a resource back that has strayed.

Only *active* resources and tables are looked at: those that a cheap line has lately broken.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Floats2, Ints, Ints2, Ints3, Lines
from rosterdsl.engine.formulation.resources import Resources, cost_at, value_of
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


class Completion(NamedTuple):
    """Most is about the person being priced. Arrays "by lane" have LANES values for each of their places."""

    patience: Ints  # [resource]
    table_patience: Ints  # [slot]
    most_tally: Ints3  # [graph, day, tally]
    unit: float  # a small cost
    heaviest: float
    duty_price: Floats2  # [day, duty]
    duty_choice: Ints2  # the cheapest choice with that duty
    duty_class: Ints2  # [graph, duty]
    active: Ints  # the numbers of the active resources
    # What a day must add to an active resource whatever is worked is in its `start`, not in `adds`.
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
    value: Floats  # [resource of the person]: on the line last judged


def new_completion(network: Network, resources: Resources, unit: float, heaviest: float) -> Completion:
    _, days, _ = network.cell_cost.shape
    classes, tallies = network.tally.shape[1:]
    most, nodes = int(np.diff(resources.first).max()), int((network.layer[:, -1] - network.layer[:, 0]).max())
    most_tally = np.zeros((len(network.layer), days, tallies), np.int32)
    if tallies:
        for graph, layer in enumerate(network.layer):
            by_node = network.tally[layer[0] : layer[-2]].max(axis=1)
            if len(by_node):
                most_tally[graph] = np.maximum.reduceat(by_node, layer[:-2] - layer[0])
    examples = np.unique(resources.duty_of, return_index=True)[1]
    return Completion(
        patience=np.zeros(len(resources.about), np.int32),
        table_patience=np.zeros(len(network.slot_graph), np.int32),
        most_tally=most_tally,
        unit=unit,
        heaviest=heaviest,
        value=np.empty(most),
        duty_price=np.empty((days, resources.duties)),
        duty_choice=np.zeros((days, resources.duties), np.int32),
        duty_class=np.ascontiguousarray(network.class_of[:, examples]),
        active=np.empty(most, np.int32),
        start=np.empty(most, np.int32),
        adds=np.empty((most, days, resources.duties), np.int32),
        room=np.empty((most, days + 1), np.int32),
        rate=by_lane(most),
        least=by_lane(most),
        lane_price=by_lane(days * resources.duties),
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
def set_duty_prices(resources: Resources, work: Pass, tail: Completion) -> None:
    for day in range(len(work.price)):
        for duty in range(resources.duties):
            tail.duty_price[day, duty] = INF
        for choice in range(work.price.shape[1]):
            duty = resources.duty_of[choice]
            if work.price[day, choice] < tail.duty_price[day, duty]:
                tail.duty_price[day, duty], tail.duty_choice[day, duty] = work.price[day, choice], choice


@subroutine
def gather_active(resources: Resources, person: int, graph: int, tail: Completion) -> int:
    """Returns how many resources are active."""
    count = 0
    for number in range(resources.first[person], resources.first[person + 1]):
        if tail.patience[number] <= 0:
            continue
        about, start, room = resources.about[number], 0, 0
        tail.room[count, about["end"]] = 0
        for day in range(about["end"] - 1, about["first"] - 1, -1):
            place, least, most = about["amounts"] + (day - about["first"]) * resources.duties, 1 << 30, 0
            for duty in range(resources.duties):
                if tail.duty_price[day, duty] < INF:
                    least = min(least, resources.amount[place + duty])
                    most = max(most, resources.amount[place + duty])
            least = min(least, most)
            for duty in range(resources.duties):
                tail.adds[count, day, duty] = resources.amount[place + duty] - least
            start, room = start + least, room + most - least
            for t in range(tail.most_tally.shape[2] if about["tallied"] else 0):
                room += int(resources.per_tally[number, t] * tail.most_tally[graph, day, t])
            tail.room[count, day] = room
        tail.active[count], tail.start[count] = number, start
        count += 1
    return count


@inner
def _least(resources: Resources, number: int, rate: Vector) -> Vector:
    about = resources.about[number]
    if about["costs"] < 0:
        return lesser(rate * -float(about["low"]), rate * -float(about["high"]))
    least = spread(INF)
    for value in resources.hull[about["hull"] : about["hull_end"]]:
        least = lesser(least, spread(resources.cost[about["costs"] + value]) - rate * float(value))
    return least


@kernel
def charge_resources(resources: Resources, rates: Floats, copies: Copies) -> None:
    """Relaxes them into the prices for arc fixing. No line is then priced above its true price."""
    for person in range(len(resources.floor)):
        copies.ceiling[person] -= resources.floor[person]
        for number in range(resources.first[person], resources.first[person + 1]):
            about, rate = resources.about[number], rates[number]
            if rate == 0.0:
                continue
            copies.ceiling[person] -= (
                largest(_least(resources, number, spread(rate))) - 1e-12 * abs(rate) * about["top"]
            )
            for day in range(about["first"], about["end"]):
                place = about["amounts"] + (day - about["first"]) * resources.duties
                for choice in range(len(resources.duty_of)):
                    copies.price[person, day, choice] += (
                        rate * resources.amount[place + resources.duty_of[choice]]
                    )
            for t in range(copies.tally_price.shape[1]):
                copies.tally_price[person, t] += rate * resources.per_tally[number, t]


@inner
def _set_rates(resources: Resources, bundle: Bundle, count: int, tail: Completion) -> None:
    for index in range(count):
        trial, centre = bundle.trial[tail.active[index]], bundle.centre[tail.active[index]]
        store(tail.rate, index, spread((trial + centre) / 2))
        tail.rate[index * LANES + TRIAL], tail.rate[index * LANES + CENTRE] = trial, centre
    for lane in range(CENTRE + 1, LANES if count else 0):
        turn, index = divmod(lane // 2 - 1, count)
        about, place = resources.about[tail.active[index]], index * LANES + lane
        rate = tail.rate[place] + (1 - 2 * (lane & 1)) * PROBES[turn] * tail.unit / about["scale"]
        # A rate that pushes a resource away from a limit that it does not have would tell nothing.
        tail.rate[place] = (
            max(rate, 0.0) if about["low"] == 0 else min(rate, 0.0) if about["high"] == about["top"] else rate
        )


@inner
def arc_price(network: Network, node: int, k: int, tail: Completion) -> Vector:
    price = spread(network.cost[node, k])
    for t in range(network.tally.shape[2]):
        price = price + load(tail.tally_price, t) * float(network.tally[node, k, t])
    return price


@subroutine
def look_ahead(
    network: Network,
    resources: Resources,
    person: int,
    count: int,
    bundle: Bundle,
    work: Pass,
    tail: Completion,
) -> float:
    """Fills `values` and `bounds`, and returns the best of those."""
    slot, days, duties = network.first_slot[person], len(tail.duty_price), resources.duties
    graph = network.slot_graph[slot]
    _set_rates(resources, bundle, count, tail)
    for day in range(days):
        for duty in range(duties):
            store(tail.lane_price, day * duties + duty, spread(tail.duty_price[day, duty]))
    for t in range(len(work.tally_price)):
        store(tail.tally_price, t, spread(work.tally_price[t]))
    bounds = spread(network.offset[person] + resources.floor[person])
    for index in range(count):
        number, rate = tail.active[index], load(tail.rate, index)
        least = _least(resources, number, rate)
        store(tail.least, index, least)
        bounds = bounds + least + rate * float(tail.start[index])
        for day in range(resources.about[number]["first"], resources.about[number]["end"]):
            for duty in range(duties):
                place = day * duties + duty
                store(
                    tail.lane_price,
                    place,
                    load(tail.lane_price, place) + rate * float(tail.adds[index, day, duty]),
                )
        for t in range(len(work.tally_price)):
            store(tail.tally_price, t, load(tail.tally_price, t) + rate * resources.per_tally[number, t])
    before = network.layer[graph, 0] - 1
    store(tail.values, 0, spread(INF))
    store(tail.values, network.layer[graph, days] - before, spread(0.0))
    for day in range(days - 1, -1, -1):
        for k in range(network.classes[graph]):
            store(tail.class_price, k, spread(INF))
        open_count = 0
        for duty in range(duties):
            if tail.duty_price[day, duty] < INF:
                k = tail.duty_class[graph, duty]
                tail.open_classes[open_count] = k
                open_count += tail.class_price[k * LANES] == INF
                store(
                    tail.class_price,
                    k,
                    lesser(load(tail.class_price, k), load(tail.lane_price, day * duties + duty)),
                )
        tallied = False
        for t in range(len(work.tally_price)):
            tallied |= tail.most_tally[graph, day, t] > 0
        for node in range(network.layer[graph, day], network.layer[graph, day + 1]):
            best = spread(INF)
            for k in tail.open_classes[:open_count]:
                price = arc_price(network, node, k, tail) if tallied else spread(network.cost[node, k])
                onward = load(tail.values, max(network.next[node, k] - before, 0))
                best = lesser(best, price + load(tail.class_price, k) + onward)
            store(tail.values, node - before, best)
    bounds = bounds + load(tail.values, network.slot_start[slot] - before)
    store(tail.bounds, 0, bounds)
    return largest(bounds)


@subroutine
def follow(network: Network, person: int, lane: int, tail: Completion, line: Lines) -> None:
    """Writes the cheapest line at one lane's rates."""
    slot, duties = network.first_slot[person], tail.duty_price.shape[1]
    graph, node = network.slot_graph[slot], network.slot_start[slot]
    before = network.layer[graph, 0] - 1
    for day in range(len(line)):
        least, best = INF, 0
        for duty in range(duties):
            k = tail.duty_class[graph, duty]
            value = tail.lane_price[(day * duties + duty) * LANES + lane] + network.cost[node, k]
            value += tail.values[max(network.next[node, k] - before, 0) * LANES + lane]
            for t in range(network.tally.shape[2]):
                value += tail.tally_price[t * LANES + lane] * network.tally[node, k, t]
            if value < least:
                least, best = value, duty
        line[day] = tail.duty_choice[day, best]
        node = network.next[node, tail.duty_class[graph, best]]


@inner
def recentre(bundle: Bundle, person: int, count: int, foreseen: float, tail: Completion) -> None:
    """Keeps the best lane's rates, and trusts the bundle more or less by how well it foresaw the trial."""
    best = CENTRE
    for lane in range(LANES):
        if tail.bounds[lane] > tail.bounds[best]:
            best = lane
    for index in range(count):
        number = tail.active[index]
        bundle.centre[number] = tail.rate[index * LANES + best]
        foreseen = foreseen + tail.least[index * LANES + TRIAL]
        if bundle.centre[number] != 0.0:
            tail.patience[number] = PATIENCE
    gain, foreseen = tail.bounds[TRIAL] - tail.bounds[CENTRE], foreseen - tail.bounds[CENTRE]
    if 0.01 * tail.unit < foreseen < INF:
        factor = GROW if gain > 0.7 * foreseen else SHRINK if gain < 0.0 else 1.0
        bundle.penalty[person] = min(
            max(factor * bundle.penalty[person], SOFTEST * tail.unit), 10 * tail.heaviest
        )


@inner
def least_at_trial(resources: Resources, bundle: Bundle, count: int, tail: Completion) -> float:
    least = 0.0
    for number in tail.active[:count]:
        least += largest(_least(resources, number, spread(bundle.trial[number])))
    return least


@subroutine
def judge(
    network: Network,
    resources: Resources,
    person: int,
    line: Lines,
    bundle: Bundle,
    work: Pass,
    tail: Completion,
) -> tuple[float, float, bool]:
    """A line's true price, its cost by the first graph, and whether it broke anything that was not active."""
    first_slot, own = network.first_slot[person], network.offset[person] + resources.floor[person]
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
            price, woke = price + cost, woke or tail.table_patience[slot] <= 0
            tail.table_patience[slot] = PATIENCE
    for day in range(len(line)):
        price += work.price[day, line[day]]
    for t in range(len(work.tallies)):
        price += work.tally_price[t] * work.tallies[t]
    for number in range(resources.first[person], resources.first[person + 1]):
        value = value_of(resources, number, line, work.tallies)
        tail.value[number - resources.first[person]], cost = value, cost_at(resources, number, value)
        if cost > 0.0:
            if tail.patience[number] <= 0:
                woke, bundle.centre[number] = True, 0.0
            price, tail.patience[number] = price + cost, PATIENCE
    return price + own, own, woke
