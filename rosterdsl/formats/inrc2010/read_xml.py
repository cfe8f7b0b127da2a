"""INRC2010 instances in XML."""

from __future__ import annotations

from rosterdsl.formats.inrc2010.instance import BOOLEANS, FLAGS, LIMITS, Instance
from rosterdsl.formats.translating.elements import Element
from rosterdsl.formats.translating.fields import Checker
from rosterdsl.formats.translating.rules import Side
from rosterdsl.model.diagnostics import Diagnostic, Name, Source

REQUESTS = ("DayOff", "DayOn", "ShiftOff", "ShiftOn")
SECTIONS = (
    *("StartDate", "EndDate", "Skills", "ShiftTypes", "Patterns", "Contracts", "Employees"),
    *("CoverRequirements", *(f"{kind}Requests" for kind in REQUESTS)),
)
# The official evaluator reads a contract in this order, and a rule with no weight inherits from the last.
READING_ORDER = (FLAGS[4], *LIMITS[:3], *LIMITS[6:], *LIMITS[3:6], *FLAGS[:4])
OTHER_TERMS = ("Description", "SingleAssignmentPerDay", "WeekendDefinition", "UnwantedPatterns")


def read_xml(source: Source) -> Instance:
    with Checker() as check:
        root = Element.root(source, check)
        if root.tag != "SchedulingPeriod":
            hint = "an INRC2010 instance starts with <SchedulingPeriod>"
            check.stop("unknown-format", f"<{root.tag}> is not a rostering problem", root.at, hint)
        root.only(SECTIONS)
        instance = Instance.begin(check, root.attribute("ID"), root.field("StartDate"), root.field("EndDate"))
        for required in ("ShiftTypes", "Contracts", "Employees"):
            root.child(required)
        instance.skills = dict.fromkeys(_skills(root))
        for shift in root.each("ShiftTypes", "Shift"):
            shift.only(["StartTime", "EndTime", "Description", "Skills"])
            times = shift.field("StartTime"), shift.field("EndTime")
            instance.add_shift(shift.attribute("ID"), *times, _skills(shift))
        for pattern in root.each("Patterns", "Pattern"):
            _read_pattern(instance, pattern)
        for contract in root.each("Contracts", "Contract"):
            _read_contract(instance, contract)
        for person in root.each("Employees", "Employee"):
            person.only(["ContractID", "Name", "Skills"])
            instance.add_person(person.attribute("ID"), person.field("ContractID"), _skills(person))
        _read_cover(instance, root.child("CoverRequirements"))
        for kind in REQUESTS:
            for request in root.each(f"{kind}Requests", kind):
                instance.add_request(
                    request.field("EmployeeID"),
                    request.field("Date"),
                    request.field("ShiftTypeID") if kind.startswith("Shift") else None,
                    request.attribute("weight"),
                    wanted=kind.endswith("On"),
                )
    return instance


def _skills(parent: Element) -> list[Name]:
    return [skill.text for skill in parent.each("Skills", "Skill")]


def _read_pattern(instance: Instance, pattern: Element) -> None:
    entries = pattern.each("PatternEntries", "PatternEntry")
    if any(entry.get("index") is not None for entry in entries):
        entries.sort(key=lambda entry: instance.check.number(entry.attribute("index")))
    pairs = [(entry.field("ShiftType"), entry.field("Day")) for entry in entries]
    instance.add_pattern(pattern.attribute("ID"), pattern.attribute("weight"), pairs)


def _read_contract(instance: Instance, contract: Element) -> None:
    check = instance.check
    contract.only([*READING_ORDER, *OTHER_TERMS])
    rules: dict[str, Side] = {}
    weight: int | None = None
    value: int | None = None
    for tag in READING_ORDER:
        if not (element := contract.optional(tag)):
            continue
        switch = element.get("on") if tag in LIMITS else element.text
        is_on = switch is None or check.one_of(switch, BOOLEANS, "truth value")
        if (written := element.get("weight")) is not None:
            weight = check.number(written)
            value = check.number(element.text) if tag in LIMITS else value
        elif is_on and (weight is None or (tag in LIMITS and value is None)):
            check.note("missing-attribute", f"<{tag}> has no `weight`", element.at, 'add weight="..."')
        elif is_on:
            taken = f"weight {weight}" + (f" and limit {value}" if tag in LIMITS else "")
            message = f"<{tag}> has no `weight`, so official scoring gives it an earlier rule's {taken}"
            instance.warnings.append(
                Diagnostic("inherited-weight", message, element.at, 'add weight="..."', "warning")
            )
        if is_on:
            rules[tag] = Side(value or 0, weight, element.at)
    description, weekend = contract.optional("Description"), contract.optional("WeekendDefinition")
    instance.add_contract(
        contract.attribute("ID"),
        description.text if description else "",
        rules,
        weekend.text if weekend else None,
        [pattern.text for pattern in contract.each("UnwantedPatterns", "Pattern")],
    )


def _read_cover(instance: Instance, requirements: Element) -> None:
    def covers(parent: Element, key: str) -> tuple[Name, list[tuple[Name, Name]]]:
        found = parent.only([key, "Cover"]).all("Cover")
        return parent.field(key), [(cover.field("Shift"), cover.field("Preferred")) for cover in found]

    requirements.only(["DayOfWeekCover", "DateSpecificCover"])
    for weekday in requirements.all("DayOfWeekCover"):
        instance.add_weekday_cover(*covers(weekday, "Day"))
    for dated in requirements.all("DateSpecificCover"):
        instance.add_dated_cover(*covers(dated, "Date"))
