"""Pricing by labels, from the cheapest attempt to the dearest: relaxed passes, then ever wider beams.

Each stage gives a line and a true bound, and pricing stops when they are close enough.
"""

from __future__ import annotations

from rosterdsl.engine.arrays import INF, Flags, Flags3, Floats, Floats2, Ints, Lines, Lines2
from rosterdsl.engine.formulation.rows import Rows
from rosterdsl.engine.formulation.sums import Sums
from rosterdsl.engine.graphs.packing import Network
from rosterdsl.engine.native.kernels import inner, kernel, subroutine
from rosterdsl.engine.pricing.exact_total import INDEX, look_at_total, widest_total
from rosterdsl.engine.pricing.labels import Labels, search
from rosterdsl.engine.pricing.lanes import Pass, set_prices
from rosterdsl.engine.pricing.outlook import (
    CENTRE,
    TRIAL,
    Outlook,
    follow,
    gather_active,
    judge,
    least_at_trial,
    look_ahead,
    recentre,
    set_duty_prices,
)
from rosterdsl.engine.pricing.rates import Bundle, choose_rates, reprice_bundle, take_line

WIDENING = 8
PASSES, WIDER_PASSES = 4, 10  # at most, before the first beam and before each wider one
WORTH, WIDER_WORTH = 0.1, 0.02  # of a small cost: what another pass must promise
QUICK_TOTALS = 1e7  # arcs times values, up to which even the narrowest beam gets an exact total
IDLE = 0.02  # of a small cost: a sum that is charged less for a shift is dropped before a wide search
ROUNDING = 2e-15
LEAST, PRICE, FIRST_PRICE, WORK = range(RESULTS := 4)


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
def _begin(network: Network, sums: Sums, person: int, out: Outlook) -> bool:
    """Lets what has long been idle rest. False if the person plainly has no line."""
    possible = sums.floor[person] < INF
    for slot in range(network.first_slot[person], network.first_slot[person + 1]):
        out.table_patience[slot] -= out.table_patience[slot] > 0
        possible &= network.slot_start[slot] >= 0
    for number in range(sums.first[person], sums.first[person + 1]):
        out.patience[number] -= out.patience[number] > 0
        possible &= sums.about[number]["low"] <= sums.about[number]["high"]
    return bool(possible)


@subroutine
def _price_person(
    network: Network,
    sums: Sums,
    person: int,
    narrowest: int,
    widest: int,
    slack: float,
    bundle: Bundle,
    work: Pass,
    out: Outlook,
    labels: Labels,
    line: Lines,
    result: Floats,
) -> tuple[float, float]:
    """With the prices set: returns a price that no line is below, and that of the line written."""
    trial, known, graph = labels.trial, labels.known[person], network.slot_graph[network.first_slot[person]]
    set_duty_prices(sums, work, out)
    reprice_bundle(bundle, person, work)
    arcs = (network.layer[graph, len(line) + 1] - network.layer[graph, 0]) * network.classes[graph]
    least, best, width, passes = -INF, INF, narrowest, PASSES
    if known[0] >= 0:
        best = _keep(judge(network, sums, person, known, bundle, work, out)[0], best, known, line)
    count, woke, centred = 0, True, -INF
    for number in range(sums.first[person], sums.first[person + 1] if narrowest == widest else 0):
        if abs(bundle.centre[number]) * sums.about[number]["scale"] < IDLE * out.unit:
            out.patience[number] = 0
    while True:
        tolerance = out.unit * (WORTH if width == narrowest else WIDER_WORTH)
        while woke or passes > 0:
            if woke:
                count = gather_active(sums, person, graph, out)
            foreseen = choose_rates(bundle, sums, person, out.active[:count], 0.1 * tolerance)
            if not woke and foreseen + least_at_trial(sums, bundle, count, out) < centred + tolerance:
                break
            centred = look_ahead(network, sums, person, count, bundle, work, out)
            least, passes = max(least, centred), passes - 1
            result[WORK] += 1.2 * arcs + len(line) * (200.0 + 20.0 * count)
            if least == INF:
                return INF, INF
            recentre(bundle, person, count, foreseen, out)
            woke = False
            for lane in range(TRIAL, CENTRE + 1 if count else CENTRE):
                follow(network, person, lane, out, trial)
                price, cost, wakes = judge(network, sums, person, trial, bundle, work, out)
                take_line(bundle, sums, person, trial, cost, out.value, work)
                best, woke = _keep(price, best, trial, line), woke or wakes
            if best <= least + 2 * _slop(best):
                return min(least, best), best
        labels.exact.about[INDEX], index = -1, widest_total(sums, count, out)
        if index >= 0 and (width > narrowest or width == widest or arcs * out.room[index, 0] < QUICK_TOTALS):
            bound, spent = look_at_total(network, sums, person, index, best - _slop(best), out, labels.exact)
            least, result[WORK] = max(least, bound), result[WORK] + spent + 4.0 * arcs
            if least == INF or best <= least + 2 * _slop(best):
                return min(least, best), best
        found, bound, made = search(
            network, sums, person, count, width, best - _slop(best), work, out, labels
        )
        least = max(least, bound)
        result[WORK] += made * (15.0 + 0.5 * count) * (1 + (width > 5000))
        if found:
            price, cost, woke = judge(network, sums, person, trial, bundle, work, out)
            take_line(bundle, sums, person, trial, cost, out.value, work)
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
    network: Network,
    rows: Rows,
    sums: Sums,
    people: Ints,
    allowed: Flags3,
    duals: Floats,
    narrowest: int,
    widest: int,
    slack: float,
    halt: Flags,
    bundle: Bundle,
    work: Pass,
    out: Outlook,
    labels: Labels,
    lines: Lines2,
    results: Floats2,
) -> None:
    """A person's beam widens until their PRICE is within `slack` of their LEAST, or it is the widest.

    FIRST_PRICE is what the narrowest beam found, if there was a wider one.
    """
    for index in range(len(people)):
        person, line, result = people[index], lines[index], results[index]
        result[LEAST], result[PRICE], result[FIRST_PRICE], result[WORK] = (
            -INF if halt[0] else INF,
            INF,
            INF,
            0.0,
        )
        if halt[0] or not _begin(network, sums, person, out):
            continue
        set_prices(network, rows, person, allowed, duals, work)
        result[LEAST], result[PRICE] = _price_person(
            network,
            sums,
            person,
            narrowest,
            widest,
            slack,
            bundle,
            work,
            out,
            labels,
            line,
            result,
        )
        for number in range(sums.first[person], sums.first[person + 1] if result[LEAST] < INF else 0):
            if out.patience[number] > 0:  # rates are on no grid, so their rounding must be allowed for
                size = abs(bundle.centre[number]) * sums.about[number]["top"]
                result[LEAST] -= ROUNDING * (size + (abs(result[LEAST]) if size else 0.0))
        if result[PRICE] < INF:
            _copy(line, labels.known[person])
            continue
        for number in range(sums.first[person], sums.first[person + 1]):  # the rates have run away
            out.patience[number] = 0
        bundle.stiffness[person] = out.unit
