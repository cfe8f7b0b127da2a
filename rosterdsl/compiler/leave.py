"""Who has leave when, by the rules and by what is typed into a roster."""

from __future__ import annotations

from datetime import date

from rosterdsl.compiler.clauses import terms_by_person
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.model.diagnostics import NOWHERE, Position
from rosterdsl.model.leave import with_leave_rules
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.roster import DayOfLeave, LeaveDays, Roster
from rosterdsl.model.rules import Absent, Leave, Prefer


def leave_by_rules(problem: Problem, span: Period | None = None) -> LeaveDays:
    """In the period, or in `span`. Where two rules meet, the better paid counts, as it does in hours.

    A request for paid leave is among them, so a day is only leave if it is free.
    """
    lookup, span = Lookup(problem), span or problem.period
    start = (span.first - problem.period.first).days
    codes = {code.name for code in problem.codes if code.means == "leave"}
    dates, leave = span.dates, {}
    for person, terms in zip(problem.staff, terms_by_person(problem, lookup, Mistakes()), strict=True):
        rules = [rule for rule in terms.rules if isinstance(rule, Leave)]
        asked = (rule for rule in terms.rules if isinstance(rule, Prefer))
        rules += [
            Leave(r.wanted.on, r.paid, name=r.name) for r in asked if r.wanted.on and r.paid is not None
        ]
        for rule in sorted(rules, key=lambda rule: (rule.paid, rule.name in codes)):
            for day in lookup.days(rule.on, range(start, start + span.length)):
                if person.is_present(dates[day - start]):
                    kind = DayOfLeave(rule.paid, rule.name if rule.name in codes else None)
                    leave[person.name, dates[day - start]] = kind
    return leave


def paid_absences(problem: Problem) -> dict[tuple[str, date], int]:
    """The minutes that `absent ... paid` gives each person on each date of the period."""
    if not any(isinstance(clause, Absent) and clause.paid for clause in problem.clauses):
        return {}
    lookup, dates = Lookup(problem), problem.period.dates
    return {
        (person.name, dates[day]): minutes
        for person, terms in zip(problem.staff, terms_by_person(problem, lookup, Mistakes()), strict=True)
        for day, minutes in terms.paid_days(Absent, lookup, range(len(dates))).items()
        if minutes and person.is_present(dates[day])
    }


def with_leave_of(problem: Problem, roster: Roster, at: Position = NOWHERE) -> Problem:
    """The problem itself, unless the roster holds leave that its rules do not give."""
    if not roster.leave:
        return problem
    known = leave_by_rules(problem)

    def is_new(typed: DayOfLeave, given: DayOfLeave | None) -> bool:
        return given is None or (typed.paid, bool(typed.code)) > (given.paid, bool(given.code))

    new = {key: typed for key, typed in roster.leave.items() if is_new(typed, known.get(key))}
    return with_leave_rules(problem, new, at)
