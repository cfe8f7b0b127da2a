"""The label search: a person's cheapest line under their graph, their resources and any further tables.

A *label* is the first days of a line: its node, its cost, and the state of each active resource and table.
Its *hope* is its cost plus the completion bound. Labels grow a day at a time. Equal ones merge, and those
that cannot beat the best line known are dropped. Only a beam of the most hopeful goes on, and the least hope
that was lost for want of room keeps the bound true.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Floats2, Ints, Ints2, Ints3, Lines, Lines2, Longs
from rosterdsl.engine.formulation.resources import Resources, cost_at
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, subroutine
from rosterdsl.engine.native.lanes import load, store
from rosterdsl.engine.native.vectors import LANES, Vector, greater, largest, lesser, spread
from rosterdsl.engine.pricing.completion import Completion, arc_price, by_lane
from rosterdsl.engine.pricing.exact_total import ExactTotal, lane_price, new_exact_total, still_to_pay
from rosterdsl.engine.pricing.lanes import Pass


class Labels(NamedTuple):
    """Today's and tomorrow's labels take turns in the two halves of the arrays by side."""

    node: Ints2  # [side, label]
    cost: Floats2
    state: Ints3  # [side, label, place]: the active tables' nodes, then the open resources
    reach: Floats  # [side, label], by lane: its cost, and what its resources are charged
    rest: Floats2  # its reach in the exact total's lane, with that total charged at its rate alone
    parent: Ints2  # [day, label]: the label that it grew from times the duties, plus its duty
    table: Ints  # for finding equal labels
    salt: Longs  # [place]
    # Ways to go on.
    hope: Floats
    way: Ints
    true_hope: Floats  # [way]
    # The layout of a state.
    slots: Ints  # [place]: of an active table
    place: Ints  # [active]
    free_from: Ints  # [place]
    # [day, n]: of each active resource that takes in a day: its index, its place, and the values between
    # which it is only counted, since it is charged nothing. Most windows are like that.
    open: Ints3
    open_count: Ints
    unopened: Floats  # [day], by lane: the charge for the resources that begin later
    known: Lines2  # [person]: the line that was best last time
    trial: Lines
    exact: ExactTotal
    random: Longs


def new_labels(network: Network, resources: Resources, tail: Completion, widest: int) -> Labels:
    people, days, _ = network.cell_cost.shape
    most_resources, tables = int(np.diff(resources.first).max()), int(np.diff(network.first_slot).max())
    room = 2 * widest + 1
    return Labels(
        node=np.empty((2, room), np.int32),
        cost=np.empty((2, room)),
        state=np.empty((2, room, most_resources + tables), np.int32),
        reach=by_lane(2 * room),
        rest=np.zeros((2, room)),
        parent=np.empty((days, room), np.int32),
        table=np.empty(1 << (2 * room + 8).bit_length(), np.int32),
        salt=np.random.default_rng(0).integers(1 << 40, size=most_resources + tables),
        hope=np.empty(room * resources.duties),
        way=np.empty(room * resources.duties, np.int32),
        true_hope=np.empty(room * resources.duties),
        slots=np.empty(tables, np.int32),
        place=np.empty(most_resources, np.int32),
        free_from=np.empty(most_resources + tables, np.int32),
        open=np.empty((days, most_resources, 4), np.int32),
        open_count=np.empty(days, np.int32),
        unopened=by_lane(days + 1),
        known=np.full((people, days), -1, np.int16),
        trial=np.zeros(days, np.int16),
        exact=new_exact_total(tail, resources),
        random=np.ones(1, np.int64),
    )


@inner
def _charge(resources: Resources, tail: Completion, index: int, value: int, room: int) -> Vector:
    """The least that a resource can come to cost, less what the completion bound charges for the rest."""
    number, rate, nothing = tail.active[index], load(tail.rate, index), spread(0.0)
    about = resources.about[number]
    if value > about["high"]:
        near = greater(rate - spread(about["rise"]), nothing) * -float(room)
        near = near + spread(cost_at(resources, number, value))
    elif value + room < about["low"]:
        near = lesser(rate + spread(about["fall"]), nothing) - rate
        near = spread(cost_at(resources, number, value + room)) + near * float(room)
    else:
        near = greater(rate, nothing) * -float(room)
    return greater(near, rate * float(value) + load(tail.least, index))


@subroutine
def _lay_out(
    network: Network, resources: Resources, person: int, count: int, tail: Completion, labels: Labels
) -> tuple[int, int]:
    """Gives each active table and resource a place in the state. Returns the counts of tables and places."""
    tables, days = 0, len(labels.open)
    for slot in range(network.first_slot[person] + 1, network.first_slot[person + 1]):
        if tail.table_patience[slot] > 0:
            labels.slots[tables] = slot
            tables += 1
    for day in range(days):
        labels.open_count[day] = 0
        store(labels.unopened, day + 1, spread(0.0))
    places = tables
    for index in range(count):
        about = resources.about[tail.active[index]]
        first, place = about["first"], tables
        while place < places and labels.free_from[place] > first:
            place += 1
        places = max(places, place + 1)
        labels.place[index], labels.free_from[place] = place, about["end"]
        rate = load(tail.rate, index)
        is_plain = largest(greater(rate, rate * -1.0)) == 0.0 and not (about["low"] or about["tallied"])
        is_plain &= index != labels.exact.active[0]
        for day in range(first, about["end"]):
            entry, is_inside = labels.open[day, labels.open_count[day]], first < day < about["end"] - 1
            entry[0], entry[1], entry[2] = index, place, about["high"] - tail.room[index, day + 1]
            entry[3] = about["high"] if is_plain and is_inside else -1
            labels.open_count[day] += 1
        if first:
            charge = _charge(resources, tail, index, tail.start[index], tail.room[index, first])
            store(labels.unopened, first, load(labels.unopened, first) + charge)
    for day in range(days - 1, 0, -1):
        store(labels.unopened, day, load(labels.unopened, day) + load(labels.unopened, day + 1))
    return tables, places


@subroutine
def _bring_forward(hope: Floats, way: Ints, first: int, cut: int, end: int) -> None:
    """Puts the lowest hopes between `first` and `end` before `cut`."""
    low, high = first, end - 1
    while low < high:
        pivot, i, j = hope[(low + high) // 2], low, high
        while i <= j:
            while hope[i] < pivot:
                i += 1
            while hope[j] > pivot:
                j -= 1
            if i <= j:
                hope[i], hope[j], way[i], way[j] = hope[j], hope[i], way[j], way[i]
                i, j = i + 1, j - 1
        if cut <= j:
            high = j
        elif cut >= i:
            low = i
        else:
            break


@inner
def _hope(
    network: Network, graph: int, day: int, label: int, duty: int, tail: Completion, labels: Labels
) -> float:
    """No line that goes on from a label with this duty costs less."""
    side, k = day & 1, tail.duty_class[graph, duty]
    node = labels.node[side, label]
    target = max(network.next[node, k] - network.layer[graph, 0] + 1, 0)
    price = load(tail.lane_price, day * tail.duty_price.shape[1] + duty) + arc_price(network, node, k, tail)
    reach = load(labels.reach, side * labels.node.shape[1] + label)
    hope, index, lane = (
        largest(reach + price + load(tail.values, target)),
        labels.exact.active[0],
        labels.exact.lane[0],
    )
    if index < 0:
        return hope
    total = labels.state[side, label, labels.place[index]] if day else tail.start[index]
    total += tail.adds[index, day, duty]
    onward = lane_price(network, node, k, day, duty, lane, tail) + still_to_pay(labels.exact, target, total)
    return max(hope, labels.rest[side, label] + onward)


@inner
def _grow(
    network: Network,
    resources: Resources,
    graph: int,
    day: int,
    way: int,
    new: int,
    layout: tuple[int, int],
    work: Pass,
    tail: Completion,
    labels: Labels,
) -> float:
    """Makes tomorrow's label `new`, and returns its hope."""
    (tables, places), side, label, duty = layout, day & 1, way // resources.duties, way % resources.duties
    node, k = labels.node[side, label], tail.duty_class[graph, duty]
    state, after = labels.state[side, label], labels.state[1 - side, new]
    cost = labels.cost[side, label] + tail.duty_price[day, duty] + network.cost[node, k]
    for t in range(len(work.tally_price)):
        cost += work.tally_price[t] * network.tally[node, k, t]
    for place in range(tables):
        its_class = tail.duty_class[network.slot_graph[labels.slots[place]], duty]
        after[place] = network.next[state[place], its_class]
        if after[place] < 0:
            return INF
        cost += network.cost[state[place], its_class]
    for place in range(tables, places):
        after[place] = 0
    charges, exact_charge, rest = load(labels.unopened, day + 1), spread(0.0), 0.0
    for n in range(labels.open_count[day]):
        entry = labels.open[day, n]
        index, value = entry[0], state[entry[1]] + tail.adds[entry[0], day, duty]
        if 0 <= value <= entry[3]:
            after[entry[1]] = max(value, entry[2])
            continue
        number, place, room = tail.active[index], labels.place[index], tail.room[index, day + 1]
        about = resources.about[number]
        value = (tail.start[index] if day == about["first"] else state[place]) + tail.adds[index, day, duty]
        for t in range(len(work.tally_price) if about["tallied"] else 0):
            value += int(resources.per_tally[number, t] * network.tally[node, k, t])
        if day + 1 == about["end"]:
            cost += cost_at(resources, number, value)
            continue
        if index == labels.exact.active[0]:
            after[place], exact_charge = value, _charge(resources, tail, index, value, room)
            lane = index * LANES + labels.exact.lane[0]
            rest = tail.rate[lane] * value + tail.least[lane]
            continue
        if value >= about["low"]:  # values that can cost nothing more are all alike
            value = max(value, about["high"] - room)
        after[place] = value
        charges = charges + _charge(resources, tail, index, value, room)
    target, own = network.next[node, k], (1 - side) * labels.node.shape[1] + new
    reach = charges + spread(cost)
    store(labels.reach, own, reach)
    labels.rest[1 - side, new] = labels.reach[own * LANES + labels.exact.lane[0]] + rest
    reach = reach + exact_charge
    labels.node[1 - side, new], labels.cost[1 - side, new], labels.parent[day, new] = target, cost, way
    store(labels.reach, own, reach)
    return largest(reach + load(tail.values, target - network.layer[graph, 0] + 1))


@inner
def _is_new(labels: Labels, day: int, new: int, places: int, mask: int) -> bool:
    """If tomorrow has an equal label, that becomes the cheaper of the two."""
    side = 1 - (day & 1)
    node, state = labels.node[side, new], labels.state[side, new]
    digest = np.int64(node)
    for place in range(places):
        digest += state[place] * labels.salt[place]
    at = (digest * 0x2545F4914F6CDD1D >> 40) & mask
    while labels.table[at] >= 0:
        other = labels.table[at]
        same = labels.node[side, other] == node
        for place in range(places if same else 0):
            same &= labels.state[side, other, place] == state[place]
        if same:
            if labels.cost[side, new] < labels.cost[side, other]:
                labels.cost[side, other] = labels.cost[side, new]
                labels.parent[day, other] = labels.parent[day, new]
                labels.rest[side, other] = labels.rest[side, new]
                half = side * labels.node.shape[1]
                store(labels.reach, half + other, load(labels.reach, half + new))
            return False
        at = (at + 1) & mask
    labels.table[at] = new
    return True


@subroutine
def search(
    network: Network,
    resources: Resources,
    person: int,
    count: int,
    width: int,
    cutoff: float,
    work: Pass,
    tail: Completion,
    labels: Labels,
) -> tuple[bool, float, int]:
    """Writes the cheapest line that it finds below the cutoff to `trial`.

    Returns whether there is one, a price that no line is below, and how many labels it made.
    """
    tables, places = _lay_out(network, resources, person, count, tail, labels)
    slot, days, duties = network.first_slot[person], len(labels.trial), resources.duties
    graph, lost, size, made = network.slot_graph[slot], cutoff, 1, 0
    labels.node[0, 0] = network.slot_start[slot]
    labels.cost[0, 0] = network.offset[person] + resources.floor[person]
    start = network.slot_start[slot] - network.layer[graph, 0] + 1
    store(labels.reach, 0, load(tail.bounds, 0) - load(tail.values, start))
    labels.rest[0, 0] = labels.reach[labels.exact.lane[0]]
    for place in range(tables):
        labels.state[0, 0, place] = network.slot_start[labels.slots[place]]
    random, jitter = labels.random[0], 1e-3 * tail.unit / 2**31
    for day in range(days):
        ways = 0
        for duty in range(duties):
            for label in range(size if tail.duty_price[day, duty] < INF else 0):
                hope = _hope(network, graph, day, label, duty, tail, labels)
                random = random * 6364136223846793005 + 1442695040888963407
                labels.hope[ways] = hope + jitter * (random >> 32)  # so that ties leave a varied beam
                labels.way[ways], labels.true_hope[label * duties + duty] = label * duties + duty, hope
                ways += hope < cutoff
        mask = 15
        while mask < 2 * min(ways, 2 * width):
            mask = 2 * mask + 1
        for at in range(mask + 1):
            labels.table[at] = -1
        size = done = hopeful = 0
        while done < ways and 8 * hopeful < 7 * width and size < 2 * width:
            end, worst = min(ways, done + min(width - hopeful, 2 * width - size)), INF
            if end < ways:
                _bring_forward(labels.hope, labels.way, done, end, ways)
                worst = labels.hope[end] + 0.1 * tail.unit
            for way in labels.way[done:end]:
                hope = _grow(network, resources, graph, day, way, size, (tables, places), work, tail, labels)
                if hope < cutoff and _is_new(labels, day, size, places, mask):
                    size, hopeful = size + 1, hopeful + (hope <= worst)
            made, done = made + 4 * (end - done), end
        for way in labels.way[done:ways]:
            lost = min(lost, labels.true_hope[way])
        made += ways
        if size == 0:
            labels.random[0] = random
            return False, lost, made
    labels.random[0], label = random, 0
    for day in range(days - 1, -1, -1):
        way = labels.parent[day, label]
        label, labels.trial[day] = way // duties, tail.duty_choice[day, way % duties]
    return True, min(lost, labels.cost[days & 1, 0]), made
