"""Large neighbourhood search: cut a part out of the best roster, and solve it again by a dive."""

from __future__ import annotations

import numpy as np
from attrs import define, evolve

from rosterdsl.engine.arrays import Ints, Lines, Longs
from rosterdsl.engine.clock import SECOND
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.master.column_generation import Effort, Generator
from rosterdsl.engine.master.fractional import WarmStart
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.heuristics.diving import Diver
from rosterdsl.engine.search.heuristics.parts import Part, cut_out

WINDOWS = [(7,), (14,), (28,), (56,), (7, 7), (14, 14)]
MEMORY = 0.8
ROOT_ROUNDS, DIVE_ROUNDS, MOST_CARE = 40, 25, 2.5  # that many times as many, while parts gain nothing
BYSTANDERS = 0.2  # of the mean regret: what somebody counts for who has none


@define
class Shape:
    """Windows of days, how many people fit the work that a part should take, and how such parts have done."""

    windows: tuple[int, ...]
    people: float
    gain: float = 0.0
    work: float = 0.0


class NeighbourhoodSearch:
    def __init__(
        self, instance: Instance, generator: Generator, board: Blackboard, random: np.random.Generator
    ) -> None:
        self._instance, self._generator, self._board, self._random = instance, generator, board, random
        self._clock = generator.clock
        shapes = [windows for windows in WINDOWS if 1.3 * sum(windows) < instance.days]
        if instance.days <= 100:
            shapes.append((instance.days,))
        self._shapes = [Shape(windows, max(4.0, 300 / sum(windows))) for windows in shapes]
        # Larger problems gain more from fewer, larger parts.
        self._work_a_part = self._least_work = min(0.3 * SECOND, 1e5 * instance.people * instance.days)
        self._duals, self._knows_root, self._care = np.zeros(instance.row_count), False, 1.0

    def rebuild(self) -> float:
        """Returns the gain."""
        shape, began = self._pick_shape(), self._clock.work
        people, gain = self._by_regret()[: round(shape.people)], 0.0
        with self._clock.allowing(8 * self._work_a_part):
            gain = self._rebuild(self._part(people, shape.windows))
        work = self._clock.work - began + 1
        shape.gain, shape.work = MEMORY * shape.gain + gain, MEMORY * shape.work + work
        growth = min(1.25, (self._work_a_part / work) ** 0.4)
        for other in self._shapes:
            if other is shape or not other.work:
                other.people = min(self._instance.people, max(2.0, other.people * growth))
        # Parts grow when they stop paying, and as the run goes on and small gains get used up.
        least = max(self._least_work, self._clock.work / 150)
        self._work_a_part = max(least, self._work_a_part * (0.97 if gain else 1.03))
        self._care = min(MOST_CARE, max(1.0, self._care * (0.85 if gain else 1.05)))
        return gain

    def _by_regret(self) -> Longs:
        """Everybody at random, but those sooner whose line is dear at the root's duals: the gap is theirs."""
        root, (_, lines), count = self._board.root, self._board.best(), self._instance.people
        if root is None or lines is None:
            return self._random.permutation(count)
        (domain, solved), everybody = root, np.arange(count, dtype=np.int32)
        held = self._generator.instance.columns(everybody, lines)
        paid = np.bincount(
            np.repeat(everybody, np.diff(held.start)), solved.point.duals[held.row] * held.amount, count
        )
        cheapest = solved.point.priced.prices[np.searchsorted(domain.leaders, domain.leader_of)]
        regret = np.clip(held.cost - paid - cheapest, 0.0, max(1.0, self._board.cost - solved.point.bound))
        return np.argsort(self._random.exponential(size=count) / (regret + BYSTANDERS * regret.mean() + 1e-9))

    def _pick_shape(self) -> Shape:
        if untried := [shape for shape in self._shapes if not shape.work]:
            return untried[0]
        rates = np.array([shape.gain / shape.work for shape in self._shapes])
        chances = (rates / (rates.max() or 1.0)) ** 2 + 0.05
        return self._shapes[self._random.choice(len(rates), p=chances / chances.sum())]

    def _part(self, people: Longs, windows: tuple[int, ...]) -> Part:
        days = self._instance.days
        free = np.zeros(days, bool)
        for length in windows:
            # Windows may hang over the ends, so that the first and last days come up as often as the rest.
            start = int(np.clip(self._random.integers(-length // 2, days - length // 2), 0, days - length))
            free[start : start + length] = True
        first, last = np.flatnonzero(free)[[0, -1]]
        return Part(np.sort(people).astype(np.int32), int(first), free[first : last + 1])

    def _rebuild(self, part: Part) -> float:
        _, lines = self._board.best()
        assert lines is not None
        if self._board.root is not None and not self._knows_root:
            duals, rows = self._board.root[1].point.duals, self._generator.row_numbers
            self._duals[rows], self._knows_root = duals[: len(rows)], True
        cut, rows = cut_out(self._instance, lines, part)
        self._clock.spend(30.0 * len(cut.rows.row) + 3e5 * cut.people)
        rebuilt = self._dive(evolve(cut, weights=self._board.weights_at_stake()), rows, part.of(lines))
        if rebuilt is None:
            return 0.0
        _, latest = self._board.best()
        assert latest is not None
        # Another thread may have changed the roster meanwhile, in a way that this part suits or not.
        return sum(self._board.offer(part.into(whole, rebuilt)) for whole in (lines, latest))

    def _dive(self, cut: Instance, rows: Ints, present: Lines) -> Lines | None:
        generator = Generator(cut, self._clock)
        cutoff = cut.cost_of(present) + 1  # an equally good part is a step sideways
        duals, rows = generator.own_duals(self._duals[rows]), rows[generator.row_numbers]
        warm = WarmStart(duals, np.arange(cut.people, dtype=np.int32), present, np.ones(cut.people))
        effort = Effort(int(self._care * ROOT_ROUNDS), 0.5, exact=False, proving=False)
        solved = generator.solve(generator.everything(), warm, lambda: cutoff, effort)
        self._duals[rows] = solved.point.duals[: len(rows)]
        generator.rule_out(generator.everything(), solved.point, cutoff)
        return Diver(generator, self._random).dive(
            generator.everything(), solved, cutoff, self._care * DIVE_ROUNDS
        )
