"""Turns earlier rosters into each person's days before the period."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta

from attrs import evolve

from rosterdsl.formats.tables.book import Book
from rosterdsl.formats.tables.rosters import HISTORY, Entries, read_entries
from rosterdsl.model.leave import with_leave_rules
from rosterdsl.model.problem import History, Period, Problem
from rosterdsl.model.roster import DayOfLeave, Duty

_DAY = timedelta(1)
_USUAL_REACH = timedelta(62)  # only helps to read dates that have no year, or no clear order


def add_history(problem: Problem, books: Sequence[Book]) -> Problem:
    """The rosters may come in any order. Where two overlap, the one that starts later counts.

    Their leave becomes rules, so that hours which reach back into them count it.
    """
    first = problem.period.first
    eve = Period(first - _DAY, first - _DAY)
    expected = Period(first - _USUAL_REACH, min(problem.period.last, first + _USUAL_REACH))
    rosters = [read_entries(book, HISTORY, problem, eve, expected, leavers=True) for book in books]
    rosters.sort(key=lambda roster: min(roster.dates))
    _check_unbroken(rosters, first)
    known: dict[str, dict[date, Duty]] = {}
    leave: dict[tuple[str, date], DayOfLeave | None] = {}
    for roster in rosters:
        span = Period(min(roster.dates), max(roster.dates)).dates
        for person, line in roster.lines.items():
            days = [day for day in span if not roster.names_everyone or day in line]
            known.setdefault(person, {}).update((day, line.get(day, ())) for day in days)
            leave |= {(person, day): roster.leave.get((person, day)) for day in days if day < first}
    at = rosters[-1].corner.at
    history = tuple(
        History(person.name, _days_before(first, known[person.name]), at=at)
        for person in problem.staff
        if person.name in known and min(known[person.name]) < first
    )
    taken = {key: kind for key, kind in leave.items() if kind}
    return with_leave_rules(evolve(problem, history=(*problem.history, *history)), taken, at)


def _check_unbroken(rosters: Sequence[Entries], first: date) -> None:
    reached = min(rosters[0].dates) - _DAY
    for roster in rosters:
        start, end = min(roster.dates), max(roster.dates)
        if start >= first:
            message = f"the history starts on {start}, which is not before the period ({first})"
            raise roster.dates[start].error("bad-history", message, "give the roster of the period before")
        missing = [day for day in Period(start, end).dates if roster.is_grid and day not in roster.dates]
        if missing or start > reached + _DAY:
            message = (
                f"the history has a gap: nothing is known of {missing[0] if missing else reached + _DAY}"
            )
            raise roster.dates[start].error("bad-history", message, "add the missing days")
        reached = max(reached, end)
    if reached < first - _DAY:
        cell = next(roster.dates[reached] for roster in rosters if reached in roster.dates)
        message = f"the history ends on {reached}, leaving a gap before the period starts on {first}"
        raise cell.error("bad-history", message, f"it must reach {first - _DAY}")


def _days_before(first: date, known: dict[date, Duty]) -> tuple[Duty, ...]:
    """Someone who is in one roster and not in a later one worked nothing in that."""
    return tuple(known.get(day, ()) for day in Period(min(known), first - _DAY).dates)
