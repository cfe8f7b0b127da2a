"""Line graphs: one layer of nodes a day, and a path from a start to the sink for every allowed line."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import Floats, Floats2, Ints, Ints2, Ints3, Longs


class Graph(NamedTuple):
    """A table, or a product of tables. Choices that it treats alike share a class, and so a column.

    Day `d` has the nodes from `layer[d]` up to `layer[d + 1]`; the last node is the sink. People who share
    a graph enter it at `starts` of their own (-1 if no line is open to them), having paid `offsets`.
    """

    next: Ints2  # [node, class]; -1 where barred
    cost: Floats2  # [node, class]
    tally: Ints3  # [node, class, tally]
    layer: Ints
    class_of: Ints  # [choice]
    starts: Ints
    offsets: Floats

    @property
    def nodes(self) -> int:
        return len(self.next)

    @property
    def classes(self) -> int:
        return int(self.next.shape[1])

    def entered_at(self, which: list[int]) -> Graph:
        return self._replace(starts=self.starts[which], offsets=self.offsets[which])


def free_graph(days: int, class_of: Ints, people: int) -> Graph:
    """The graph of no rule at all."""
    classes = int(class_of.max()) + 1
    following = np.repeat(np.arange(1, days + 2, dtype=np.int32)[:, None], classes, axis=1)
    following[-1] = -1
    return Graph(
        following,
        np.zeros(following.shape),
        np.zeros((*following.shape, 0), np.int32),
        np.arange(days + 2, dtype=np.int32),
        class_of,
        np.zeros(people, np.int32),
        np.zeros(people),
    )


def number_alike(keys: list[object]) -> tuple[Ints, list[int]]:
    """Numbers equal keys alike, in order of appearance, and says where each number first appears."""
    first: dict[object, int] = {}
    for index, key in enumerate(keys):
        first.setdefault(key, index)
    numbers = {key: number for number, key in enumerate(first)}
    return np.array([numbers[key] for key in keys], np.int32), list(first.values())


def distinct_rows(rows: Longs) -> tuple[Longs, Longs, Longs]:
    """Where each different row is first, each row's number, and those rows. They are in order."""
    order = np.lexsort(rows.T[::-1])
    is_new, numbers = np.ones(len(rows), bool), np.empty(len(rows), np.int64)
    is_new[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    numbers[order] = np.cumsum(is_new) - 1
    return order[is_new], numbers, rows[order[is_new]]
