"""Cover: how many people work a shift, fill a post, or are present at a time of day."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from math import gcd

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance, allowance_of, weight_of
from rosterdsl.compiler.context import Context, Row
from rosterdsl.compiler.entries import matches, mentions_leave, picked
from rosterdsl.compiler.errors import mistake
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.program import Form, Range, TeamRange, Term
from rosterdsl.model.clock import clock_span
from rosterdsl.model.measures import Share
from rosterdsl.model.phrases import name, names, phrase, words
from rosterdsl.model.roster import Duty
from rosterdsl.model.rules import EVERYONE, Cover
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, Entry


def lower_cover(context: Context, lines: Sequence[Line], rule: Cover) -> Iterator[TeamRange]:
    if rule.bound.or_none:
        raise mistake("bad-bound", "`none or` does not go with cover", rule.at, "give a plain minimum")
    if rule.bound.shares:
        yield from _shares(context, lines, rule)
        return
    allowance = context.shared((rule.bound, rule.cost), lambda: allowance_of(rule.bound, rule.cost, {}))
    if allowance.low is None and allowance.high is None:
        return
    origin, weight, people = context.origin(rule), weight_of(rule), context.people(rule.by or (EVERYONE,))
    live, by = context.live(weight is None), bool(rule.by) and f"by {names(rule.by)}"
    if isinstance(rule.what, ClockRange):
        subject = words(phrase(rule.what), by)
        for day in _days(context, rule, None, -1):
            # The eve's range may run into the first morning, where a maximum still holds.
            asked = allowance if day >= 0 else evolve(allowance, low=None)
            for bounds, labels in _by_the_clock(context, rule, rule.what, people, day, asked):
                yield TeamRange(origin, weight, bounds, "cover", subject, (), (max(day, 0),), labels=labels)
        return
    for shift in _shifts(context, rule):
        subject = words(phrase(rule.what) if shift is None else name(shift), by)
        rows = _counted(context, rule.what, shift)
        for day in _days(context, rule, shift, live):
            bounds = _range([Form(_terms(lines, people, day, *rows))], allowance)
            yield TeamRange(origin, weight, bounds, "cover", subject, (), (day,))


def _shifts(context: Context, rule: Cover) -> Sequence[str | None]:
    return covering(context, rule.what) if rule.each and not isinstance(rule.what, ClockRange) else [None]


def _terms(
    lines: Sequence[Line], people: tuple[int, ...], day: int, usual: Row, away: Row
) -> tuple[Term, ...]:
    if usual == away:
        return (Term(people, (day,), usual),)
    on_leave = tuple(person for person in people if day in lines[person].leave)
    others = tuple(person for person in people if person not in on_leave)
    return Term(others, (day,), usual), Term(on_leave, (day,), away)


def subjects_of(context: Context, rule: Cover) -> dict[str | None, Hashable]:
    """Whom and what a rule counts, however that is written: for each shift, or as a whole."""
    people, what, choices = context.people(rule.by or (EVERYONE,)), rule.what, context.choices
    if isinstance(what, ClockRange):
        return {None: (people, what)}
    regular = [index for index, duty in enumerate(choices.duty_of) if duty in choices.workable]
    return {
        shift: (people, *(tuple(row[index] for index in regular) for row in _counted(context, what, shift)))
        for shift in _shifts(context, rule)
    }


def _days(context: Context, rule: Cover, shift: str | None, first: int) -> Sequence[int]:
    """The rule's days from `first` on, less those on which other cover holds `instead`."""

    def build() -> dict[Hashable, set[int]]:
        replaced: dict[Hashable, set[int]] = {}
        for other in context.problem.team_rules:
            if isinstance(other, Cover) and other.instead:
                for subject in subjects_of(context, other).values():
                    replaced.setdefault(subject, set()).update(
                        context.lookup.days(other.on, range(-1, context.days))
                    )
        return replaced

    days, replaced = (
        context.lookup.days(rule.on, range(first, context.days)),
        context.shared("instead", build),
    )
    if rule.instead or not replaced:
        return days
    taken = replaced.get(subjects_of(context, rule)[shift], ())
    return [day for day in days if day not in taken]


def _shares(context: Context, lines: Sequence[Line], rule: Cover) -> Iterator[TeamRange]:
    """By the clock, a share is judged at the times that only the period's open days can staff."""
    origin, weight, members = context.origin(rule), weight_of(rule), context.people(rule.by)
    live, everyone = context.live(weight is None), context.people((EVERYONE,))

    def headcounts(shift: str | None, day: int) -> Iterator[tuple[str, Form, Form]]:
        if not isinstance(what := rule.what, ClockRange):
            part, whole = (
                Form(_terms(lines, p, day, *_counted(context, what, shift))) for p in (members, everyone)
            )
            yield phrase(what) if shift is None else name(shift), part, whole
            return
        for label, rows in context.shared(("intervals", what), lambda: _intervals(context, rule, what)):
            if rows and all(live <= day + offset < context.days for offset in rows):
                part, whole = (
                    Form(
                        tuple(
                            Term(p, (day + offset,), context.by_choice(row)) for offset, row in rows.items()
                        )
                    )
                    for p in (members, everyone)
                )
                yield label, part, whole

    def remark(
        counts: list[tuple[str, Form, Form]], wanted: str, value: Callable[[Form], int], at: int
    ) -> str:
        label, part, whole = counts[at]
        return f"{names(rule.by)}: {value(part)} of the {value(whole)} on {label}; {wanted}"

    for shift in _shifts(context, rule):
        for day in _days(context, rule, shift, live):
            counts = list(headcounts(shift, day))
            for side, share in (("at least", rule.bound.low), ("at most", rule.bound.high)):
                if counts and isinstance(share, Share):
                    times, parts = (number // gcd(100, share.percent) for number in (100, share.percent))
                    forms = tuple(
                        Form((*_scaled(part, times), *_scaled(whole, -parts))) for _, part, whole in counts
                    )
                    low, high = (0, None) if side == "at least" else (None, 0)
                    bounds = Range(
                        forms, low, high, unit=times, shape=rule.cost.shape if rule.cost else "linear"
                    )
                    said = partial(remark, counts, f"{side} {phrase(share)}")
                    yield TeamRange(origin, weight, bounds, "share", counts[0][0], (), (day,), remark=said)


def _scaled(form: Form, factor: int) -> Iterator[Term]:
    return (evolve(term, amounts=tuple(factor * amount for amount in term.amounts)) for term in form.terms)


def _range(forms: Sequence[Form], allowance: Allowance) -> Range:
    return Range(tuple(forms), allowance.low, allowance.high, shape=allowance.shape)


def covering(context: Context, entry: Entry) -> list[str]:
    return [shift for shift in context.shifts_in(entry) if any(_counted(context, entry, shift)[0])]


def _counted(context: Context, entry: Entry, shift: str | None) -> tuple[Row, Row]:
    """The choices that count on an ordinary day and on a day of leave, by one shift alone if it is given."""

    def counts(choice: Duty, on_leave: bool) -> int:
        if shift is None:
            return int(matches(context.lookup, entry, choice, on_leave, idle))
        return int(any(one.shift == shift for one in picked(context.lookup, entry, choice, idle)))

    def build() -> tuple[Row, Row]:
        usual = tuple(counts(choice, False) for choice in context.choices.all)
        return usual, tuple(counts(c, True) for c in context.choices.all) if mentions_leave(entry) else usual

    idle = context.shared("idle", lambda: frozenset(s.name for s in context.problem.shifts if not s.covers))
    return context.shared(("counted", entry, shift), build)


def _intervals(context: Context, rule: Cover, times: ClockRange) -> list[tuple[str, dict[int, Row]]]:
    """Each stretch of time in which nobody comes or goes, with the duties of nearby days that are present."""
    start, end = clock_span(times)
    spans = {
        (offset, shift.name): [
            minute + offset * MINUTES_A_DAY for minute in context.clock(shift.name, rule.at)
        ]
        for offset in range(-context.reach, 2)
        for shift in context.problem.shifts
        if shift.covers
    }
    edges = sorted(
        {start, end, *(minute for span in spans.values() for minute in span if start < minute < end)}
    )
    intervals = []
    for first, last in pairwise(edges):
        present = {key for key, (comes, goes) in spans.items() if comes <= first and last <= goes}
        rows = {
            offset: tuple(
                int(any((offset, one.shift) in present for one in duty)) for duty in context.choices.duties
            )
            for offset in sorted({offset for offset, _ in present})
        }
        intervals.append((phrase(ClockRange(first % MINUTES_A_DAY, last % MINUTES_A_DAY)), rows))
    return intervals


def _by_the_clock(
    context: Context, rule: Cover, times: ClockRange, people: tuple[int, ...], day: int, allowance: Allowance
) -> Iterator[tuple[Range, tuple[str, ...]]]:
    """Times that only settled days can staff are left out; so is the minimum where unknown days can."""
    choices, staff, live = context.choices, context.problem.staff, context.live(rule.cost is None)
    floors: dict[str, Form] = {}
    caps: dict[str, Form] = {}
    for label, rows in context.shared(("intervals", times), lambda: _intervals(context, rule, times)):
        terms = tuple(
            Term(people, (day + offset,), context.by_choice(row))
            for offset, row in rows.items()
            if live <= day + offset < context.days
        )
        settled = sum(
            row[choices.duty_number(context.settled(staff[person].name, day + offset))]
            for offset, row in rows.items()
            if day + offset < live
            for person in people
        )
        known = all(context.earliest <= day + offset < context.days for offset in rows)
        is_settled = not terms and bool(rows or day < live)
        if (known or not is_settled) and (day >= live or terms):
            when = f"{label} on {context.date(max(day, 0))}"
            for easing in allowance.easings(settled if is_settled else None, settled):
                context.easings.append((context.origin(rule), when, easing))
        if is_settled:
            continue
        form = Form(terms, constant=settled if allowance.high is None else min(settled, allowance.high))
        if allowance.high is not None:
            caps[label] = form
        if allowance.low is not None and known:
            floors[label] = form
    sides = [(floors, evolve(allowance, high=None)), (caps, evolve(allowance, low=None))]
    for forms, side in [(floors, allowance)] if floors == caps else sides:
        if forms:
            yield _range(list(forms.values()), side), tuple(forms)
