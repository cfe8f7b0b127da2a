"""From a problem to a result."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Callable

from attrs import evolve

from rosterdsl.compiler.program import Program
from rosterdsl.compiler.rosters import decode_roster, encode_roster
from rosterdsl.compiler.selection import rules_of
from rosterdsl.engine.clock import SECOND
from rosterdsl.model.diagnostics import Diagnostic, InputError
from rosterdsl.model.problem import Pricer, Problem
from rosterdsl.model.result import Progress, Result, Statistics, Status
from rosterdsl.model.roster import Roster
from rosterdsl.rotation.any_problem import program_of, score_with
from rosterdsl.scoring.score import scoring_seconds
from rosterdsl.solving.clash import Doubt, explain_clash
from rosterdsl.solving.cores import default_threads
from rosterdsl.solving.fewest import Changes
from rosterdsl.solving.punctuality import DEFAULT_TIME_LIMIT as DEFAULT_TIME_LIMIT
from rosterdsl.solving.punctuality import GRACE, Overdue, in_time, seconds_allowed
from rosterdsl.solving.relax import relax_program
from rosterdsl.solving.running import MOST_STEPS, Choices, Limits, Run, Standing

WORK_UNIT = SECOND / 1000


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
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
    began, deadline = time.monotonic(), limits.deadline
    news = deque[tuple[Progress, Roster | None]]()
    so_far = Result("unknown", None, 0, None)

    def pass_on() -> None:
        """In the caller's own thread."""
        nonlocal so_far
        while news:
            progress, roster = news.popleft()
            so_far = progress.as_result(roster or so_far.roster)
            if on_progress:
                on_progress(progress, roster)

    try:
        result = in_time(
            lambda: _solve(problem, limits, start, relax, lambda *both: news.append(both)),
            lambda: deadline,
            stop,
            lambda: GRACE + (scoring_seconds(problem) if so_far.roster else 0.0),
            pass_on,
        )
    except Overdue:
        result = None
    pass_on()
    return result or evolve(so_far, statistics=Statistics(time.monotonic() - began))


def _solve(
    problem: Problem,
    limits: Limits,
    start: Roster | None,
    relax: bool,
    on_progress: Callable[[Progress, Roster | None], None],
) -> Result:
    if problem.rotation:
        from rosterdsl.solving.rotations import solve_rotation

        return solve_rotation(problem, limits, start, relax, on_progress)
    search = _Search(problem, on_progress)
    choices = search.encoded(start or (problem.repair.published if problem.repair else None))
    if problem.repair and problem.repair.fewest_changes:
        return search.with_fewest_changes(problem.repair.published, limits, relax)
    if relax:
        return search.relaxed(limits, choices)
    result = search.run(limits, choices)
    return search.explained(result, limits) if result.status == "infeasible" else result


def changes_needed(problem: Problem, repaired: Roster, seconds: float, stop: threading.Event | None) -> int:
    """The fewest changes with which a quick search can keep the hard rules of a repair."""
    assert problem.repair
    program, published = program_of(problem), problem.repair.published
    if not score_with(problem, published, program).hard:
        return 0
    changes, start = Changes(program, encode_roster(program, published)), encode_roster(program, repaired)
    limits = _limits(problem, seconds, None, None, None, None, stop)
    return changes.made_by(Run(changes.as_the_only_cost(), limits, start).watch().choices or start)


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


def _too_costly(program: Program, standing: Standing) -> InputError:
    heaviest = max(rules_of(program), key=lambda rule: rule.weight or 0)
    return InputError(
        Diagnostic(
            "cost-too-large",
            f"the best roster found costs about {standing.cost:.3g}, which is too much to be held exactly",
            heaviest.origin.at,
            help=f"a total must stay below {MOST_STEPS:.3g} times the costs' common factor: "
            "lower the largest costs, or raise the smallest",
        )
    )


class _Search:
    def __init__(
        self, problem: Problem, on_progress: Callable[[Progress, Roster | None], None] | None
    ) -> None:
        self._began = time.monotonic()
        self._problem, self._on_progress = problem, on_progress
        self.program: Program = program_of(problem)
        self._trace: list[Progress] = []

    def encoded(self, roster: Roster | None) -> Choices | None:
        return None if roster is None else encode_roster(self.program, roster)

    def run(
        self,
        limits: Limits,
        start: Choices | None,
        narrowed: Program | None = None,
    ) -> Result:
        run = Run(narrowed or self.program, limits, start)
        doubt = Doubt(self.program, limits, run)

        def on_standing(standing: Standing) -> bool:
            self._note(standing)
            if not standing.exact and standing.bound > 0.9 * (standing.cost or 0):
                return True
            return standing.cost is None and doubt.finds_no_roster()

        standing = run.watch(on_standing)
        if doubt.confirmed:
            standing = Standing(settled=True)
        if not standing.exact:
            raise _too_costly(self.program, standing)
        self._note(standing, announce=False)
        roster = self.roster(standing)
        if roster is not None:
            confirm_cost(self._problem, roster, self.program, standing.cost)
        status: Status = "unknown" if roster is None else "feasible"
        if standing.settled:
            status = "infeasible" if roster is None else "optimal"
        statistics = Statistics(self.seconds, run.pricer, run.nodes, run.lp_solves, tuple(self._trace))
        bound = None if status == "infeasible" else standing.bound
        return Result(status, standing.cost, bound, roster, statistics)

    def explained(self, result: Result, limits: Limits) -> Result:
        clash = explain_clash(self.program, self._problem.period.first, limits)
        return evolve(result, clash=clash, statistics=evolve(result.statistics, seconds=self.seconds))

    def with_fewest_changes(self, published: Roster, limits: Limits, relax: bool) -> Result:
        """`optimal` only if both the number of changes and the cost are proven."""
        start = encode_roster(self.program, published)
        changes = Changes(self.program, start)
        first = Run(changes.as_the_only_cost(), limits.share(2 / 3), start).watch(self._tick)
        if first.choices is not None:
            roster = self.roster(first)
            assert roster
            cost = score_with(self._problem, roster, self.program).cost
            self._note(Standing(first.choices, cost))
            result = self.run(
                limits, first.choices, narrowed=changes.capped_at(changes.made_by(first.choices))
            )
            if result.roster is None:
                return evolve(result, status="feasible", cost=cost, bound=0, roster=roster)
        elif relax:
            result = self.relaxed(limits, start, changes.as_the_only_cost())
        else:
            result = self.run(limits, start)
            result = self.explained(result, limits) if result.status == "infeasible" else result
        return (
            evolve(result, status="feasible") if result.status == "optimal" and not first.settled else result
        )

    def relaxed(self, limits: Limits, start: Choices | None, priced: Program | None = None) -> Result:
        """The status is `infeasible` only where that is proven; a roster with breaches is `unknown`
        otherwise.
        """
        repair, first_day = self._problem.repair, self._problem.period.first
        frozen_days = (repair.freeze_until - first_day).days + 1 if repair and repair.freeze_until else 0
        relaxed = relax_program(priced or self.program, frozen_days, limits, start)
        if not relaxed.breaks_rules:
            return self.run(limits, relaxed.choices)
        result = Result("unknown", None, None, None)
        if relaxed.proven_infeasible:
            result = self.explained(evolve(result, status="infeasible"), limits.share(1 / 2))
        run = Run(relaxed.program, limits, relaxed.choices)
        roster = self.roster(Standing(run.watch(self._tick).choices or relaxed.choices))
        cost = None if roster is None else score_with(self._problem, roster, self.program).cost
        statistics = Statistics(self.seconds, run.pricer, run.nodes, run.lp_solves)
        return evolve(result, cost=cost, roster=roster, statistics=statistics)

    def _tick(self, _: Standing) -> bool:
        if self._on_progress:
            self._on_progress(Progress(self.seconds, None, 0), None)
        return False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def roster(self, standing: Standing) -> Roster | None:
        if standing.choices is None:
            return None
        return decode_roster(self.program, self._problem.period.first, standing.choices)

    def _note(self, standing: Standing, announce: bool = True) -> None:
        progress = Progress(self.seconds, standing.cost, standing.bound)
        last = self._trace[-1] if self._trace else Progress(0.0, None, 0)
        if evolve(last, seconds=progress.seconds) != progress:
            self._trace.append(progress)
        if self._on_progress and announce:
            self._on_progress(progress, self.roster(standing) if progress.cost != last.cost else None)
