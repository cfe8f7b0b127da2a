"""`count of runs of off of at most 1`. The state is the length of the present run, as far as that matters."""

from __future__ import annotations

from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import TODAY, YESTERDAY, Pulses
from rosterdsl.model.measures import RunCount
from rosterdsl.model.phrases import phrase


def meter(line: Line, measure: RunCount) -> Pulses:
    inside, wanted, last = line.matching(measure.entry), measure.length, line.days - 1
    shortest = wanted if measure.side == "exactly" else 1

    def reaching(length: int, day: int, duty: int) -> tuple[int, int]:
        return (min(length + 1, wanted), int(length + 1 == wanted)) if inside[day][duty] else (0, 0)

    def ending(length: int, day: int, duty: int) -> tuple[int, int]:
        if not inside[day][duty]:
            return 0, YESTERDAY * (shortest <= length <= wanted)
        return min(length, wanted) + 1, TODAY * (day == last and shortest <= length + 1 <= wanted)

    late, noun = measure.side != "at_least", phrase(measure).removeprefix("count of ")
    step = line.context.shared((measure, inside), lambda: ending if late else reaching)
    return Pulses(step, 0, lambda _: 1, late, noun=noun, reach=wanted + 2)
