"""`python -m benchmarks.run SUITE`: rosterdsl and CP-SAT in turn, as whole processes on two cores."""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import click
from attrs import evolve

from benchmarks.instances import MODELLED, WARDS, Instance, find_instances, write_wards
from benchmarks.process import ROSTERDSL, keep_to_cores, measure, prepare
from benchmarks.report import markdown, refuse_contradictions
from benchmarks.results import Run, append_run, read_runs

SOLVERS = ("rosterdsl", "cp-sat")
SEEDS = (0, 1, 2)
GRACE = 240  # seconds past the limit, enough to build a year's model, before a process is killed


def command_of(solver: str, instance: Instance, roster: Path, limit: float) -> list[str]:
    files = list(map(str, instance.files))
    if solver == "cp-sat":
        return [sys.executable, "-m", "benchmarks.cpsat", *files, str(roster), str(limit)]
    return [*ROSTERDSL, "solve", *files, "-o", str(roster), "--time-limit", str(limit), "--json"]


def run_once(solver: str, instance: Instance, limit: float) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        roster = Path(scratch, "roster.csv")
        process = measure(command_of(solver, instance, roster, limit), limit + GRACE)
        run = Run(
            instance=instance.name,
            suite=instance.suite,
            solver=solver,
            time_limit=limit,
            best_known=instance.best_known,
            seconds=round(process.seconds, 3),
            peak_mb=round(process.peak_mb, 1),
        )
        if process.exit_status not in (0, 1) or not process.stdout:
            return evolve(run, fault=f"exit status {process.exit_status}: {process.stderr.strip()[-300:]}")
        answer = json.loads(process.stdout)
        score = None
        if answer["cost"] is not None:
            scored = measure([*ROSTERDSL, "score", *map(str, instance.files), str(roster), "--json"], GRACE)
            if scored.exit_status not in (0, 1) or not scored.stdout:
                return evolve(run, fault=f"the roster cannot be scored: {scored.stderr.strip()[-300:]}")
            score = json.loads(scored.stdout)
    return judged(run, answer, score)


def judged(run: Run, answer: dict[str, Any], score: dict[str, Any] | None) -> Run:
    """The run with the solver's answer in it, if our scorer and the best known cost bear that out.

    Short of a proof CP-SAT may leave a penalty on that it need not pay; it then gets the lower, true cost.
    """
    cost, bound = score["cost"] if score else None, answer["bound"]
    if score and score["hard"]:
        return evolve(run, fault=f"the roster has {score['hard']} hard breaches")
    if score and cost != answer["cost"] and (run.solver == "rosterdsl" or cost > answer["cost"]):
        return evolve(run, fault=f"claimed cost {answer['cost']}, scored {cost}")
    reached = [known for known in (cost, run.best_known) if known is not None]
    if reached and (answer["status"] == "infeasible" or (bound or 0) > min(reached)):
        return evolve(run, fault=f"{answer['status']} with bound {bound}, but {min(reached)} can be reached")

    trace: list[tuple[float, int]] = []
    for point in answer["trace"]:
        if point["cost"] is not None and (not trace or point["cost"] < trace[-1][1]):
            trace.append((round(point["seconds"], 3), point["cost"]))
    if cost is not None:
        trace[-1:] = [(trace[-1][0] if trace else answer["seconds"], cost)]
    overhead = round(max(0.0, run.seconds - answer["seconds"]), 3)
    return evolve(run, status=answer["status"], cost=cost, bound=bound, overhead=overhead, trace=trace)


def instances_of(suite: str, only: tuple[str, ...], seeds: tuple[int, ...]) -> list[Instance]:
    """The wards' files last as long as the command."""
    if suite == WARDS:
        scratch = click.get_current_context().with_resource(tempfile.TemporaryDirectory())
        return write_wards(Path(scratch), seeds or SEEDS, only)
    if seeds:
        raise click.UsageError(f"--seed is for the suite `{WARDS}`")
    return find_instances(Path(suite).resolve(), only)


@click.command()
@click.argument("suite")
@click.option("--seed", "seeds", multiple=True, type=int, help="For `wards`. Repeatable.  [default: 0, 1, 2]")
@click.option("--only", multiple=True, metavar="PATTERN", help="Instance names, such as 'sprint*'.")
@click.option("--time-limit", default=60.0, show_default=True, help="Seconds for each run.")
@click.option("--solver", "solvers", multiple=True, default=SOLVERS, type=click.Choice(SOLVERS))
@click.option("--results", type=Path, help="The file of runs.  [default: benchmarks/results/SUITE.jsonl]")
@click.option("--again", is_flag=True, help="Repeat runs that the results file already has.")
def main(
    suite: str,
    seeds: tuple[int, ...],
    only: tuple[str, ...],
    time_limit: float,
    solvers: tuple[str, ...],
    results: Path | None,
    again: bool,
) -> None:
    """Solve the instances of SUITE, and print the table.

    SUITE is `wards`, or a folder of INRC2010, Curtois or INRC-II instances or of hospitals' rule files.
    """
    instances = instances_of(suite, only, seeds)
    if not instances:
        raise click.UsageError(f"no instance found in {suite}")
    results = results or Path(__file__).parent / "results" / f"{instances[0].suite}.jsonl"
    done = set() if again else {run.key for run in read_runs(results) if not run.fault}
    keep_to_cores(2)
    prepare()
    for instance in instances:
        for solver in solvers:
            has_model = solver == "rosterdsl" or instance.suite in MODELLED
            if has_model and (instance.name, solver, time_limit) not in done:
                run = run_once(solver, instance, time_limit)
                append_run(results, run)
                outcome = run.fault or f"{run.status}, cost {run.cost}, bound {run.bound}"
                click.echo(
                    f"{run.instance} {solver}: {outcome}, {run.seconds:.2f} s, {run.peak_mb:.0f} MB", err=True
                )
    names = {instance.name for instance in instances}
    recorded = [run for run in read_runs(results) if run.instance in names]
    runs = [run for run in recorded if run.time_limit == time_limit]
    click.echo(markdown(runs))
    refuse_contradictions(recorded)
    sys.exit(any(run.fault for run in runs))


if __name__ == "__main__":
    main()
