"""The engine, as the questions use it. Importing this loads it."""

from __future__ import annotations

import math
import os
import threading
import time

from rosterdsl.compiler.program import Program
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Status
from rosterdsl.solving.clash import Doubt
from rosterdsl.solving.running import Choices, Limits, Run, Standing
from rosterdsl.solving.selection import rules_of, with_rules


def limits_until(deadline: float, problem: Problem, stop: threading.Event | None) -> Limits:
    settings = problem.settings
    threads = settings.threads or min(2, os.cpu_count() or 1)
    return Limits(deadline, math.inf, threads, abs(settings.seed or 0), settings.pricer or "auto", stop)


def is_over(limits: Limits) -> bool:
    return time.monotonic() >= limits.deadline or bool(limits.stop and limits.stop.is_set())


def search(program: Program, limits: Limits, start: Choices | None = None) -> Standing:
    """The cheapest roster that there is time to find."""
    if is_over(limits):
        return Standing()
    doubt = Doubt(program, limits)
    standing = Run(program, limits, start).watch(
        lambda so_far: so_far.cost is None and doubt.finds_no_roster()
    )
    if doubt.confirmed:
        return Standing(settled=True)
    return standing if standing.exact else Standing(standing.choices, standing.cost)


def hard_rules_of(program: Program) -> Program:
    return with_rules(program, [rule for rule in rules_of(program) if rule.weight is None])


def status_of(standing: Standing) -> Status:
    if standing.choices is None:
        return "infeasible" if standing.settled else "unknown"
    return "optimal" if standing.settled else "feasible"
