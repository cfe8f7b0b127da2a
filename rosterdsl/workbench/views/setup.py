"""The ward as its forms show it: people, shifts, demand, and rules as sentences."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

from rosterdsl.compiler.compile import compilation_holding
from rosterdsl.language.text.sentences import demand, said
from rosterdsl.model.clock import paid_minutes
from rosterdsl.model.phrases import duration, phrase, title, words
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import is_ring
from rosterdsl.model.rules import Clause, Cover, Limit, Rule
from rosterdsl.report.shift_labels import times_text
from rosterdsl.scoring.presence import Presence
from rosterdsl.workbench.actions.ruling import standing_rules
from rosterdsl.workbench.actions.staffing import demand_of, people_rows
from rosterdsl.workbench.store.catalogue import catalogue
from rosterdsl.workbench.store.draft import Draft, read_draft
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.rewriting import Rewrite, is_standing
from rosterdsl.workbench.store.rules import load_rules
from rosterdsl.workbench.store.slots import Slot, can_have_a_cost, crowds, parts_of
from rosterdsl.workbench.views.plain import importance
from rosterdsl.workbench.views.words import Json, place


def setup_json(month: Month, before: Month | None) -> Json:
    """`before` is the period that this one follows."""
    draft = month.workable()
    problem, tried = draft.problem, _last_month(month, before) or (draft if draft.exists else None)
    breaches = tried.outcome.report.breaches if tried else ()
    broken = Counter((Path(one.at.source.name).name, one.at.line, one.rule) for one in breaches)
    levels = {name: one.level for one in problem.priorities for name in one.rules}
    columns, rows = demand_of(problem)
    return {
        "people": people_rows(problem),
        "contracts": [contract.name for contract in problem.contracts],
        "crowds": crowds(problem),
        "shifts": [
            {"name": s.name, "times": times_text(s), "paid": "" if s.paid is None else duration(s.paid)}
            for s in problem.shifts
        ],
        "columns": [phrase(on).replace("..", " to ") if on else "Every day" for on in columns],
        "demand": [_demand_row(number, row) for number, row in enumerate(rows)],
        "capacity": _capacity(draft),
        "triedOn": tried and ("This roster" if tried is draft else "The last period"),
        "rules": [
            {
                **_sentence(problem, one.node),
                "key": one.key,
                "who": one.who,
                "isOn": one.is_on,
                "priority": levels.get(getattr(one.node, "name", "")),
                "broken": broken[one.path.name, node.at.line, title(node)]
                if isinstance(node, Rule)
                else None,
                "at": place(node.at, month.folder),
            }
            for one in standing_rules(Rewrite(month))
            for node in [one.node]
        ],
        "catalogue": [{"topic": topic, **_sentence(problem, rule)} for topic, rule in catalogue(problem)],
    }


def _sentence(problem: Problem, rule: Any) -> Json:
    parts, cost = parts_of(problem, rule), getattr(rule, "cost", None)
    return {
        "text": demand(rule) if parts else phrase(rule),
        "parts": [{"name": p.name, **p.shown} if isinstance(p, Slot) else p for p in parts or () if p],
        "name": getattr(rule, "name", None),
        "hasName": isinstance(rule, Rule),
        "isPersonal": isinstance(rule, Clause),
        "hasFigure": isinstance(rule, Limit),
        "hasCost": can_have_a_cost(rule),
        "weight": cost and cost.weight,
        "importance": importance(cost) if isinstance(rule, Rule) else "",
    }


def _last_month(month: Month, before: Month | None) -> Draft | None:
    """Its roster under today's standing rules, if those fit it."""
    if not (before and before.draft and before.draft.exists):
        return None
    standing = {
        before.folder / path.name: data for path, data in month.rules.contents.items() if is_standing(path)
    }
    rules = load_rules(before.root, standing)
    return read_draft(rules, before.draft.path, None) if rules.problem else None


def _demand_row(number: int, row: dict[int, Cover]) -> Json:
    def cell(rule: Cover) -> str:
        low, high = ("" if side is None else phrase(side) for side in (rule.bound.low, rule.bound.high))
        return (
            low
            if low == high
            else f"{low}-{high}"
            if low and high
            else f"{low}+"
            if low
            else f"at most {high}"
        )

    rule = next(iter(row.values()))
    label = words(
        said(rule.what), rule.post and f"as {rule.post}", bool(rule.by) and f"by {', '.join(rule.by)}"
    )
    cells = {str(column): cell(each) for column, each in row.items()}
    return {"from": str(number), "label": label, "cost": str(rule.cost.weight) if rule.cost else "", **cells}


def _capacity(draft: Draft) -> Json | None:
    """The hours that the minimums of cover ask for, against those that people are engaged for."""
    problem, outcome = draft.problem, draft.outcome
    if is_ring(problem) or not outcome.statement:
        return None
    presence = Presence(compilation_holding(problem, draft.roster).context, draft.roster)
    by_shift = sum(
        (cover.low or 0) * paid_minutes(problem, shift, outcome.dates[day])
        for shift in problem.shifts
        for day, cover in outcome.coverage.get(shift.name, {}).items()
    )
    if not (asked := max(by_shift, presence.step * sum(presence.needed().values()))):
        return None
    text, targets = f"The demand comes to {asked // 60:,} hours", outcome.statement.target_minutes
    if len(targets) < len(problem.staff):
        weekly = asked / 60 / len(problem.staff) / problem.period.length * 7
        return {
            "text": f"{text}, or {weekly:.1f} a week for each person. Not everybody has target hours.",
            "isShort": False,
        }
    leave = sum(own.leave_minutes for own in outcome.totals.values())
    low, high = (
        sum(sides) - leave for sides in zip(*((a, b or a) for a, b in targets.values()), strict=True)
    )
    verdict = f"{(asked - high) // 60:,} too few" if asked > high else "enough"
    return {
        "text": f"{text}. Less leave, people have {low // 60:,} to {high // 60:,}, which is {verdict}.",
        "isShort": asked > high,
    }
