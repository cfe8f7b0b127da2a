"""The engine, as the questions use it. Importing this loads it."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence

from rosterdsl.compiler.program import Program
from rosterdsl.compiler.selection import rules_of, with_rules
from rosterdsl.model.problem import Problem
from rosterdsl.solving.cores import default_threads
from rosterdsl.solving.incumbent import Incumbent
from rosterdsl.solving.ladder import Ladder
from rosterdsl.solving.levels import Level, by_priority, hard_rules
from rosterdsl.solving.running import Choices, Limits
from rosterdsl.solving.solvers import BranchAndPrice


def limits_until(deadline: float, problem: Problem, stop: threading.Event | None) -> Limits:
    settings = problem.settings
    threads = settings.threads or default_threads()
    return Limits(deadline, math.inf, threads, abs(settings.seed or 0), settings.pricer or "auto", stop)


def search(
    problem: Problem,
    program: Program,
    limits: Limits,
    start: Choices | None = None,
    *,
    first: Sequence[Level] = (),
    last: Sequence[Level] = (),
    known: Incumbent | None = None,
    is_enough: Callable[[Incumbent], bool] = lambda _: False,
) -> Incumbent:
    """The best roster that there is time to find, by the problem's priorities between `first` and `last`.

    What is `known` of the first few levels is not proven again.
    """
    solver = BranchAndPrice(program, problem.period.first)
    hard, levels = hard_rules(solver.rules), [*first, *by_priority(problem.priorities, solver.rules), *last]
    ladder = Ladder(solver, hard, levels, start, lambda ladder: is_enough(ladder.best))
    if start and not ladder.best.choices and solver.cost(hard, start) is not None:
        ladder.best.offer(start)
    if known:
        for number in range(len(known.costs)):
            ladder.best.prove(number, known.costs[:number], known.bound(number))
    best = ladder.solved(limits)
    if best.choices and solver.cost(solver.rules, best.choices) != best.result().cost:
        raise RuntimeError("a bug in rosterdsl: the engine's roster does not score as it claims")
    return best


def hard_rules_of(program: Program) -> Program:
    return with_rules(program, [rule for rule in rules_of(program) if rule.weight is None])
