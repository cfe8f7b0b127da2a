"""The one rule by which tasks share a thread's work: probability matching, with optimism at first.

A task's *gain* is by how much it has narrowed the gap, as a logarithm. Its *rate* is its recent gain for its
recent work, plus a *hope* that fades as it is tried. Its share grows with its rate against the best rate.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from attrs import define

from rosterdsl.engine.clock import SECOND

TURN = 0.05 * SECOND
HALF_LIFE = 0.1  # of all the work so far
HOPE_HALF_LIFE = 15.0  # seconds of work


class Share(NamedTuple):
    """A task has `weight * floor` whatever it gains, and `weight` more at the best rate."""

    weight: float
    floor: float
    hope: float


@define
class Record:
    gain: float = 0.0  # this and `work` fade
    work: float = 0.0
    total_work: float = 0.0
    last_turn: float = TURN


class Gains:
    """What each task has gained, in all the threads of a search."""

    def __init__(self) -> None:
        self.records: defaultdict[str, Record] = defaultdict(Record)
        self._work = TURN

    def expect(self, task: str, work: float) -> None:
        """Of its first turn."""
        if not self.records[task].total_work:
            self.records[task].last_turn = work

    def enter(self, task: str, gain: float, work: float) -> None:
        self._work += work
        fading, own = 0.5 ** (work / (HALF_LIFE * self._work)), self.records[task]
        for record in list(self.records.values()):
            record.gain, record.work = fading * record.gain, fading * record.work
        own.gain, own.work, own.total_work = own.gain + gain, own.work + work, own.total_work + work
        own.last_turn = work

    def parts(self, shares: Mapping[str, Share]) -> dict[str, float]:
        """Of the work, which add up to 1."""
        rates = {task: self._rate(self.records[task], share.hope) for task, share in shares.items()}
        best = max(rates.values()) or 1.0
        parts = {task: own.weight * (own.floor + (rates[task] / best) ** 2) for task, own in shares.items()}
        return {task: part / (sum(parts.values()) or 1.0) for task, part in parts.items()}

    def _rate(self, record: Record, hope: float) -> float:
        lately = record.gain * SECOND / (record.work + 0.1 * HALF_LIFE * self._work)
        tried = record.total_work / SECOND
        return float(lately + hope / (1 + tried) ** 2 * 0.5 ** (tried / HOPE_HALF_LIFE))


class Turns:
    """One thread's. A task waits until it is owed about as much work as its turn is likely to take."""

    def __init__(self, gains: Gains) -> None:
        self._gains, self._parts = gains, dict[str, float]()
        self._shares: Mapping[str, Share] = {}
        self._owed: defaultdict[str, float] = defaultdict(float)

    def next(self, shares: Mapping[str, Share]) -> str:
        for task, share in shares.items():
            if share != self._shares.get(task):  # what it was owed on other terms lapses
                self._owed[task] = min(0.0, self._owed[task])
        self._shares = shares
        self._parts = parts = self._gains.parts(shares)
        turns = {task: self._gains.records[task].last_turn for task in parts}
        return min(parts, key=lambda task: (turns[task] / 2 - self._owed[task]) / (parts[task] + 1e-9))

    def taken(self, task: str, gain: float, work: float) -> None:
        self._gains.enter(task, gain, work)
        for other, part in self._parts.items():
            self._owed[other] += part * work
        self._owed[task] -= work
