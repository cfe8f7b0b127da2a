"""`rosterdsl solve`."""

from __future__ import annotations

import json
import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import click
from attrs import evolve

from rosterdsl.commands.shared.checkpoints import Checkpoints
from rosterdsl.commands.shared.job import Job
from rosterdsl.commands.shared.options import (
    FILE,
    SHORTEST_SEARCH,
    job_options,
    positive_seconds,
    threads_option,
)
from rosterdsl.commands.shared.watching import Search, give_up, prepared, stop_on_signals
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.program import Program
from rosterdsl.files.atomic import check_writable, write_atomically
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Result
from rosterdsl.model.rings import is_ring
from rosterdsl.model.roster import Roster
from rosterdsl.report.as_json import no_roster_json, outcome_json, result_json, saved_json
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.terminal import no_roster_lines, outcome_lines
from rosterdsl.report.wording import counted
from rosterdsl.report.writing import format_of
from rosterdsl.rotation.any_problem import score_with
from rosterdsl.scoring.score import scoring_seconds
from rosterdsl.solving.punctuality import Overdue, in_time, seconds_allowed

_SECOND_LOOK = 1.0  # seconds, for a repair with fewer changes
_SLOW_SCORING = 3.0  # seconds


@click.command("solve")
@job_options
@click.option(
    "--time-limit",
    type=float,
    callback=positive_seconds,
    metavar="S",
    help="For the whole run. [default: 60]",
)
@click.option(
    "--work-limit", type=click.IntRange(1), metavar="N", help="Stop after this much work, on any machine."
)
@click.option(
    "--gap",
    type=click.FloatRange(0, 1, max_open=True),
    metavar="G",
    help="Stop within this share of the bound: 0.05 is 5%.",
)
@click.option(
    "--patience",
    type=float,
    callback=positive_seconds,
    metavar="S",
    help="Stop after this long with no gain.",
)
@click.option(
    "--progress", is_flag=True, help="Print a line of JSON for each gain, and last the result as --json does."
)
@click.option("--log", type=FILE, help="Write a line of JSON for each round and turn of the search.")
@threads_option
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), metavar="N", help="[default: 0]")
@click.option("--pricer", type=click.Choice(["auto", "tables", "nested"]), help="[default: auto]")
@click.option("--start", type=FILE, help="A roster to start from, such as one saved by an earlier run.")
@click.option("--relax", is_flag=True, help="If hard rules clash, find the roster that breaks them least.")
@click.option(
    "--fewest-changes", is_flag=True, help="With --from: the fewest changes first, and cost second."
)
@click.option("--scheduler", metavar="ADDRESS", help="Spread the search over a Dask cluster's workers.")
@click.pass_obj
def command(
    started: float | None,
    /,
    time_limit: float | None,
    start: Path | None,
    scheduler: str | None,
    progress: bool,
    log: Path | None,
    **options: Any,
) -> None:
    """Find the best roster.

    Ctrl-C stops the search, and the best roster so far is written. Exits with 1 if there is no roster that
    keeps all the hard rules.
    """
    started = started or time.monotonic()
    settings = {name: options.pop(name) for name in ("work_limit", "threads", "seed", "pricer", "relax")}
    stops = {name: value for name in ("gap", "patience") if (value := options.pop(name)) is not None}
    settings, options["as_json"] = settings | stops, options["as_json"] or progress
    if scheduler and (stops or log):
        raise click.UsageError("--gap, --patience and --log do not go with --scheduler")
    if options["fewest_changes"] and (scheduler or start):
        raise click.UsageError("--fewest-changes does not go with --scheduler or --start")
    limit = seconds_allowed(time_limit, settings["work_limit"])

    def take_limit(problem: Problem) -> None:
        nonlocal limit
        own = problem.settings
        limit = seconds_allowed(time_limit or own.time_limit, settings["work_limit"] or own.work_limit)

    def prepare() -> tuple[Job, Program | None, Roster | None, Result | None]:
        job = Job.gather(takes_rings=True, on_read=take_limit, **options)
        if job.problem.rotation and (scheduler or settings["pricer"]):
            raise click.UsageError(
                "--scheduler and --pricer do not go with a rotation, which is solved as a flow"
            )
        job.check_outputs()
        if log:
            check_writable(log, [*job.inputs, *job.outputs])
        program = None if is_ring(job.problem) else compile_problem(job.problem)
        roster, known = _starting_point(job, program, start) if start else (None, None)
        return job, program, roster, known

    unknown = result_json(Result("unknown", None, 0, None)) if options["as_json"] else None
    job, program, roster, known = prepared(prepare, lambda: started + limit, unknown)
    program = program if program and program.is_whole else None  # the roster may have shapes of its own
    problem = job.problem
    checkpoints = Checkpoints(job, program)
    solve = _solver(scheduler)
    if any(path.suffix.lower() == ".xlsx" for path in job.outputs):
        import_module("rosterdsl.report.spreadsheet")  # now, so that Ctrl-C does not wait for it
    left = _search_time(job, limit, started)
    second_look = min(_SECOND_LOOK, (left or math.inf) / 10)
    if left and problem.repair and not problem.repair.fewest_changes:
        left -= second_look
    with stop_on_signals() as stop, _logging(log):
        search = Search(
            partial(solve, problem, time_limit=left, start=roster, **settings), started, stop, known, progress
        )
        result = search.watch(checkpoints.offer, scoring_seconds(problem))
        if stop.is_set():
            click.echo("Stopped early.", err=True)
        if result.roster is None:
            _finish_without_roster(job, result)
        else:
            outcome = Outcome(problem, result.roster, result, program)
            _score(job, outcome, checkpoints, started + limit, stop)
            _finish(job, outcome, checkpoints, second_look, stop)


@contextmanager
def _logging(path: Path | None) -> Iterator[None]:
    if path is None:
        yield
        return
    journal, handler = logging.getLogger("rosterdsl.search"), logging.FileHandler(path, "w", "utf-8")
    journal.setLevel(logging.DEBUG)
    journal.addHandler(handler)
    try:
        yield
    finally:
        journal.setLevel(logging.NOTSET)
        journal.removeHandler(handler)
        handler.close()


def _solver(scheduler: str | None) -> Callable[..., Result]:
    if scheduler:
        from rosterdsl.cluster.spread import solve_on_cluster

        return partial(solve_on_cluster, scheduler=scheduler)
    from rosterdsl.api.search import solve

    return solve


def _search_time(job: Job, limit: float, started: float) -> float | None:
    """What is left of the time limit, less the time to score and write. None if only work is limited."""
    if limit == math.inf:
        return None
    problem = job.problem
    finishing = scoring_seconds(problem) + sum(format_of(path).seconds(problem) for path in job.outputs)
    return max(limit - (time.monotonic() - started) - min(finishing, limit / 2), SHORTEST_SEARCH)


def _starting_point(job: Job, program: Program | None, path: Path) -> tuple[Roster, Result | None]:
    """The roster, and the result that it already amounts to if it keeps the hard rules."""
    roster, files = job.read_roster(path)
    report = score_with(job.problem, roster, program)
    if not report.hard:  # the run may then write over it, since only one as good can take its place
        levels = tuple(evolve(level, bound=0, status="feasible") for level in report.priorities)
        return roster, Result("feasible", report.cost, 0, roster, priorities=levels)
    job.check_outputs(*files)
    message = f"the starting roster has {counted(report.hard, 'hard breach', 'hard breaches')}"
    hint = "`rosterdsl score` lists them; to stay close to this roster, use --from"
    job.warn([Diagnostic("bad-start", message, Position(Source(str(path))), hint, "warning")])
    return roster, None


def _score(job: Job, outcome: Outcome, checkpoints: Checkpoints, due: float, stop: threading.Event) -> None:
    """If scoring takes far longer than was allowed for, the roster is saved without its breaches."""
    patience = _SLOW_SCORING + 3 * scoring_seconds(job.problem)
    try:
        in_time(lambda: outcome.report, lambda: due, stop, lambda: patience)
    except Overdue:
        assert outcome.result
        saved = checkpoints.save_bare(outcome)
        keys = {**result_json(outcome.result), **saved_json(outcome)} if job.as_json else None
        give_up(f"a roster of cost {outcome.cost} was being scored{saved and f'; it is in {saved}'}", keys)


def _finish(
    job: Job, outcome: Outcome, checkpoints: Checkpoints, second_look: float, stop: threading.Event
) -> None:
    failures = job.write(outcome, checkpoints.spares)
    if not failures:
        checkpoints.tidy_up()
    job.warn([*_unforced_changes(outcome, second_look, stop), *outcome.unchecked])
    job.finish(
        1 if outcome.report.hard else 0,
        failures,
        json=lambda: outcome_json(outcome),
        lines=lambda width: outcome_lines(outcome, width),
    )


def _unforced_changes(outcome: Outcome, seconds: float, stop: threading.Event) -> list[Diagnostic]:
    repair, made = outcome.problem.repair, len(outcome.changes)
    if not (repair and made) or repair.fewest_changes or outcome.report.hard:
        return []
    from rosterdsl.solving.solve import changes_needed

    needed = changes_needed(outcome.problem, outcome.roster, seconds, stop)
    if needed >= made:
        return []
    message = f"this repair makes {counted(made, 'change', 'changes')} to lower the cost, where "
    message += f"{needed} would keep every hard rule" if needed else "the hard rules force none"
    hint = "to change only what must be changed, add --fewest-changes"
    return [Diagnostic("unforced-changes", message, repair.at, hint, "warning")]


def _finish_without_roster(job: Job, result: Result) -> None:
    failures: list[Diagnostic] = []
    for path in (*job.outputs, *filter(None, [job.staff_page])):
        # What is there already may be a good roster from an earlier run.
        if path.suffix.lower() == ".json" and not path.exists():
            try:
                write_atomically(
                    path, json.dumps(no_roster_json(job.problem, result), ensure_ascii=False) + "\n"
                )
            except InputError as error:
                failures += error.diagnostics
        else:
            click.echo(f"There is no roster, so {path} was not written.", err=True)
    job.finish(
        1,
        failures,
        json=lambda: no_roster_json(job.problem, result),
        lines=lambda width: no_roster_lines(result),
    )
