"""A fractional roster, as either master gives it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rosterdsl.engine.arrays import Floats, Ints, Lines
from rosterdsl.engine.master.domain import Domain

FRACTION, ZERO = 1e-4, 1e-6


class Mix(NamedTuple):
    """`people` are leaders, and the shares of a leader's lines add up to the size of the class."""

    value: float
    helpers: Floats
    people: Ints
    lines: Lines
    shares: Floats

    @property
    def is_whole(self) -> bool:
        return bool(fractionality(self.shares).max() <= FRACTION)


class WarmStart(NamedTuple):
    """Duals and lines that did well nearby."""

    duals: Floats
    people: Ints
    lines: Lines
    shares: Floats


def choice_shares(domain: Domain, mix: Mix) -> Floats:
    """[leader, day, choice]: how many of the class make that choice in the mix."""
    people, days, choices = domain.allowed.shape
    cells = (mix.people[:, None] * days + np.arange(days)) * choices + mix.lines
    shares = np.bincount(cells.ravel(), np.repeat(mix.shares, days), people * days * choices)
    return shares.reshape(people, days, choices).astype(float, copy=False)


def rounded_roster(domain: Domain, mix: Mix) -> Lines:
    """Gives each person the line with the largest share that is left."""
    lines = np.zeros(domain.allowed.shape[:2], np.int16)
    left = mix.shares.copy()
    for person, leader in enumerate(domain.leader_of.tolist()):
        column = np.argmax(np.where(mix.people == leader, left, -np.inf))
        lines[person] = mix.lines[column]
        left[column] -= 1
    return lines


def fractionality(values: Floats) -> Floats:
    return np.abs(values - np.rint(values))
