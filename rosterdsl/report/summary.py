"""The figures that head every view of a roster."""

from __future__ import annotations

from collections import Counter

from attrs import frozen

from rosterdsl.model.result import Report
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.wording import counted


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


def verdict(outcome: Outcome) -> str:
    result, report = outcome.result, outcome.report
    if report.hard or result is None:
        status = f"{result.status}: " if result else ""
        return f"{status}{counted(report.hard, 'hard breach', 'hard breaches')}, cost {report.cost}"
    bound = "" if result.gap is None else f", bound {result.bound}, gap {result.gap:.1%}"
    return f"{result.status}: cost {report.cost}{bound}"
