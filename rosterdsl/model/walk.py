"""Visits the parts of a problem."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

import attrs

from rosterdsl.model.diagnostics import NOWHERE, Position
from rosterdsl.model.selectors import Node


@functools.cache
def _parts_of(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in attrs.fields(kind) if field.eq)


def walk(root: Node) -> Iterator[tuple[Node, Position]]:
    """Every node, each with its place or, if it has none, that of the nearest node round it."""
    pending: list[tuple[Any, Position]] = [(root, NOWHERE)]
    while pending:
        node, at = pending.pop()
        if isinstance(node, Node):
            at = at if node.at is NOWHERE else node.at
            yield node, at
            kind: Any = type(node)
            node = [getattr(node, part) for part in _parts_of(kind)]
        pending += [(part, at) for part in reversed(node) if isinstance(part, (Node, tuple))]
