"""What the roster covers, costs and breaks."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from rosterdsl.model.result import Breach
from rosterdsl.report.coverage import Coverage
from rosterdsl.report.summary import rule_totals
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.findings import findings_of
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.views.plain import plain_title
from rosterdsl.workbench.views.words import Json, figure, place, when


def score_json(month: Month, draft: Draft, seen: str) -> Json:
    """`personal` has null for each person whose breaches are as in the revision that the page has `seen`."""
    earlier = month.findings
    month.findings = findings = findings_of(draft, earlier)
    # Subjects in the order of their rules, whichever days they are for.
    subjects = dict.fromkeys(one.subject for one in draft.program.team_ranges if one.kind == "cover")
    cover = [
        {"subject": subject, "days": {day: _cover(each) for day, each in findings.coverage[subject].items()}}
        for subject in subjects
        if subject in findings.coverage
    ]
    if not draft.exists:  # all that an empty grid breaks would only be noise
        return {"cover": cover, "hard": 0, "cost": None, "rules": [], "team": [], "personal": []}
    sent = earlier.personal if earlier and earlier.draft.revision == seen and earlier.draft.exists else {}
    people = {person.name: number for number, person in enumerate(draft.problem.staff)}
    days = {day: number for number, day in enumerate(draft.outcome.dates)}
    placed, report = cache(lambda at: place(at, month.folder)), findings.report()

    def listed(breaches: Iterable[Breach]) -> list[Json]:
        return [
            {
                "rule": breach.rule,
                "hard": breach.hard,
                "cost": figure(breach.cost),
                "detail": breach.detail,
                "people": [people[person] for person in breach.people],
                "days": [days[day] for day in breach.dates if day in days],
                "when": breach.when or when(breach.dates),
                **(
                    {"cells": [(people[who], days[day]) for who, day in breach.cells]} if breach.cells else {}
                ),
                "at": placed(breach.at),
            }
            for breach in breaches
        ]

    own = ((findings.personal[person], sent.get(person)) for person in people)
    return {
        "cover": cover,
        "hard": report.hard,
        "cost": figure(report.cost),
        "rules": [
            {
                "rule": total.rule,
                "breaches": total.breaches,
                "hard": total.hard,
                "cost": figure(total.cost),
                "said": plain_title(total.rule, draft.rules.unnamed),
            }
            for total in rule_totals(report)
        ],
        "team": listed(findings.team),
        "personal": [None if now is before else listed(now) for now, before in own],
    }


def _cover(coverage: Coverage) -> Json:
    return {
        "present": coverage.present,
        "demand": coverage.demand,
        "limit": None if not coverage.broken else coverage.low if coverage.short else coverage.high,
        "open": coverage.open_posts,
        "hard": coverage.hard,
    }
