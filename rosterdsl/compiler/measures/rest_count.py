"""`count of rests under 11h`. The state is the minute at which the rest began, while that can count."""

from __future__ import annotations

from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Pulses
from rosterdsl.model.measures import RestCount
from rosterdsl.model.phrases import phrase
from rosterdsl.model.selectors import MINUTES_A_DAY


def meter(line: Line, measure: RestCount) -> Pulses:
    context, length = line.context, measure.length
    context.spans(0, measure.at)

    def short(since: int | None, day: int, duty: int) -> tuple[int | None, int]:
        spans, pulse = context.spans(day, measure.at)[duty], 0
        if spans:
            pulse, since = int(since is not None and spans[0][0] - since < length), spans[-1][1]
        return None if since is None or context.minute(day + 1) - since >= length else since, pulse

    def long(since: int | None, day: int, duty: int) -> tuple[int | None, int]:
        spans, pulse = context.spans(day, measure.at)[duty], 0
        if spans:
            pulse, since = int(since is not None and spans[0][0] - since > length), spans[-1][1]
        if since is not None and context.minute(day + 1) - since > length:
            return None, pulse + 1
        return since, pulse

    is_long = measure.side == "over"
    most = 1 + (is_long and length <= MINUTES_A_DAY)
    return Pulses(
        context.shared(measure, lambda: long if is_long else short),
        context.minute(line.first) if is_long else None,
        lambda _: most,
        noun=phrase(measure).removeprefix("count of "),
        reach=context.reach + 2 + length // MINUTES_A_DAY,
    )
