"""Warns of rules that touch nobody or no date."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from itertools import islice

from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Diagnostic, Position
from rosterdsl.model.limits import MAX_REPORTED_MISTAKES
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.measures import Count, Hours, Run
from rosterdsl.model.phrases import names, phrase
from rosterdsl.model.problem import Problem
from rosterdsl.model.selectors import ClockRange, DatedEntry, Dates


def find_idle_rules(problem: Problem) -> list[Diagnostic]:
    """The problem must be free of mistakes."""
    return list(islice(_Reach(problem).warnings(), MAX_REPORTED_MISTAKES))


def _nobody(message: str, at: Position) -> Diagnostic:
    return Diagnostic("touches-nobody", message, at, "check the staff list, or remove it", "warning")


class _Reach:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        lookup = Lookup(problem)
        self._people = functools.cache(lookup.people)
        self._period = range(problem.period.length)
        # Leave, patterns and a cap over midnight may name the history's days, and the day after the period.
        self._nearby = range(
            -max((len(past.days) for past in problem.history), default=1), len(self._period) + 1
        )
        self._days = functools.cache(lookup.days)

    def warnings(self) -> Iterator[Diagnostic]:
        held = {person.contract for person in self._problem.staff}
        for contract in self._problem.contracts:
            if contract.clauses and contract.name not in held:
                yield _nobody(
                    f"nobody has the contract `{contract.name}`, so its rules touch nobody", contract.at
                )
            yield from self._dateless(contract.clauses)
        for block in self._problem.blocks:
            if not self._people(block.people):
                yield _nobody(f"these rules touch nobody: `{names(block.people)}` is empty", block.at)
            yield from self._dateless(block.clauses)
        for rule in self._problem.team_rules:
            yield from self._too_few(rule)
        yield from self._dateless(self._problem.team_rules)

    def _too_few(self, rule: ru.TeamRule) -> Iterator[Diagnostic]:
        match rule:
            case ru.Cover(by=by):
                parties, needed = [by] if by else [], 1
            case ru.Together(people, companions):
                parties, needed = [people, companions], 1
            case ru.Total(among=people):
                parties, needed = [people], 1
            case ru.Apart(people) | ru.Spread(among=people) | ru.SharedShifts(people):
                parties, needed = [people], 2
        for party in parties:
            if (found := len(self._people(party))) < needed:
                size = "only one person" if found else "empty"
                yield _nobody(f"this rule touches nobody: `{names(party)}` is {size}", rule.at)

    def _dateless(self, rules: tuple[ru.Clause | ru.TeamRule, ...]) -> Iterator[Diagnostic]:
        period = self._problem.period
        for rule in rules:
            among = self._nearby if _looks_beyond(rule) else self._period
            for dates in filter(None, _dates_of(rule)):
                if not self._days(dates, among):
                    message = f"this rule touches no date: `{phrase(dates)}` is not in the period"
                    hint = f"the period is {period.first} to {period.last}"
                    yield Diagnostic("touches-no-date", message, dates.at, hint, "warning")


def _looks_beyond(rule: ru.Clause | ru.TeamRule) -> bool:
    if isinstance(rule, ru.Cover) and isinstance(rule.what, ClockRange):
        return rule.bound.high is not None and 0 < rule.what.end <= rule.what.start
    if isinstance(rule, ru.Prefer):
        return rule.paid is not None
    return isinstance(rule, ru.Leave | ru.Absent | ru.Needs) or (
        isinstance(rule, ru.Avoid) and len(rule.entries) > 1
    )


def _dates_of(rule: ru.Clause | ru.TeamRule) -> list[Dates | None]:
    match rule:
        case ru.Avoid(entries):
            return [entry.on for entry in entries]
        case ru.Leave(on=on) | ru.Absent(on=on) | ru.Available(on=on) | ru.Cover(on=on):
            return [on]
        case (
            ru.Prefer(DatedEntry(on=on))
            | ru.Apart(when=DatedEntry(on=on))
            | ru.Together(when=DatedEntry(on=on))
        ):
            return [on]
        case ru.Needs(each, needs):
            return [each.on, needs.on]
        case ru.Limit(measure) | ru.Spread(measure) | ru.Total(measure):
            measures = [measure, *(share.of for share in rule.bound.shares)]
            return [one.on for one in measures if isinstance(one, Count | Hours | Run)]
    return []
