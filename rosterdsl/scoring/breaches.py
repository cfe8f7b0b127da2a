"""How a roster breaks any one compiled rule, and the report that its breaches add up to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

from rosterdsl.compiler.program import DayRule, Finding, LineRule, Origin, Program, TeamRange
from rosterdsl.model.problem import Priority
from rosterdsl.model.result import Breach, PriorityCost, Report
from rosterdsl.scoring.team import TeamScorer

Found = tuple[tuple[int, ...], Finding]  # with the people to name


class Scorer:
    def __init__(self, program: Program, choices: Sequence[Sequence[int]]) -> None:
        self._program, self._choices = program, choices
        self._team = TeamScorer(program, choices)
        self._duties: dict[int, list[int]] = {}

    def findings(self, rule: DayRule | LineRule | TeamRange) -> list[Found]:
        if isinstance(rule, TeamRange):
            return list(self._team.findings(rule))
        if isinstance(rule, LineRule):
            return [((rule.person,), finding) for finding in self._of_line(rule)]
        choice = self._choices[rule.person][rule.day]
        if not (units := rule.units[choice]):
            return []
        detail = f"works {'+'.join(map(str, self._program.choices[choice]))}" if choice else "is off"
        return [((rule.person,), Finding([rule.day], units, detail))]

    def units(self, rule: DayRule | LineRule | TeamRange) -> int:
        """By how much it is broken, without the work of saying how."""
        if isinstance(rule, TeamRange):
            return units_of(self._team.findings(rule))
        if isinstance(rule, LineRule):
            return sum(units for _, units in rule.machine.charges(self.duties(rule.person)))
        return rule.units[self._choices[rule.person][rule.day]]

    def duties(self, person: int) -> list[int]:
        if person not in self._duties:
            self._duties[person] = [self._program.duty_of[choice] for choice in self._choices[person]]
        return self._duties[person]

    def _of_line(self, rule: LineRule) -> list[Finding]:
        duties = self.duties(rule.person)
        if not (charges := rule.machine.charges(duties)):
            return []
        if rule.describe:
            return rule.describe(duties, charges)
        return [Finding(range(len(duties)), sum(units for _, units in charges), "")]


def units_of(found: Iterable[Found]) -> int:
    return sum(finding.units for _, finding in found)


def breach_of(program: Program, start: date, origin: Origin, weight: int | None, found: Found) -> Breach:
    people, finding = found
    names = tuple(program.people[person] for person in people)
    dates, cost = tuple(start + timedelta(day) for day in finding.days), (weight or 0) * finding.units
    return Breach(origin.name, origin.at, names, dates, weight is None, cost, finding.detail)


def in_order(breaches: Iterable[Breach]) -> tuple[Breach, ...]:
    """Hard ones first, and then by date."""
    return tuple(sorted(breaches, key=lambda breach: (not breach.hard, breach.dates[:1])))


def report_of(
    people: Iterable[str],
    breaches: Sequence[Breach],
    personal: Iterable[Breach],
    priorities: Sequence[Priority] = (),
) -> Report:
    """`personal` are those of the breaches that count against the first person whom they name."""
    by_staff, by_rule = dict.fromkeys(people, 0), Counter[str]()
    for breach in personal:
        by_staff[breach.people[0]] += breach.cost
    for breach in breaches:
        by_rule[breach.rule] += breach.cost
    hard = sum(breach.hard for breach in breaches)
    costs, levels = dict((+by_rule).most_common()), priority_costs(priorities, by_rule)
    return Report(hard, by_rule.total(), by_staff, costs, tuple(breaches), levels)


def priority_costs(priorities: Sequence[Priority], by_rule: Mapping[str, int]) -> tuple[PriorityCost, ...]:
    """None at all if the problem has no priorities."""
    named = [
        PriorityCost(one.level, sum(by_rule.get(name, 0) for name in {*one.rules})) for one in priorities
    ]
    rest = sum(by_rule.values()) - sum(level.cost for level in named)
    return (*named, PriorityCost(None, rest)) if named else ()
