"""The engine, as the questions use it. Importing this loads it."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from datetime import date

from rosterdsl.compiler.program import Program
from rosterdsl.compiler.rosters import decode_roster
from rosterdsl.compiler.selection import rules_of, with_rules
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Result
from rosterdsl.scoring.breaches import Scorer, units_of
from rosterdsl.solving.clash import Doubt
from rosterdsl.solving.cores import default_threads
from rosterdsl.solving.running import Choices, Limits, Run, Standing


def limits_until(deadline: float, problem: Problem, stop: threading.Event | None) -> Limits:
    settings = problem.settings
    threads = settings.threads or default_threads()
    return Limits(deadline, math.inf, threads, abs(settings.seed or 0), settings.pricer or "auto", stop)


def is_over(limits: Limits) -> bool:
    return time.monotonic() >= limits.deadline or bool(limits.stop and limits.stop.is_set())


def search(
    program: Program,
    limits: Limits,
    start: Choices | None = None,
    is_enough: Callable[[Standing], bool] = lambda _: False,
) -> Standing:
    """The cheapest roster that there is time to find."""
    if is_over(limits):
        return Standing()
    run = Run(program, limits, start)
    doubt = Doubt(program, limits, run)
    standing = run.watch(lambda so_far: doubt.finds_no_roster() if so_far.cost is None else is_enough(so_far))
    if doubt.confirmed:
        return Standing(settled=True)
    return standing if standing.exact else Standing(standing.choices, standing.cost)


def hard_rules_of(program: Program) -> Program:
    return with_rules(program, [rule for rule in rules_of(program) if rule.weight is None])


def result_of(program: Program, first_day: date, standing: Standing) -> Result:
    """The roster is scored afresh, so that its cost is exact and the engine's claims are checked."""
    if standing.choices is None:
        if standing.settled:
            return Result("infeasible", None, None, None)
        return Result("unknown", None, standing.bound, None)
    scorer, cost = Scorer(program, standing.choices), 0
    for rule in rules_of(program):
        units = units_of(scorer.findings(rule))
        if units and rule.weight is None:
            raise RuntimeError(f"a bug in rosterdsl: the engine's roster breaks `{rule.origin.name}`")
        cost += (rule.weight or 0) * units
    if cost < standing.bound or (standing.settled and cost != standing.cost):
        raise RuntimeError(f"a bug in rosterdsl: a roster costs {cost}, and its bound is {standing.bound}")
    roster = decode_roster(program, first_day, standing.choices)
    return Result("optimal" if cost == standing.bound else "feasible", cost, standing.bound, roster)
