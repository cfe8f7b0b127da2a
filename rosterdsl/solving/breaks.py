"""Moves each break to where it costs least. Only cover by the clock sees where a break falls."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from attrs import evolve

from rosterdsl.compiler.context import Context
from rosterdsl.model.roster import Assignment, Roster
from rosterdsl.model.selectors import MINUTES_A_DAY
from rosterdsl.scoring.presence import Crew, Presence

_HARD = 10**15


def with_best_breaks(context: Context, roster: Roster, is_over: Callable[[], bool]) -> Roster:
    """A guess that is to be scored. What is frozen or as it was published stays."""
    scan, repair = _Scan(context, roster), context.problem.repair
    lines = {name: list(map(list, line)) for name, line in roster.lines.items()}
    cells = [
        (context.number[name], day, duty)
        for name, line in lines.items()
        for day, duty in enumerate(line)
        if not (repair and context.entry(repair.published, name, day) == tuple(duty))
    ]
    has_gained = True
    while has_gained:
        has_gained = False
        for person, day, duty in cells:
            for place, one in enumerate(() if is_over() else duty):
                for number in range(len(one.breaks)):
                    duty[place], gain = scan.moved(person, day, duty[place], number)
                    has_gained |= gain > 0
    return evolve(roster, lines={name: tuple(map(tuple, line)) for name, line in lines.items()})


class _Scan:
    def __init__(self, context: Context, roster: Roster) -> None:
        self._shapes, self._presence = context.shapes, Presence(context, roster)
        self._demands: dict[tuple[Crew, int], list[int]] = defaultdict(list)
        for number, demand in enumerate(self._presence.demands):
            for slot in demand.slots:
                self._demands[demand.crew, slot].append(number)

    def moved(self, person: int, day: int, one: Assignment, number: int) -> tuple[Assignment, int]:
        """With that break in its best place, and what that saves."""
        shapes, presence = self._shapes, self._presence
        lasts, window, crews = (
            shapes.due(one)[number].lasts,
            shapes.windows(one)[number],
            list(presence.crews(person, one)),
        )
        now = next(start for start in window if start % MINUTES_A_DAY == one.breaks[number])
        others = [span for span in shapes.away(one) if span[0] != now]

        def price(start: int) -> int:
            slots = presence.slots(day, (start, start + lasts))
            touched = [
                presence.demands[n]
                for n in {n for crew in crews for slot in slots for n in self._demands[crew, slot]}
            ]
            costs = []
            for change in (-1, 1):
                presence.add(person, one, slots, change)
                costs.append(
                    sum((_HARD if d.weight is None else d.weight) * presence.units(d) for d in touched)
                )
            return costs[0] - costs[1]

        presence.add(person, one, presence.slots(day, (now, now + lasts)), 1)
        prices = {at: price(at) for at in window if all(at + lasts <= a or b <= at for a, b in others)}
        best = min(prices, key=lambda start: (prices[start], start == now))  # a tie moves, to leave a plateau
        presence.add(person, one, presence.slots(day, (best, best + lasts)), -1)
        breaks = (*one.breaks[:number], best % MINUTES_A_DAY, *one.breaks[number + 1 :])
        return shapes.fitted(evolve(one, breaks=breaks)) or one, prices[now] - prices[best]
