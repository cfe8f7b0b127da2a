"""What a manager must show of a roster: the hard rules kept, the work shared, and the wishes granted.

All of it comes from what the rules measure. Nothing here knows any one rule.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import NamedTuple

from attrs import evolve, frozen

from rosterdsl.compiler.compile import compilation_holding
from rosterdsl.compiler.measures import each_of
from rosterdsl.compiler.past import carried
from rosterdsl.compiler.personal.days import charged_days, is_day_rule
from rosterdsl.compiler.program import DayRule, LineRule, Reading, TeamRange
from rosterdsl.compiler.rosters import encode_roster
from rosterdsl.compiler.team.spread import shares_of
from rosterdsl.compiler.team.values import last_value
from rosterdsl.model import measures as ms
from rosterdsl.model.clock import clock_span
from rosterdsl.model.diagnostics import NOWHERE, InputError
from rosterdsl.model.phrases import duration, phrase
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import EVERYONE, Absent, Avoid, Leave, Prefer, Spread
from rosterdsl.model.selectors import MINUTES_A_DAY, AnyOf, DateRange, Dates, DayKind, Shifts
from rosterdsl.report.dates import holidays_of
from rosterdsl.scoring.breaches import Scorer
from rosterdsl.scoring.team import TeamScorer

_SMALL_HOURS = 2 * 60  # a shift that is being worked then is a night


@frozen
class Keeping:
    """One hard rule. `nearest` is how near its limit anybody came, where it has figures."""

    rule: str
    kept: bool
    nearest: str = ""
    person: str = ""
    margin: float = float("inf")


class Portion(NamedTuple):
    """What somebody has of a measure, and their fair share of what the team has."""

    value: int
    fair: float


@frozen
class Sharing:
    title: str
    timed: bool
    period: Mapping[str, Portion]
    to_date: Mapping[str, Portion]  # empty if nothing is known of the days before

    def show(self, value: float) -> str:
        return duration(round(value)) if self.timed else f"{round(value, 1):g}"

    @property
    def most(self) -> float:
        return max([1.0, *(max(each) for each in self.period.values())])


class Wish(NamedTuple):
    text: str
    day: date
    granted: bool


class Statement:
    def __init__(self, problem: Problem, roster: Roster) -> None:
        compiled = compilation_holding(problem, roster)
        self._problem, self._program, self._lines = problem, compiled.program, compiled.lines
        self._choices = encode_roster(self._program, roster)
        self._scorer = Scorer(self._program, self._choices)
        self._forms = TeamScorer(self._program, self._choices)

    @cached_property
    def _keepings(self) -> dict[str, list[Keeping]]:
        """By person, and under "" those of the team."""
        program, found = self._program, defaultdict(list)
        rules: list[DayRule | LineRule | TeamRange] = [
            *program.line_rules,
            *program.team_ranges,
            *program.day_rules,
        ]
        for rule in (rule for rule in rules if rule.weight is None):
            person = "" if isinstance(rule, TeamRange) else program.people[rule.person]
            keeping = Keeping(rule.origin.name, not self._scorer.units(rule), person=person)
            if nearest := min(self._margins(rule), default=None):
                keeping = evolve(keeping, margin=nearest[0], nearest=nearest[1])
            found[person].append(keeping)
        return found

    def hard_rules(self, person: str | None = None) -> list[Keeping]:
        """By name, for one person or for everybody; the broken first."""
        named = defaultdict(list)
        for who, own in self._keepings.items():
            for one in own if person in (None, who) else ():
                named[one.rule].append(one)
        worst = (min(own, key=lambda one: (one.kept, one.margin)) for own in named.values())
        return sorted(worst, key=lambda one: one.kept)

    def _margins(self, rule: DayRule | LineRule | TeamRange) -> Iterator[tuple[float, str]]:
        if isinstance(rule, LineRule):
            readings = {r[:3]: r for r in map(_figures, self._readings(rule))}
            for value, low, high, time, noun in readings.values():
                show = duration if time else str
                yield from _against(value, low, high, f"{show(value)} {noun}".strip(), show)
        elif isinstance(rule, TeamRange) and not (rule.remark or rule.range.summed or rule.kind == "pairs"):
            bounds, values = rule.range, [self._forms.value(form) for form in rule.range.forms]
            for value in [max(values) - min(values)] if bounds.spread else {*values}:
                words = rule.show(value) + (" apart" if bounds.spread else "")
                yield from _against(value, bounds.low, bounds.high, words, rule.show)

    def _readings(self, rule: LineRule) -> Sequence[Reading]:
        return list(rule.read(self._scorer.duties(rule.person))) if rule.read else ()

    @cached_property
    def targets(self) -> dict[str, str]:
        return {
            name: " to ".join(dict.fromkeys(map(duration, (low, high))))
            if high
            else f"at least {duration(low)}"
            for name, (low, high) in self.target_minutes.items()
        }

    @cached_property
    def target_minutes(self) -> dict[str, tuple[int, int]]:
        """Each person's range of hours for the period, where the windows of a rule make one up."""
        found, days = {}, list(range(self._program.days))
        for line in self._lines:
            places = {rule.at for rule in line.terms.rules if getattr(rule, "measure", None) == ms.Hours()}
            own = (rule for rule in self._own_rules[line.person] if rule.origin.at in places)
            for readings in map(self._readings, own):
                if [day for one in readings for day in one.days] == days and all(one.low for one in readings):
                    low, high = (sum(getattr(one, side) or 0 for one in readings) for side in ("low", "high"))
                    found[line.name] = low, high
        return found

    @cached_property
    def _own_rules(self) -> dict[int, list[LineRule]]:
        found = defaultdict(list)
        for rule in self._program.line_rules:
            found[rule.person].append(rule)
        return found

    @cached_property
    def sharings(self) -> list[Sharing]:
        """Hours, nights, weekends and holidays, and whatever else the rules share out."""
        spreads = [
            r
            for r in self._problem.team_rules
            if isinstance(r, Spread) and isinstance(r.measure, ms.Additive)
        ]
        context, found = self._lines[0].context, []
        shared = {
            one: [r for r in spreads if one in each_of(context, r.measure)]
            for r in spreads
            for one in each_of(context, r.measure)
        }
        usual = Spread(ms.Hours(), (EVERYONE,), ms.Bound(None, None))
        usual = evolve(usual, relative_to=next((r.relative_to for r in spreads if r.relative_to), None))
        titles = dict(self._usual_measures())
        for measure in {**titles, **shared}:
            with suppress(InputError):  # hours need the shifts' lengths, and a share everybody's figure
                rules = shared.get(measure, [usual])
                period, to_date = (
                    self._portions(measure, rules, scope) for scope in (ms.PERIOD, ms.Scope("to_date"))
                )
                has_past = context.earliest < 0 or any(
                    carried(line, measure) is not None for line in self._lines
                )
                title = titles.get(measure, phrase(measure).removeprefix("count of ").replace("..", " to "))
                found.append(Sharing(title, measure.timed, period, to_date if has_past else {}))
        return found

    def _usual_measures(self) -> Iterator[tuple[ms.Measure, str]]:
        problem, work = self._problem, DayKind("work")
        yield ms.Hours(), "hours"
        spans = {s.name: clock_span(s.times) for s in problem.shifts if s.times and not s.standby}
        late = MINUTES_A_DAY + _SMALL_HOURS
        if nights := [Shifts(name) for name, (start, end) in spans.items() if start <= late < end]:
            yield ms.Count(nights[0] if len(nights) == 1 else AnyOf(tuple(nights))), "nights"
        yield ms.WeekendCount(), "weekends"
        if holidays := tuple(DateRange(day, day) for day in holidays_of(problem)):
            yield ms.Count(work, Dates(holidays)), "holidays"

    def _portions(self, measure: ms.Measure, rules: Sequence[Spread], scope: ms.Scope) -> dict[str, Portion]:
        found, context = dict[str, Portion](), self._lines[0].context
        days = range(context.earliest if scope.kind == "to_date" else 0, context.days)
        for rule in rules:
            team = [self._lines[person] for person in context.people(rule.among)]
            shares = shares_of(team, rule, days) if team else {}
            if not rule.relative_to and rule.at == NOWHERE and len(self.target_minutes) == len(team):
                # No rule says what is fair, so it goes by the hours that people are engaged for.
                shares = {
                    n: low + (high or low)
                    for n in shares
                    for low, high in [self.target_minutes[self._lines[n].name]]
                }
            values = {n: self._forms.value(last_value(self._lines[n], measure, scope).form()) for n in shares}
            each = sum(values.values()) / (sum(shares.values()) or 1)
            found |= {self._lines[n].name: Portion(values[n], each * shares[n]) for n in shares}
        return found

    @cached_property
    def wishes(self) -> dict[str, list[Wish]]:
        """Priced requests that name their dates. Each date is a wish."""
        found: dict[str, list[Wish]] = {}
        for line in self._lines:
            own = found[line.name] = []
            for rule in line.terms.rules:
                if rule.cost and is_day_rule(rule) and not isinstance(rule, Leave):
                    text, is_dated = _wish_text(rule)
                    for day, units in charged_days(line, rule) if is_dated else ():
                        if day not in line.away:
                            own.append(
                                Wish(text, line.context.date(day), not units[self._choices[line.person][day]])
                            )
            own.sort(key=lambda wish: wish.day)
        return found

    def granted(self, person: str | None = None) -> str:
        wishes = [wish for who, own in self.wishes.items() if person in (None, who) for wish in own]
        return f"{sum(wish.granted for wish in wishes)} of {len(wishes)}"

    def refused(self, person: str) -> list[Wish]:
        return [wish for wish in self.wishes[person] if not wish.granted]


def _wish_text(rule: Prefer | Avoid | Absent) -> tuple[str, bool]:
    if isinstance(rule, Absent):
        return f"absent {phrase(rule.times)}", True
    what = rule.wanted if isinstance(rule, Prefer) else rule.entries[0]
    return "not " * isinstance(rule, Avoid) + phrase(what.entry), what.on is not None


def _figures(reading: Reading) -> tuple[int, int | None, int | None, bool, str]:
    return reading.value, reading.low, reading.high, reading.time, reading.noun


def _against(
    value: int, low: int | None, high: int | None, words: str, show: Callable[[int], str]
) -> Iterator[tuple[float, str]]:
    if low is not None:
        yield value - low, f"{words}, of at least {show(low)}"
    if high is not None:
        yield high - value, f"{words}, of at most {show(high)}"
