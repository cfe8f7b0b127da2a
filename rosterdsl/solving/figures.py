"""The arithmetic of a clash: what is asked for, against the most that the other rules leave possible."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from datetime import date, timedelta

from attrs import evolve, frozen

from rosterdsl.compiler.program import DayRule, Finding, LineRule, Program, Range, TeamRange
from rosterdsl.compiler.selection import Compiled, rules_of
from rosterdsl.scoring.team import TeamScorer
from rosterdsl.solving.clashes.judge import Judge
from rosterdsl.solving.running import Choices, Standing

SECONDS_FOR_THE_WHOLE = 1.0


@frozen
class Figures:
    """`rule` is the personal rule that the text is about, if it is about one, and `days` are its breach's."""

    text: str
    rule: LineRule | None = None
    days: Sequence[int] = ()


class Reckoner:
    def __init__(self, program: Program, first_day: date, judge: Judge) -> None:
        self._program, self._first_day, self._solve = program, first_day, judge.solve
        self._hard = [rule for rule in rules_of(program) if rule.weight is None]

    def figures(self, clash: Sequence[Compiled]) -> Figures | None:
        return self._of_cover(clash) or self._of_a_person(clash)

    def _of_cover(self, clash: Sequence[Compiled]) -> Figures | None:
        cover = _demands(clash)
        standing = self._unfilled(clash) if cover else Standing()
        if not standing.settled or not standing.cost:
            return None
        needed = sum(rule.range.low or 0 for rule in cover)
        available, when = needed - standing.cost, self._when([day for rule in cover for day in rule.days])
        if len(cover) == 1:
            shift, _, who = cover[0].subject.partition(" by ")
            text = f"{shift} {when} needs {needed} {who}".rstrip()
            text += f"; {available} {'is' if available == 1 else 'are'} available"
        else:
            subjects = ", ".join(dict.fromkeys(rule.subject for rule in cover))
            text = f"Cover of {subjects} {when} needs {needed} places filled; at most {available} can be"
        # A minimal clash is short by little, however much the ward lacks.
        whole = self._whole_shortfall(clash) if len(clash) < len(self._hard) else standing
        if whole.bound > standing.cost:
            amount = f"{'' if whole.settled else 'at least '}{whole.bound} shifts"
            text += f". With all the hard rules, cover is {amount} short over the period"
        return Figures(text)

    def _whole_shortfall(self, clash: Sequence[Compiled]) -> Standing:
        """All the hard rules may be slow to give a bound, and the clash's own statements give one too."""
        whole = self._unfilled(self._hard, SECONDS_FOR_THE_WHOLE)
        if whole.settled:
            return whole
        named = {rule.origin for rule in clash}
        own = [rule for rule in self._hard if rule.origin in named or isinstance(rule, DayRule)]
        bound = max(whole.bound, self._unfilled(own, SECONDS_FOR_THE_WHOLE).bound)
        return Standing(bound=bound, settled=bound == whole.cost)

    def _unfilled(self, rules: Sequence[Compiled], seconds: float = math.inf) -> Standing:
        """The cost is how many places stay open at best, when all else holds."""
        minima = [evolve(rule, weight=1, range=evolve(rule.range, high=None)) for rule in _demands(rules)]
        others: list[Compiled] = []
        for rule in rules:
            if not (isinstance(rule, TeamRange) and _is_demand(rule)):
                others.append(rule)
            elif rule.range.high is not None:
                others.append(evolve(rule, range=evolve(rule.range, low=None)))
        return self._solve([*others, *minima], None, seconds)

    def _of_a_person(self, clash: Sequence[Compiled]) -> Figures | None:
        limits = [rule for rule in clash if isinstance(rule, LineRule)]
        if not limits:
            return None
        rule = max(limits, key=lambda one: (any(r.low for r in one.ranges or ()), bool(one.ranges)))
        rest = [other for other in clash if other is not rule]
        # A minimal clash has only as many days of leave as it needs, and the figure must have them all.
        named = set(map(id, rest))
        own = [
            r for r in self._hard if isinstance(r, DayRule) and r.person == rule.person and id(r) not in named
        ]
        for others in ([*rest, *own], rest) if own and rule.ranges else (rest,):
            standing = self._solve([*others, evolve(rule, weight=1)])
            if standing.choices and (findings := self._findings(rule, standing.choices)):
                return self._nearest(rule, others, standing.choices, findings[0])
        return None

    def _nearest(
        self, rule: LineRule, others: Sequence[Compiled], choices: Choices, first: Finding
    ) -> Figures:
        name, whole = self._program.people[rule.person], first.days == range(self._program.days)
        when = "over the period" if whole else self._when(first.days)
        if missed := self._missed(rule, choices):
            # By itself and to the minute, so that the figure is the very best.
            alone = TeamRange(rule.origin, 1, evolve(missed, unit=1), "pairs", "", (rule.person,), ())
            best = self._solve([*others, alone])
            findings = (
                self._findings(rule, best.choices) if best.settled and best.cost and best.choices else []
            )
            if miss := next((found.miss for found in findings if found.days == first.days), None):
                asked, reached = ("needs", "can reach") if miss.short else ("may have", "cannot go below")
                text = f"{name} {asked} {miss.limit} {when}, and {reached} {miss.total}"
                return Figures(f"{text} ({rule.origin.name})", rule, first.days)
        lead = f"Keeping the other rules, {name}" if others else name
        return Figures(f"{lead} breaks `{rule.origin.name}`, as {when}: {first.detail}", rule, first.days)

    def _missed(self, rule: LineRule, choices: Choices) -> Range | None:
        value = TeamScorer(self._program, choices).value
        for bounds in rule.ranges or ():
            total = value(bounds.forms[0])
            if total < (bounds.low or total) or (bounds.high is not None and total > bounds.high):
                return bounds
        return None

    def _findings(self, rule: LineRule, choices: Choices) -> list[Finding]:
        duties = [self._program.duty_of[choice] for choice in choices[rule.person]]
        charges = rule.machine.charges(duties)
        return rule.describe(duties, charges) if rule.describe and charges else []

    def _when(self, days: Sequence[int]) -> str:
        dates = (self._first_day + timedelta(day) for day in (min(days), max(days)))
        first, last = (f"{day.day} {day:%B}" for day in dates)
        return f"on {first}" if min(days) == max(days) else f"between {first} and {last}"


def _is_demand(rule: TeamRange) -> bool:
    return rule.kind == "cover" and bool(rule.range.low)


def _demands(rules: Sequence[Compiled]) -> list[TeamRange]:
    """Of several minimums on the same people, only the highest: the others ask for no more."""
    cover = (rule for rule in rules if isinstance(rule, TeamRange) and _is_demand(rule))
    highest: dict[Hashable, TeamRange] = {}
    for rule in cover:
        rival = highest.get((rule.range.forms, rule.days))
        if rival is None or (rule.range.low or 0) > (rival.range.low or 0):
            highest[rule.range.forms, rule.days] = rule
    return list(highest.values())
