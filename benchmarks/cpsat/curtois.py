"""Curtois and Qu's shift scheduling problem."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from pathlib import Path

from ortools.sat.python import cp_model

from benchmarks.cpsat.model import RosterModel, total


def _sections(path: Path) -> dict[str, list[list[str]]]:
    sections: dict[str, list[list[str]]] = defaultdict(list)
    for line in map(str.strip, path.read_text().splitlines()):
        if line.startswith("SECTION_"):
            rows = sections[line.removeprefix("SECTION_")]
        elif line and not line.startswith("#"):
            rows.append(line.split(","))
    return sections


def build(path: Path) -> RosterModel:
    rows = _sections(path)
    model = RosterModel(date(2024, 1, 1), int(rows["HORIZON"][0][0]))
    minutes = {shift: int(length) for shift, length, _ in rows["SHIFTS"]}
    banning = defaultdict(list)
    for shift, _, banned in rows["SHIFTS"]:
        if banned:
            banning[tuple(sorted(banned.split("|")))].append(shift)
    days_off = {(person, int(day)) for person, *days in rows["DAYS_OFF"] for day in days if day}

    for person, written_caps, *figures in rows["STAFF"]:
        most, least, longest, shortest, shortest_rest, weekends = map(int, figures)
        caps = {shift: int(cap) for shift, cap in (item.split("=") for item in written_caps.split("|"))}
        shifts = [shift for shift in minutes if caps.get(shift) != 0]
        works = model.add_person(
            person, [[] if (person, d) in days_off else shifts for d in range(model.days)]
        )
        line = model.on[person]
        for today, tomorrow in zip(line, line[1:], strict=False):
            for after, before in banning.items():  # cliques, which are stronger than pairs
                clique = [today[s] for s in before if s in today] + [
                    tomorrow[s] for s in after if s in tomorrow
                ]
                model.cp.add_at_most_one(clique)
        for shift, cap in caps.items():
            if 0 < cap < model.days:
                model.cp.add(total([today[shift] for today in line if shift in today]) <= cap)
        literals = [on for today in line for on in today.values()]
        lengths = [minutes[shift] for today in line for shift in today]
        model.cp.add_linear_constraint(cp_model.LinearExpr.weighted_sum(literals, lengths), least, most)
        model.longest_run(works, longest, None)
        model.shortest_run(works, shortest, None, closed=False)
        model.shortest_run([~worked for worked in works], shortest_rest, None, closed=False)
        model.cp.add(total([model.any_of(works[d : d + 2]) for d in range(5, model.days, 7)]) <= weekends)

    for section, wanted in (("SHIFT_ON_REQUESTS", True), ("SHIFT_OFF_REQUESTS", False)):
        for person, day, shift, weight in rows[section]:
            on = model.on[person][int(day)].get(shift, 0)
            model.costs.append((1 - on if wanted else on, int(weight)))
    for day, shift, *figures in rows["COVER"]:
        people, under, over = map(int, figures)
        staff = model.staff_on(int(day), shift)
        model.cp.add(
            total(staff) + model.slack(people, under) - model.slack(len(staff) - people, over) == people
        )
    return model
