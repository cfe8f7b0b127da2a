"""An INRC-II scenario, history and weeks as a problem with the official costs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from attrs import evolve

from rosterdsl.formats.inrc2.read import Counters, Past, Scenario, Terms, Week
from rosterdsl.formats.translating.fields import UNDATED_START
from rosterdsl.formats.translating.rules import (
    ANY,
    OFF,
    WORK,
    Request,
    Side,
    banned_successions,
    complete_weekends,
    limits,
    on_dates,
    personal_blocks,
    recurring,
    request_rules,
    sequence,
    unused_name,
)
from rosterdsl.model.diagnostics import Position, position_of
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import PERIOD, Bound, Cost, Count, Run, Scope, WeekendCount
from rosterdsl.model.problem import Block, Contract, History, Period, Problem, Shift
from rosterdsl.model.roster import Assignment, Duty
from rosterdsl.model.rules import EVERYONE, Carry, Clause, Cover, Limit
from rosterdsl.model.selectors import Entry, Not, Shifts

# The competition's weights.
OPTIMAL_COVER = WORKING_DAYS = DAYS_OFF = COMPLETE_WEEKENDS = WORKING_WEEKENDS = 30
SAME_SHIFT = 15
PREFERENCE = 10
TOTAL_ASSIGNMENTS = 20

NOTE = "Translated from INRC-II files. They have no dates: week 0 starts on Monday 2024-01-01."

RunLimit = tuple[str, Entry, Side, Side]


def translate(scenario: Scenario, counters: Counters, weeks: Sequence[Week]) -> Problem:
    """Totals are officially charged after the scenario's last week, so earlier weeks alone have none."""
    first = UNDATED_START + timedelta(weeks=counters.weeks_done)
    period = Period(first, first + timedelta(7 * len(weeks) - 1), at=scenario.name.at)
    final = counters.weeks_done + len(weeks) == scenario.weeks
    carried = final and any(past.assignments or past.weekends for past in counters.nurses.values())
    scope = Scope("to_date") if carried else PERIOD

    names: dict[str, str] = {}
    for key in scenario.contracts:
        names[key] = unused_name(key, [*scenario.nurses, *scenario.skills, *names.values()])
    used = {nurse.contract for nurse in scenario.nurses.values()}
    contracts = [
        Contract(names[key], (*_weekly(terms), *(_totals(terms, scope) if final else ())), at=terms.at)
        for key, terms in scenario.contracts.items()
        if key in used
    ]

    own: dict[str, list[Clause]] = defaultdict(list)
    for name, past in counters.nurses.items():
        terms = terms_of(scenario, name)
        if carried:
            own[name] += _carried(past, terms, period)
        if not (past.working or past.resting):
            own[name] += _short_first_runs([*_contract_runs(terms), *_shift_runs(scenario)], period)

    banned = banned_successions(scenario.banned, {key: shift.at for key, shift in scenario.shifts.items()})
    shared = (*(rule for block in banned for rule in block.clauses), *_run_rules(_shift_runs(scenario)))
    return Problem(
        name=str(scenario.name),
        period=period,
        shifts=tuple(Shift(name, at=shift.at) for name, shift in scenario.shifts.items()),
        skills=scenario.skills,
        staff=tuple(
            evolve(nurse, contract=names[nurse.contract or ""]) for nurse in scenario.nurses.values()
        ),
        contracts=tuple(contracts),
        blocks=(
            Block((EVERYONE,), shared, at=scenario.name.at),
            *personal_blocks(scenario.nurses, own, request_rules(_requests(weeks, first))),
        ),
        team_rules=tuple(_cover(weeks, period)),
        history=tuple(
            History(name, _days_before(past, scenario), at=past.at)
            for name, past in counters.nurses.items()
            if past.working or past.resting
        ),
        notes=(NOTE, "The history shows the length of each run, not the very shifts that were worked."),
        at=scenario.name.at,
    )


def terms_of(scenario: Scenario, nurse: str) -> Terms:
    return scenario.contracts[scenario.nurses[nurse].contract or ""]


def _sides(span: tuple[int, int], weight: int, at: Position) -> tuple[Side, Side]:
    return Side(span[0], weight, at), Side(span[1], weight, at)


def _contract_runs(terms: Terms) -> list[RunLimit]:
    return [
        ("consecutive working days", WORK, *_sides(terms.working_days, WORKING_DAYS, terms.at)),
        ("consecutive days off", OFF, *_sides(terms.days_off, DAYS_OFF, terms.at)),
    ]


def _shift_runs(scenario: Scenario) -> list[RunLimit]:
    return [
        (f"consecutive {name} shifts", Shifts(name), *_sides(shift.run, SAME_SHIFT, shift.at))
        for name, shift in scenario.shifts.items()
    ]


def _run_rules(runs: Sequence[RunLimit]) -> list[Limit]:
    return [rule for name, entry, low, high in runs for rule in limits(name, Run(entry), low, high)]


def _weekly(terms: Terms) -> list[Limit]:
    complete = [complete_weekends(2, COMPLETE_WEEKENDS, terms.at)] if terms.complete_weekends else []
    return [*_run_rules(_contract_runs(terms)), *complete]


def _totals(terms: Terms, scope: Scope) -> list[Limit]:
    assignments = _sides(terms.assignments, TOTAL_ASSIGNMENTS, terms.at)
    weekends = Side(terms.weekends, WORKING_WEEKENDS, terms.at)
    return [
        *limits("total assignments", Count(WORK), *assignments, scope=scope),
        *limits("working weekends", WeekendCount(), None, weekends, scope=scope),
    ]


def _carried(past: Past, terms: Terms, period: Period) -> Iterator[Clause]:
    yield Carry(Count(WORK), Number(past.assignments), at=past.at)
    yield Carry(WeekendCount(), Number(past.weekends), at=past.at)
    # Our rules forgive an excess that lies in the past, and the competition does not. Asking for more
    # days than the period has charges it, whatever the roster.
    for name, excess, weight in (
        ("assignments over the maximum already", past.assignments - terms.assignments[1], TOTAL_ASSIGNMENTS),
        ("weekends over the maximum already", past.weekends - terms.weekends, WORKING_WEEKENDS),
    ):
        if excess > 0:
            bound = Bound(Number(period.length + excess), None)
            yield Limit(Count(ANY), bound, cost=Cost(weight), name=name, at=past.at)


def _short_first_runs(runs: Sequence[RunLimit], period: Period) -> Iterator[Clause]:
    """With all counters at 0 there is no history to state, yet a first run can officially be too short."""
    for name, entry, low, _ in runs:
        for length in range(1, min(low.value, period.length)):
            weight = (low.weight or 0) * (low.value - length)
            entries = [*[entry] * length, Not(entry)]
            yield sequence(entries, weight, f"{name} at the start", low.at, on_dates([period.first]))


def _days_before(past: Past, scenario: Scenario) -> tuple[Duty, ...]:
    """Days that give these counters. The first of them shows where the run began."""
    other = next((name for name in scenario.shifts if name != past.last_shift), "")
    if past.last_shift is None:
        return ((Assignment(other),), *[()] * past.resting)
    earlier = [(Assignment(other),)] * (past.working - past.same_shift)
    return ((), *earlier, *[(Assignment(past.last_shift),)] * past.same_shift)


def _requests(weeks: Sequence[Week], first: date) -> Iterator[Request]:
    """An assignment costs once, however many requests it hits."""
    for number, week in enumerate(weeks):
        distinct = dict.fromkeys(week.requests)
        for nurse, shift, day in distinct:
            if shift is None or (nurse, None, day) not in distinct:
                yield Request(nurse, first + timedelta(7 * number + day), shift, False, PREFERENCE, nurse.at)


def _cover(weeks: Sequence[Week], period: Period) -> Iterator[Cover]:
    for shift, skill in dict.fromkeys(post for week in weeks for post in week.demand):
        days: dict[tuple[bool, int], list[date]] = defaultdict(list)
        first_at: dict[tuple[bool, int], Position] = {}
        for number, week in enumerate(weeks):
            row = next((post[0] for post in week.demand if post == (shift, skill)), shift)
            for day, (minimum, optimum) in enumerate(week.demand.get((shift, skill), ())):
                for priced, people in ((False, minimum), (True, optimum if optimum > minimum else 0)):
                    if people:
                        days[priced, people].append(period.first + timedelta(7 * number + day))
                        first_at.setdefault((priced, people), position_of(row, period.at))
        for (priced, people), dates in sorted(days.items()):
            yield Cover(
                Shifts(shift, skill),
                Bound(Number(people), None),
                on=recurring(dates, period),
                cost=Cost(OPTIMAL_COVER) if priced else None,
                name="optimal cover" if priced else "minimum cover",
                at=first_at[priced, people],
            )
