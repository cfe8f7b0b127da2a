"""Answers about one cell, with the changes that would put each into effect."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from attrs import evolve

from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.loading.bundles.marks import PIN, Mark
from rosterdsl.model.result import Clash, ClashingRule
from rosterdsl.model.roster import Duty
from rosterdsl.questions.effects import Edit, Effect, Payment
from rosterdsl.questions.stand_ins.answer import Option, StandIns
from rosterdsl.questions.why.answer import Reason
from rosterdsl.questions.wording import breach_text, edit_text
from rosterdsl.report.dates import day_text
from rosterdsl.report.wording import counted, listed
from rosterdsl.workbench.actions.cells import Cell
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.views.grid import duty_json
from rosterdsl.workbench.views.plain import plain_title
from rosterdsl.workbench.views.search import clash_json
from rosterdsl.workbench.views.words import Json, local

Said = Callable[[str], str]  # from what reports call a rule to a manager's words
_QUOTED = re.compile(r'"(.*)"')


def stand_ins_json(answer: StandIns, is_open: bool, draft: Draft) -> Json:
    """Costs count from the grid, on which the shift may be open already."""
    base = answer.uncovered.payments if is_open else ()
    said = partial(plain_title, unnamed=draft.rules.unnamed)
    able = [_option(option, said, base) for option in answer.options if not option.hard]
    chains = [
        _offer(
            counted(len(chain.edits) - 1, "change", "changes"),
            map(edit_text, chain.edits[1:]),
            chain,
            said,
            base,
        )
        for chain in answer.chains
    ]
    own = listed(
        [
            breach_text(evolve(breach, rule=said(breach.rule)), answer.person)
            for breach in answer.uncovered.excused
        ],
        2,
    )
    excused = [f"  Whoever stands in, the absence itself breaks {own}."] if own else []
    return {
        "title": f"Stand-ins for {answer.person}, {day_text(answer.date)}",
        "sentences": [_finding(answer, len(able)), *excused],
        "offers": [*able, *chains, _offer("Leave it open", [], answer.uncovered, said, base)],
        "others": [_option(option, said, base) for option in answer.options if option.hard],
        "clash": None,
    }


def covered_json(cell: Cell, duty: Duty, people: Sequence[str]) -> Json:
    sentence = (
        f"{duty_text(duty)} is covered, by {listed(people, 8)}. To change who stands in, ask at their cell."
    )
    return _statement(f"Stand-ins for {cell[0]}, {day_text(cell[1])}", sentence)


def pinned_json(pin: Mark, draft: Draft) -> Json:
    clash = Clash((ClashingRule(PIN, pin.rule.at, (pin.person,), (pin.day,)),), minimal=True)
    answer = _statement(
        f"Why {pin.person}, {day_text(pin.day)}?", "It is pinned. Unpin it to let a search change it."
    )
    return answer | {"clash": clash_json(clash, draft)}


def _statement(title: str, sentence: str) -> Json:
    return {"title": title, "sentences": [sentence], "offers": [], "others": [], "clash": None}


def reason_json(answer: Reason, draft: Draft) -> Json:
    folder, clash, effect = draft.path.parent, answer.without.clash, answer.effect
    said = partial(plain_title, unnamed=draft.rules.unnamed)
    sentences = [
        _QUOTED.sub(lambda rule: f"“{said(rule[1])}”", local(sentence, folder))
        for sentence in answer.sentences()
    ]
    clash = clash and evolve(clash, rules=clash.rules[bool(answer.fixed) :])  # a pin needs no "what if"
    changes = counted(len(effect.edits), "cell changes", "cells change") if effect else ""
    return {
        "title": f"Why {answer.person}, {day_text(answer.date)}?",
        # A clash is shown by its rules, each of which leads to its line.
        "sentences": [each for each in sentences if not (clash and each.startswith(" "))],
        "offers": [_offer("Take the roster without it", [changes], effect, said)] if effect else [],
        "others": [],
        "clash": clash and clash_json(clash, draft),
        "isSettled": answer.proven and (clash is None or clash.minimal),
    }


def _finding(answer: StandIns, able: int) -> str:
    shift = duty_text(answer.shift)
    if able:
        return f"{counted(able, 'person', 'people')} can take {shift}. The best comes first."
    if answer.chains:
        proof = "It is proven that none is shorter." if answer.proven else "A shorter one may exist."
        return f"Nobody can simply take {shift}, but a chain of changes can fill it. {proof}"
    proof = (
        "It is proven that no chain of changes can" if answer.proven else "No chain was found in the time to"
    )
    return f"Nobody can take {shift} without breaking a hard rule. {proof} fill it."


def _option(option: Option, said: Said, base: Sequence[Payment]) -> Json:
    remarks = [f"{duty_text(option.edit.before) or 'Off'} → {duty_text(option.edit.after)}"]
    if not option.hard:
        dearest = sorted(_by_rule(option.effect, base).items(), key=lambda each: -abs(each[1]))
        for words, sign in (("worse for", 1), ("better for", -1)):
            if rules := [f"“{said(rule)}”" for rule, change in dearest if change * sign > 0]:
                remarks.append(f"{words} {listed(rules, 3)}")
    return _offer(option.staff, remarks, option.effect, said, base)


def _offer(
    title: str, remarks: Iterable[str], effect: Effect, said: Said, base: Sequence[Payment] = ()
) -> Json:
    stops = listed(
        [
            breach_text(evolve(breach, rule=said(breach.rule)), title)
            for breach in effect.broken
            if breach.hard
        ],
        2,
    )
    change = _by_rule(effect, base).total()
    return {
        "title": title,
        "detail": "; ".join(filter(None, [*remarks, stops and f"breaks {stops}"])),
        "hard": effect.hard,
        "change": f"{change:+,}" if change else "±0",
        "cells": _cells(effect.edits),
    }


def _by_rule(effect: Effect, base: Sequence[Payment]) -> Counter[str]:
    changes: Counter[str] = Counter()
    for sign, payments in ((1, effect.payments), (-1, base)):
        for payment in payments:
            changes[payment.rule] += sign * payment.cost_change
    return changes


def _cells(edits: Sequence[Edit]) -> list[Json]:
    return [{"person": edit.person, "date": str(edit.date), "duty": duty_json(edit.after)} for edit in edits]
