"""Bounds on what adds up in a window, by date or by the clock."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.bound.gauges import fed, machine_of, worst_of
from rosterdsl.compiler.bound.trials import Trial, deciding, undominated
from rosterdsl.compiler.line import Line, Step
from rosterdsl.compiler.lowered import Judged, Lowered, Ranges, judged_by, worst_range
from rosterdsl.compiler.measures.meters import Amounts, Peak
from rosterdsl.compiler.past import for_presence, in_proportion, own_days, share_left
from rosterdsl.compiler.portions import Portion, Portions, Scale, Source
from rosterdsl.compiler.program import Easing, Gauge, Range
from rosterdsl.compiler.sweeps import days_counted, on_date, sweep, when, windows_of
from rosterdsl.compiler.windows import Window
from rosterdsl.model.measures import Measure
from rosterdsl.model.rules import Limit


class _Breach(NamedTuple):
    """What is reported as one. Its units are those of the worst trial of each check. Each has a gauge."""

    checks: list[list[Trial]]
    gauges: list[Gauge]
    easings: Sequence[Easing] = ()
    waivers: Sequence[str] = ()
    kept_if_free: bool = False


def bound_sum(line: Line, rule: Limit, measure: Measure, allowance: Allowance) -> Iterator[Lowered]:
    portions = Portions(line, measure, rule.scope)
    by_the_clock = rule.scope.is_by_the_clock(measure)
    for side in allowance.sides if by_the_clock else [allowance]:
        bounding = _Bounding(portions, rule, side)
        if breaches := bounding.by_the_clock() if by_the_clock else bounding.by_date():
            yield bounding.lowered(breaches)


class _Bounding:
    def __init__(self, portions: Portions, rule: Limit, allowance: Allowance) -> None:
        self._portions, self._rule, self._allowance = portions, rule, allowance
        self._line, self._meter = portions.line, portions.meter

    def by_date(self) -> list[_Breach]:
        trials: dict[Window, Trial] = {}
        for window in windows_of(self._line, self._rule.scope):
            if (portion := self._portions.of(window)).days and portion.holds not in trials:
                trials[portion.holds] = self._trial(
                    portion.holds if self._meter.weekends else window, portion
                )
        if not any(trial.is_at_risk for trial in trials.values()):
            return []
        # The history must not change the machine's key.
        kept = (
            trial for trial in trials.values() if trial.is_at_risk or trial.window.first < self._line.live
        )
        return [_Breach([[trial]], [self._gauge(trial)]) for trial in kept]

    def by_the_clock(self) -> list[_Breach]:
        """A date is worked out once for all the people whom nothing tells apart round it."""
        line, rule, meter, found = self._line, self._rule, self._meter, []
        alike = (
            self._portions.measure,
            rule.scope,
            rule.pro_rata,
            rule.cost is None,
            self._allowance,
            line.live,
        )
        known: dict[Hashable, _Breach] = line.context.shared(alike, dict)
        for date, openings in sweep(line, rule.scope, [meter], self._allowance).items():
            near = range(date - line.context.reach, date + rule.scope.length // 1380 + 2)
            if (key := (date, openings, line.facts(near))) not in known:
                noted = len(line.easings), len(line.waivers)
                breach = self._on_date(on_date(line, rule.scope, date, openings))
                known[key] = breach._replace(
                    easings=line.easings[noted[0] :], waivers=line.waivers[noted[1] :]
                )
            else:
                line.easings += known[key].easings
                line.waivers += known[key].waivers
            found.append(known[key])
        return [breach for breach in found if breach.checks]

    def _on_date(self, windows: Sequence[Window]) -> _Breach:
        held = ((window, self._portions.of(window)) for window in windows)
        trials = [trial for each in held if each[1].days and (trial := self._trial(*each)).is_at_risk]
        if self._is_linear and trials:
            trials = undominated(trials)
        if self._rule.cost is None and trials:
            # Any breach of a hard rule is enough, and the engine does best with one sum at a time.
            checks = [[trial] for trial in (deciding(trials) if self._is_linear else trials)]
        else:
            checks = [trials] if trials else []
        gauges = [worst_of(self._line.context, [self._gauge(trial) for trial in check]) for check in checks]
        is_kept = self._is_linear and not any(
            t.allowance.units(t.start + sum(t.portion.adds(day, 0) for day in t.portion.days)) for t in trials
        )
        return _Breach(checks, gauges, kept_if_free=is_kept)

    @cached_property
    def _is_linear(self) -> bool:
        return isinstance(self._meter, Amounts) and self._allowance.is_range

    def _trial(self, window: Window, portion: Portion) -> Trial:
        line, rule, allowance = self._line, self._rule, self._allowance
        if rule.pro_rata or any(line.tenure):
            days = own_days(line, self._portions.measure, rule.scope, window)
            if rule.pro_rata:
                allowance = in_proportion(allowance, share_left(line, rule.pro_rata, window, days))
            else:
                allowance = for_presence(line, self._meter, window, days, allowance)
        if window.minutes and portion.unknown and allowance.or_none and not allowance.only:
            allowance = allowance.cap
        allowance, start = allowance.eased(portion.unknown), portion.settled
        if portion.has_past:
            start = _forgiven(line, portion, allowance)
            gift = start - portion.settled
            low, high = (None if limit is None else limit - gift for limit in (allowance.low, allowance.high))
            line.easings += allowance.easings(low, high)
        return Trial(window, allowance, portion, start)

    def _gauge(self, trial: Trial) -> Gauge:
        context, portion = self._line.context, trial.portion
        key = portion.scale, portion.days, trial.allowance
        gauge = Gauge(
            portion.days[0], portion.days[-1], trial.start, context.shared(key, partial(_advance, *key))
        )
        return fed(context, gauge, portion.source) if isinstance(self._meter, Peak) else gauge

    def lowered(self, breaches: Sequence[_Breach]) -> Lowered:
        line, meter = self._line, self._meter
        source = None if isinstance(meter, Peak) else breaches[0].checks[0][0].portion.source
        machine = machine_of(line, [gauge for breach in breaches for gauge in breach.gauges], source)

        def ranges() -> Iterator[Range]:
            for check in (check for breach in breaches for check in breach.checks):
                yield worst_range([(t.portion.form(line, t.start), t.allowance) for t in check])

        is_sum = isinstance(meter, Amounts) or (source and self._rule.scope.kind in ("period", "to_date"))
        restated = Ranges(ranges) if is_sum and self._allowance.is_range else None
        lowered = judged_by(machine, partial(self._judged, breaches), restated)
        return evolve(lowered, kept_if_free=all(breach.kept_if_free for breach in breaches))

    def _judged(self, breaches: Sequence[_Breach], duties: Sequence[int]) -> Iterator[Judged]:
        line, sign = self._line, -1 if self._allowance.high is None else 1
        signals: dict[Source, list[int]] = {}
        for breach in breaches:
            read = [[(t, t.portion.added(line, duties, signals)) for t in check] for check in breach.checks]
            units = sum(max(t.allowance.units(t.start + added) for t, added in check) for check in read)
            (window, allowance, portion, _), added = max(
                (each for check in read for each in check),
                key=lambda each: (
                    each[0].allowance.units(each[0].start + each[1]),
                    sign * (each[0].lead + each[1]),
                ),
            )
            days = days_counted(line, self._meter, window)
            noun = self._meter.noun + when(line, self._rule.scope, window)
            yield Judged(days, portion.settled + added, allowance, units, noun, is_total=not window.minutes)


def _forgiven(line: Line, portion: Portion, allowance: Allowance) -> int:
    """A figure from which the past alone neither breaks the cap nor puts the minimum out of reach."""
    start = (portion.past if allowance.high is None else min(portion.past, allowance.high)) + portion.credit
    if (
        allowance.low is None
        or not allowance.under(start)
        or portion.holds.minutes
        and portion.holds.first >= line.live
    ):
        return start
    return max(start, allowance.low - portion.reachable(line))


def _advance(scale: Scale, days: range, allowance: Allowance) -> Step:
    table, room, first, last = scale.table, scale.room, days[0], days[-1]
    endless = float("inf")
    low = -endless if allowance.low is None else allowance.low
    high = endless if allowance.high is None else allowance.high
    early, all_room = scale.tight and allowance.is_range, room[last + 1]

    def shortfall(total: int, day: int) -> int:
        return allowance.under(total + all_room - room[day + 1]) if early or day == last else 0

    def advance(before: int | None, day: int, signal: int) -> tuple[int | None, int]:
        if before is None:
            return None, 0
        total = before + table[day][signal]
        most = total + all_room - room[day + 1]
        if total <= high and most >= low and not allowance.only:
            return None if total >= low and most <= high else total, 0
        over, under = allowance.over(total), shortfall(total, day)
        units = over + under - (0 if day == first else allowance.over(before) + shortfall(before, day - 1))
        if day == last or (allowance.shape == "flat" and over + under):
            return None, units
        if under and allowance.shape == "linear":  # forget the whole units that are paid for
            return total + allowance.unit * (under - (allowance.unit > 1)), units
        return allowance.saturated(total), units

    return advance
