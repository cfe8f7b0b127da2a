"""The hard rules that are left to keep however many copies of a person there are."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import evolve

from rosterdsl.compiler.compile import compile_afresh
from rosterdsl.compiler.program import Form, LineRule, Program, TeamRange
from rosterdsl.compiler.selection import cells_read, rules_of, with_rules
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Apart, Cover, Together

_MOST_STATES = 2_000


def beyond_help(problem: Problem) -> Program:
    """For a problem whose last person is a copy. If this has no roster, no more copies give one.

    That copy stands for any number of them, from none up. Each side of a team rule that it could help to meet
    is dropped, and it counts as nothing in the others.
    """
    program = compile_afresh(problem).program
    rest = len(program.people) - 1
    # Shares and averages change with the number of people, and so say nothing about other numbers.
    relative = {rule.at for rule in problem.team_rules if not isinstance(rule, Cover | Apart | Together)}
    possible = _possible_choices(program, rest)
    hard = [rule for rule in rules_of(program) if rule.weight is None]
    personal = [rule for rule in hard if not isinstance(rule, TeamRange) and rule.person != rest]
    team: list[TeamRange] = []
    for rule in hard:
        if isinstance(rule, TeamRange):
            if rest not in rule.people and all(person != rest for person, _ in cells_read(program, rule)):
                team.append(rule)
            elif rule.origin.at not in relative:
                team += _left(rule, rest, possible)
    return with_rules(program, [*personal, *team])


def _left(rule: TeamRange, rest: int, possible: list[set[int]]) -> Iterator[TeamRange]:
    bounds, low, high = rule.range, rule.range.low, rule.range.high
    for form in bounds.forms:
        for day in {day for term in form.terms for day in term.days}:
            terms = [term for term in form.terms if rest in term.people and day in term.days]
            amounts = [sum(term.amounts[choice] for term in terms) for choice in possible[day]]
            low = None if max(amounts, default=0) > 0 else low
            high = None if min(amounts, default=0) < 0 else high
    if low is not None or high is not None:
        forms = tuple(_without(form, rest) for form in bounds.forms)
        people = tuple(person for person in rule.people if person != rest)
        yield evolve(rule, people=people, range=evolve(bounds, forms=forms, low=low, high=high))


def _without(form: Form, person: int) -> Form:
    terms = (evolve(term, people=tuple(one for one in term.people if one != person)) for term in form.terms)
    return evolve(form, terms=tuple(term for term in terms if term.people))


def _possible_choices(program: Program, person: int) -> list[set[int]]:
    """For each day, those that no single hard rule of the person's rules out at once."""
    possible = [
        {n for n, allowed in enumerate(program.allowed[person]) if allowed} for _ in range(program.days)
    ]
    for day_rule in program.day_rules:
        if day_rule.person == person and day_rule.weight is None:
            possible[day_rule.day] -= {choice for choice, units in enumerate(day_rule.units) if units}
    for rule in program.line_rules:
        if rule.person == person and rule.weight is None:
            _narrow(possible, rule, program.duty_of)
    return possible


def _narrow(possible: list[set[int]], rule: LineRule, duty_of: tuple[int, ...]) -> None:
    states = {rule.machine.start}
    for day, choices in enumerate(possible):
        steps = [(n, *rule.machine.step(state, day, duty_of[n])) for state in states for n in choices]
        choices.intersection_update(choice for choice, _, units in steps if not units)
        states = {state for _, state, units in steps if not units}
        if len(states) > _MOST_STATES:
            return
