"""Pricing by labels, from the cheapest attempt to the dearest: relaxed passes, then ever wider beams.

Each stage gives a line and a true bound, and pricing stops when they are close enough.
"""

from __future__ import annotations

from typing import NamedTuple

from rosterdsl.engine.arrays import INF, Flags, Flags3, Floats, Floats2, Ints, Lines, Lines2
from rosterdsl.engine.formulation.resources import Resources
from rosterdsl.engine.formulation.rows import Rows
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, kernel, subroutine
from rosterdsl.engine.pricing.completion import (
    CENTRE,
    TRIAL,
    Completion,
    follow,
    gather_active,
    judge,
    least_at_trial,
    look_ahead,
    recentre,
    set_duty_prices,
)
from rosterdsl.engine.pricing.exact_total import look_at_total, widest_total
from rosterdsl.engine.pricing.labels import Labels, search
from rosterdsl.engine.pricing.lanes import Pass, set_prices
from rosterdsl.engine.pricing.rates import Bundle, choose_rates, reprice_bundle, take_line

WIDENING, CACHED_WIDTH = 8, 5000  # past that, a label takes twice as long
PASSES, WIDER_PASSES = 4, 10  # at most, before the first beam and before each wider one
WORTH, WIDER_WORTH = 0.1, 0.02  # of a small cost: what another pass must promise
QUICK_TOTALS = 1e7  # arcs times values, up to which even the narrowest beam gets an exact total
IDLE = 0.02  # of a small cost: a resource that is charged less for a shift is dropped before a wide search
ROUNDING = 2e-15
LEAST, PRICE, FIRST_PRICE, WORK = range(RESULTS := 4)


class Workspace(NamedTuple):
    network: Network
    resources: Resources
    bundle: Bundle
    work: Pass
    tail: Completion
    labels: Labels
    halt: Flags


class Beam(NamedTuple):
    """It widens until a person's PRICE is within `slack` of their LEAST. If it has one width, it is a last
    resort, and begins with as few active resources as it can, since each multiplies the labels."""

    narrowest: int
    widest: int
    slack: float


class Found(NamedTuple):
    lines: Lines2
    results: Floats2  # FIRST_PRICE is what the narrowest beam found, if there was a wider one


@inner
def _copy(line: Lines, into: Lines) -> None:
    for day in range(len(line)):
        into[day] = line[day]


@inner
def _keep(price: float, best: float, trial: Lines, line: Lines) -> float:
    if price < best:
        _copy(trial, line)
    return min(price, best)


@inner
def _slop(price: float) -> float:
    return 1e-9 + 1e-15 * abs(price) if price < INF else 0.0


@inner
def _begin(network: Network, resources: Resources, person: int, tail: Completion) -> bool:
    """Resources and tables that have long been kept become inactive. False if there is plainly no line."""
    possible = resources.floor[person] < INF
    for slot in range(network.first_slot[person], network.first_slot[person + 1]):
        tail.table_patience[slot] -= tail.table_patience[slot] > 0
        possible &= network.slot_start[slot] >= 0
    for number in range(resources.first[person], resources.first[person + 1]):
        tail.patience[number] -= tail.patience[number] > 0
        possible &= resources.about[number]["low"] <= resources.about[number]["high"]
    return bool(possible)


@subroutine
def _price_person(
    space: Workspace, person: int, beam: Beam, line: Lines, result: Floats
) -> tuple[float, float]:
    """With the prices set: returns a price that no line is below, and that of the line written."""
    (network, resources, bundle, work, tail, labels, _), (narrowest, widest, slack) = space, beam
    trial, known, graph = labels.trial, labels.known[person], network.slot_graph[network.first_slot[person]]
    set_duty_prices(resources, work, tail)
    reprice_bundle(bundle, person, work)
    arcs = (network.layer[graph, len(line) + 1] - network.layer[graph, 0]) * network.classes[graph]
    least, best, width, passes = -INF, INF, narrowest, PASSES
    if known[0] >= 0:
        best = _keep(judge(network, resources, person, known, bundle, work, tail)[0], best, known, line)
    count, woke, centred = 0, True, -INF
    for number in range(resources.first[person], resources.first[person + 1] if narrowest == widest else 0):
        if abs(bundle.centre[number]) * resources.about[number]["scale"] < IDLE * tail.unit:
            tail.patience[number] = 0
    while True:
        tolerance = tail.unit * (WORTH if width == narrowest else WIDER_WORTH)
        while woke or passes > 0:
            if woke:
                count = gather_active(resources, person, graph, tail)
            foreseen = choose_rates(bundle, resources, person, tail.active[:count], 0.1 * tolerance)
            if not woke and foreseen + least_at_trial(resources, bundle, count, tail) < centred + tolerance:
                break
            centred = look_ahead(network, resources, person, count, bundle, work, tail)
            least, passes = max(least, centred), passes - 1
            result[WORK] += 1.2 * arcs + len(line) * (200.0 + 20.0 * count)
            if least == INF:
                return INF, INF
            recentre(bundle, person, count, foreseen, tail)
            woke = False
            for lane in range(TRIAL, CENTRE + 1 if count else CENTRE):
                follow(network, person, lane, tail, trial)
                price, cost, wakes = judge(network, resources, person, trial, bundle, work, tail)
                take_line(bundle, resources, person, trial, cost, tail.value, work)
                best, woke = _keep(price, best, trial, line), woke or wakes
            if best <= least + 2 * _slop(best):
                return min(least, best), best
        cutoff = best - _slop(best)
        labels.exact.active[0], index = -1, widest_total(resources, count, tail)
        if index >= 0 and (width > narrowest or width == widest or arcs * tail.room[index, 0] < QUICK_TOTALS):
            bound, spent = look_at_total(network, resources, person, index, cutoff, tail, labels.exact)
            least, result[WORK] = max(least, bound), result[WORK] + spent + 4.0 * arcs
            if least == INF or best <= least + 2 * _slop(best):
                return min(least, best), best
        found, bound, made = search(network, resources, person, count, width, cutoff, work, tail, labels)
        least = max(least, bound)
        result[WORK] += made * (15.0 + 0.5 * count) * (1 + (width > CACHED_WIDTH))
        if found:
            price, cost, woke = judge(network, resources, person, trial, bundle, work, tail)
            take_line(bundle, resources, person, trial, cost, tail.value, work)
            best = _keep(price, best, trial, line)
        if least == INF or best <= least + 2 * _slop(best):
            return min(least, best), best
        if not woke:
            if width >= widest or best < least + slack:
                return least, best
            if width == narrowest:
                result[FIRST_PRICE] = best
            width, passes = min(widest, width * WIDENING), WIDER_PASSES


@kernel
def price_by_labels(
    space: Workspace, rows: Rows, people: Ints, allowed: Flags3, duals: Floats, beam: Beam, found: Found
) -> None:
    network, resources, bundle, work, tail, labels, halt = space
    for index in range(len(people)):
        person, line, result = people[index], found.lines[index], found.results[index]
        result[LEAST], result[WORK] = -INF if halt[0] else INF, 0.0
        result[PRICE] = result[FIRST_PRICE] = INF
        if halt[0] or not _begin(network, resources, person, tail):
            continue
        set_prices(network, rows, person, allowed, duals, work)
        result[LEAST], result[PRICE] = _price_person(space, person, beam, line, result)
        first, end = resources.first[person], resources.first[person + 1]
        for number in range(first, end if result[LEAST] < INF else first):
            if tail.patience[number] > 0:  # rates are on no grid, so their rounding must be allowed for
                size = abs(bundle.centre[number]) * resources.about[number]["top"]
                result[LEAST] -= ROUNDING * (size + (abs(result[LEAST]) if size else 0.0))
        if result[PRICE] < INF:
            _copy(line, labels.known[person])
            continue
        for number in range(first, end):  # the rates have run away
            tail.patience[number] = 0
        bundle.penalty[person] = tail.unit
