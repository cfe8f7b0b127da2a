"""The label search: a person's cheapest line under their graph, their sums and any further tables.

A *label* is the first days of a line: its node, its cost, and the state of each active sum and table. Labels
grow a day at a time. Equal ones merge, and those that the outlook shows cannot beat the best line known are
dropped. Only so many of the most hopeful go on each day, and the least hope that was lost for want of room
keeps the bound true. A line that breaks something inactive makes it active, and the search is run again.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import (
    INF,
    Floats,
    Floats2,
    Ints,
    Ints2,
    Ints3,
    Lines,
    Lines2,
    Longs,
)
from rosterdsl.engine.formulation.sums import Sums, cost_at
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, subroutine
from rosterdsl.engine.native.lanes import load, store
from rosterdsl.engine.native.vectors import LANES, Vector, greater, largest, lesser, spread
from rosterdsl.engine.pricing.exact_total import (
    INDEX,
    LANE,
    ExactTotal,
    lane_price,
    new_exact_total,
    still_to_pay,
)
from rosterdsl.engine.pricing.lanes import Pass
from rosterdsl.engine.pricing.outlook import (
    Outlook,
    arc_price,
    by_lane,
)


class Labels(NamedTuple):
    """Today's and tomorrow's labels take turns in the two halves of the arrays by side."""

    node: Ints2  # [side, label]
    cost: Floats2
    state: Ints3  # [side, label, place]: the active tables' nodes, then the open sums
    reach: Floats  # [side, label], by lane: its cost, and what its sums are charged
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
    # [day, n]: of each active sum that takes in a day: its index, its place, and the values between which it
    # is only counted, since it is charged nothing. Most windows are like that.
    open: Ints3
    open_count: Ints
    unopened: Floats  # [day], by lane: the charge for the sums that begin later
    known: Lines2  # [person]: the line that was best last time
    trial: Lines
    exact: ExactTotal
    random: Longs


def new_labels(network: Network, sums: Sums, out: Outlook, widest: int) -> Labels:
    people, days, _ = network.cell_cost.shape
    most_sums, tables = int(np.diff(sums.first).max()), int(np.diff(network.first_slot).max())
    room = 2 * widest + 1
    return Labels(
        node=np.empty((2, room), np.int32),
        cost=np.empty((2, room)),
        state=np.empty((2, room, most_sums + tables), np.int32),
        reach=by_lane(2 * room),
        rest=np.zeros((2, room)),
        parent=np.empty((days, room), np.int32),
        table=np.empty(1 << (2 * room + 8).bit_length(), np.int32),
        salt=np.random.default_rng(0).integers(1 << 40, size=most_sums + tables),
        hope=np.empty(room * sums.duties),
        way=np.empty(room * sums.duties, np.int32),
        true_hope=np.empty(room * sums.duties),
        slots=np.empty(tables, np.int32),
        place=np.empty(most_sums, np.int32),
        free_from=np.empty(most_sums + tables, np.int32),
        open=np.empty((days, most_sums, 4), np.int32),
        open_count=np.empty(days, np.int32),
        unopened=by_lane(days + 1),
        known=np.full((people, days), -1, np.int16),
        trial=np.zeros(days, np.int16),
        exact=new_exact_total(out, sums),
        random=np.ones(1, np.int64),
    )


@inner
def _charge(sums: Sums, out: Outlook, index: int, value: int, room: int) -> Vector:
    """The least that a sum can come to cost, less what the outlook charges for the rest of it."""
    number, rate, nothing = out.active[index], load(out.rate, index), spread(0.0)
    about = sums.about[number]
    if value > about["high"]:
        near = spread(cost_at(sums, number, value)) - greater(rate - spread(about["rise"]), nothing) * float(
            room
        )
    elif value + room < about["low"]:
        near = lesser(rate + spread(about["fall"]), nothing) - rate
        near = spread(cost_at(sums, number, value + room)) + near * float(room)
    else:
        near = greater(rate, nothing) * -float(room)
    return greater(near, rate * float(value) + load(out.least, index))


@subroutine
def _lay_out(
    network: Network, sums: Sums, person: int, count: int, out: Outlook, labels: Labels
) -> tuple[int, int]:
    """Gives each active table and sum a place in the state. Returns how many tables and places there are."""
    tables, days = 0, len(labels.open)
    for slot in range(network.first_slot[person] + 1, network.first_slot[person + 1]):
        if out.table_patience[slot] > 0:
            labels.slots[tables] = slot
            tables += 1
    for day in range(days):
        labels.open_count[day] = 0
        store(labels.unopened, day + 1, spread(0.0))
    places = tables
    for index in range(count):
        about = sums.about[out.active[index]]
        first, place = about["first"], tables
        while place < places and labels.free_from[place] > first:
            place += 1
        places = max(places, place + 1)
        labels.place[index], labels.free_from[place] = place, about["end"]
        rate = load(out.rate, index)
        is_plain = largest(greater(rate, rate * -1.0)) == 0.0 and not (about["low"] or about["tallied"])
        is_plain &= index != labels.exact.about[INDEX]
        for day in range(first, about["end"]):
            entry, is_inside = labels.open[day, labels.open_count[day]], first < day < about["end"] - 1
            entry[0], entry[1], entry[2] = index, place, about["high"] - out.room[index, day + 1]
            entry[3] = about["high"] if is_plain and is_inside else -1
            labels.open_count[day] += 1
        if first:
            charge = _charge(sums, out, index, out.start[index], out.room[index, first])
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
    network: Network, graph: int, day: int, label: int, duty: int, out: Outlook, labels: Labels
) -> float:
    """No line that goes on from a label with this duty costs less."""
    side, k = day & 1, out.duty_class[graph, duty]
    node = labels.node[side, label]
    target = max(network.next[node, k] - network.layer[graph, 0] + 1, 0)
    price = load(out.lane_price, day * out.duty_price.shape[1] + duty) + arc_price(network, node, k, out)
    hope = largest(load(labels.reach, side * labels.node.shape[1] + label) + price + load(out.values, target))
    index, lane = labels.exact.about[INDEX], labels.exact.about[LANE]
    if index < 0:
        return hope
    total = (labels.state[side, label, labels.place[index]] if day else out.start[index]) + out.adds[
        index, day, duty
    ]
    onward = lane_price(network, node, k, day, duty, lane, out) + still_to_pay(labels.exact, target, total)
    return max(hope, labels.rest[side, label] + onward)


@inner
def _grow(
    network: Network,
    sums: Sums,
    graph: int,
    day: int,
    way: int,
    new: int,
    tables: int,
    places: int,
    work: Pass,
    out: Outlook,
    labels: Labels,
) -> float:
    """Makes tomorrow's label `new`, and returns its hope."""
    side, label, duty = day & 1, way // sums.duties, way % sums.duties
    node, k = labels.node[side, label], out.duty_class[graph, duty]
    state, after = labels.state[side, label], labels.state[1 - side, new]
    cost = labels.cost[side, label] + out.duty_price[day, duty] + network.cost[node, k]
    for t in range(len(work.tally_price)):
        cost += work.tally_price[t] * network.tally[node, k, t]
    for place in range(tables):
        its_class = out.duty_class[network.slot_graph[labels.slots[place]], duty]
        after[place] = network.next[state[place], its_class]
        if after[place] < 0:
            return INF
        cost += network.cost[state[place], its_class]
    for place in range(tables, places):
        after[place] = 0
    charges, exact_charge, rest = load(labels.unopened, day + 1), spread(0.0), 0.0
    for n in range(labels.open_count[day]):
        entry = labels.open[day, n]
        index, value = entry[0], state[entry[1]] + out.adds[entry[0], day, duty]
        if 0 <= value <= entry[3]:
            after[entry[1]] = max(value, entry[2])
            continue
        number, place, room = out.active[index], labels.place[index], out.room[index, day + 1]
        about = sums.about[number]
        value = (out.start[index] if day == about["first"] else state[place]) + out.adds[index, day, duty]
        for t in range(len(work.tally_price) if about["tallied"] else 0):
            value += int(sums.per_tally[number, t] * network.tally[node, k, t])
        if day + 1 == about["end"]:
            cost += cost_at(sums, number, value)
            continue
        if index == labels.exact.about[INDEX]:
            after[place], exact_charge = value, _charge(sums, out, index, value, room)
            lane = index * LANES + labels.exact.about[LANE]
            rest = out.rate[lane] * value + out.least[lane]
            continue
        if value >= about["low"]:  # values that can cost nothing more are all alike
            value = max(value, about["high"] - room)
        after[place] = value
        charges = charges + _charge(sums, out, index, value, room)
    target, reach, own = (
        network.next[node, k],
        charges + spread(cost),
        (1 - side) * labels.node.shape[1] + new,
    )
    store(labels.reach, own, reach)
    labels.rest[1 - side, new], reach = (
        labels.reach[own * LANES + labels.exact.about[LANE]] + rest,
        reach + exact_charge,
    )
    labels.node[1 - side, new], labels.cost[1 - side, new], labels.parent[day, new] = target, cost, way
    store(labels.reach, own, reach)
    return largest(reach + load(out.values, target - network.layer[graph, 0] + 1))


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
                labels.cost[side, other], labels.parent[day, other] = (
                    labels.cost[side, new],
                    labels.parent[day, new],
                )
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
    sums: Sums,
    person: int,
    count: int,
    width: int,
    cutoff: float,
    work: Pass,
    out: Outlook,
    labels: Labels,
) -> tuple[bool, float, int]:
    """Writes the cheapest line that it finds below the cutoff to `trial`.

    Returns whether there is one, a price that no line is below, and how many labels it made.
    """
    tables, places = _lay_out(network, sums, person, count, out, labels)
    slot, days, duties = network.first_slot[person], len(labels.trial), sums.duties
    graph, lost, size, made = network.slot_graph[slot], cutoff, 1, 0
    labels.node[0, 0], labels.cost[0, 0] = (
        network.slot_start[slot],
        network.offset[person] + sums.floor[person],
    )
    store(
        labels.reach,
        0,
        load(out.bounds, 0) - load(out.values, labels.node[0, 0] - network.layer[graph, 0] + 1),
    )
    labels.rest[0, 0] = labels.reach[labels.exact.about[LANE]]
    for place in range(tables):
        labels.state[0, 0, place] = network.slot_start[labels.slots[place]]
    random, jitter = labels.random[0], 1e-3 * out.unit / 2**31
    for day in range(days):
        ways = 0
        for duty in range(duties):
            for label in range(size if out.duty_price[day, duty] < INF else 0):
                hope = _hope(network, graph, day, label, duty, out, labels)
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
                worst = labels.hope[end] + 0.1 * out.unit
            for way in labels.way[done:end]:
                hope = _grow(network, sums, graph, day, way, size, tables, places, work, out, labels)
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
        label, labels.trial[day] = way // duties, out.duty_choice[day, way % duties]
    return True, min(lost, labels.cost[days & 1, 0]), made
