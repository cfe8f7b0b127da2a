"""Rosters to and from the numbered choices of a program."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import cache

from rosterdsl.compiler.program import Program
from rosterdsl.model.roster import Duty, Roster


def encode_roster(program: Program, roster: Roster) -> list[list[int]]:
    """The choices by person and day, for a roster that starts with the period.

    An entry that is not allowed for its person becomes the most similar one that is. Whoever or whatever
    the roster leaves out is off.
    """

    number = {choice: index for index, choice in enumerate(program.choices)}

    @cache
    def closest(allowed: tuple[bool, ...], duty: Duty) -> int:
        shifts, posts = Counter(one.shift for one in duty), Counter(duty)

        def distance(index: int) -> tuple[int, ...]:
            choice = program.choices[index]
            worked = Counter(one.shift for one in choice)
            retimed = len({one.times for one in duty} - {one.times for one in choice})
            return (
                (worked - shifts).total(),
                (shifts - worked).total(),
                retimed,
                (posts - Counter(choice)).total(),
            )

        return min((index for index, is_allowed in enumerate(allowed) if is_allowed), key=distance)

    choices = []
    for person, name in enumerate(program.people):
        line = (*roster.lines.get(name, ()), *[()] * program.days)[: program.days]
        allowed = program.allowed[person]
        numbers = {
            d: number[d] if d in number and allowed[number[d]] else closest(allowed, d) for d in set(line)
        }
        choices.append([numbers[duty] for duty in line])
    return choices


def holds_exactly(program: Program, roster: Roster) -> bool:
    """Whether every entry of a roster is allowed for its person."""
    number = {choice: index for index, choice in enumerate(program.choices)}
    return all(
        duty in number and program.allowed[person][number[duty]]
        for person, name in enumerate(program.people)
        for duty in set(roster.lines.get(name, ()))
    )


def decode_roster(program: Program, start: date, choices: Iterable[Iterable[int]]) -> Roster:
    lines = (tuple(program.choices[choice] for choice in line) for line in choices)
    return Roster(start, dict(zip(program.people, lines, strict=True)))
