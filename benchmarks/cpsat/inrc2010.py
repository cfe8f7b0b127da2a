"""INRC2010 as officially scored, for the elements that the competition's instances use."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from xml.etree.ElementTree import Element, parse

from benchmarks.cpsat.model import Literal, RosterModel, total


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _texts(element: Element, path: str) -> list[str]:
    return [(found.text or "").strip() for found in element.findall(path)]


def _rule(contract: Element, tag: str) -> tuple[int, int] | None:
    """The limit (0 for a flag) and the weight of a rule that costs something."""
    element = contract.find(tag)
    if element is None or not (weight := int(element.get("weight", 0))):
        return None
    text = _text(contract, tag)
    is_on = element.get("on", text) in ("1", "true")
    return (int(text) if "on" in element.attrib else 0, weight) if is_on else None


def build(path: Path) -> RosterModel:
    root = parse(path).getroot()
    start, end = (date.fromisoformat(_text(root, tag)) for tag in ("StartDate", "EndDate"))
    model = RosterModel(start, (end - start).days + 1)
    weekdays = [f"{start + timedelta(day):%A}" for day in range(model.days)]
    needs = {shift.attrib["ID"]: set(_texts(shift, "Skills/Skill")) for shift in root.findall("ShiftTypes/*")}
    cover = {
        (_text(day, "Day"), _text(line, "Shift")): int(_text(line, "Preferred"))
        for day in root.findall("CoverRequirements/DayOfWeekCover")
        for line in day.findall("Cover")
    }
    contracts = {contract.attrib["ID"]: contract for contract in root.findall("Contracts/*")}
    patterns = {pattern.attrib["ID"]: pattern for pattern in root.findall("Patterns/*")}
    needed = [[shift for shift in needs if cover.get((weekday, shift))] for weekday in weekdays]

    works = {}
    for employee in root.findall("Employees/*"):
        person, contract = employee.attrib["ID"], contracts[_text(employee, "ContractID")]
        works[person] = model.add_person(person, needed)
        _totals(model, contract, works[person])
        _runs(model, contract, "WorkingDays", works[person])
        _runs(model, contract, "FreeDays", [~worked for worked in works[person]])
        _weekends(model, contract, person, works[person], weekdays)
        for name in _texts(contract, "UnwantedPatterns/Pattern"):
            _pattern(model, patterns[name], person, works[person], weekdays)
        if rule := _rule(contract, "AlternativeSkillCategory"):
            skills = set(_texts(employee, "Skills/Skill"))
            for today in model.on[person]:
                model.costs += [(on, rule[1]) for shift, on in today.items() if needs[shift] - skills]
    for day, shifts in enumerate(needed):
        for shift in shifts:
            model.cp.add(total(model.staff_on(day, shift)) == cover[weekdays[day], shift])
        # Implied, but it lets the rules about working days see the demand directly.
        demand = sum(cover[weekdays[day], shift] for shift in shifts)
        model.cp.add(total([line[day] for line in works.values()]) == demand)
    _requests(model, root, works)
    return model


def _totals(model: RosterModel, contract: Element, works: Sequence[Literal]) -> None:
    if rule := _rule(contract, "MaxNumAssignments"):
        model.cp.add(total(works) - model.slack(model.days - rule[0], rule[1]) <= rule[0])
    if rule := _rule(contract, "MinNumAssignments"):
        model.cp.add(total(works) + model.slack(*rule) >= rule[0])


def _runs(model: RosterModel, contract: Element, kind: str, days: Sequence[Literal]) -> None:
    if rule := _rule(contract, f"MaxConsecutive{kind}"):
        model.longest_run(days, *rule)
    if rule := _rule(contract, f"MinConsecutive{kind}"):
        model.shortest_run(days, *rule, closed=True)


def _weekends(
    model: RosterModel, contract: Element, person: str, works: Sequence[Literal], weekdays: Sequence[str]
) -> None:
    definition = _text(contract, "WeekendDefinition")
    before, after = "Friday" in definition, 2 + ("Monday" in definition)
    weekends = [range(day - before, day + after) for day, name in enumerate(weekdays) if name == "Saturday"]
    if any(_rule(contract, f"{side}ConsecutiveWorkingWeekends") for side in ("Min", "Max")):
        worked = [model.any_of([works[day] for day in weekend]) for weekend in weekends]
        _runs(model, contract, "WorkingWeekends", worked)
    for weekend in weekends:
        if rule := _rule(contract, "CompleteWeekends"):
            model.shortest_run([works[day] for day in weekend], len(weekend), rule[1], closed=True)
        if rule := _rule(contract, "IdenticalShiftTypesDuringWeekend"):
            days = [model.on[person][day] for day in weekend]
            for shift in dict.fromkeys(shift for today in days for shift in today):
                misses = []  # for each day, the ways to lack the shift there while another day has it
                for today in days:
                    lacks = [~today[shift]] if shift in today else []
                    misses.append([[day[shift], *lacks] for day in days if day is not today and shift in day])
                for ways in [misses[0] + misses[1]] if len(days) == 2 else misses:  # of two, one at most
                    model.avoid(rule[1], *ways)


def _pattern(
    model: RosterModel, pattern: Element, person: str, works: Sequence[Literal], weekdays: Sequence[str]
) -> None:
    entries = sorted(pattern.findall("PatternEntries/*"), key=lambda entry: int(entry.attrib["index"]))
    shifts, weight = [_text(entry, "ShiftType") for entry in entries], int(pattern.attrib["weight"])
    for first in range(model.days - len(shifts) + 1):
        if not weight or _text(entries[0], "Day") not in ("Any", weekdays[first]):
            continue
        if shifts[:2] == ["None", "Any"]:
            model.avoid(weight, *([~works[first], later] for later in works[first + 1 : first + len(shifts)]))
            continue
        window = list(zip(model.on[person][first:], shifts, strict=False))
        if all(shift in today for today, shift in window):
            model.avoid(weight, [today[shift] for today, shift in window])


def _requests(model: RosterModel, root: Element, works: dict[str, list[Literal]]) -> None:
    for path in ("DayOffRequests/*", "ShiftOffRequests/*"):
        weights: dict[str, int] = {}
        wishes = {}
        for request in root.findall(path):
            person = _text(request, "EmployeeID")
            day = (date.fromisoformat(_text(request, "Date")) - model.start).days
            wishes[person, day, _text(request, "ShiftTypeID")] = weights.setdefault(
                person, int(request.attrib["weight"])
            )
        for (person, day, shift), weight in wishes.items():
            unwanted = model.on[person][day].get(shift) if shift else works[person][day]
            if unwanted is not None:
                model.costs.append((unwanted, weight))
