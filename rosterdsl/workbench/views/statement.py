"""The statement of hard rules, fair shares and wishes, for the team or for one person."""

from __future__ import annotations

from rosterdsl.report.dates import day_text
from rosterdsl.report.statement import Portion, Sharing
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.saving import Refusal
from rosterdsl.workbench.views.plain import plain_title
from rosterdsl.workbench.views.words import Json


def statement_json(draft: Draft, person: str | None) -> Json:
    if (statement := draft.outcome.statement) is None:
        raise Refusal("A roster that repeats has no statement.")
    people = [name for name in draft.roster.lines if person in (None, name)]
    return {
        "rules": [
            {
                "said": plain_title(one.rule, draft.rules.unnamed),
                "kept": one.kept,
                "nearest": one.nearest,
                "who": one.person,
            }
            for one in statement.hard_rules(person)
        ],
        "titles": [sharing.title for sharing in statement.sharings],
        "people": [
            {
                "name": name,
                "target": statement.targets.get(name, ""),
                "shares": [_share(sharing, name) for sharing in statement.sharings],
                "granted": statement.granted(name),
                "refused": [f"{wish.text} on {day_text(wish.day)}" for wish in statement.refused(name)],
            }
            for name in people
        ],
    }


def _share(sharing: Sharing, name: str) -> Json | None:
    def text(portion: Portion | None) -> str:
        return " of ".join(map(sharing.show, portion or ()))

    own = sharing.period.get(name)
    return own and {
        "part": own.value / sharing.most,
        "text": text(own),
        "toDate": text(sharing.to_date.get(name)),
    }
