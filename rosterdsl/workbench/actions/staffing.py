"""Saves the people, the shifts and the demand, as they were edited in tables."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from attrs import evolve

from rosterdsl.language.text.mentions import ENTRY, PEOPLE
from rosterdsl.language.text.printer import shift_text
from rosterdsl.loading.bundles.tables import cover_rows, history_rows, request_rows
from rosterdsl.model.diagnostics import position_of
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import Bound, Cost
from rosterdsl.model.phrases import name, phrase
from rosterdsl.model.problem import Problem, Shift
from rosterdsl.model.rules import Apart, Cover
from rosterdsl.model.selectors import Dates, Shifts, WeekdayRange
from rosterdsl.workbench.store import statements
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.rewriting import Rewrite, is_table
from rosterdsl.workbench.store.saving import Refusal
from rosterdsl.workbench.store.slots import figure, times

Row = Mapping[str, str]
_RANGE = re.compile(r"(\d{1,6})? ?(\+|-|–|to|at most|≤)? ?(\d{1,6})?")


def people_rows(problem: Problem) -> list[dict[str, str]]:
    """A group that rule text declares is left to it."""
    keys = dict.fromkeys(
        key for own in (problem.contracts, problem.staff) for each in own for key, _ in each.values
    )
    joined = [
        (m, group.name)
        for group in problem.groups
        for m in group.members
        if is_table(position_of(m, group.at))
    ]
    return [
        {
            "staff": person.name,
            "contract": person.contract or "",
            "skills": ", ".join(person.skills),
            "groups": ", ".join(group for member, group in joined if member == person.name),
            "starts": str(person.starts or ""),
            "ends": str(person.ends or ""),
            **dict.fromkeys(keys, ""),
            **{key: phrase(number) for key, number in person.values},
        }
        for person in problem.staff
    ]


def save_people(month: Month, rows: Sequence[Row]) -> list[str]:
    """New contracts and skills are declared. Whoever has no row goes, with all that names them."""
    problem, rewrite = month.workable().problem, Rewrite(month)
    if problem.rotation or not (rows := [row for row in rows if row.get("staff")]):
        raise Refusal(
            "A rotation has weeks, and no people." if problem.rotation else "A ward needs somebody."
        )
    for one in statements.backwards(rewrite):
        if one.tree.data == "staff":
            statements.replace(rewrite, one, "")
    skills = {skill.strip(): None for row in rows for skill in row.get("skills", "").split(",")}
    known = {"", *(each.casefold() for each in (*problem.skills, *(one.name for one in problem.contracts)))}
    for skill in (skill for skill in skills if skill.casefold() not in known):
        rewrite.declare(f"skill {name(skill)}")
    for contract in {
        row.get("contract", ""): None for row in rows if row.get("contract", "").casefold() not in known
    }:
        rewrite.declare(f"contract {name(contract)} {{}}")
    header = [column for column in people_rows(problem)[0] if any(row.get(column) for row in rows)]
    table = [header, *([row.get(column, "") for column in header] for row in rows)]
    rewrite.put_table("staff", table, (person.at for person in problem.staff))
    gone = [person.name for person in problem.staff if all(row["staff"] != person.name for row in rows)]
    _forget(rewrite, problem, gone)
    rewrite.save("changing the people")
    return [f"{person} is gone, with their requests, history and rules." for person in gone]


def _forget(rewrite: Rewrite, problem: Problem, gone: Sequence[str]) -> None:
    for person in gone:
        while found := next(statements.naming(rewrite, PEOPLE, person), None):
            if isinstance(rule := found[0].node, Apart) and len(rule.people) == 2:
                statements.replace(rewrite, found[0], "")
            else:
                statements.unlist(rewrite, *found)
    requests = [
        block
        for block in problem.blocks
        if is_table(block.at) and block.at.source.name != str(rewrite.month.workable().path)
    ]
    if len(kept := [block for block in requests if block.people[0] not in gone]) < len(requests):
        rows = request_rows(kept) if kept else [["staff", "date", "request"]]
        rewrite.put_table("requests", rows, (block.at for block in requests))
    past = [one for one in problem.history if is_table(one.at)]
    if (left := [one for one in past if one.person not in gone]) and len(left) < len(past):
        rewrite.put_table("history", history_rows(left, problem.period), (one.at for one in past))


def save_shifts(month: Month, rows: Sequence[Row]) -> None:
    """A shift that has no row goes with its codes, unless a rule or table still needs it."""
    problem, rewrite = month.workable().problem, Rewrite(month)
    old, new = {shift.name: shift for shift in problem.shifts}, dict[str, Shift]()
    for row in (row for row in rows if row.get("name")):
        shift, paid = old.get(row["name"], Shift(row["name"])), row.get("paid")
        if not shift.shape and row.get("times", "") != (phrase(shift.times) if shift.times else ""):
            shift = evolve(shift, times=times(row["times"]) if row.get("times") else None)
        new[shift.name] = evolve(shift, paid=getattr(figure(paid, True), "value", None) if paid else None)
    changed = {key for key in old if old[key] != new.get(key)}
    for one in statements.backwards(rewrite):
        if one.tree.data == "shift" and (key := one.node.values[0].name) in changed:
            statements.replace(rewrite, one, shift_text(new[key]) if key in new else "")
            changed.remove(key)
    if changed:
        raise Refusal(f"`{min(changed)}` is declared in YAML, so it is changed there.")
    for key in old.keys() - new.keys():
        for one, _ in statements.naming(rewrite, ENTRY, key):
            if one.tree.data == "code":
                statements.replace(rewrite, one, "")
    for shift in (shift for key, shift in new.items() if key not in old):
        rewrite.declare(shift_text(shift))
    rewrite.save("changing the shifts")


def demand_of(problem: Problem) -> tuple[list[Dates | None], list[dict[int, Cover]]]:
    """The tables' cover as a grid: the days of each column, and rows of rules that differ only in those."""
    rules = [rule for rule in problem.team_rules if isinstance(rule, Cover) and is_table(rule.at)]
    week = [Dates((WeekdayRange(day, day),)) for day in range(7)]
    columns = list(dict.fromkeys([*([] if rules else week), *(rule.on for rule in rules)]))
    rows: dict[object, list[dict[int, Cover]]] = {}
    for rule in rules:
        alike, column = (
            rows.setdefault((rule.what, rule.by, rule.post, rule.each, rule.cost, rule.name), []),
            columns.index(rule.on),
        )
        if all(column in row for row in alike):
            alike.append({})
        next(row for row in alike if column not in row)[column] = rule
    return columns, [row for alike in rows.values() for row in alike]


def save_demand(month: Month, rows: Sequence[Row]) -> None:
    """A row goes on `from` an old one, or names its `shift`. Its cells are under the columns' numbers."""
    problem, rewrite, rules = month.workable().problem, Rewrite(month), []
    columns, old = demand_of(problem)
    bases = {str(number): next(iter(row.values())) for number, row in enumerate(old)}
    for row in rows:
        base = bases.get(row.get("from", "")) or Cover(Shifts(row.get("shift", "")), Bound(None, None))
        weight = int(row["cost"]) if re.fullmatch(r"[0-9]{1,12}", row.get("cost", "")) else None
        cost = None if weight is None else evolve(base.cost or Cost(1), weight=weight)
        by = base.by if "by" not in row else tuple(filter(None, [row["by"]]))
        cells = ((on, row.get(str(number))) for number, on in enumerate(columns))
        rules += [evolve(base, on=on, bound=_bound(text), cost=cost, by=by) for on, text in cells if text]
    table = cover_rows(rules) if rules else [["shift", "min"]]
    rewrite.put_table("cover", table, (rule.at for row in old for rule in row.values()))
    rewrite.save("changing the demand")


def _bound(text: str) -> Bound:
    match = _RANGE.fullmatch(text)
    low, mark, high = match.groups() if match else (None, None, None)
    if not ((low and not high and mark in (None, "+")) or (high and mark not in (None, "+"))):
        raise Refusal(f"`{text}` is no number of people. Write 2, 2+, 2-3 or at most 3.")
    least, most = (Number(int(side)) if side else None for side in (low, high if mark else low))
    return Bound(least, most)
