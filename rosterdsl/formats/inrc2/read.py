"""INRC-II's scenario, history and week files, as they state things."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import frozen

from rosterdsl.formats.translating.fields import Checker, lines_of, words
from rosterdsl.model.diagnostics import Name, Position, Source
from rosterdsl.model.limits import MAX_DAYS, MAX_NUMBER
from rosterdsl.model.problem import Person
from rosterdsl.model.selectors import WEEKDAYS

DAYS = {name: number for number, name in enumerate(WEEKDAYS)}
Span = tuple[int, int]  # a minimum and a maximum


class Words:
    """A file as words, with `=`, brackets and commas as blanks."""

    def __init__(self, source: Source, check: Checker) -> None:
        self.source, self.check = source, check
        self.left = [word for line in lines_of(source) for word in words(line, r"[^\s=(),]+")][::-1]

    def take(self, wanted: str) -> Name:
        return self.left.pop() if self.left else self.check.truncated(self.source, wanted)

    def expect(self, keyword: str) -> Name:
        word = self.take(keyword)
        if word != keyword:
            hint = "check its spelling, and the number of rows that the section before declares"
            self.check.stop("bad-record", f"expected {keyword} here, found `{word}`", word.at, hint)
        return word

    def number(self, wanted: str, least: int = 0, most: int = MAX_NUMBER) -> int:
        """A bad number most often means that the words are out of step, so reading stops."""
        mistakes = len(self.check.mistakes)
        value = self.check.number(self.take(wanted), least, most)
        if len(self.check.mistakes) > mistakes:
            self.check.settle()
        return value

    def span(self, wanted: str) -> Span:
        return self.number(wanted), self.number(wanted)

    def rows(self, section: str) -> Iterator[Name]:
        """The first word of each row of a section that declares their number."""
        self.expect(section)
        count = self.number(f"the number of {section}")
        for row in range(count):
            yield self.take(f"row {row + 1} of the {count} in {section}")

    def listed(self, wanted: str) -> list[Name]:
        return [self.take(wanted) for _ in range(self.number(wanted))]

    def belongs_to(self, scenario: Scenario) -> None:
        name = self.take("the scenario's name")
        if name != scenario.name:
            message = f"this file is for scenario `{name}`, not `{scenario.name}`"
            self.check.stop("wrong-instance", message, name.at, "give files of one data set")

    def finish(self) -> None:
        if self.left:
            hint = "check the number of rows that the last section declares"
            self.check.note("bad-record", f"`{self.left[-1]}` belongs to no section", self.left[-1].at, hint)


@frozen
class ShiftType:
    run: Span
    at: Position


@frozen
class Terms:
    assignments: Span
    working_days: Span
    days_off: Span
    weekends: int
    complete_weekends: bool
    at: Position


@frozen
class Scenario:
    name: Name
    weeks: int
    skills: tuple[str, ...]
    shifts: dict[str, ShiftType]
    banned: dict[str, list[Name]]
    contracts: dict[str, Terms]
    nurses: dict[str, Person]


@frozen
class Past:
    """One nurse's counters on the eve of the first week."""

    assignments: int
    weekends: int
    last_shift: str | None
    same_shift: int
    working: int
    resting: int
    at: Position


@frozen
class Counters:
    weeks_done: int
    nurses: dict[str, Past]


@frozen
class Week:
    """`demand[shift, skill]` has each day's minimum and optimum; a request is (nurse, shift or None, day)."""

    demand: dict[tuple[str, str], list[Span]]
    requests: list[tuple[Name, str | None, int]]


def read_scenario(source: Source) -> Scenario:
    with Checker() as check:
        file = Words(source, check)
        file.expect("SCENARIO")
        name = file.take("the scenario's name")
        file.expect("WEEKS")
        weeks = file.number("the number of weeks", 1, MAX_DAYS // 7)
        scenario = Scenario(name, weeks, tuple(file.rows("SKILLS")), {}, {}, {}, {})
        for shift in file.rows("SHIFT_TYPES"):
            check.declare(scenario.shifts, shift, ShiftType(file.span("its limits"), shift.at), "shift")
        file.expect("FORBIDDEN_SHIFT_TYPES_SUCCESSIONS")
        for _ in scenario.shifts:
            shift = check.known(file.take("each shift's successions"), scenario.shifts, "shift")
            banned = [
                check.known(word, scenario.shifts, "shift") for word in file.listed("its banned shifts")
            ]
            check.declare(scenario.banned, shift, banned, "the row of")
        for contract in file.rows("CONTRACTS"):
            wanted = f"the rest of contract {contract}"
            spans = file.span(wanted), file.span(wanted), file.span(wanted)
            terms = Terms(*spans, file.number(wanted), bool(file.number(wanted, 0, 1)), contract.at)
            check.declare(scenario.contracts, contract, terms, "contract")
        for nurse in file.rows("NURSES"):
            contract = check.known(file.take(f"{nurse}'s contract"), scenario.contracts, "contract")
            skills = [
                check.known(word, scenario.skills, "skill") for word in file.listed(f"{nurse}'s skills")
            ]
            check.declare(
                scenario.nurses, nurse, Person(nurse, contract, tuple(skills), at=nurse.at), "nurse"
            )
        file.finish()
    return scenario


def read_counters(source: Source, scenario: Scenario) -> Counters:
    with Checker() as check:
        file = Words(source, check)
        file.expect("HISTORY")
        counters = Counters(file.number("the number of weeks done", 0, scenario.weeks - 1), {})
        file.belongs_to(scenario)
        file.expect("NURSE_HISTORY")
        for _ in scenario.nurses:
            nurse = check.known(file.take("the history of every nurse"), scenario.nurses, "nurse")
            wanted = f"the rest of {nurse}'s history"
            totals = file.span(wanted)
            last = check.known(file.take(wanted), [*scenario.shifts, "None"], "shift")
            same, working, resting = (file.number(wanted, 0, MAX_DAYS) for _ in range(3))
            if last == "None":
                possible = same == working == 0
            else:
                possible = resting == 0 < same <= working and (same == working or len(scenario.shifts) > 1)
            if not possible:
                hint = (
                    "after `None` only days off are counted; after a shift, 1 <= same shift <= working days"
                )
                check.note("bad-history", f"{nurse}'s counters contradict each other", last.at, hint)
            past = Past(*totals, None if last == "None" else last, same, working, resting, nurse.at)
            check.declare(counters.nurses, nurse, past, "the history of")
        file.finish()
    return counters


def read_week(source: Source, scenario: Scenario) -> Week:
    with Checker() as check:
        file = Words(source, check)
        file.expect("WEEK_DATA")
        file.belongs_to(scenario)
        file.expect("REQUIREMENTS")
        week = Week({}, [])
        while file.left and file.left[-1] != "SHIFT_OFF_REQUESTS":
            shift = check.known(file.take("a shift"), scenario.shifts, "shift")
            skill = check.known(file.take("a skill"), scenario.skills, "skill")
            if (shift, skill) in week.demand:
                check.note("duplicate-name", f"`{shift} {skill}` is given twice", shift.at, "remove one")
            week.demand[shift, skill] = [file.span(f"the cover on {day}") for day in DAYS]
        for nurse in file.rows("SHIFT_OFF_REQUESTS"):
            check.known(nurse, scenario.nurses, "nurse")
            shift = check.known(file.take("the request's shift"), [*scenario.shifts, "Any"], "shift")
            day = check.one_of(file.take("the request's day"), DAYS, "day")
            week.requests.append((nurse, None if shift == "Any" else shift, day))
        file.finish()
    return week
