"""The rates at which a person's resources are charged while they are relaxed, and the bundle that tunes them.

The *bundle* holds lines that were cheapest at earlier rates. Mixing them to meet the resources' costs, with a
penalty for moving from the best rates so far, gives the next rates to try: a proximal bundle method.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import INF, Floats, Floats2, Floats3, Ints, Lines, Lines3
from rosterdsl.engine.formulation.resources import Resources
from rosterdsl.engine.native.kernels import inner, subroutine
from rosterdsl.engine.native.lanes import load, store
from rosterdsl.engine.native.vectors import LANES
from rosterdsl.engine.pricing.lanes import Pass

BLOCKS = 3
PLACES = BLOCKS * LANES
MOST_TRADES = 30
SLACK_PENALTY = 0.2  # the part of the penalty that a trade allows for while a resource does not bind


class Bundle(NamedTuple):
    centre: Floats  # [resource]: the best rates so far
    trial: Floats
    penalty: Floats  # [person]
    size: Ints  # [person]
    line: Lines3  # [person, place, day]
    cost: Floats2  # [person, place]: by the first graph
    tallies: Floats3
    share: Floats2
    value: Floats  # [resource, place]
    # For the person being priced.
    price: Floats  # [place]
    reduced: Floats
    mean: Floats  # [active]: the resource's value in the mix
    curvature: Floats


def new_bundle(resources: Resources, days: int, penalty: float) -> Bundle:
    people, count = len(resources.floor), len(resources.about)
    return Bundle(
        centre=np.zeros(count),
        trial=np.zeros(count),
        penalty=np.full(people, penalty),
        size=np.zeros(people, np.int32),
        line=np.zeros((people, PLACES, days), np.int16),
        cost=np.zeros((people, PLACES)),
        tallies=np.zeros((people, PLACES, resources.per_tally.shape[1])),
        share=np.zeros((people, PLACES)),
        value=np.zeros(count * PLACES),
        price=np.zeros(PLACES),
        reduced=np.zeros(PLACES),
        mean=np.zeros(count),
        curvature=np.zeros(count),
    )


@inner
def _price_place(bundle: Bundle, person: int, place: int, work: Pass) -> None:
    price = bundle.cost[person, place]
    for day in range(len(work.price)):
        price += work.price[day, bundle.line[person, place, day]]
    for t in range(len(work.tally_price)):
        price += work.tally_price[t] * bundle.tallies[person, place, t]
    bundle.price[place] = bundle.reduced[place] = price


@inner
def reprice_bundle(bundle: Bundle, person: int, work: Pass) -> None:
    for place in range(PLACES):
        bundle.price[place] = INF
        if place < bundle.size[person]:
            _price_place(bundle, person, place, work)
        if bundle.price[place] == INF:
            bundle.share[person, place], bundle.reduced[place] = 0.0, INF


@subroutine
def take_line(
    bundle: Bundle, resources: Resources, person: int, line: Lines, cost: float, values: Floats, work: Pass
) -> None:
    """In place of the dearest line that is unused, or else of the least used."""
    size, worst = bundle.size[person], 0
    for place in range(size):
        day = 0
        while day < len(line) and bundle.line[person, place, day] == line[day]:
            day += 1
        if day == len(line):
            return
        share, least = bundle.share[person, place], bundle.share[person, worst]
        if share < least or (share == least and bundle.reduced[place] > bundle.reduced[worst]):
            worst = place
    if size < PLACES:
        worst, bundle.size[person] = size, size + 1
    for day in range(len(line)):
        bundle.line[person, worst, day] = line[day]
    for t in range(len(work.tallies)):
        bundle.tallies[person, worst, t] = work.tallies[t]
    for number in range(resources.first[person], resources.first[person + 1]):
        bundle.value[number * PLACES + worst] = values[number - resources.first[person]]
    bundle.cost[person, worst], bundle.share[person, worst] = cost, 0.0
    _price_place(bundle, person, worst, work)
    bundle.reduced[worst] = -INF


@inner
def _rate(bundle: Bundle, resources: Resources, person: int, number: int, index: int) -> None:
    about = resources.about[number]
    penalty = bundle.penalty[person] / (about["scale"] * about["scale"])
    origin, binds = bundle.centre[number] + penalty * bundle.mean[index], True
    if about["costs"] < 0:
        rate = min(origin - penalty * about["low"], max(0.0, origin - penalty * about["high"]))
        binds = rate != 0.0
    else:
        costs, before = resources.cost[about["costs"] :], resources.hull[about["hull"]]
        rate = origin - penalty * before
        for corner in resources.hull[about["hull"] + 1 : about["hull_end"]]:
            slope = (costs[corner] - costs[before]) / (corner - before)
            if rate <= slope:
                break
            rate, before = origin - penalty * corner, corner
            if rate < slope:
                rate, binds = slope, False
                break
    bundle.trial[number], bundle.curvature[index] = rate, penalty * (1.0 if binds else SLACK_PENALTY)


@subroutine
def choose_rates(bundle: Bundle, resources: Resources, person: int, active: Ints, tolerance: float) -> float:
    """Sets the `trial` rates, and returns the least price of the bundle's lines at them."""
    share, held, cheapest = bundle.share[person], 0.0, 0
    for place in range(PLACES):
        held += share[place]
        if bundle.price[place] < bundle.price[cheapest]:
            cheapest = place
    if bundle.price[cheapest] == INF:
        for number in active:
            bundle.trial[number] = bundle.centre[number]
        return INF
    if held == 0.0:
        share[cheapest] = held = 1.0
    for place in range(PLACES):
        share[place] /= held
    for index in range(len(active)):
        mean = 0.0
        for place in range(PLACES):
            mean += share[place] * bundle.value[active[index] * PLACES + place]
        bundle.mean[index] = mean
        _rate(bundle, resources, person, active[index], index)
    least = INF
    for trade in range(MOST_TRADES + 1):
        for block in range(BLOCKS):
            reduced = load(bundle.price, block)
            for number in active:
                reduced = reduced + load(bundle.value, number * BLOCKS + block) * bundle.trial[number]
            store(bundle.reduced, block, reduced)
        least, most, best, worst = INF, -INF, 0, 0
        for place in range(PLACES):
            price = bundle.reduced[place]
            least, best = (price, place) if price < least else (least, best)
            price = price if share[place] > 0.0 else -INF
            most, worst = (price, place) if price > most else (most, worst)
        if most - least <= tolerance or trade == MOST_TRADES:
            break
        curvature = 1e-300
        for index in range(len(active)):
            change = (
                bundle.value[active[index] * PLACES + best] - bundle.value[active[index] * PLACES + worst]
            )
            curvature += bundle.curvature[index] * change * change
        step = min(share[worst], (most - least) / curvature)
        share[best], share[worst] = share[best] + step, share[worst] - step
        for index in range(len(active)):
            change = (
                bundle.value[active[index] * PLACES + best] - bundle.value[active[index] * PLACES + worst]
            )
            if change != 0.0:
                bundle.mean[index] += step * change
                _rate(bundle, resources, person, active[index], index)
    return least
