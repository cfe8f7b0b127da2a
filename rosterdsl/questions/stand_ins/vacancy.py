"""A shift that somebody cannot work, and the ways in which one colleague could take it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from rosterdsl.compiler.program import TeamRange
from rosterdsl.model.roster import Duty
from rosterdsl.questions.effects import Effect
from rosterdsl.questions.rescoring import Cells, Rescorer, shifts_of, worse
from rosterdsl.scoring.breaches import Found


class Vacancy:
    """`given_up` is the whole of the person's entry on that day, or one shift of a double."""

    def __init__(self, scorer: Rescorer, person: int, day: int, given_up: Duty) -> None:
        name = scorer.program.people[person]
        kept = tuple(one for one in scorer.roster.lines[name][day] if one not in given_up)
        scorer.admit([(name, kept)])
        self.scorer, self.person, self.day, self.given_up = scorer, person, day, given_up
        self.shifts = shifts_of(given_up)
        self.colleagues = [other for other in range(len(scorer.program.people)) if other != person]
        free = filter(self.is_free, self.colleagues)
        scorer.admit(
            [(scorer.program.people[other], given_up) for other in free if not any(self.ways(other))]
        )
        self.vacated = {(person, day): scorer.number_of(kept)}
        self.excuses = dict(self._excuses())
        self.uncovered = self.effect({})
        self.scorer = scorer.requiring(list(scorer.posts_at_stake(self.vacated)))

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

    def broken_by(self, cells: Cells, among: Iterable[int] | None = None) -> Iterator[int]:
        """The numbers of the hard rules that count against these changes."""
        scorer, cells = self.scorer, {**self.vacated, **cells}
        findings = scorer.scorer_with(cells).findings
        for number in scorer.reading(cells) if among is None else among:
            rule = scorer.rules[number]
            if rule.weight is None and (found := findings(rule)):
                new = worse(rule, found, scorer.given(number))
                if worse(rule, new, self.excuses.get(number, ())):
                    yield number

    def is_refilled(self, cells: Cells) -> bool:
        """Even where cover only has a price, the shift must end up with as many people as it had."""
        entries, given = self.scorer.program.choices, self.scorer.choices
        gained: Counter[str] = Counter()
        for (person, day), choice in cells.items():
            if day == self.day:
                gained.update(shifts_of(entries[choice]))
                gained.subtract(shifts_of(entries[given[person][day]]))
        return all(gained[shift] > 0 for shift in self.shifts)

    def _shifts_worked(self, colleague: int) -> frozenset[str]:
        return shifts_of(self.scorer.program.choices[self.scorer.choices[colleague][self.day]])

    def _excuses(self) -> Iterator[tuple[int, list[Found]]]:
        """What the absence does to the person's own hard rules, and to hard rules on even shares."""
        scorer, findings = self.scorer, self.scorer.scorer_with(self.vacated).findings
        for number in scorer.reading(self.vacated):
            rule = scorer.rules[number]
            if rule.weight is None and (not isinstance(rule, TeamRange) or rule.range.spread):
                yield number, findings(rule)
