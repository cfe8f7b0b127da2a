"""What stands in a cell for each shift, for a day off and for leave: a ward's own codes, or else ours."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from attrs import evolve

from rosterdsl.formats.tables.cells import fold
from rosterdsl.model.measures import Hours
from rosterdsl.model.phrases import duration
from rosterdsl.model.problem import Block, Contract, Problem
from rosterdsl.model.roster import Assignment, DayOfLeave, Duty

Meaning = Duty | DayOfLeave
DAY_OFF = (".", "-", "off", "–", "—", "·")
LEAVE = ("leave", "Lv")


def duty_text(duty: Duty) -> str:
    return "+".join(map(str, duty))


class Codes:
    """`shifts` and `posts` give the short label of each. No two things share a label."""

    def __init__(self, problem: Problem) -> None:
        self.declared: dict[str, Meaning] = {
            code.name: DayOfLeave(code.paid, code.name) if code.means == "leave" else code.means
            for code in problem.codes
        }
        self._own = {meaning: code for code, meaning in reversed(self.declared.items())}
        names = [shift.name for shift in problem.shifts]
        taken = [*self.declared, *(each.name for each in problem.shift_sets), *DAY_OFF, *LEAVE]
        coded = {name: code for name in names if (code := self._own.get((Assignment(name),)))}
        labels = abbreviate([name for name in names if name not in coded], [*taken, *coded]) | coded
        self.shifts = {name: labels[name] for name in names}
        self.posts = abbreviate(problem.skills)
        holders: list[Contract | Block] = [*problem.contracts, *problem.blocks]
        rules = [*problem.team_rules, *(clause for holder in holders for clause in holder.clauses)]
        self.counts_hours = any(isinstance(getattr(rule, "measure", None), Hours) for rule in rules)
        self._taken = set(map(fold, [*self.declared, *names]))
        self.off = self._own.get(()) or next((mark for mark in DAY_OFF if mark not in self._taken), "")

    def short(self, meaning: Meaning) -> str:
        """For a narrow cell, with a legend beside it."""
        if isinstance(meaning, DayOfLeave):
            return self._leave_code(meaning) or self._leave_word(reversed(LEAVE))
        return self._own.get(meaning) or "+".join(
            self.shifts[each.shift] + (f"/{self.posts[each.post]}" if each.post else "") + each.when
            for each in meaning
        )

    def full(self, meaning: Meaning) -> str:
        """Reads back to just the same with no legend: the ward's code if there is one, and else in words."""
        if isinstance(meaning, DayOfLeave):
            word = self._leave_code(meaning) or self._leave_word(LEAVE)
            usual = self.declared.get(word, DayOfLeave())
            is_usual = isinstance(usual, DayOfLeave) and usual.paid == meaning.paid
            is_usual &= word in self.declared or not self.counts_hours
            return word if is_usual else f"{word} {duration(meaning.paid)}"
        return self._own.get(meaning) or duty_text(
            tuple(evolve(one, shift=self._own.get((Assignment(one.shift),), one.shift)) for one in meaning)
        )

    def _leave_code(self, leave: DayOfLeave) -> str | None:
        """Leave of no stated kind takes a code only if just one is paid alike: holiday is not sickness."""
        alike = [each.code for each in self._own if isinstance(each, DayOfLeave) and each.paid == leave.paid]
        return (
            leave.code
            if isinstance(self.declared.get(leave.code or ""), DayOfLeave)
            else alike[0]
            if len(alike) == 1
            else None
        )

    def _leave_word(self, words: Iterable[str]) -> str:
        free = (word for word in words if fold(word) not in self._taken)
        return next(free, "leave")


def abbreviate(names: Sequence[str], taken: Iterable[str] = ()) -> dict[str, str]:
    """A different short label for each name, made longer only where two would be confused."""
    barred = set(map(fold, [*names, *taken]))
    options = {
        name: [*(form for form in _shorter_forms(name) if fold(form) not in barred), name] for name in names
    }
    while True:
        uses = Counter(forms[0].casefold() for forms in options.values())
        confused = [forms for forms in options.values() if uses[forms[0].casefold()] > 1 and len(forms) > 1]
        if not confused:
            return {name: forms[0] for name, forms in options.items()}
        for forms in confused:
            del forms[0]


def _shorter_forms(name: str) -> list[str]:
    if len(name) <= 2 or not name[0].isalnum():
        return []
    words = re.findall(r"\d+|[A-Z][a-z]+|[^\W\d_]+", name)
    initials = "".join(word if word.isdigit() else word[0] for word in words)
    prefixes = [name[:length].strip() for length in range(1, min(len(name), 8))]
    return list(dict.fromkeys([*([initials] if 1 < len(initials) <= 3 else []), *prefixes]))
