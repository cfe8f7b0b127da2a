"""Kernels of the first-order master: an augmented Lagrangian, minimised over a few lines for each person.

A step moves share from a person's dearest line in use to their cheapest. The prices answer at once, through a
quadratic penalty on each row, and the multipliers follow them after every sweep.
"""

from __future__ import annotations

from typing import NamedTuple

from rosterdsl.engine.arrays import (
    INF,
    Flags3,
    Floats,
    Floats2,
    Floats3,
    Ints,
    Ints2,
    Ints3,
    Lines,
    Lines2,
    Lines3,
    Singles3,
)
from rosterdsl.engine.formulation.instance import Columns
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.master.augmented import row_price, step_helper
from rosterdsl.engine.master.linearisation import Curves, Helpers
from rosterdsl.engine.native.kernels import inner, kernel

SLACK_PENALTY = 0.15  # the part of a row's penalty that a step allows for while the row does not bind


class Blend(NamedTuple):
    size: Ints  # [person]
    share: Floats2  # [person, place]
    cost: Floats2
    biased: Floats2  # the cost, with the domain's bias
    reduced: Floats2
    entries: Ints2
    row: Ints3  # [person, place, entry]
    amount: Singles3
    line: Lines3  # [person, place, day]
    helper: Floats
    # By row.
    activity: Floats
    multiplier: Floats
    penalty: Floats
    price: Floats
    curvature: Floats
    change: Floats
    changed_by: Floats
    changed_row: Ints


@inner
def _reprice(blend: Blend, curves: Curves, row: int) -> None:
    penalty = blend.penalty[row]
    blend.price[row], binds = row_price(curves, row, blend.multiplier[row], penalty, blend.activity[row])
    blend.curvature[row] = penalty if binds else SLACK_PENALTY * penalty


@inner
def _reduced_cost(blend: Blend, person: int, place: int, duals: Floats) -> float:
    rows, amounts, count = blend.row[person, place], blend.amount[person, place], blend.entries[person, place]
    # Two sums, so that one addition need not wait for the last.
    even, odd = blend.biased[person, place], 0.0
    for entry in range(1, count, 2):
        even -= duals[rows[entry - 1]] * amounts[entry - 1]
        odd -= duals[rows[entry]] * amounts[entry]
    if count % 2:
        even -= duals[rows[count - 1]] * amounts[count - 1]
    return float(even + odd)


@inner
def _trade(blend: Blend, curves: Curves, person: int, best: int, worst: int) -> None:
    for side in range(2):
        place = worst if side else best
        for entry in range(blend.entries[person, place]):
            blend.change[blend.row[person, place, entry]] += (1 - 2 * side) * blend.amount[
                person, place, entry
            ]
    saving, curvature, count = blend.biased[person, worst] - blend.biased[person, best], 1e-12, 0
    for side in range(2):
        place = worst if side else best
        for entry in range(blend.entries[person, place]):
            row = blend.row[person, place, entry]
            change, blend.change[row] = blend.change[row], 0.0
            blend.changed_row[count], blend.changed_by[count] = row, change
            count += change != 0.0
            saving += blend.price[row] * change
            curvature += blend.curvature[row] * change * change
    if saving <= 0.0:
        return
    step = min(blend.share[person, worst], saving / curvature)
    blend.share[person, best] += step
    blend.share[person, worst] -= step
    for index in range(count):
        blend.activity[blend.changed_row[index]] += step * blend.changed_by[index]
        _reprice(blend, curves, blend.changed_row[index])


@inner
def _rebalance(blend: Blend, curves: Curves, person: int) -> None:
    best = worst = -1
    least, most = INF, -INF
    for place in range(blend.size[person]):
        reduced = blend.reduced[person, place] = _reduced_cost(blend, person, place, blend.price)
        if reduced < least:
            least, best = reduced, place
        if reduced > most and blend.share[person, place] > 0.0:
            most, worst = reduced, place
    if most > least:
        _trade(blend, curves, person, best, worst)


@kernel
def sweep(
    blend: Blend, curves: Curves, helpers: Helpers, limits: Floats2, people: Ints, sweeps: int, pace: float
) -> float:
    """Returns a measure of the work done."""
    for count in range(sweeps):
        for row in range(len(blend.price)):
            if count:
                blend.multiplier[row] += pace * (blend.price[row] - blend.multiplier[row])
            _reprice(blend, curves, row)
        for index in range(len(people)):
            person = people[(index + count) % len(people)]
            if blend.size[person] > 1:
                _rebalance(blend, curves, person)
        for helper in range(len(blend.helper)):
            step_helper(helpers, limits, helper, blend.helper, blend.price, blend.penalty, blend.activity)
            for row in helpers.row[helpers.first[helper] : helpers.first[helper + 1]]:
                _reprice(blend, curves, row)
    work = 4.0 * len(blend.price)
    for person in people:
        if blend.size[person] > 1:
            work += 0.8 * (blend.size[person] + 15) * (blend.entries[person, 0] + 6)
    return work * sweeps


@inner
def _remove(blend: Blend, person: int, place: int) -> None:
    blend.size[person] -= 1
    last = blend.size[person]
    blend.share[person, place] = blend.share[person, last]
    blend.cost[person, place] = blend.cost[person, last]
    blend.biased[person, place] = blend.biased[person, last]
    blend.reduced[person, place] = blend.reduced[person, last]
    blend.entries[person, place] = blend.entries[person, last]
    for entry in range(blend.entries[person, last]):
        blend.row[person, place, entry] = blend.row[person, last, entry]
        blend.amount[person, place, entry] = blend.amount[person, last, entry]
    for day in range(blend.line.shape[2]):
        blend.line[person, place, day] = blend.line[person, last, day]


@kernel
def bar_lines(blend: Blend, allowed: Flags3, network: Network, leader_of: Ints) -> None:
    for person in range(len(blend.size)):
        slot = network.first_slot[leader_of[person]]
        for place in range(blend.size[person] - 1, -1, -1):
            node = network.slot_start[slot]
            for day in range(blend.line.shape[2]):
                choice = blend.line[person, place, day]
                node = (
                    network.next[node, network.class_of[network.slot_graph[slot], choice]]
                    if node >= 0
                    else -1
                )
                if node < 0 or not allowed[person, day, choice]:
                    _remove(blend, person, place)
                    break


@inner
def _holds(blend: Blend, person: int, line: Lines) -> bool:
    for place in range(blend.size[person]):
        day = 0
        while day < len(line) and blend.line[person, place, day] == line[day]:
            day += 1
        if day == len(line):
            return True
    return False


@inner
def _make_room(blend: Blend, person: int, spare: int) -> None:
    """Drops the dearest unused line if more than `spare` are unused, or the least used if every place is
    taken.
    """
    unused, dearest, lightest = 0, -1, 0
    for place in range(blend.size[person]):
        if blend.share[person, place] <= 0.0:
            unused += 1
            if dearest < 0 or blend.reduced[person, place] > blend.reduced[person, dearest]:
                dearest = place
        if blend.share[person, place] < blend.share[person, lightest]:
            lightest = place
    if unused > spare or blend.size[person] == blend.share.shape[1]:
        _remove(blend, person, dearest if unused else lightest)


@kernel
def take_lines(
    blend: Blend, people: Ints, picks: Ints, lines: Lines2, made: Columns, shares: Floats, spare: int
) -> None:
    """Gives `people[n]` the line `picks[n]`."""
    for index in range(len(people)):
        person, column = people[index], picks[index]
        if made.cost[column] == INF or _holds(blend, person, lines[column]):
            continue
        _make_room(blend, person, spare)
        place = blend.size[person]
        blend.size[person] += 1
        blend.share[person, place], blend.cost[person, place] = shares[index], made.cost[column]
        blend.biased[person, place], blend.reduced[person, place] = made.cost[column], -INF
        blend.entries[person, place] = made.start[column + 1] - made.start[column]
        for entry in range(blend.entries[person, place]):
            blend.row[person, place, entry] = made.row[made.start[column] + entry]
            blend.amount[person, place, entry] = made.amount[made.start[column] + entry]
        for day in range(lines.shape[1]):
            blend.line[person, place, day] = lines[column, day]


@kernel
def restate(blend: Blend, helpers: Helpers, base: Floats, bias: Floats3) -> None:
    """Makes each person's shares add up to 1, and works the activity and the biased costs out afresh."""
    for row in range(len(base)):
        blend.activity[row] = base[row]
    for helper in range(len(blend.helper)):
        for entry in range(helpers.first[helper], helpers.first[helper + 1]):
            blend.activity[helpers.row[entry]] += blend.helper[helper] * helpers.amount[entry]
    for person in range(len(blend.size)):
        total = 0.0
        for place in range(blend.size[person]):
            total, cost = total + blend.share[person, place], blend.cost[person, place]
            for day in range(bias.shape[1]):
                cost += bias[person, day, blend.line[person, place, day]]
            blend.biased[person, place] = cost
        for place in range(blend.size[person]):
            share = blend.share[person, place] / total if total > 0.0 else 1.0 / blend.size[person]
            blend.share[person, place] = share
            for entry in range(blend.entries[person, place] if share else 0):
                blend.activity[blend.row[person, place, entry]] += share * blend.amount[person, place, entry]


@kernel
def cheapest_held(blend: Blend, duals: Floats, lines: Lines2) -> None:
    """Writes each person's cheapest line, if they hold any."""
    for person in range(len(blend.size)):
        least, best = INF, -1
        for place in range(blend.size[person]):
            reduced = _reduced_cost(blend, person, place, duals)
            if reduced < least:
                least, best = reduced, place
        for day in range(lines.shape[1] if best >= 0 else 0):
            lines[person, day] = blend.line[person, best, day]


@kernel
def blend_price(blend: Blend, duals: Floats) -> float:
    """What the lines in use are priced at, all together."""
    total = 0.0
    for person in range(len(blend.size)):
        for place in range(blend.size[person]):
            if blend.share[person, place] > 0.0:
                total += blend.share[person, place] * _reduced_cost(blend, person, place, duals)
    return total
