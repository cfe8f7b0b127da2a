"""Scores a roster with a few cells changed, by running only the rules that read those cells."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from datetime import date, timedelta

from attrs import evolve

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.compiler.program import LineRule, Origin, Program, TeamRange
from rosterdsl.compiler.rosters import encode_roster, holds_exactly
from rosterdsl.compiler.selection import Compiled, cells_read, rules_of
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Breach
from rosterdsl.model.roster import Assignment, Duty, Roster
from rosterdsl.questions.asking import day_number, person_number
from rosterdsl.questions.effects import Edit, Effect, Payment
from rosterdsl.scoring.breaches import Found, Scorer, breach_of, in_order, priority_costs, units_of
from rosterdsl.scoring.score import score_compiled

Cell = tuple[int, int]  # a person and a day
Cells = Mapping[Cell, int]  # the choice that each is given
Choices = Sequence[Sequence[int]]
Excuses = Mapping[int, Sequence[Found]]  # by the number of a rule


class Rescorer:
    """One roster, and what would happen to it. Nothing that is asked changes it.

    `problem` has the roster's leave among its rules, and `roster` has a line for everybody.
    """

    def __init__(self, problem: Problem, roster: Roster) -> None:
        self.problem = with_leave_of(problem, roster)
        self.report = score_compiled(self.problem, roster, compile_problem(self.problem))
        off = ((),) * problem.period.length
        lines = {person.name: roster.lines.get(person.name, off) for person in problem.staff}
        self.roster = evolve(roster, start=problem.period.first, lines=lines)
        self._entries = self.roster
        self._take(compile_problem(self.problem, self.roster))

    def _take(self, program: Program) -> None:
        self.program = program
        self.choices = encode_roster(program, self.roster)
        self.rules = rules_of(program)
        self._numbers = {frozenset(choice): number for number, choice in enumerate(program.choices)}
        self._scorer = Scorer(program, self.choices)
        self._given: dict[int, list[Found]] = {}
        self._of_line: dict[int, list[int]] = defaultdict(list)
        self._of_cell: dict[Cell, list[int]] = defaultdict(list)
        for number, rule in enumerate(self.rules):
            if isinstance(rule, LineRule):
                self._of_line[rule.person].append(number)
            else:
                for cell in cells_read(program, rule):
                    self._of_cell[cell].append(number)

    def effect(self, changes: Mapping[tuple[str, date], Duty]) -> Effect:
        """Of giving these people these entries on these dates. An empty entry is a day off."""
        problem = self.problem
        cells = {
            (person_number(problem, who), day_number(problem, day)): duty
            for (who, day), duty in changes.items()
        }
        self.admit((who, duty) for (who, _), duty in changes.items())
        return self.effect_of({cell: self.number_of(duty) for cell, duty in cells.items()})

    def admit(self, entries: Iterable[tuple[str, Duty]]) -> None:
        """Compiles again if the program does not provide for these. Choices and rules are then renumbered."""
        lines = dict(self._entries.lines)
        for who, duty in entries:
            number = self._numbers.get(frozenset(duty)) if len(set(duty)) == len(duty) else None
            lines[who] = (*lines[who], duty if number is None else self.program.choices[number])
        wider = evolve(self._entries, lines=lines)
        if not holds_exactly(self.program, wider):
            self._take(compile_problem(self.problem, wider))
            self._entries = wider

    def number_of(self, duty: Duty) -> int:
        choices = self.program.choices
        return choices.index(duty) if duty in choices else self._numbers[frozenset(duty)]

    def reading(self, cells: Iterable[Cell]) -> list[int]:
        """The numbers of the rules that read any of the cells."""
        return sorted({n for cell in cells for n in (*self._of_cell[cell], *self._of_line[cell[0]])})

    def posts_at_stake(self, cells: Iterable[Cell]) -> Iterator[TeamRange]:
        """As hard rules, the priced minimums of cover towards which these entries count only by their posts.

        Somebody who takes the shift and leaves one of these shorter has not taken the post.
        """
        entries = self.program.choices
        for person, day in cells:
            own = self.choices[person][day]
            alike = [n for n, duty in enumerate(entries) if shifts_of(duty) == shifts_of(entries[own])]
            for rule in map(self.rules.__getitem__, self._of_cell[person, day]):
                if isinstance(rule, TeamRange) and rule.kind == "cover" and rule.weight and rule.range.low:
                    terms = (term for form in rule.range.forms for term in form.terms)
                    amounts = (term.amounts for term in terms if person in term.people and day in term.days)
                    if any(row[own] > row[other] for row in amounts for other in alike):
                        floor = evolve(rule.range, high=None, shape="linear")
                        origin = Origin("the post is filled", rule.origin.at)
                        yield evolve(rule, origin=origin, weight=None, range=floor)

    def requiring(self, rules: Sequence[TeamRange]) -> Rescorer:
        """The same, under more rules. Those that it has keep their numbers."""
        if not rules:
            return self
        stricter = copy(self)
        stricter._take(evolve(self.program, team_ranges=(*self.program.team_ranges, *rules)))
        return stricter

    def changed(self, cells: Cells) -> list[list[int]]:
        choices = list(self.choices)
        for person in {person for person, _ in cells}:
            choices[person] = list(choices[person])
        for (person, day), choice in cells.items():
            choices[person][day] = choice
        return choices

    def scorer_with(self, cells: Cells) -> Scorer:
        return Scorer(self.program, self.changed(cells))

    def differences(self, choices: Choices) -> dict[Cell, int]:
        return {
            (person, day): choice
            for person, line in enumerate(choices)
            for day, choice in enumerate(line)
            if choice != self.choices[person][day]
        }

    def given(self, number: int) -> list[Found]:
        """How the roster itself breaks a rule."""
        if number not in self._given:
            self._given[number] = self._scorer.findings(self.rules[number])
        return self._given[number]

    def effect_of(self, cells: Cells, excuses: Excuses | None = None) -> Effect:
        """A hard breach that is no worse than its rule's `excuses` is not held against the change."""
        cells = {cell: new for cell, new in cells.items() if new != self.choices[cell[0]][cell[1]]}
        scorer, people, entries = self.scorer_with(cells), self.program.people, self.program.choices
        broken, mended, excused = [], [], []
        costs: Counter[tuple[str | None, str]] = Counter()
        for number in self.reading(cells):
            rule, before, after = self.rules[number], self.given(number), scorer.findings(self.rules[number])
            if before == after:
                continue
            new = worse(rule, after, before)
            own_fault = worse(rule, new, excuses[number]) if excuses and number in excuses else new
            broken += [self._breach(rule, one) for one in own_fault]
            excused += [self._breach(rule, one) for one in new if one not in own_fault]
            mended += [self._breach(rule, one) for one in worse(rule, before, after)]
            payer = None if isinstance(rule, TeamRange) else people[rule.person]
            costs[payer, rule.origin.name] += (rule.weight or 0) * (units_of(after) - units_of(before))
        edits = (
            Edit(people[person], self.date(day), entries[self.choices[person][day]], entries[choice])
            for (person, day), choice in cells.items()
        )
        payments = tuple(Payment(*key, cost) for key, cost in costs.most_common() if cost)
        by_rule: Counter[str] = Counter()
        for payment in payments:
            by_rule[payment.rule] += payment.cost_change
        levels = priority_costs(self.problem.priorities, by_rule)
        return Effect(
            tuple(edits), in_order(broken), in_order(mended), in_order(excused), payments, self.roster, levels
        )

    def date(self, day: int) -> date:
        return self.roster.start + timedelta(day)

    def _breach(self, rule: Compiled, found: Found) -> Breach:
        return breach_of(self.program, self.roster.start, rule.origin, rule.weight, found)


def shifts_of(duty: Duty) -> frozenset[str]:
    """With their times, whatever the posts and breaks."""
    return frozenset(str(Assignment(one.shift, None, one.times)) for one in duty)


def worse(rule: Compiled, now: Sequence[Found], before: Sequence[Found]) -> list[Found]:
    """The breaches that no earlier one accounts for. A run that is cut in two shares out its units."""
    spare = [0 if old in now else old[1].units for old in before]
    left = []
    for one in now:
        if one in before:
            continue
        for index, old in enumerate(before):
            if spare[index] >= one[1].units and _is_same_breach(rule, one, old):
                spare[index] -= one[1].units
                break
        else:
            left.append(one)
    return left


def _is_same_breach(rule: Compiled, one: Found, other: Found) -> bool:
    """On the same side of a limit, and on the same days but for a run that has grown or shrunk."""
    days, other_days = set(one[1].days), set(other[1].days)
    if isinstance(rule, TeamRange) and rule.kind == "pairs" and not set(one[0]) <= set(other[0]):
        return False
    return one[1].short == other[1].short and (days <= other_days or other_days <= days)
