"""What has changed since publishing, and the period's rosters side by side."""

from __future__ import annotations

from collections.abc import Iterable

from rosterdsl.model.diagnostics import InputError
from rosterdsl.report.dates import day_text
from rosterdsl.report.outcome import Change
from rosterdsl.report.summary import rule_totals
from rosterdsl.report.wording import entry_text
from rosterdsl.workbench.actions.versions import version, versions_of
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.views.plain import plain_title
from rosterdsl.workbench.views.words import Json, figure


def changes_json(changes: Iterable[Change], draft: Draft) -> list[Json]:
    people, leave = (
        {name: number for number, name in enumerate(draft.roster.lines)},
        draft.outcome.roster.leave,
    )
    return [
        {
            "person": change.person,
            "date": str(change.date),
            "when": day_text(change.date),
            "before": entry_text(change.before),
            "after": "leave" if (change.person, change.date) in leave else entry_text(change.after),
            "cell": (people[change.person], (change.date - draft.roster.start).days),
        }
        for change in changes
    ]


def comparison_json(month: Month) -> Json:
    """Each is scored under the rules as they are now. The grid's comes first, and has no `name`."""
    draft = month.workable()
    rosters = [_summary(draft, draft)] if draft.exists else []
    for path in versions_of(month):
        try:
            rosters.append({"name": path.name, **_summary(version(draft, path), draft)})
        except InputError as error:
            rosters.append({"name": path.name, "error": error.diagnostics[0].message})
    return {"rosters": rosters, "changes": changes_json(draft.amendments, draft)}


def _summary(draft: Draft, grid: Draft) -> Json:
    report, totals = draft.outcome.report, draft.outcome.totals
    return {
        "hard": report.hard,
        "cost": figure(report.cost),
        "differences": len(draft.changes_since(grid.roster)),
        "rules": [
            {
                "said": plain_title(total.rule, draft.rules.unnamed),
                "breaches": total.breaches,
                "hard": total.hard,
                "cost": figure(total.cost),
            }
            for total in rule_totals(report)
        ],
        "people": [
            {
                "cost": figure(report.by_staff.get(person, 0)),
                "shifts": own.shifts,
                "minutes": own.minutes + own.leave_minutes,
                "weekends": own.weekends,
            }
            for person, own in totals.items()
        ],
    }
