"""Checks that a question makes sense."""

from __future__ import annotations

import time
from datetime import date

from attrs import evolve

from rosterdsl.model.diagnostics import NOWHERE, Diagnostic, InputError, Position, Source, located
from rosterdsl.model.lookup import unknown_name
from rosterdsl.model.problem import Problem
from rosterdsl.model.rings import is_ring

QUESTION = Position(Source("<question>"))


def refusal(code: str, message: str, hint: str | None = None) -> InputError:
    return InputError(Diagnostic(code, message, QUESTION, hint))


def check_dated(problem: Problem) -> None:
    if is_ring(problem):
        at = (problem.rotation or problem.period).at
        message = "this question is about a roster on real dates, and this one repeats"
        hint = "ask it of the dated period that is worked"
        raise InputError(Diagnostic("repeating", message, QUESTION if at == NOWHERE else at, hint))


def person_number(problem: Problem, name: str) -> int:
    names = [person.name for person in problem.staff]
    if name not in names:
        raise unknown_name("person", located(name, QUESTION), names)
    return names.index(name)


def day_number(problem: Problem, day: date) -> int:
    period = problem.period
    number = day.toordinal() - period.first.toordinal()
    if not 0 <= number < period.length:
        raise refusal("outside-period", f"{day} is outside the period, {period.first} to {period.last}")
    return number


def with_threads(problem: Problem, threads: int | None) -> Problem:
    if threads is not None and threads < 1:
        raise ValueError("at least one thread is needed")
    return evolve(problem, settings=evolve(problem.settings, threads=threads)) if threads else problem


def deadline_after(time_limit: float | None, default: float) -> float:
    """A reading of `time.monotonic`."""
    if time_limit is not None and not time_limit >= 0:
        raise ValueError("the time limit cannot be negative")
    return time.monotonic() + (default if time_limit is None else time_limit)
