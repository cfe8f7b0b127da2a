"""Staff, cover, requests and history as rows, in the layouts that the table reader takes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import timedelta

from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.model import rules as ru
from rosterdsl.model import selectors as se
from rosterdsl.model.phrases import duration, phrase, words
from rosterdsl.model.problem import Block, History, Period, Person

Rows = list[list[str]]


def staff_rows(staff: Sequence[Person]) -> Rows:
    keys = list(dict.fromkeys(key for person in staff for key, _ in person.values))
    rows = []
    for person in staff:
        values = {key: phrase(number) for key, number in person.values}
        terms = [person.name, person.contract or "", ", ".join(person.skills)]
        terms += [str(day or "") for day in (person.starts, person.ends)]
        rows.append([*terms, *(values.get(key, "") for key in keys)])
    return _table(["staff", "contract", "skills", "starts", "ends", *keys], rows)


def cover_rows(cover: Iterable[ru.Cover]) -> Rows:
    def row(rule: ru.Cover) -> list[str]:
        what = phrase(rule.what) if isinstance(rule.what, se.ClockRange) else _entry(rule.what)
        limits = ["" if limit is None else phrase(limit) for limit in (rule.bound.low, rule.bound.high)]
        return [
            words(rule.each and "each", what),
            _dates(rule.on),
            ", ".join(rule.by),
            rule.post or "",
            *limits,
            *_terms(rule),
        ]

    return _table(
        ["shift", "days", "by", "post", "min", "max", "cost", "name"], [row(rule) for rule in cover]
    )


def is_request(clause: ru.Clause) -> bool:
    """A rule about single days that it names."""
    match clause:
        case ru.Prefer(wanted) | ru.Avoid((wanted,)):
            return wanted.on is not None
    return isinstance(clause, ru.Leave | ru.Absent)


def request_rows(blocks: Iterable[Block]) -> Rows:
    rows = [[block.people[0], *_request(rule)] for block in blocks for rule in block.clauses]
    return _table(["staff", "days", "request", "paid", "cost", "name"], rows)


def history_rows(history: Sequence[History], period: Period) -> Rows:
    length = max(len(past.days) for past in history)
    dates = [str(period.first - timedelta(back)) for back in range(length, 0, -1)]
    return [["staff", *dates], *([past.person, *map(duty_text, past.days)] for past in history)]


def _table(header: list[str], rows: Rows) -> Rows:
    """Leaves out the columns that no row fills."""
    filled = [index for index in range(len(header)) if any(row[index] for row in rows)]
    return [[row[index] for index in filled] for row in (header, *rows)]


def _request(rule: ru.Clause) -> list[str]:
    match rule:
        case ru.Prefer(wanted):
            return [_dates(wanted.on), _entry(wanted.entry), "", *_terms(rule)]
        case ru.Avoid((unwanted,)):
            verb = "avoid" if rule.cost else "forbid"
            return [_dates(unwanted.on), f"{verb} {_entry(unwanted.entry)}", "", *_terms(rule)]
        case ru.Leave(on, paid):
            return [_dates(on), "leave", duration(paid) if paid else "", *_terms(rule)]
        case ru.Absent(times, on):
            return [_dates(on), f"absent {phrase(times)}", "", *_terms(rule)]
    raise TypeError(f"`{phrase(rule)}` is not a request")


def _terms(rule: ru.Rule) -> list[str]:
    return [phrase(rule.cost).removeprefix("cost ") if rule.cost else "", rule.name or ""]


def _entry(entry: se.Entry) -> str:
    """A cell needs no quotes round a name."""
    if isinstance(entry, se.Shifts):
        return "/".join(filter(None, [entry.name, entry.post])) + (
            f" {phrase(entry.times)}" if entry.times else ""
        )
    return phrase(entry)


def _dates(dates: se.Dates | None) -> str:
    return "" if dates is None else phrase(dates)
