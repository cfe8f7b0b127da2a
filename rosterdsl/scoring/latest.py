"""The solver checks its last roster, and the report then scores it too. A year's takes a second each time."""

from __future__ import annotations

import threading

from rosterdsl.compiler.program import Program
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Report
from rosterdsl.model.roster import Roster
from rosterdsl.scoring.score import score_compiled

_scoring = threading.Lock()  # after Ctrl-C both may ask at once
_latest: list[tuple[Problem, Program, Roster, Report]] = []


def score_once(problem: Problem, roster: Roster, program: Program) -> Report:
    with _scoring:
        for its_problem, its_program, its_roster, report in _latest:
            if its_problem is problem and its_program is program and its_roster == roster:
                return report
        report = score_compiled(problem, roster, program)
        _latest[:] = [(problem, program, roster, report)]
        return report
