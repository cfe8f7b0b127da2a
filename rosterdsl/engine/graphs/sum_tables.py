"""The table of a range, made straight from the amounts of its sums."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from attrs import evolve

from rosterdsl.compiler.program import Range
from rosterdsl.engine.arrays import INF, Floats, Longs
from rosterdsl.engine.graphs.line_graph import Graph, distinct_rows, number_alike
from rosterdsl.engine.graphs.products import minimise
from rosterdsl.engine.graphs.window_tables import padded

WIDEST = 3000  # states on one day


def range_costs(limits: Range, values: Longs, weight: float) -> Floats:
    """What each row of `values[n, form]` costs. An infinite weight makes the range hard."""
    costs = np.zeros(len(values))
    for side, limit in ((-1, limits.low), (1, limits.high)):
        if limit is not None:
            units = np.ceil(np.maximum(0, (side * (values - limit)).max(axis=1)) / limits.unit)
            shaped = {"linear": units, "flat": np.sign(units), "squared": units * units}[limits.shape]
            costs += np.where(units > 0, INF, 0.0) if weight == INF else weight * shaped
    return costs


def sum_table(amounts: Longs, starts: Longs, limits: Range, weight: float) -> Graph | None:
    """For sums of `amounts[day, choice, form]` that begin at `starts[person, form]`. None if too wide."""
    adding = np.flatnonzero(amounts.any(axis=(1, 2))).tolist() or [0]
    window = amounts[adding[0] : adding[-1] + 1]
    table = _window_table(window.tobytes(), window.shape, starts.tobytes(), evolve(limits, forms=()), weight)
    return table and padded(table, adding[0], len(amounts) - 1 - adding[-1])


@lru_cache(maxsize=64)  # most windows of a rolling rule are alike
def _window_table(
    window: bytes, shape: tuple[int, int, int], starts: bytes, limits: Range, weight: float
) -> Graph | None:
    amounts, forms = np.frombuffer(window, np.int64).reshape(shape), shape[2]
    class_of, examples = number_alike([amounts[:, choice].tobytes() for choice in range(shape[1])])
    _, entries, values = distinct_rows(np.frombuffer(starts, np.int64).reshape(-1, forms))
    layer, moves = [0, len(values)], []
    for today in amounts[:-1, examples]:
        _, places, values = distinct_rows((values[:, None] + today).reshape(-1, forms))
        if limits.high is not None and weight == INF:
            kept = values.max(axis=1) <= limits.high
            values, places = values[kept], np.where(kept, np.cumsum(kept) - 1, -1)[places]
        if len(values) > WIDEST:
            return None
        moves.append(np.where(places < 0, -1, layer[-1] + places))
        layer.append(layer[-1] + len(values))
    last = range_costs(limits, (values[:, None] + amounts[-1, examples]).reshape(-1, forms), weight)
    moves += [np.where(last < INF, layer[-1], -1), np.full(len(examples), -1)]
    following = np.concatenate(moves).astype(np.int32).reshape(-1, len(examples))
    cost = np.zeros(following.shape)
    cost[layer[-2] : -1] = np.where(last < INF, last, 0.0).reshape(-1, len(examples))
    no_tally, layers = np.zeros((*following.shape, 0), np.int32), np.array([*layer, len(cost)], np.int32)
    return minimise(
        Graph(following, cost, no_tally, layers, class_of, entries.astype(np.int32), np.zeros(len(entries)))
    )
