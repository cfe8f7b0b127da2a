"""A search as it runs, and then what it found and proved."""

from __future__ import annotations

from pathlib import Path

from rosterdsl.loading.bundles.marks import PIN
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Clash, Progress, Result
from rosterdsl.report.wording import counted
from rosterdsl.workbench.actions.searching import Search
from rosterdsl.workbench.views.words import Json, diagnostics_json, figure, place, when

_MOST_POINTS = 300


def search_json(search: Search | None) -> Json | None:
    """None once the files have moved on from those that it speaks of."""
    if search is None:
        return None
    month, result, trace = search.month, search.result, list(search.trace)
    if result and result.cost is not None and result.bound is not None:
        trace.append(Progress(search.seconds, result.cost, result.bound))
    last = trace[-1] if trace else Progress(0, None, 0)
    points = trace[:: len(trace) // _MOST_POINTS + 1] + trace[-1:]
    shown = {
        "running": search.running,
        "stopping": search.stop.is_set(),
        "seconds": round(search.seconds, 1),
        "cost": figure(last.cost),
        "bound": figure(last.bound),
        "gap": None if last.cost is None else f"{(last.cost - last.bound) / (last.cost or 1):.1%}",
        "trace": [(point.seconds, point.cost, point.bound) for point in points],
    }
    if search.running:
        return shown
    same_rules = month.rules.revision == search.start.rules.revision
    clash = result.clash if result and same_rules else None
    if not (clash or month.revision == search.revision):
        return None
    # A proof says nothing of a roster that is not the one on the grid.
    is_sound = result and not (search.remark or search.failures)
    headline, detail = (
        _verdict(search, result) if result and is_sound else ("The search has ended", search.remark)
    )
    return {
        **shown,
        "status": result.status if result and is_sound else None,
        "headline": headline,
        "detail": detail,
        "failures": diagnostics_json(search.failures, month.folder),
        "clash": clash and clash_json(clash, month.folder, search.start.problem),
        "mend": search.order.mend,
        "relaxed": search.order.relax,
        "freezeUntil": search.order.freeze_until and str(search.order.freeze_until),
        "changed": _changed(search, result) if result and is_sound and search.order.mend else [],
    }


def clash_json(clash: Clash, folder: Path, problem: Problem) -> Json:
    people = {person.name: number for number, person in enumerate(problem.staff)}
    days = {day: number for number, day in enumerate(problem.period.dates)}
    rules = [
        {
            "rule": rule.rule,
            "people": [people[person] for person in rule.people],
            "days": [days[day] for day in rule.dates if day in days],
            "when": when(rule.dates),
            "at": place(rule.at, folder),
        }
        for rule in clash.rules
    ]
    return {"rules": rules, "minimal": clash.minimal, "arithmetic": clash.arithmetic}


def _verdict(search: Search, result: Result) -> tuple[str, str]:
    rules = (rule for block in search.start.problem.blocks for rule in block.clauses)
    pinned = " that keeps the pins" * any(getattr(rule, "name", None) == PIN for rule in rules)
    if result.status == "infeasible":
        if result.roster:
            return "The hard rules clash", "This roster breaks them as little as the search could."
        return "No roster can keep the hard rules", "That is proven."
    if result.status == "unknown":
        if result.roster:
            return "Hard rules are broken", "It is not proven that they must be. Try a longer search."
        return "No roster was found in the time", "There may still be one. Try a longer search."
    if search.order.mend:
        changes = counted(len(_changed(search, result)), "change", "changes")
        proof = f"It is proven that no roster{pinned} needs fewer, and that this is the cheapest such."
        return (
            f"Mended with {changes}",
            proof if result.status == "optimal" else "The best found in the time.",
        )
    if result.status == "optimal":
        return "Proven best", f"No roster{pinned} costs less."
    return "Best found, not proven", f"No roster{pinned} costs less than {figure(result.bound)}."


def _changed(search: Search, result: Result) -> list[tuple[int, int]]:
    lines = result.roster.lines if result.roster else {}
    return [
        (number, day)
        for number, (person, line) in enumerate(lines.items())
        for day, (old, new) in enumerate(zip(search.start.roster.lines[person], line, strict=True))
        if set(old) != set(new)
    ]
