"""INRC2010 instances in the competition's text format."""

from __future__ import annotations

import re

from rosterdsl.formats.inrc2010.instance import BOOLEANS, FLAGS, LIMITS, Instance
from rosterdsl.formats.translating.fields import Checker, lines_of, part, split, words
from rosterdsl.formats.translating.rules import Side
from rosterdsl.model.diagnostics import Name, Source

LAYOUTS = {
    "SCHEDULING_PERIOD": ("id", "start date", "end date"),
    "SKILLS": ("name",),
    "SHIFT_TYPES": ("id", "description", "start time", "end time", "number of skills", "skills"),
    "CONTRACTS": (
        *("id", "description", "SingleAssignmentPerDay", *LIMITS, "weekend", *FLAGS),
        *("number of patterns", "patterns"),
    ),
    "PATTERNS": ("id", "weight", "length and entries"),
    "EMPLOYEES": ("id", "name", "contract", "number of skills", "skills"),
    "DAY_OF_WEEK_COVER": ("weekday", "shift", "number"),
    "DATE_SPECIFIC_COVER": ("date", "shift", "number"),
    "DAY_OFF_REQUESTS": ("employee", "date", "weight"),
    "DAY_ON_REQUESTS": ("employee", "date", "weight"),
    "SHIFT_OFF_REQUESTS": ("employee", "date", "shift", "weight"),
    "SHIFT_ON_REQUESTS": ("employee", "date", "shift", "weight"),
}


class Records:
    """Lines of fields that end in `;`, under headers that say how many follow. Solutions use them too."""

    def __init__(self, source: Source, check: Checker) -> None:
        self.source, self.check = source, check
        self.lines = lines_of(source, "//")

    def line(self, wanted: str) -> Name:
        line = next(self.lines, None)
        if line is None:
            self.check.truncated(self.source, wanted)
        if not line.endswith(";"):
            hint = "end it with `;`, or see whether the file was cut short"
            self.check.stop("bad-record", "this line is unfinished", line.at, hint)
        return part(line, 0, len(line) - 1)

    def header(self, section: str) -> Name:
        """What follows the header's name."""
        line = self.line(section)
        match = re.match(rf"{section}\b\s*=?", line)
        if not match:
            hint = "check its spelling, and the number of records that the section before declares"
            self.check.stop("bad-record", f"expected {section} here", line.at, hint)
        return part(line, match.end(), len(line))

    def record(self, wanted: str, layout: tuple[str, ...]) -> list[Name]:
        line = self.line(wanted)
        fields = split(line, ",")
        if len(fields) == len(layout) - 1 and layout[-2].startswith("number of") and fields[-1] == "0":
            fields.append(part(line, len(line), len(line)))  # an empty list may lack its comma
        return self.check.fields(line, fields, layout)

    def section(self, section: str, layout: tuple[str, ...]) -> list[list[Name]]:
        declared = self.header(section)
        count = self.check.number(declared)
        return [self.record(f"record {n + 1} of the {count} in {section}", layout) for n in range(count)]


def read_text(source: Source) -> Instance:
    with Checker() as check:
        records = Records(source, check)
        records.header("SCHEDULING_PERIOD")
        instance = Instance.begin(check, *records.record("the period", LAYOUTS["SCHEDULING_PERIOD"]))
        found = {name: records.section(name, layout) for name, layout in list(LAYOUTS.items())[1:]}
        if extra := next(records.lines, None):
            hint = "check the number of records that the last section declares"
            check.note("bad-record", "this line belongs to no section", extra.at, hint)

        instance.skills = dict.fromkeys(name for (name,) in found["SKILLS"])
        for name, _, start, end, count, skills in found["SHIFT_TYPES"]:
            instance.add_shift(name, start, end, _counted(check, count, words(skills)))
        for name, weight, body in found["PATTERNS"]:
            length, *entries = words(body, r"\([^()]*\)|[^\s(]+|\(") or [body]
            pairs = [_bracket(check, entry, ("shift", "day")) for entry in _counted(check, length, entries)]
            instance.add_pattern(name, weight, [(shift, day) for shift, day in pairs])
        for record in _by_id(found["CONTRACTS"]):
            _read_contract(instance, dict(zip(LAYOUTS["CONTRACTS"], record, strict=True)))
        for name, _, contract, count, skills in _by_id(found["EMPLOYEES"]):
            instance.add_person(name, contract, _counted(check, count, words(skills)))
        for day, shift, people in found["DAY_OF_WEEK_COVER"]:
            instance.add_weekday_cover(day, [(shift, people)])
        for day, shift, people in found["DATE_SPECIFIC_COVER"]:
            instance.add_dated_cover(day, [(shift, people)])
        for section in ("DAY_OFF_REQUESTS", "DAY_ON_REQUESTS", "SHIFT_OFF_REQUESTS", "SHIFT_ON_REQUESTS"):
            for person, day, *shifts, weight in found[section]:
                instance.add_request(person, day, shifts[0] if shifts else None, weight, "_ON_" in section)
    return instance


def _by_id(records: list[list[Name]]) -> list[list[Name]]:
    """The competition's text files list numbered records in no order."""
    if all(record[0].isdecimal() for record in records):
        return sorted(records, key=lambda record: (len(record[0]), record[0]))
    return records


def _counted(check: Checker, count: Name, items: list[Name]) -> list[Name]:
    if check.number(count) != len(items):
        message = f"{count} items are declared, but {len(items)} follow"
        check.note("bad-record", message, count.at, "correct the number or the list")
    return items


def _bracket(check: Checker, field: Name, layout: tuple[str, ...]) -> list[Name]:
    if not (field.startswith("(") and field.endswith(")")):
        check.stop("bad-record", f"cannot read `{field}`", field.at, f"write ({'|'.join(layout)})")
    return check.fields(field, split(part(field, 1, len(field) - 1), "|"), layout)


def _read_contract(instance: Instance, fields: dict[str, Name]) -> None:
    check = instance.check
    rules = {}
    for element in (*LIMITS, *FLAGS):
        layout = ("on", "weight", "limit") if element in LIMITS else ("on", "weight")
        switch, weight, *value = _bracket(check, fields[element], layout)
        if check.one_of(switch, BOOLEANS, "truth value"):
            limit = check.number(value[0]) if value else 0
            rules[element] = Side(limit, check.number(weight), fields[element].at)
    patterns = _counted(check, fields["number of patterns"], words(fields["patterns"]))
    instance.add_contract(fields["id"], fields["description"], rules, fields["weekend"], patterns)
