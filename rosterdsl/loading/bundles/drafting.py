"""A first bundle from a ward's own roster: its period, staff, codes, cover and rules."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from statistics import median_low

from attrs import frozen

from rosterdsl.formats.tables.book import file_and_statement, open_book
from rosterdsl.formats.tables.grids.choosing import latest_grid
from rosterdsl.formats.tables.grids.grid import Grid
from rosterdsl.formats.tables.grids.titles import months_named
from rosterdsl.formats.tables.rosters import ROSTER
from rosterdsl.formats.tables.workbooks.writing import Rows
from rosterdsl.language.text import printer
from rosterdsl.loading.bundles.learning import Learner, Ruled
from rosterdsl.loading.bundles.month import Month
from rosterdsl.model.phrases import duration, name, names, phrase, quoted, words
from rosterdsl.model.problem import Period
from rosterdsl.model.selectors import WEEKDAYS


@frozen
class Draft:
    """`doubts` are what the ward should confirm, and `unexplained` the codes that were taken for shifts."""

    period: Period
    rules: str
    tables: Mapping[str, Rows]
    doubts: Sequence[str]
    grid: Grid
    month: Month


def draft_from(path: Path, today: date, meanings: Mapping[str, str] | None = None) -> Draft:
    """`meanings` say what codes stand for, as a legend would and in place of the sheet's own."""
    book = open_book(path, ROSTER.fit)
    grid = latest_grid(book, ROSTER, today)
    grid.legend |= {code: grid.corner.holding(meaning) for code, meaning in (meanings or {}).items()}
    month = Month(grid)
    learner = Learner(month)
    cover = [
        [s, *(str(median_low(n)) if n else "" for n in month.by_weekday(s)), "100"] for s in month.regular
    ]
    tables: dict[str, Rows] = {
        "staff": _staff(month, learner),
        "cover": [["shift", *WEEKDAYS, "cost"], *cover],
        "requests": [["staff", "cost", "paid", *month.period.dates], *([m.name] for m in month.members)],
    }
    if not cover:
        del tables["cover"]
    doubts = list(_doubts(month, learner, grid))
    file, statement = file_and_statement(path)
    head = [
        f"roster {quoted(_title(grid, file))}",
        *([f"reading {quoted(f'{file.name}#{statement}')}"] if statement else []),
    ]
    paragraphs = [
        printer.comments([f"Drafted from {file.name}. A rule with no cost is hard."]),
        head,
        *_declarations(month),
        *_rules(learner, month),
        printer.comments(["To confirm:", *(f"- {doubt}" for doubt in doubts)]),
    ]
    return Draft(month.period, printer.join(paragraphs), tables, doubts, grid, month)


def _title(grid: Grid, file: Path) -> str:
    """The last lone cell above the dates, short of any month or year."""
    top = min(cell.row.number for cell in (grid.corner, *grid.dates.values()))
    for row in reversed(
        [row for row in grid.sheet.rows if row.number < top and len(set(row.texts.values())) <= 2]
    ):
        parts = re.split(r" [-–|] |[:,]", next(iter(row.texts.values())))
        if kept := [part for part in parts if not months_named([part]) and not re.search(r"\d{4}", part)]:
            return kept[0].strip()
    return file.stem


def _staff(month: Month, learner: Learner) -> Rows:
    columns = {
        "contract": [learner.contracts[member.name] or learner.usual for member in month.members],
        "skills": [", ".join(member.skills) for member in month.members],
        "share": [
            f"{100 if member.share is None else member.share}%" * month.has_shares for member in month.members
        ],
    }
    filled = {"staff": [member.name for member in month.members]} | {
        k: v for k, v in columns.items() if any(v)
    }
    return [[*filled, "starts", "ends"], *map(list, zip(*filled.values(), strict=True))]


def _declarations(month: Month) -> Iterator[list[str]]:
    codebook = month.codebook
    yield [
        words(
            "shift",
            name(each.name),
            each.times is not None and phrase(each.times),
            each.paid is not None and f"paid {duration(each.paid)}",
            each.name not in month.regular and "reserved  # no regular cover, so only on request",
        )
        for each in month.shifts.values()
    ] + [f"double {name(first)} + {name(second)}" for first, second in codebook.doubles.values()]
    yield list(map(printer.code, codebook.codes.values()))
    skills = tuple(dict.fromkeys(skill for member in month.members for skill in member.skills))
    yield [f"skill {names(skills)}"] if skills else []


def _commented(rules: Iterable[Ruled], indent: str = "") -> list[str]:
    return [f"{indent}{rule}  # {' '.join(evidence.split())}" for rule, evidence in rules]


def _rules(learner: Learner, month: Month) -> Iterator[list[str]]:
    yield _commented(learner.skill_mix())
    yield [
        "for everyone {",
        *_commented([*learner.rest(), *learner.stretches(), *learner.workload()], "  "),
        "}",
    ]
    values = " with share = 100" * month.has_shares
    yield [f"contract {name(learner.usual)}{values} {{}}"] if learner.usual else []
    for contract, rules in learner.patterns.items():
        yield [f"contract {name(contract)}{values} {{", *_commented(rules, "  "), "}"]
    yield _commented(learner.shares())


def _doubts(month: Month, learner: Learner, grid: Grid) -> Iterator[str]:
    def listed(texts: Iterable[str]) -> str:
        return ", ".join(dict.fromkeys(texts))

    if month.codebook.unexplained:
        yield f"Taken for shifts, though some may be leave or days off: {listed(month.codebook.unexplained)}"
    if learner.untimed:
        example = f"`shift {name(learner.untimed[0])} 07:00-15:00`"
        yield f"Give the times of {listed(learner.untimed)}, as in {example}; then add `rest: at least 11h`"
    yield from month.codebook.doubts
    if unpaid := [
        code.name for code in month.codebook.codes.values() if code.means == "leave" and not code.paid
    ]:
        yield f"No hours are known for the leave {listed(unpaid)}; targets are lowered for it all the same"
    if idle := [member.name for member in month.members if not any(member.worked())]:
        yield f"On the staff, though they had no shift: {listed(idle)}"
    if fixed := [f"{person} ({contract})" for person, contract in learner.contracts.items() if contract]:
        yield f"Kept to the pattern that they worked: {listed(fixed)}"
    if not any(member.skills for member in month.members):
        yield "No grades were found, so anybody may work any shift"
    yield "The cover is each weekday's usual number, and may be missed at a cost of 100"
