"""Results and scores as JSON objects."""

from __future__ import annotations

from collections.abc import Iterable

from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Breach, Clash, ClashingRule, PriorityCost, Progress, Result
from rosterdsl.report.diagnostics import position_json
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.records import assignment_records

Json = dict[str, object]


def outcome_json(outcome: Outcome) -> Json:
    report = outcome.report
    return {
        **(result_json(outcome.result) if outcome.result else {}),
        "cost": report.cost,
        "hard": report.hard,
        "by_rule": dict(report.by_rule),
        "priorities": priorities_json(outcome.priorities),
        "by_staff": dict(report.by_staff),
        "breaches": list(map(breach_json, report.breaches)),
        "open_posts": [
            {
                "cover": subject,
                "date": outcome.dates[day].isoformat(),
                "open": coverage.open_posts,
                "hard": coverage.hard_open_posts,
            }
            for subject, by_day in outcome.coverage.items()
            for day, coverage in by_day.items()
            if coverage.open_posts
        ],
        "changes": [
            {
                "staff": change.person,
                "date": change.date.isoformat(),
                "before": duty_text(change.before),
                "after": duty_text(change.after),
            }
            for change in outcome.changes
        ],
        "assignments": assignment_records(outcome.problem, outcome.roster),
        **saved_json(outcome),
    }


def saved_json(outcome: Outcome) -> Json:
    """The keys from which the roster is read back."""
    rows = outcome.roster.lines.values()
    return {
        **({"rotation": [list(map(duty_text, row)) for row in rows]} if outcome.problem.rotation else {}),
        "roster": {
            "dates": [day.isoformat() for day in outcome.dates],
            "lines": {person: list(map(duty_text, line)) for person, line in outcome.roster.lines.items()},
        },
        "leave": [
            {"staff": person, "date": day.isoformat(), "paid_minutes": leave.paid, "code": leave.code}
            for (person, day), leave in sorted(outcome.roster.leave.items(), key=lambda item: item[0])
        ],
    }


def no_roster_json(problem: Problem, result: Result) -> Json:
    return {**result_json(result), **({"rotation": None} if problem.rotation else {})}


def result_json(result: Result) -> Json:
    """All the keys of a solved outcome, so that programs see one shape with or without a roster."""
    statistics = result.statistics
    return {
        "status": result.status,
        "cost": result.cost,
        "bound": result.bound,
        "gap": result.gap,
        "priorities": priorities_json(result.priorities),
        "seconds": round(statistics.seconds, 3),
        "statistics": {
            "pricer": statistics.pricer,
            "nodes": statistics.nodes,
            "lp_solves": statistics.lp_solves,
        },
        "trace": [
            {"seconds": round(point.seconds, 3), "cost": point.cost, "bound": point.bound}
            for point in statistics.trace
        ],
        "clash": clash_json(result.clash) if result.clash else None,
        "hard": None,
        "by_rule": {},
        "by_staff": {},
        "breaches": [],
        "open_posts": [],
        "changes": [],
        "assignments": [],
        "roster": None,
        "leave": [],
    }


def priorities_json(levels: Iterable[PriorityCost]) -> list[Json]:
    return [
        {"priority": level.priority, "cost": level.cost}
        | ({"bound": level.bound, "status": level.status} if level.status else {})
        for level in levels
    ]


def progress_json(progress: Progress) -> Json:
    stage = {"stage": progress.stage} if progress.stage else {}
    return {"seconds": round(progress.seconds, 3), "cost": progress.cost, "bound": progress.bound, **stage}


def clash_json(clash: Clash) -> Json:
    return {
        "rules": list(map(_rule_json, clash.rules)),
        "minimal": clash.minimal,
        "arithmetic": clash.arithmetic,
    }


def breach_json(breach: Breach) -> Json:
    return {**_rule_json(breach), "hard": breach.hard, "cost": breach.cost, "detail": breach.detail}


def _rule_json(rule: Breach | ClashingRule) -> Json:
    dates = [day.isoformat() for day in rule.dates]
    when = {"when": rule.when} if rule.when else {}
    return {"rule": rule.rule, **position_json(rule.at), "people": list(rule.people), "dates": dates, **when}
