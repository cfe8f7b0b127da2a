"""A search as it runs, and then what it found and proved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rosterdsl.loading.bundles.marks import PIN
from rosterdsl.model.measures import Hours
from rosterdsl.model.phrases import duration, title
from rosterdsl.model.result import Clash, Progress, Result
from rosterdsl.model.rules import Limit
from rosterdsl.report.dates import day_text
from rosterdsl.report.outcome import Change
from rosterdsl.report.summary import priority_rows
from rosterdsl.report.wording import counted, listed
from rosterdsl.workbench.actions.searching import Search
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.views.plain import plain_title
from rosterdsl.workbench.views.versions import changes_json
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
    changes = (
        changes_json(_changes(search), search.start) if is_sound and month.revision == search.revision else []
    )
    return {
        **shown,
        "status": result.status if result and is_sound else None,
        "headline": headline,
        "detail": detail,
        "failures": diagnostics_json(search.failures, month.folder),
        "clash": clash and clash_json(clash, search.start),
        "mend": search.order.mend,
        "relaxed": search.order.relax,
        "freezeUntil": search.frozen_until and str(search.frozen_until),
        "changed": [each["cell"] for each in changes],
        "changes": changes,
        "levels": priority_rows(search.start.problem, result.priorities) if result and is_sound else [],
    }


def clash_json(clash: Clash, draft: Draft) -> Json:
    problem, folder = draft.problem, draft.path.parent
    people = {person.name: number for number, person in enumerate(problem.staff)}
    days = {day: number for number, day in enumerate(problem.period.dates)}
    rules = [
        {
            "rule": rule.rule,
            "said": plain_title(rule.rule, draft.rules.unnamed),
            "people": [people[person] for person in rule.people],
            "days": [days[day] for day in rule.dates if day in days],
            "when": rule.when or when(rule.dates),
            "at": place(rule.at, folder),
        }
        for rule in clash.rules
    ]
    leave = list(dict.fromkeys(_paid_leave(clash, draft)))
    return {"rules": rules, "minimal": clash.minimal, "arithmetic": clash.arithmetic, "leave": leave}


def _paid_leave(clash: Clash, draft: Draft) -> Iterator[str]:
    """It counts towards hours without being a rule that clashes, so nothing else would name it."""
    limits = (rule for rule in draft.problem.clauses if isinstance(rule, Limit))
    on_hours = {title(rule) for rule in limits if isinstance(rule.measure, Hours) and rule.bound.high}
    paid = {cell: day.paid for cell, day in draft.outcome.roster.leave.items() if day.paid}
    for rule in (rule for rule in clash.rules if rule.rule in on_hours):
        for person in rule.people:
            if days := tuple(day for day in rule.dates if (person, day) in paid):
                hours = duration(sum(paid[person, day] for day in days))
                yield f"The leave of {person} on {when(days)} counts as {hours} towards these hours."


def _verdict(search: Search, result: Result) -> tuple[str, str]:
    rules = (rule for block in search.start.problem.blocks for rule in block.clauses)
    kept = ["the pins"] * any(getattr(rule, "name", None) == PIN for rule in rules)
    kept += ["the frozen days"] * bool(search.frozen_until)
    pinned = f" that keeps {listed(kept)}" * bool(kept)
    if result.status == "infeasible":
        if result.roster:
            return "The hard rules clash", "This roster breaks them as little as the search could."
        return "No roster can keep the hard rules", "That is proven."
    if result.status == "unknown":
        if result.roster:
            return "Hard rules are broken", "It is not proven that they must be. Try a longer search."
        return "No roster was found in the time", "There may still be one. Try a longer search."
    changes = counted(len(_changes(search)), "change", "changes")
    if (
        search.frozen_until
        and (draft := search.month.draft)
        and (hard := [one for one in draft.outcome.report.breaches if one.hard])
    ):
        broken = (f"“{plain_title(one.rule, draft.rules.unnamed)}” ({when(one.dates)})" for one in hard)
        detail = f"Nothing up to {day_text(search.frozen_until)} may change, so this stays broken: "
        return f"Hard rules stay broken after {changes}", f"{detail}{listed(broken, 4)}."
    if search.order.mend:
        proof = f"It is proven that no roster{pinned} needs fewer, and that this is the cheapest such."
        return (
            f"Mended with {changes}",
            proof if result.status == "optimal" else "The best found in the time.",
        )
    if result.status == "optimal":
        return "Proven best", f"No roster{pinned} costs less."
    return "Best found, not proven", f"No roster{pinned} costs less than {figure(result.bound)}."


def _changes(search: Search) -> Sequence[Change]:
    """Those of a mend. Call it only while the grid holds the search's roster."""
    draft = search.month.draft
    return draft.changes_since(search.start.roster) if draft and search.order.mend else ()
