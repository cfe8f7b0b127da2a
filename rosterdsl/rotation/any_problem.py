"""Compiles and scores a problem whether or not it repeats. An ordinary one imports nothing more for this."""

from __future__ import annotations

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.program import Program
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Report
from rosterdsl.model.rings import is_ring
from rosterdsl.model.roster import Roster
from rosterdsl.scoring import score as ordinary
from rosterdsl.scoring.latest import score_once


def program_of(problem: Problem) -> Program:
    """What branch-and-price solves. A rotation is one person's line."""
    if not is_ring(problem):
        return compile_problem(problem)
    from rosterdsl.rotation.compile import ring_of
    from rosterdsl.rotation.joining import joined

    return joined(ring_of(problem))


def score(problem: Problem, roster: Roster) -> Report:
    """Takes any roster over the problem's period, and lists each breach with its rule, people and dates."""
    return score_with(problem, roster, None) if is_ring(problem) else ordinary.score(problem, roster)


def score_with(problem: Problem, roster: Roster, program: Program | None) -> Report:
    """`program` saves compiling an ordinary problem again."""
    if not is_ring(problem):
        return (
            score_once(problem, roster, program)
            if program
            else ordinary.score_compiled(problem, roster, None)
        )
    from rosterdsl.rotation.scoring import score_ring

    return score_ring(problem, roster)
