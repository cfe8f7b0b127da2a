"""A shift that somebody cannot work, and the ways in which one colleague could take it."""

from __future__ import annotations

from collections.abc import Iterator

from rosterdsl.compiler.program import TeamRange
from rosterdsl.model.roster import Duty
from rosterdsl.questions.effects import Effect
from rosterdsl.questions.rescoring import Cells, Found, Rescorer
from rosterdsl.scoring.team import TeamScorer


class Vacancy:
    """`given_up` is the whole of the person's entry on that day, or one shift of a double."""

    def __init__(self, scorer: Rescorer, person: int, day: int, given_up: Duty) -> None:
        name = scorer.program.people[person]
        kept = tuple(one for one in scorer.roster.lines[name][day] if one not in given_up)
        scorer.admit([(name, kept)])
        self.scorer, self.person, self.day, self.given_up = scorer, person, day, given_up
        self.shifts = shifts_of(given_up)
        self.colleagues = [other for other in range(len(scorer.program.people)) if other != person]
        if unable := [
            other for other in self.colleagues if self.is_free(other) and not any(self.ways(other))
        ]:
            scorer.admit((scorer.program.people[other], given_up) for other in unable)
        self.vacated = {(person, day): scorer.number_of(kept)}
        self.excuses = dict(self._excuses())

    def is_free(self, colleague: int) -> bool:
        """Whoever is on the shift already adds nobody to it."""
        return self.shifts.isdisjoint(self._shifts_worked(colleague))

    def ways(self, colleague: int) -> Iterator[int]:
        """The choices that hold the shift in any post, in place of the colleague's own or beside it."""
        program, most = self.scorer.program, self.shifts | self._shifts_worked(colleague)
        for choice, duty in enumerate(program.choices):
            if program.allowed[colleague][choice] and self.shifts <= shifts_of(duty) <= most:
                yield choice

    def effect(self, cells: Cells) -> Effect:
        return self.scorer.effect_of({**self.vacated, **cells}, self.excuses)

    def _shifts_worked(self, colleague: int) -> frozenset[str]:
        return shifts_of(self.scorer.program.choices[self.scorer.choices[colleague][self.day]])

    def _excuses(self) -> Iterator[tuple[int, list[Found]]]:
        """What the absence does to the person's own hard rules, and to hard rules on even shares."""
        scorer = self.scorer
        choices = scorer.changed(self.vacated)
        team = TeamScorer(scorer.program, choices)
        for number in scorer.reading(self.vacated):
            rule = scorer.rules[number]
            if rule.weight is None and (not isinstance(rule, TeamRange) or rule.range.spread):
                yield number, scorer.found(number, choices, team)


def shifts_of(duty: Duty) -> frozenset[str]:
    return frozenset(one.shift for one in duty)
