"""What a page or a workbook shows when it is for one post, such as one ward of a hospital."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property

from attrs import evolve

from rosterdsl.formats.tables.codes import Meaning
from rosterdsl.model.phrases import name, phrase
from rosterdsl.model.result import Report
from rosterdsl.model.roster import DayOfLeave
from rosterdsl.model.rules import Cover
from rosterdsl.report.coverage import Coverage
from rosterdsl.report.outcome import Outcome


class View:
    """The people, cover and breaches of a post, or all of them. Costs and verdict stay those of the whole."""

    def __init__(self, outcome: Outcome, post: str | None = None) -> None:
        self.outcome, self.post = outcome, post
        self.title = f"{outcome.title}: {post}" if post else outcome.title

    @cached_property
    def cells(self) -> Mapping[str, tuple[Meaning, ...]]:
        """Of those who work in the post, and of those who could and have no other, as when on leave."""
        if not self.post:
            return self.outcome.cells
        able = {person.name for person in self.outcome.problem.staff if self.post in person.skills}
        lines = self.outcome.roster.lines.items()
        posts = {person: {one.post for duty in line for one in duty if one.post} for person, line in lines}
        return {
            person: line
            for person, line in self.outcome.cells.items()
            if self.post in posts[person] or (person in able and not posts[person])
        }

    def is_elsewhere(self, cell: Meaning) -> bool:
        if not (self.post and cell) or isinstance(cell, DayOfLeave):
            return False
        return all(one.post not in (None, self.post) for one in cell)

    @cached_property
    def cover_rows(self) -> Mapping[str, Mapping[int, Coverage]]:
        return {subject: row for subject, row in self.outcome.cover_rows.items() if self._is_named(subject)}

    @cached_property
    def report(self) -> Report:
        report = self.outcome.report
        if not self.post:
            return report
        cover = (rule for rule in self.outcome.problem.team_rules if isinstance(rule, Cover))
        others = {str(rule.at) for rule in cover if not self._is_named(phrase(rule.what))}
        own = tuple(
            each
            for each in report.breaches
            if (not self.cells.keys().isdisjoint(each.people) if each.people else str(each.at) not in others)
        )
        return evolve(
            report, breaches=own, cost=sum(one.cost for one in own), hard=sum(one.hard for one in own)
        )

    def _is_named(self, text: str) -> bool:
        return not self.post or bool(re.search(rf"/{re.escape(name(self.post))}(?!\w)", text))
