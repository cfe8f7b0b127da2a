"""Personal rules that reach across the join. Each is read off the ordinary rule, far from any edge."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import cycle, islice

from attrs import evolve, frozen

from rosterdsl.compiler.allowance import Allowance, allowance_of, shaped
from rosterdsl.compiler.bound.limits import lower_limit
from rosterdsl.compiler.line import Line, no_units
from rosterdsl.compiler.lowered import Lowered
from rosterdsl.compiler.measures import meter_of
from rosterdsl.compiler.measures.meters import Meter, Peak, Pulses, Rests, Runs
from rosterdsl.compiler.personal.patterns import lower_pattern
from rosterdsl.compiler.portions import Portions
from rosterdsl.compiler.program import Finding, Form, Origin, Range, Term
from rosterdsl.model import measures as ms
from rosterdsl.model.rules import Avoid, Limit
from rosterdsl.model.selectors import MINUTES_A_DAY
from rosterdsl.rotation.laps import Laps

ENDLESS = "it never ends"


def is_counted(measure: ms.Measure) -> bool:
    """By a machine that may cross the join."""
    return isinstance(measure, ms.Additive) and measure.sequential


def is_total(measure: ms.Measure) -> bool:
    """Whether it has one value for a whole ring."""
    return isinstance(measure, ms.Additive) or not measure.sequential


@frozen(eq=False)
class Loop:
    """With a `total`, the rule's machine only counts, and the count over the whole ring is bounded."""

    origin: Origin
    person: int
    weight: int | None
    rule: Limit | Avoid
    laps: Laps
    total: Allowance | None = None

    def lowered(self, days: int) -> list[Lowered]:
        """Over at least so many days."""
        line, rule = self.laps.line_of_at_least(days, self.person), self.rule
        if isinstance(rule, Avoid):
            return [lower_pattern(line, rule)]
        if self.total is None:
            return list(lower_limit(line, rule))
        pulses = Portions(line, rule.measure, rule.scope).meter
        assert isinstance(pulses, Pulses)
        return [Lowered(line.machine(pulses.step, no_units, pulses.first), lambda *_: [])]

    @property
    def _line(self) -> Line:
        return self.laps.lines(self.laps.week)[self.person]

    @cached_property
    def meter(self) -> Meter:
        return meter_of(self._line, self.rule.measure) if isinstance(self.rule, Limit) else Meter()

    @property
    def allowance(self) -> Allowance:
        assert isinstance(self.rule, Limit)
        return allowance_of(self.rule, self._line.values, signed=True)

    @property
    def is_run(self) -> bool:
        """Whether it measures something that a ring can make endless."""
        rule = self.rule
        return isinstance(rule, Limit) and (
            rule.scope.kind == "stretch" or (isinstance(self.meter, Runs) and rule.scope.kind == "period")
        )

    @property
    def reach(self) -> int:
        """Days beyond which an edge of the unrolled line matters only to a run that is too long."""
        rule = self.rule
        if isinstance(rule, Avoid):
            return len(rule.entries)
        meter, scope, allowance = self.meter, rule.scope, self.allowance
        figure, longest_shift = max(allowance.low or 0, allowance.high or 0), self._line.context.reach + 2
        days = 1
        if scope.kind not in ("period", "stretch"):
            unit = {"days": MINUTES_A_DAY, "fixed_days": MINUTES_A_DAY, "minutes": 1}.get(
                scope.kind, 7 * MINUTES_A_DAY
            )
            days = 13 + longest_shift + scope.length * unit // MINUTES_A_DAY
        if isinstance(meter, Runs) and scope.kind == "period":
            return self.stride * (figure + 1 + (self.stride > 1))
        is_rest = isinstance(meter, Rests | Peak) and allowance.time
        return days + meter.reach + is_rest * figure // MINUTES_A_DAY

    @property
    def stride(self) -> int:
        """The most days that a run needs to grow by one."""
        if not isinstance(self.meter, Runs):
            return 1
        return self.laps.week if self.meter.on else 1 if self.meter.weekends is None else 7

    def cut_off(self, excess: int) -> tuple[int, int] | None:
        """For a rule that would remember for ever by how much it is broken: the units of a step that tell
        apart what is up to `excess` days too long, and the days that this takes.
        """
        rule = self.rule
        if isinstance(rule, Avoid) or (allowance := self.allowance).high is None:
            return None
        if isinstance(self.meter, Rests):
            if self.weight is None or allowance.shape == "flat":
                return 1, 0
            minutes = max(excess * MINUTES_A_DAY, (allowance.low or 0) + 2 * MINUTES_A_DAY)
            days = (minutes + allowance.unit) // MINUTES_A_DAY + 1
            return shaped(minutes, allowance.unit, allowance.shape), days
        if self.is_run and allowance.shape == "squared" and rule.scope.kind == "period":
            longest = -(-excess // 7) if self.meter.weekends is not None else excess
            steps = max(longest, (allowance.low or 0) ** 2 // 2 + 1)
            return 2 * steps - 1, self.stride * steps
        return None

    def findings(self, duties: Sequence[int]) -> Iterator[Finding]:
        """The breaches of one lap. Their days go on past the ring's last, and are not wrapped."""
        lap, days = self._steady_lap()
        days += len(lap) * (self.is_run or self.cut_off(0) is not None)
        line = list(islice(cycle(duties), self.laps.line_of_at_least(days, self.person).days))
        for lowered in self.lowered(days):
            charges = lowered.machine.charges(line)
            in_lap = sum(units for day, units in charges if day in lap)
            if self.total:
                if units := self.total.units(in_lap):
                    yield Finding(range(len(lap)), units, self._remark(in_lap))
                continue
            for finding in lowered.describe(line, charges) if charges else ():
                first, last = min(finding.days), max(finding.days)
                if first in lap:
                    yield finding
                elif self.is_run and first < lap.start and last >= lap.stop and self._pays_by_the_day:
                    yield Finding(range(len(lap)), in_lap, f"{ENDLESS}; at most {self.allowance.high}")

    @property
    def _pays_by_the_day(self) -> bool:
        """Otherwise another rule sees to a run that never ends."""
        rule = self.rule
        return isinstance(rule, Limit) and rule.scope.kind == "period" and self.allowance.shape == "linear"

    def _remark(self, count: int) -> str:
        assert self.total and isinstance(self.rule, Limit)
        noun = "found" if self.meter.weekends is None else self.meter.noun
        return self.total.remark(count, f"{noun} in the whole ring")

    def _steady_lap(self) -> tuple[range, int]:
        """A lap that no edge reaches, and the days that are needed to hold it."""
        reach, week, days = self.reach, self.laps.week, self.laps.days
        start = -(-reach // week) * week
        return range(start, start + days), start + days + reach

    def ranges(self) -> list[tuple[Range, ...]] | None:
        """The rule as bounds on sums of the ring's days, a tuple for each of its machines, if it is such."""
        if self.total or isinstance(self.rule, Avoid) or self.is_run:
            return None
        lap, days = self._steady_lap()
        found = []
        for lowered in self.lowered(days):
            if lowered.ranges is None:
                return None
            forms = [form for limits in lowered.ranges for form in limits.forms]
            if any(form.tallies or not form.terms for form in forms):
                return None
            inside = (one for one in lowered.ranges if min(t.days[0] for t in one.forms[0].terms) in lap)
            found.append(tuple(wrapped(limits, len(lap)) for limits in inside))
        return found


def wrapped(limits: Range, days: int) -> Range:
    """The same bounds on a ring of so many days. A window that is longer counts some days again."""

    def terms(term: Term) -> Iterator[Term]:
        by_times = defaultdict(list)
        for day, times in sorted(Counter(day % days for day in term.days).items()):
            by_times[times].append(day)
        for times, on in by_times.items():
            yield Term(term.people, tuple(on), tuple(times * amount for amount in term.amounts))

    def form(given: Form) -> Form:
        return evolve(given, terms=tuple(each for term in given.terms for each in terms(term)))

    return evolve(limits, forms=tuple(map(form, limits.forms)))
