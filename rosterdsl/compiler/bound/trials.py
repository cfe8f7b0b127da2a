"""A portion under its bound, and which of a date's windows by the clock need trying at all."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from operator import add, contains, le
from typing import NamedTuple

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Row
from rosterdsl.compiler.portions import Portion
from rosterdsl.compiler.windows import Window

MOST_ADDITIONS = 500_000  # to make, when looking for windows that a hard rule can do without


class Trial(NamedTuple):
    """One window. It is judged as if it had begun with `start`, which may be a forgiven figure."""

    window: Window
    allowance: Allowance
    portion: Portion
    start: int

    @property
    def is_at_risk(self) -> bool:
        return not self.allowance.allows_all(self.start, self.start + self.portion.room_from(0))

    @property
    def lead(self) -> int:
        """How far it starts above its limit, where it has only one."""
        return self.start - (self.allowance.high or self.allowance.low or 0)


def undominated(trials: Sequence[Trial]) -> list[Trial]:
    """Without those that are never worse than another. All have the same one side."""

    def is_within(one: Trial, other: Trial) -> bool:
        rows, others = one.portion.scale.table, other.portion.scale.table
        return one.lead <= other.lead and all(
            (rows[day] is others[day] or all(map(le, rows[day], others[day])))
            if day in other.portion.days
            else not any(rows[day])
            for day in one.portion.days
        )

    def spares(one: Trial, other: Trial) -> bool:
        return is_within(other, one) if one.allowance.high is not None else is_within(one, other)

    kept: list[Trial] = []
    for trial in trials:
        if not any(spares(other, trial) for other in reversed(kept)):
            kept = [*(other for other in kept if not spares(trial, other)), trial]
    return kept


def deciding(trials: Sequence[Trial]) -> list[Trial]:
    """Without those that are only ever broken together with another."""
    portions = [trial.portion for trial in trials]
    nothing = (0,) * len(portions[0].scale.table[portions[0].days[0]])
    columns = tuple(
        tuple(one.scale.table[day] if day in one.days else nothing for one in portions)
        for day in sorted({day for one in portions for day in one.days})
    )
    return [
        trials[n] for n in _deciding(columns, *zip(*((t.start, t.allowance) for t in trials), strict=True))
    ]


@lru_cache(maxsize=1024)
def _deciding(
    columns: tuple[tuple[Row, ...], ...], starts: tuple[int, ...], sides: tuple[Allowance, ...]
) -> list[int]:
    """`columns[day][window][duty]` is what a duty adds."""
    kept, reached, additions = list(range(len(starts))), {starts}, 0
    for rows in columns if len(starts) > 1 else ():
        amounts = set(zip(*rows, strict=True))
        if (additions := additions + len(reached) * len(amounts) * len(starts)) > MOST_ADDITIONS:
            return kept
        reached = {tuple(map(add, totals, more)) for totals in reached for more in amounts}
    breaking = [set(filter(sides[n].units, set(own))) for n, own in enumerate(zip(*reached, strict=True))]
    broken = {frozenset(compress(kept, map(contains, breaking, totals))) for totals in reached}
    for index in kept[::-1] if len(starts) > 1 else ():
        if all(found.intersection(kept) != {index} for found in broken):
            kept.remove(index)
    return kept
