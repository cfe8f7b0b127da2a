"""What a request says, checked against the month that it is for."""

from __future__ import annotations

import json
import re
from datetime import date
from typing import Any, TypeVar

from werkzeug.exceptions import BadRequest

from rosterdsl.model.roster import Assignment, Duty
from rosterdsl.model.selectors import DayKind, Entry, Shifts
from rosterdsl.workbench.actions.cells import Cell, duty_called
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.saving import Refusal

T = TypeVar("T")
_DEEPEST = 24
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


def parsed(body: bytes) -> Any:
    """Python's reader also takes what nothing after it could walk, compare or write to a file."""
    try:
        level = [whole := json.loads(body, parse_constant=int)]
    except (ValueError, RecursionError):
        raise BadRequest("The request is not JSON that can be read.") from None
    for _ in range(_DEEPEST):
        if any(isinstance(each, str) and _HALF_A_CHARACTER.search(each) for each in level):
            raise BadRequest("The request holds half of a character, a lone surrogate.")
        level = [part for each in level for part in _parts(each)]
    if level:
        raise BadRequest(f"The request is nested more than {_DEEPEST} deep.")
    return whole


def _parts(value: Any) -> list[Any]:
    return [*value, *value.values()] if isinstance(value, dict) else value if isinstance(value, list) else []


class Form:
    def __init__(self, fields: Any) -> None:
        if not isinstance(fields, dict):
            raise Refusal("The request should hold a JSON object.")
        self._fields = fields

    def has(self, key: str) -> bool:
        return self._fields.get(key) not in (None, "")

    def get(self, key: str, kind: type[T]) -> T:
        value: T = self._fields.get(key)  # type: ignore[assignment]
        if type(value) is not kind:
            raise Refusal(f"`{key}` is missing, or of the wrong kind.")
        return value

    def flag(self, key: str) -> bool:
        return self.has(key) and self.get(key, bool)

    def number(self, key: str, least: int, most: int) -> int:
        if not least <= (value := self.get(key, int)) <= most:
            raise Refusal(f"`{key}` should be from {least:,} to {most:,}.")
        return value

    def date(self, key: str) -> date:
        try:
            return date.fromisoformat(self.get(key, str))
        except ValueError:
            raise Refusal(f"`{key}` should be a date such as 2027-03-01.") from None

    def texts(self, key: str) -> dict[str, str]:
        given = self.get(key, dict)
        return {name: Form(given).get(name, str) for name in given}

    def text(self, key: str) -> str:
        """On one line, and empty if it is not given."""
        return " ".join(self.get(key, str).split()) if self.has(key) else ""

    def rows(self, key: str) -> list[dict[str, str]]:
        return [
            {name: Form(row).text(name) for name in Form({key: row}).get(key, dict)}
            for row in self.get(key, list)
        ]

    def each(self, key: str) -> list[Form]:
        if not (forms := list(map(Form, self.get(key, list)))):
            raise Refusal(f"`{key}` is empty.")
        return forms

    def cell(self, draft: Draft) -> Cell:
        person, day, period = self.get("person", str), self.date("date"), draft.problem.period
        if person not in draft.roster.lines:
            raise Refusal(f"`{person}` is not on the staff.")
        if not period.first <= day <= period.last:
            raise Refusal(f"{day} is outside the period, {period.first} to {period.last}.")
        return person, day

    def cells(self, draft: Draft) -> list[Cell]:
        return list(dict.fromkeys(form.cell(draft) for form in self.each("cells")))

    def duty(self, draft: Draft) -> Duty:
        """As it was `typed`; or for each shift its name and post, and any times."""
        given = [] if self.has("typed") else self.get("duty", list)
        if all(isinstance(pair, list) and len(pair) == 2 for pair in given) and not self.has("typed"):
            if (duty := tuple(Assignment(*pair) for pair in given)) in draft.program.choices:
                return duty
        elif all(isinstance(parts, list) and len(parts) in (2, 3) for parts in given):
            texts = (f"{p[0]}{f'/{p[1]}' if p[1] else ''}" + "".join(map(str, p[2:])) for p in given)
            if found := duty_called(draft, self.get("typed", str) if self.has("typed") else "+".join(texts)):
                return found
        raise Refusal("The rules know no such shift.")

    def entry(self, draft: Draft) -> Entry:
        """The `shift` if there is one, and otherwise a day off."""
        if not self.has("shift"):
            return DayKind("off")
        if (name := self.get("shift", str)) not in (shift.name for shift in draft.problem.shifts):
            raise Refusal(f"There is no shift `{name}`.")
        return Shifts(name)
