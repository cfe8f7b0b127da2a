"""Small machines that give 1 for each thing counted: weekends, matches, runs and rests."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping

from attrs import frozen

from rosterdsl.compiler.line import Line, Step
from rosterdsl.compiler.personal.patterns import patterns_named, tracker
from rosterdsl.compiler.personal.windows import weekends
from rosterdsl.compiler.program import State
from rosterdsl.model.measures import Matches, RestCount, RunCount
from rosterdsl.model.selectors import MINUTES_A_DAY

YESTERDAY, TODAY = 1, 2


@frozen
class Pulses:
    """`start` is the machine's state after the settled days, and `past` is what it gave for those days.

    `possible(day)` is no less than it could give for a day. A `late` machine learns of a thing on the next
    day, so it gives the day that the thing belongs to: YESTERDAY or, as the period ends, TODAY.
    """

    step: Step
    start: State
    past: Mapping[int, int]
    possible: Callable[[int], int]
    late: bool = False


def pulses(
    line: Line, step: Step, state: State, since: int, possible: Callable[[int], int], late: bool = False
) -> Pulses:
    """`state` is the machine's as the day `since` begins."""
    past: Counter[int] = Counter()
    for day in range(since, line.live):
        state, pulse = step(state, day, line.past[day])
        past[day - (late and pulse == YESTERDAY)] += bool(pulse) if late else pulse
    return Pulses(step, state, past, possible, late)


def match_pulses(line: Line, measure: Matches) -> Pulses:
    context, patterns = line.context, patterns_named(line, measure.pattern)

    def possible(day: int) -> int:
        return sum(context.lookup.is_on(entries[-1].on, context.date(day)) for entries in patterns)

    return pulses(line, tracker(line, patterns), 0, line.first, possible)


def weekend_pulses(line: Line, since: int) -> Pulses:
    """Gives 1 on the first worked day of a weekend. The state is 1 from then until the weekend ends."""
    spans = [(max(weekend.first, since), weekend.last) for weekend in weekends(line)]
    goes_on = {day: int(day < last) for first, last in spans for day in range(first, last + 1)}
    works = line.context.works

    def step(worked: int, day: int, duty: int) -> tuple[int, int]:
        if day in goes_on and (worked or works[duty]):
            return goes_on[day], 1 - worked
        return 0, 0

    shared = line.context.shared(("weekends", *goes_on.items()), lambda: step)
    return pulses(line, shared, 0, since, lambda day: int(goes_on.get(day) == 0))


def run_pulses(line: Line, measure: RunCount) -> Pulses:
    """The state is the length of the present run, as far as that matters."""
    inside, wanted, last = line.matching(measure.entry), measure.length, line.days - 1
    shortest = wanted if measure.side == "exactly" else 1

    def reaching(length: int, day: int, duty: int) -> tuple[int, int]:
        return (min(length + 1, wanted), int(length + 1 == wanted)) if inside[day][duty] else (0, 0)

    def ending(length: int, day: int, duty: int) -> tuple[int, int]:
        if not inside[day][duty]:
            return 0, YESTERDAY * (shortest <= length <= wanted)
        return min(length, wanted) + 1, TODAY * (day == last and shortest <= length + 1 <= wanted)

    late = measure.side != "at_least"
    step = line.context.shared((measure, inside), lambda: ending if late else reaching)
    return pulses(line, step, 0, line.first, lambda _: 1, late)


def rest_pulses(line: Line, measure: RestCount) -> Pulses:
    """The state is the minute at which the present rest began, or None once it cannot count."""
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

    if measure.side == "under":
        return pulses(line, context.shared((measure, "step"), lambda: short), None, line.first, lambda _: 1)
    step, most = context.shared((measure, "step"), lambda: long), 1 + (length <= MINUTES_A_DAY)
    return pulses(line, step, context.minute(line.first), line.first, lambda _: most)
