"""Rules that look at one person on one day: requests, leave, absence, reserved shifts, posts and repair."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from functools import partial
from typing import TypeGuard

from rosterdsl.compiler.allowance import weight_of
from rosterdsl.compiler.context import Context, Row
from rosterdsl.compiler.entries import ANY_SHIFT, leaves_of, matches, picked
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.program import DayRule, Origin
from rosterdsl.model.clock import clock_span
from rosterdsl.model.problem import CHANGES, Repair
from rosterdsl.model.roster import Assignment, Duty
from rosterdsl.model.rules import Absent, Available, Avoid, Leave, Limit, Needs, PersonalRule, Prefer
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, DatedEntry, Entry, Not, Shifts

Offer = Entry | frozenset[Assignment]


def is_day_rule(rule: PersonalRule) -> TypeGuard[Avoid | Prefer | Leave | Absent]:
    return len(rule.entries) == 1 if isinstance(rule, Avoid) else not isinstance(rule, Limit | Needs)


def lower_day_rule(line: Line, rule: Avoid | Prefer | Leave | Absent) -> Iterator[DayRule]:
    weight = None if isinstance(rule, Leave) else weight_of(rule)
    absence = isinstance(rule, Leave | Absent)
    # Someone who is away breaks nothing by not working.
    rows = ((day, (0, *units[1:]) if day in line.away else units) for day, units in charged_days(line, rule))
    return _day_rules(line, line.context.origin(rule), weight, rows, absence)


def charged_days(line: Line, rule: Avoid | Prefer | Leave | Absent) -> Iterable[tuple[int, Row]]:
    """Each day that a rule looks at, frozen or not, with the units of each choice."""
    match rule:
        case Avoid(entries):
            return _charging(line, entries[0])
        case Prefer(wanted):
            return _charging(line, DatedEntry(Not(wanted.entry), wanted.on))
        case Leave(on):
            return _charging(line, DatedEntry(ANY_SHIFT, on))
        case Absent():
            return _overlapping(line.context, rule)


def built_in_rules(line: Line, allowed: tuple[bool, ...]) -> Iterator[DayRule]:
    """What holds for everybody without being written down. `allowed` may hold a roster's odd entries."""
    context = line.context
    choices, person = context.choices, context.problem.staff[line.person]
    rows: dict[tuple[Origin, int | None], list[int]] = defaultdict(lambda: [0] * len(choices.all))
    for index, choice in enumerate(choices.all):
        for fault in choices.faults(person, choice) if allowed[index] else ():
            rows[Origin(fault, person.at), None][index] = 1
        for one in choice:
            cost, origin = choices.stand_in(person, one.post) or (0, None)
            if cost and origin:
                rows[origin, cost][index] += 1
    for (origin, weight), units in rows.items():
        yield from _day_rules(line, origin, weight, dict.fromkeys(range(line.days), tuple(units)).items())
    for shift in context.problem.shifts:
        if shift.reserved:
            asked = _days_asking_for(line, shift.name)
            barred = (row for row in _charging(line, DatedEntry(Shifts(shift.name))) if row[0] not in asked)
            yield from _day_rules(line, Origin(f"{shift.name} is reserved", shift.at), None, barred)
    for day, worked in _charging(line, DatedEntry(ANY_SHIFT)) if line.away else ():
        if day in line.away:
            joins_later = person.starts and context.date(day) < person.starts
            fact = f"starts {person.starts}" if joins_later else f"ends {person.ends}"
            yield from _day_rules(
                line, Origin(f"{person.name} {fact}", person.at), None, [(day, worked)], True
            )
    if line.terms.available:
        yield from _day_rules(line, _availability(line), None, _unavailable(line), True)
    if context.problem.repair:
        yield from _changes(line, context.problem.repair)


def _day_rules(
    line: Line, origin: Origin, weight: int | None, rows: Iterable[tuple[int, Row]], absence: bool = False
) -> Iterator[DayRule]:
    live = line.context.live(weight is None)
    for day, units in rows:
        if day >= live and any(units):
            yield DayRule(origin, line.person, weight, day, units, absence)


def _charging(line: Line, unwanted: DatedEntry) -> Iterable[tuple[int, Row]]:
    usual, on_leave = _matching(line.context, unwanted.entry)
    days = line.context.lookup.days(unwanted.on)
    return [(day, on_leave if usual != on_leave and day in line.leave else usual) for day in days]


def _matching(context: Context, entry: Entry) -> list[Row]:
    """Which choices match, on an ordinary day and on a day of leave."""

    def row(on_leave: bool) -> Row:
        return tuple(int(matches(context.lookup, entry, choice, on_leave)) for choice in context.choices.all)

    return context.shared(("choices matching", entry), lambda: [row(False), row(True)])


def _overlapping(context: Context, rule: Absent) -> Iterable[tuple[int, Row]]:
    start, end = clock_span(rule.times)
    spans = {one: context.clock(one, rule.at) for one in context.choices.assignments}
    barred: dict[int, set[Assignment]] = defaultdict(set)
    for day in context.lookup.days(rule.on, range(-1, context.days + context.reach)):
        for offset in range(-context.reach, 2):
            moved = offset * MINUTES_A_DAY
            barred[day + offset] |= {
                s for s, (a, b) in spans.items() if a + moved < end and start < b + moved
            }
    return [
        (day, tuple(int(not shifts.isdisjoint(choice)) for choice in context.choices.all))
        for day, shifts in sorted(barred.items())
        if 0 <= day < context.days
    ]


def _availability(line: Line) -> Origin:
    first, *others = line.terms.available
    return Origin(first.name or "availability", first.at) if others else line.context.origin(first)


def _unavailable(line: Line) -> Iterator[tuple[int, Row]]:
    """Each shift of a choice must be allowed by one of the person's `available` rules."""
    context = line.context

    def allows(offer: Offer, one: Assignment, choice: Duty) -> bool:
        return one in (offer if isinstance(offer, frozenset) else picked(context.lookup, offer, choice))

    def barring(offers: tuple[Offer, ...]) -> Row:
        return tuple(
            int(not all(any(allows(offer, one, choice) for offer in offers) for one in choice))
            for choice in context.choices.all
        )

    offered = [context.shared(rule, partial(_offered, context, rule)) for rule in line.terms.available]
    for day in range(line.days):
        offers = tuple(by_day[day] for by_day in offered if day in by_day)
        yield day, context.shared(("unavailable", offers), partial(barring, offers))


def _offered(context: Context, rule: Available) -> dict[int, Offer]:
    """What a rule allows on each day. Times that fill the whole day run on into those of the next date."""
    if not isinstance(rule.what, ClockRange):
        return dict.fromkeys(context.lookup.days(rule.on), rule.what)
    opens, closes = clock_span(rule.what)
    free: list[tuple[int, int]] = []
    for day in context.lookup.days(rule.on, range(-1, context.days + context.reach)):
        start, end = opens + day * MINUTES_A_DAY, closes + day * MINUTES_A_DAY
        free.append((free.pop()[0] if free and free[-1][1] == start else start, end))
    fitting: dict[int, list[Assignment]] = defaultdict(list)
    for one in context.choices.assignments:
        comes, goes = context.clock(one, rule.at)
        for start, end in free:
            for day in range(-((comes - start) // MINUTES_A_DAY), (end - goes) // MINUTES_A_DAY + 1):
                fitting[day].append(one)
    return {day: frozenset(shifts) for day, shifts in fitting.items()}


def _days_asking_for(line: Line, shift: str) -> Set[int]:
    lookup = line.context.lookup
    return {
        day
        for rule in line.terms.rules
        if isinstance(rule, Prefer)
        for leaf, positive in leaves_of(rule.wanted.entry)
        if positive and isinstance(leaf, Shifts) and shift in lookup.shifts(leaf.name)
        for day in lookup.days(rule.wanted.on)
    }


def _changes(line: Line, repair: Repair) -> Iterator[DayRule]:
    context = line.context
    frozen, changed = Origin("frozen days", repair.at), Origin(CHANGES, repair.at)
    for day in range(line.days):
        published = context.entry(repair.published, line.name, day)
        if published is None:
            continue
        units = context.shared(("other than", published), partial(_other_than, context, published))
        if day < context.frozen:
            yield DayRule(frozen, line.person, None, day, units)
        elif repair.change_cost:
            yield DayRule(changed, line.person, repair.change_cost, day, units)


def _other_than(context: Context, published: Duty) -> Row:
    return tuple(int(choice != published) for choice in context.choices.all)
