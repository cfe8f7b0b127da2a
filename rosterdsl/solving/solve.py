"""From a problem to a result."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from attrs import evolve

from rosterdsl.compiler.compile import compilation_of
from rosterdsl.compiler.program import Program
from rosterdsl.engine.clock import SECOND
from rosterdsl.model.diagnostics import Diagnostic, InputError
from rosterdsl.model.problem import Pricer, Problem
from rosterdsl.model.result import Clash, Progress, Result, Status, ranked_costs
from rosterdsl.model.roster import Roster
from rosterdsl.rotation.any_problem import program_of, score_with
from rosterdsl.scoring.score import scoring_seconds
from rosterdsl.solving.breaks import with_best_breaks
from rosterdsl.solving.cores import default_threads
from rosterdsl.solving.incumbent import Incumbent
from rosterdsl.solving.ladder import Ladder
from rosterdsl.solving.levels import Level, by_priority, fewest_changes, giving_way, hard_rules
from rosterdsl.solving.punctuality import DEFAULT_TIME_LIMIT as DEFAULT_TIME_LIMIT
from rosterdsl.solving.punctuality import GRACE, Overdue, in_time, seconds_allowed
from rosterdsl.solving.running import MOST_STEPS, Limits
from rosterdsl.solving.solvers import BranchAndPrice, Solver

_HOPE = 1 / 4  # of the time: with no roster by then, hard rules that may give way do
_EXPLAINING = 1 / 4  # of the time that is left, where a least bad roster is still to be improved
_BEFORE_BREAKS = 0.8  # of the time
WORK_UNIT = SECOND / 1000


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    gap: float | None = None,
    patience: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    pricer: Pricer | None = None,
    start: Roster | None = None,
    relax: bool = False,
    on_progress: Callable[[Progress, Roster | None], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Finds the cheapest roster that it can, with a bound on how cheap any roster can be."""
    limits = _limits(problem, time_limit, work_limit, threads, seed, pricer, stop)
    if not (0 <= (gap or 0) < 1 and (patience is None or patience > 0)):
        raise ValueError("the gap is a share from 0 to below 1, and patience a number of seconds above 0")
    limits = evolve(limits, gap=gap or 0.0, patience=patience or math.inf)
    search, deadline = _Search(problem), limits.deadline

    def pass_on() -> None:
        """In the caller's own thread."""
        while search.news:
            news = search.news.popleft()
            if on_progress:
                on_progress(*news)

    def grace() -> float:
        return GRACE + (scoring_seconds(problem) if search.latest.roster else 0.0)

    with suppress(Overdue):
        in_time(lambda: search.run(limits, start, relax), lambda: deadline, stop, grace, pass_on)
    pass_on()
    return search.result()


def changes_needed(problem: Problem, repaired: Roster, seconds: float, stop: threading.Event | None) -> int:
    """The fewest changes with which a quick search can keep the hard rules of a repair."""
    assert problem.repair
    solver, published = _solver(problem), problem.repair.published
    if not score_with(problem, published, solver.program).hard:
        return 0
    changes, start = fewest_changes(solver.program, solver.encoded(published)), solver.encoded(repaired)
    ladder = Ladder(solver, hard_rules(solver.rules), [changes], start)
    best = ladder.solved(_limits(problem, seconds, None, None, None, None, stop))
    return solver.cost(changes.rules, best.choices or start) or 0


def confirm_cost(problem: Problem, roster: Roster, program: Program, cost: int | None) -> None:
    """Scores the engine's roster by the closures, which know nothing of its tables."""
    report = score_with(problem, roster, program)
    if report.hard or report.cost != cost:
        raise RuntimeError(
            f"a bug in rosterdsl: the engine's roster of cost {cost} scores {report.cost}, "
            f"with {report.hard} hard breaches"
        )


def _limits(
    problem: Problem,
    time_limit: float | None,
    work_limit: int | None,
    threads: int | None,
    seed: int | None,
    pricer: Pricer | None,
    stop: threading.Event | None,
) -> Limits:
    settings = problem.settings
    work_limit = settings.work_limit if work_limit is None else work_limit
    time_limit = seconds_allowed(settings.time_limit if time_limit is None else time_limit, work_limit)
    threads = threads if threads is not None else settings.threads or default_threads()
    pricer = pricer or settings.pricer or "auto"
    if not time_limit >= 0 or (work_limit or 0) < 0 or threads < 1:
        raise ValueError("limits cannot be negative, and at least one thread is needed")
    if pricer not in ("auto", "tables", "nested"):
        raise ValueError(f"the pricer is auto, tables or nested, not {pricer!r}")
    work = math.inf if work_limit is None else work_limit * WORK_UNIT
    seed = settings.seed or 0 if seed is None else seed
    return Limits(time.monotonic() + time_limit, work, threads, abs(seed), pricer, stop)


def _solver(problem: Problem) -> Solver:
    if problem.rotation:
        from rosterdsl.solving.rotations import RotationSolver

        return RotationSolver(problem)
    return BranchAndPrice(program_of(problem), problem.period.first)


def _too_costly(best: Incumbent, level: int) -> InputError:
    heaviest = max(best.levels[level].rules, key=lambda rule: rule.weight or 0)
    return InputError(
        Diagnostic(
            "cost-too-large",
            f"the best roster found costs about {best.costs[level]:.3g}, which is too much to hold exactly",
            heaviest.origin.at,
            help=f"a total must stay below {MOST_STEPS:.3g} times the costs' common factor: "
            "lower the largest costs, or raise the smallest",
        )
    )


class _Search:
    """It runs in a thread that may be left at any time, so `latest` always holds what is known."""

    def __init__(self, problem: Problem) -> None:
        self._began, self._problem = time.monotonic(), problem
        self.latest = Result("unknown", None, 0, None)
        self.news = deque[tuple[Progress, Roster | None]]()
        self._trace: list[Progress] = []
        self._solver: Solver | None = None
        self._breaches: Sequence[Level] = ()  # the levels of hard rules that give way
        self._is_infeasible = False
        self._clash: Clash | None = None

    def result(self) -> Result:
        effort = self._solver.statistics if self._solver else self.latest.statistics
        statistics = evolve(effort, seconds=time.monotonic() - self._began, trace=tuple(self._trace))
        return evolve(self.latest, statistics=statistics, clash=self._clash)

    def run(self, limits: Limits, start: Roster | None, relax: bool) -> None:
        problem, repair = self._problem, self._problem.repair
        self._solver = solver = _solver(problem)
        whole = limits
        if places_breaks := bool(problem.breaks) and not solver.program.is_whole:
            limits = limits.share(_BEFORE_BREAKS)
        hard, levels = hard_rules(solver.rules), by_priority(problem.priorities, solver.rules)
        if repair and repair.fewest_changes:
            levels.insert(0, fewest_changes(solver.program, solver.encoded(repair.published)))
        start = start or (repair.published if repair else None)
        choices, hope = solver.encoded(start) if start else None, limits.share(_HOPE)

        def listen(ladder: Ladder) -> bool:
            return self._note(ladder) or (relax and ladder.best.choices is None and hope.is_over)

        ladder = Ladder(solver, hard, levels, choices, listen)
        if ladder.solved(limits).choices is None and relax:
            until = repair.freeze_until if repair else None
            hard, self._breaches = giving_way(hard, (until - problem.period.first).days + 1 if until else 0)
            ladder = Ladder(solver, hard, [*self._breaches, *levels], choices, self._note)
            is_last = not any(level.rules for level in levels)
            for _ in ladder.climb(limits.share(1 - _EXPLAINING * is_last)):
                if self._is_infeasible and not self._clash:
                    self._clash = solver.clash(limits.share(_EXPLAINING))
        if not ladder.exact:
            raise _too_costly(ladder.best, ladder.level)
        if self._is_infeasible and not self._clash:
            self._clash = solver.clash(limits)
        if self.latest.status in ("optimal", "feasible") and self.latest.roster:
            confirm_cost(problem, self.latest.roster, solver.program, self.latest.cost)
            if places_breaks and self.latest.status == "feasible":
                self._place_breaks(self.latest.roster, whole.share(1 / 2))

    def _place_breaks(self, roster: Roster, limits: Limits) -> None:
        """The search had only a sample of their places."""
        problem, before = self._problem, self.latest
        roster = with_best_breaks(compilation_of(problem).context, roster, lambda: limits.is_over)
        report = score_with(problem, roster, None)
        if not report.hard and ranked_costs(report) < ranked_costs(before):
            levels = tuple(
                evolve(one, bound=0, status="feasible" if one.cost else "optimal")
                for one in report.priorities
            )
            status: Status = "feasible" if report.cost else "optimal"
            self.latest = evolve(before, status=status, cost=report.cost, roster=roster, priorities=levels)
            self._trace.append(Progress(time.monotonic() - self._began, report.cost, 0, levels))
            self.news.append((self._trace[-1], roster))

    def _note(self, ladder: Ladder) -> bool:
        best, breaches = ladder.best, range(len(self._breaches))
        self._is_infeasible |= best.is_infeasible or any(map(best.bound, breaches))
        result, breaks_rules = best.result(), any(best.costs[: len(breaches)])
        if breaks_rules or self._is_infeasible:
            result = evolve(result, status="infeasible" if self._is_infeasible else "unknown", bound=None)
        seconds, stage = time.monotonic() - self._began, best.levels[ladder.level].name
        progress = Progress(seconds, result.cost, result.bound or 0, result.priorities, stage, breaks_rules)
        is_new = result.roster is not self.latest.roster
        if evolve(self._trace[-1] if self._trace else Progress(0.0, None, 0), seconds=seconds) != progress:
            self._trace += [progress] * (result.bound is not None)
        self.latest = result
        self.news.append((progress, result.roster if is_new else None))
        return False
