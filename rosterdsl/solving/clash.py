"""Why there is no roster: a small set of hard rules that cannot hold together."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from attrs import evolve

from rosterdsl.compiler.program import DayRule, LineRule, Program, TeamRange
from rosterdsl.compiler.selection import Compiled, parts_of, rules_of, statement_of
from rosterdsl.engine.native.kernels import is_compiling
from rosterdsl.model.result import Clash, ClashingRule
from rosterdsl.solving.clashes.judge import Judge, is_infeasible
from rosterdsl.solving.clashes.kinds import Kind, kind_of
from rosterdsl.solving.clashes.narrowing import Narrowing
from rosterdsl.solving.figures import Figures, Reckoner
from rosterdsl.solving.running import Choices, Limits, Run

# Seconds of search, and of building graphs before it. Asking any sooner would only hold both of them up.
PATIENCE, PATIENCE_TO_BUILD = 1.5, 5.0


def explain_clash(program: Program, first_day: date, limits: Limits) -> Clash:
    """For a program that is known to be infeasible. Out of time, it gives the smallest set that it has."""
    judge = Judge(program, limits)
    narrowing = Narrowing(program, judge, [rule for rule in rules_of(program) if rule.weight is None])
    narrowing.narrow()
    figures = Reckoner(program, first_day, judge).figures(narrowing.clash)
    named = tuple(_named(program, first_day, narrowing.clash, figures))
    return Clash(named, narrowing.is_minimal, figures.text if figures else None)


class _Needless(threading.Event):
    """Set once the search is told to stop, or has a roster after all."""

    def __init__(self, run: Run, stop: threading.Event | None) -> None:
        super().__init__()
        self._run, self._stop = run, stop

    def is_set(self) -> bool:
        return self._run.has_roster or bool(self._stop and self._stop.is_set())


class Doubt:
    """When a search is slow to find any roster, asks once whether the hard rules alone have one.

    Without the soft rules the graphs are small, and either answer comes far sooner.
    """

    def __init__(self, program: Program, limits: Limits, run: Run) -> None:
        self._judge = Judge(program, evolve(limits, threads=1, stop=_Needless(run, limits.stop)))
        self._hard = [rule for rule in rules_of(program) if rule.weight is None]
        # With no hard team rule any clash shows at once, and with no soft table the graphs would be the same.
        may_help = any(isinstance(rule, TeamRange) for rule in self._hard)
        may_help |= any(rule.weight for rule in program.line_rules)
        is_timed = limits.work == math.inf  # a work limit must not depend on timing
        self._due = time.monotonic() + PATIENCE_TO_BUILD if may_help and is_timed else math.inf
        self._run, self.confirmed, self._is_searching = run, False, False
        self.choices: Choices | None = None  # a roster that it found, which the run has been given

    def finds_no_roster(self) -> bool:
        if self._run.prepared and not self._is_searching and self._due < math.inf:
            self._is_searching, self._due = True, time.monotonic() + PATIENCE
        if time.monotonic() > self._due and not is_compiling():
            simple = [rule for rule in self._hard if kind_of(rule) < Kind.SEQUENCE]
            standing = self._judge.decide(simple)
            if not is_infeasible(standing) and len(simple) < len(self._hard):
                standing = self._judge.decide(self._hard, standing.choices)
            self._due, self.confirmed, self.choices = math.inf, is_infeasible(standing), standing.choices
            if self.choices:
                self._run.suggest(self.choices)
        return self.confirmed


def _days(rule: Compiled) -> Iterable[int]:
    return (rule.day,) if isinstance(rule, DayRule) else rule.days if isinstance(rule, TeamRange) else ()


def _named(
    program: Program, first_day: date, rules: Sequence[Compiled], figures: Figures | None
) -> Iterable[ClashingRule]:
    """One entry for each statement.

    A rule on whole lines gets the days of its figures if it has any, and else those of the rest.
    """
    dated = [day for rule in rules for day in _days(rule)]
    span = range(min(dated), max(dated) + 1) if dated else range(program.days)
    in_order = sorted(rules, key=lambda rule: (DayRule, TeamRange, LineRule).index(type(rule)))
    for statement in parts_of(in_order, statement_of):
        people: set[int] = set()
        days: set[int] = set()
        for rule in statement:
            people.update(rule.people if isinstance(rule, TeamRange) else (rule.person,))
            own = (
                [day for day in figures.days if day >= 0] if figures and rule is figures.rule else _days(rule)
            )
            days.update(own or span)
        origin = statement[0].origin
        names = tuple(program.people[person] for person in sorted(people))
        yield ClashingRule(
            origin.name, origin.at, names, tuple(first_day + timedelta(d) for d in sorted(days))
        )
