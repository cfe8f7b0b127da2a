"""An INRC2010 contract as ordinary rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from rosterdsl.formats.inrc2010.departures import Departures
from rosterdsl.formats.inrc2010.instance import ANY_SHIFT, NO_SHIFT, Instance, Terms, UnwantedPattern
from rosterdsl.formats.translating.rules import (
    ANY,
    OFF,
    WORK,
    any_of,
    complete_weekends,
    limits,
    on_weekday,
    sequence,
)
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import PERIOD, Bound, Cost, Count, Measure, Run, Scope, WeekendCount, WeekendRun
from rosterdsl.model.rules import Clause, Limit, Weekend
from rosterdsl.model.selectors import AnyOf, Entry, Shifts

RANGES: dict[str, tuple[str, Measure]] = {
    "NumAssignments": ("assignments", Count(WORK)),
    "ConsecutiveWorkingDays": ("consecutive working days", Run(WORK)),
    "ConsecutiveFreeDays": ("consecutive free days", Run(OFF)),
    "ConsecutiveWorkingWeekends": ("consecutive working weekends", WeekendRun()),
}
SATURDAY = 5


def contract_clauses(instance: Instance, terms: Terms, departures: Departures) -> Iterator[Clause]:
    yield Weekend(*terms.weekend, whole=True, at=terms.name.at)
    for element, (name, measure) in RANGES.items():
        low, high = terms.rules.get(f"Min{element}"), terms.rules.get(f"Max{element}")
        for rule in limits(name, measure, low, high, closed=not isinstance(measure, Count)):
            if rule.closed:
                departures.note("Minimum runs are `closed`: officially a run cut short by the period counts.")
            yield rule
    yield from _weekend_rules(instance, terms, departures)
    yield from _rest_after_nights(instance, terms, departures)
    for pattern, times in Counter(terms.patterns).items():
        if instance.patterns[pattern].weight:
            yield from _pattern_rules(instance.patterns[pattern], times, departures)


def _nights(instance: Instance) -> list[str]:
    """Officially the shift `N`. Without one, the shifts that pass midnight."""
    if "N" in instance.shifts:
        return ["N"]
    return [name for name, shift in instance.shifts.items() if 0 < shift.times.end <= shift.times.start]


def _weekend_rules(instance: Instance, terms: Terms, departures: Departures) -> Iterator[Clause]:
    first, last = terms.weekend
    days = (last - first) % 7 + 1
    period = instance.period
    if (
        first < SATURDAY == period.first.weekday()
        or 0 <= period.last.weekday() - SATURDAY < (last - SATURDAY) % 7
    ):
        departures.quirk("the official evaluator fails on a weekend that the period cuts", period.at)

    if rule := terms.rules.get("CompleteWeekends"):
        if days > 2:
            departures.note("CompleteWeekends is charged per run, so a gap inside a weekend costs more.")
        yield complete_weekends(days, rule.weight or 0, rule.at)
    if rule := terms.rules.get("IdenticalShiftTypesDuringWeekend"):
        departures.note("IdenticalShiftTypesDuringWeekend also charges a weekend that is partly worked.")
        yield Limit(
            Count(WORK, each=True),
            Bound(Number(days), None, or_none=True),
            Scope("weekend"),
            cost=Cost(rule.weight or 0),
            name="identical weekend shifts",
            at=rule.at,
        )
    element = "MaxWorkingWeekendsInFourWeeks"
    if (rule := terms.rules.get(element)) and departures.applies(element, rule.at):
        scope = Scope("weeks", 4) if period.length > 28 else PERIOD
        yield from limits("working weekends in four weeks", WeekendCount(), None, rule, scope=scope)
    element = "NoNightShiftBeforeFreeWeekend"
    if (rule := terms.rules.get(element)) and departures.applies(element, rule.at) and _nights(instance):
        entries = [any_of(_nights(instance)), *[OFF] * days]
        yield sequence(entries, rule.weight, "no night before a free weekend", rule.at, on_weekday(first - 1))


def _rest_after_nights(instance: Instance, terms: Terms, departures: Departures) -> Iterator[Clause]:
    if not (rule := terms.rules.get("TwoFreeDaysAfterNightShifts")):
        return
    if "N" not in instance.shifts:
        departures.quirk("with no shift `N`, a night is any shift that passes midnight", rule.at)
    nights = _nights(instance)
    others = [shift for shift in instance.shifts if shift not in nights]
    if nights and others:
        departures.note("TwoFreeDaysAfterNightShifts allows further nights, and is charged for each night.")
        night, other, name = any_of(nights), any_of(others), "two free days after nights"
        yield sequence([night, other, ANY], rule.weight, name, rule.at)
        yield sequence([night, AnyOf((OFF, *map(Shifts, nights))), other], rule.weight, name, rule.at)


def _pattern_rules(pattern: UnwantedPattern, times: int, departures: Departures) -> Iterator[Clause]:
    """The first two entries decide what a pattern officially means."""
    kinds: dict[str, Entry] = {ANY_SHIFT: WORK, NO_SHIFT: OFF}
    written = [kinds.get(entry) or Shifts(entry) for entry in pattern.entries]
    (first, second), rest, at = written[:2], len(written) - 1, pattern.name.at
    label = f"pattern {pattern.name} ({' '.join(pattern.entries)})"

    if isinstance(first, Shifts) and isinstance(second, Shifts):
        meanings: list[list[Entry]] = [written]
        if pattern.weekday is not None or not all(isinstance(entry, Shifts) for entry in written):
            departures.quirk(f"the official evaluator mishandles {label}; here each match costs once", at)
    elif (first, second) == (OFF, WORK):
        # Split by the first day worked, so that one window matches one of them at most.
        meanings = [[*[OFF] * gap, WORK, *[ANY] * (rest - gap)] for gap in range(1, rest + 1)]
        if rest > 1:
            departures.note(f"In {label} one day worked after the free day is officially a match.")
    elif first != OFF and second == OFF:
        meanings = [[first, *[OFF] * rest]]
        if meanings != [written]:
            departures.note(f"In {label} every entry after the first is officially a free day.")
    else:
        meanings = []
        departures.ignore(label, at)
    on = None if pattern.weekday is None else on_weekday(pattern.weekday)
    for entries in meanings:
        yield sequence(entries, pattern.weight * times, f"unwanted pattern {pattern.name}", at, on)
