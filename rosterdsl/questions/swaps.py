"""Whether two people may exchange what they work."""

from __future__ import annotations

import datetime
from itertools import islice, product

from attrs import frozen

from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.questions.asking import check_dated, day_number, person_number, refusal
from rosterdsl.questions.effects import Effect, Proposal
from rosterdsl.questions.rescoring import Rescorer, shifts_of
from rosterdsl.questions.wording import breach_text, cost_text, edit_text, indented, payment_text
from rosterdsl.report.as_json import Json
from rosterdsl.report.wording import counted

_MOST_WAYS = 256


@frozen
class Swap(Proposal):
    """They may swap if `hard`, the number of hard breaches that are new or worse, is 0."""

    people: tuple[str, str]
    dates: tuple[datetime.date, ...]
    effect: Effect

    def sentences(self) -> list[str]:
        effect, both = self.effect, " and ".join(self.people)
        if not effect.edits:
            return [f"{both} have the same entry, so a swap changes nothing."]
        breaches = counted(self.hard, "new hard breach", "new hard breaches")
        verdict = f"{both} may {'not ' if self.hard else ''}swap"
        lines = [f"{verdict}: it makes {breaches}, and {cost_text(effect)}."]
        lines += indented(map(edit_text, effect.edits))
        for heading, found in (
            ("It breaks these hard rules:", [breach_text(one) for one in effect.broken if one.hard]),
            ("It mends or eases:", [breach_text(one) for one in effect.mended if one.hard]),
            ("What changes the cost:", list(map(payment_text, effect.payments))),
        ):
            lines += [heading, *indented(found)] if found else []
        return [*lines, "This is proven: the swap was tried against every rule."]

    def json(self) -> Json:
        dates = [day.isoformat() for day in self.dates]
        return {"staff": list(self.people), "dates": dates, **self.effect.json(), "proven": True}


def swap(
    problem: Problem,
    roster: Roster,
    a: str,
    b: str,
    date: datetime.date,
    other_date: datetime.date | None = None,
) -> Swap:
    """The two exchange their entries on the date, and on the other date too if there is one.

    Posts go with the shifts, unless other posts break fewer hard rules.
    """
    check_dated(problem)
    if person_number(problem, a) == person_number(problem, b):
        raise refusal("same-person", f"a swap takes two people, and both are {a}")
    days = dict.fromkeys(day_number(problem, day) for day in (date, other_date or date))
    scorer = Rescorer(problem, roster)
    lines = scorer.roster.lines
    changes: dict[tuple[str, datetime.date], Duty] = {}
    for day in days:
        if not (lines[a][day] or lines[b][day]):
            raise refusal("no-shift", f"neither {a} nor {b} has a shift on {scorer.date(day)}")
        changes |= {(a, scorer.date(day)): lines[b][day], (b, scorer.date(day)): lines[a][day]}
    effect = scorer.effect(changes)
    if effect.hard:
        effect = min(effect, *_in_other_posts(scorer, effect), key=lambda one: one.hard)
    return Swap((a, b), tuple(map(scorer.date, days)), effect)


def _in_other_posts(scorer: Rescorer, exchange: Effect) -> list[Effect]:
    """The same shifts in each post that the two can fill, or in none; cheapest first."""
    program, ways = scorer.program, {}
    for edit in exchange.edits:
        person, shifts = program.people.index(edit.person), shifts_of(edit.after)
        ways[person, (edit.date - scorer.roster.start).days] = [
            choice
            for choice, duty in enumerate(program.choices)
            if program.allowed[person][choice] and shifts_of(duty) == shifts
        ]
    every = islice(product(*ways.values()), _MOST_WAYS)
    scorer = scorer.requiring(list(scorer.posts_at_stake(ways)))
    effects = (scorer.effect_of(dict(zip(ways, choices, strict=True))) for choices in every)
    return sorted(effects, key=lambda effect: effect.ranked_change)
