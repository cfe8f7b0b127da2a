"""Sets a file's requests against those that the period's tables hold already, day by day."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from rosterdsl.formats.tables.delimited import csv_text
from rosterdsl.loading.bundles.marks import Mark, dates_of, only
from rosterdsl.loading.bundles.tables import is_request, request_rows
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Block, Problem
from rosterdsl.model.rules import Avoid, Clause, Prefer
from rosterdsl.model.selectors import DateRange, Dates
from rosterdsl.report.dates import period_text
from rosterdsl.workbench.store.rewriting import Rewrite, is_table
from rosterdsl.workbench.store.saving import Refusal, free_name


@frozen
class Arrivals:
    """`added` and `lacking` are one day each. `fresh` is what the file asks, less the days that are known."""

    old: bool
    added: Sequence[Mark]
    lacking: Sequence[Mark]
    repeated: int
    fresh: Sequence[Block]


def arrivals(before: Problem | None, after: Problem, path: Path) -> Arrivals:
    """`after` reads the file at `path` in place of the tables of requests that `before` reads."""
    lookup = Lookup(after)
    brought = [block for block in after.blocks if block.at.source.name == str(path)]
    earlier = [block for block in (before.blocks if before else ()) if is_table(block.at)]
    new = {
        mark: None
        for block in brought
        for rule in block.clauses
        for mark in _days(block, rule, after, lookup)
    }
    old = {
        mark: None
        for block in earlier
        for rule in block.clauses
        for mark in _days(block, rule, after, lookup)
    }
    if not new:
        raise Refusal(f"`{path.name}` holds no request for {period_text(after)}, so nothing has changed.")

    def fresh(block: Block) -> Iterator[Clause]:
        for rule in block.clauses:
            days, on = [*_days(block, rule, after, lookup)], dates_of(rule)
            known = [DateRange(mark.day, mark.day) for mark in days if mark in old]
            if not (known and on):
                yield rule
            elif len(known) < len(days):
                yield _on(rule, evolve(on, excluded=(*on.excluded, *known)))

    added, lacking = [mark for mark in new if mark not in old], [mark for mark in old if mark not in new]
    blocks = [evolve(block, clauses=tuple(fresh(block))) for block in brought]
    return Arrivals(bool(earlier), added, lacking, len(new) - len(added), blocks)


def add_requests(rewrite: Rewrite, requests: Arrivals, path: Path, data: bytes) -> None:
    """A request that stood in two tables would cost double, so then only the new ones are written."""
    if requests.repeated:
        path = free_name(path.with_name(f"{path.stem}-new.csv"))
        data = csv_text(request_rows(requests.fresh)).encode()
    if requests.added:
        rewrite.put(path, data)
        rewrite.name_table("requests", path, keep=True)


def _days(block: Block, rule: Clause, problem: Problem, lookup: Lookup) -> Iterator[Mark]:
    dates = problem.period.dates
    for day in lookup.days(dates_of(rule)) if is_request(rule) else ():
        yield Mark(block.people[0], dates[day], _on(rule, only(dates[day])))


def _on(rule: Any, dates: Dates) -> Any:
    if isinstance(rule, Prefer):
        return evolve(rule, wanted=evolve(rule.wanted, on=dates))
    if isinstance(rule, Avoid):
        return evolve(rule, entries=(evolve(rule.entries[0], on=dates),))
    return evolve(rule, on=dates)
