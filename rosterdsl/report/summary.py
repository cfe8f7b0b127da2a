"""The figures that head every view of a roster."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from attrs import frozen

from rosterdsl.model.phrases import priority_name
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import PriorityCost, Report
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.wording import counted, listed

_MOST_RULES = 6


@frozen
class RuleTotal:
    rule: str
    breaches: int
    hard: int
    cost: int


def rule_totals(report: Report) -> list[RuleTotal]:
    """The broken rules, worst first."""
    counts = Counter(breach.rule for breach in report.breaches)
    hard = Counter(breach.rule for breach in report.breaches if breach.hard)
    totals = [
        RuleTotal(rule, count, hard[rule], report.by_rule.get(rule, 0)) for rule, count in counts.items()
    ]
    return sorted(totals, key=lambda total: (-total.hard, -total.cost))


def priority_rows(problem: Problem, levels: Iterable[PriorityCost]) -> list[tuple[str, int, str, str]]:
    """For each priority: its name, its cost, what is proven of it, and its rules."""
    rules: dict[int | None, str] = {one.level: listed(one.rules, _MOST_RULES) for one in problem.priorities}
    return [
        (priority_name(one.priority).capitalize(), one.cost, _proof(one), rules.get(one.priority, ""))
        for one in levels
    ]


def _proof(level: PriorityCost) -> str:
    if not level.cost:
        return "fully met"
    if level.status == "optimal":
        return "proven the least possible"
    return "" if level.status is None else f"not proven: the least possible is {level.bound} or more"


def verdict(outcome: Outcome) -> str:
    result, report = outcome.result, outcome.report
    if report.hard or result is None:
        status = f"{result.status}: " if result else ""
        return f"{status}{counted(report.hard, 'hard breach', 'hard breaches')}, cost {report.cost}"
    if levels := result.priorities:  # one gap over all of them would hide the later ones
        proven = sum(level.status == "optimal" for level in levels)
        return f"{result.status}: cost {report.cost}, with {proven} of {len(levels)} levels proven"
    bound = "" if result.gap is None else f", bound {result.bound}, gap {result.gap:.1%}"
    return f"{result.status}: cost {report.cost}{bound}"
