"""The day view: a bar for each person with its breaks, under a chart of cover against demand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from rosterdsl.compiler.compile import compilation_holding
from rosterdsl.model.phrases import clock
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import is_ring
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Cover
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange
from rosterdsl.report.shift_labels import Labels
from rosterdsl.scoring.presence import Presence

_LEFT, _WIDTH, _TOP, _CHART = 130, 720, 18, 90  # in the picture's own units


class Bar(NamedTuple):
    person: str
    text: str
    colour: str
    pieces: Sequence[tuple[float, float]]  # left and width: the whole shift, and then its breaks


class Day(NamedTuple):
    """`cover`, `demand` and `short` are SVG paths."""

    hours: Sequence[tuple[float, str]]
    most: int
    cover: str
    demand: str
    short: str
    bars: Sequence[Bar]


def goes_by_the_clock(problem: Problem) -> bool:
    covers = (isinstance(rule, Cover) and isinstance(rule.what, ClockRange) for rule in problem.team_rules)
    return not is_ring(problem) and (
        any(shift.shape for shift in problem.shifts) or bool(problem.breaks) or any(covers)
    )


class Days:
    def __init__(self, problem: Problem, roster: Roster) -> None:
        context = compilation_holding(problem, roster).context
        self._roster, self._shapes, self._colours = roster, context.shapes, Labels(problem).colours
        self._presence = Presence(context, roster)
        spans = [span for span in map(self._shapes.span, context.choices.timings) if span] or [
            (0, MINUTES_A_DAY)
        ]
        self._opens, self._closes = min(spans)[0] // 60 * 60, -(-max(end for _, end in spans) // 60) * 60

    @cached_property
    def _needed(self) -> Mapping[int, int]:
        return self._presence.needed()

    def on(self, day: int) -> Day:
        presence, step = self._presence, self._presence.step
        slots = presence.slots(day, (self._opens, self._closes))
        cover = [presence.counts[presence.everybody][slot] for slot in slots]
        needed = [self._needed.get(slot, 0) for slot in slots]
        most, edges = (
            max(1, *cover, *needed),
            [self._x(self._opens + n * step) for n in range(len(slots) + 1)],
        )

        def y(count: int) -> float:
            return round(_TOP + _CHART * (1 - count / most), 1)

        def stairs(counts: Sequence[int]) -> str:
            steps = (
                f"H{edges[n]}V{y(count)}" for n, count in enumerate(counts) if not n or count != counts[n - 1]
            )
            return f"M{edges[0]} {y(0)}{''.join(steps)}H{edges[-1]}V{y(0)}"

        gaps = (
            (n, has, needs) for n, (has, needs) in enumerate(zip(cover, needed, strict=True)) if has < needs
        )
        short = "".join(f"M{edges[n]} {y(has)}V{y(needs)}H{edges[n + 1]}V{y(has)}Z" for n, has, needs in gaps)
        every = 60 * -(-(self._closes - self._opens) // (18 * 60))
        hours = [
            (self._x(at), clock(at % MINUTES_A_DAY)) for at in range(self._opens, self._closes + 1, every)
        ]
        return Day(
            hours,
            most,
            stairs(cover),
            stairs(needed),
            short,
            sorted(self._bars(day), key=lambda bar: bar.pieces[0]),
        )

    def _bars(self, day: int) -> Iterator[Bar]:
        for person, line in self._roster.lines.items():
            for one in line[day]:
                if span := self._shapes.span(one):
                    pieces = [
                        (self._x(a), round(self._x(b) - self._x(a), 1))
                        for a, b in (span, *self._shapes.away(one))
                    ]
                    yield Bar(person, str(one), self._colours[one.shift], pieces)

    def _x(self, minute: int) -> float:
        return round(_LEFT + _WIDTH * (minute - self._opens) / (self._closes - self._opens), 1)
