"""Each person's value of a measure, as a rule for the team takes it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures import meter_of
from rosterdsl.compiler.measures.meters import Authored
from rosterdsl.compiler.portions import Portion, Portions
from rosterdsl.compiler.program import Form
from rosterdsl.compiler.sweeps import breach_windows, days_counted
from rosterdsl.compiler.windows import Window, windows
from rosterdsl.model.measures import AttributeValue, Measure, Scope


class Value(NamedTuple):
    """One person's, in one window. An attribute has no portion."""

    line: Line
    measure: Measure
    window: Window
    portion: Portion | None
    days: Sequence[int]  # those of the period that it looks at

    def form(self, factor: int = 1) -> Form:
        if self.portion:
            return self.portion.form(self.line, self.portion.settled, factor)
        meter = meter_of(self.line.from_day(0), self.measure)
        assert isinstance(meter, Authored)
        return meter.form(factor)


def last_value(line: Line, measure: Measure, scope: Scope) -> Value:
    """What a person has by the end of the period, in the last window of a scope."""
    window = windows(line, scope)[-1]
    portion = None if isinstance(measure, AttributeValue) else Portions(line, measure, scope).of(window)
    return Value(line, measure, window, portion, window.days)


def team_values(
    team: Sequence[Line], measure: Measure, scope: Scope, side: Allowance | None, common: bool = False
) -> Iterator[list[list[Value]]]:
    """For each breach its windows, and for each of those everybody's value. Settled windows are left out.

    The windows are those of the longest history, or if `common` of the days that are known of everybody.
    """
    if isinstance(measure, AttributeValue):
        if team[0].live < team[0].days:
            whole = Window(0, team[0].days - 1)
            yield [[Value(line, measure, whole, None, whole.days) for line in team]]
        return
    guide = (max if common else min)(team, key=lambda line: line.first)
    everyones, seen = [Portions(line, measure, scope) for line in team], set()

    def value(own: Portions, shared: Window) -> Value:
        line = own.line
        window = (
            windows(line, scope)[0]
            if scope.kind == "to_date"
            else shared
            if common
            else shared.known_to(line)
        )
        in_period = shared._replace(first=max(shared.first, 0))
        return Value(line, measure, shared, own.of(window), days_counted(line, own.meter, in_period))

    for group in breach_windows(guide, measure, scope, [own.meter for own in everyones], side):
        found = []
        for values in ([value(own, window) for own in everyones] for window in group):
            portions = [one.portion for one in values if one.portion]
            if (
                any(one.days for one in portions)
                and (held := tuple(one.holds for one in portions)) not in seen
            ):
                seen.add(held)
                found.append(values)
        if found:
            yield found


def dates_of(values: Sequence[Value]) -> tuple[int, ...]:
    return tuple(sorted({day for value in values for day in value.days}))
