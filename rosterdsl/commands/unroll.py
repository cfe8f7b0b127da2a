"""`rosterdsl unroll`: a rotation over dates, for named people."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import click
from attrs import evolve

from rosterdsl.commands.shared.job import Job
from rosterdsl.commands.shared.options import DATE, FILE
from rosterdsl.files.atomic import check_writable
from rosterdsl.language.validation.problem import find_mistakes, refuse
from rosterdsl.model.diagnostics import Diagnostic, InputError
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.problem import UNDATED_WEEK, Period, Problem
from rosterdsl.model.rings import is_ring
from rosterdsl.report.as_json import outcome_json
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.terminal import outcome_lines
from rosterdsl.rotation.unroll import unroll


@click.command("unroll", short_help="Lay a rotation over dates, for named people or crews.")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=FILE)
@click.argument("rotation_file", metavar="ROTATION", type=FILE)
@click.option("--start", type=DATE, metavar="DATE", help="The first date. [default: the period's]")
@click.option("--until", type=DATE, metavar="DATE", help="The last date. [default: once round]")
@click.option("--weeks", type=click.IntRange(1, MAX_DAYS // 7), metavar="N", help="In place of --until.")
@click.option(
    "--anchor", type=DATE, metavar="DATE", help="When the first person is in week 1. [default: see below]"
)
@click.option("--staff", metavar="A,B,...", help="One person for each week. [default: the problem's staff]")
@click.option(
    "--crew", "crews", multiple=True, metavar="A,B,...", help="People who share a week. Repeatable."
)
@click.option("--problem", "problem_file", type=FILE, help="Write the ordinary problem as .rules or .yaml.")
@click.option("-o", "--output", "outputs", multiple=True, type=FILE, help="As for solve. Repeatable.")
@click.option("--staff-page", type=FILE, metavar="FILE.html", help="Write a page to pin up.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the grid.")
def command(
    rotation_file: Path,
    start: datetime | None,
    until: datetime | None,
    weeks: int | None,
    anchor: datetime | None,
    staff: str | None,
    crews: Sequence[str],
    problem_file: Path | None,
    **shared: Any,
) -> None:
    """Lays ROTATION, a saved solution of INPUT, over dates. A period that repeats is repeated.

    The result is an ordinary roster. With --problem it can be scored and repaired like any other. Exits with
    1 if it breaks a hard rule. The anchor is the problem's own first date if it states one, or else --start.
    """
    job = Job.gather(takes_rings=True, **shared)
    problem = job.problem
    if not is_ring(problem):
        hint = "declare `rotation 4 weeks`, or add `repeats` to the period"
        raise InputError(Diagnostic("no-ring", "this problem does not repeat", problem.period.at, hint))
    period = _period(problem, start, until, weeks)
    first_day = anchor.date() if anchor else period.first if _is_undated(problem) else problem.period.first
    roster, read = job.read_roster(rotation_file)
    unrolled = unroll(problem, roster, period, first_day, _crews(problem, staff, crews))
    refuse(find_mistakes(unrolled.problem))
    job = evolve(job, problem=unrolled.problem)
    job.check_outputs(*read)
    if problem_file:
        check_writable(problem_file, [*job.inputs, *read])
    job.warn(unrolled.warnings)
    outcome = Outcome(unrolled.problem, unrolled.roster)
    job.finish(
        1 if outcome.report.hard else 0,
        job.write(
            outcome, also={problem_file: _text_of(unrolled.problem, problem_file)} if problem_file else None
        ),
        json=lambda: outcome_json(outcome),
        lines=lambda width: outcome_lines(outcome, width),
    )


def _period(problem: Problem, start: datetime | None, until: datetime | None, weeks: int | None) -> Period:
    if until and weeks:
        raise click.UsageError("give --until or --weeks, not both")
    if start is None and _is_undated(problem):
        raise click.UsageError("the rotation has no dates: add --start DATE")
    first = start.date() if start else problem.period.first
    days = 7 * weeks if weeks else problem.period.length * (problem.rotation.weeks if problem.rotation else 1)
    days = (until.date() - first).days + 1 if until else days
    if not (0 < days <= MAX_DAYS and 1900 <= first.year < 8980):
        raise click.UsageError(
            f"the dates must span 1 to {MAX_DAYS:,} days: check --start, --until and --weeks"
        )
    return Period(first, first + timedelta(days - 1))


def _is_undated(problem: Problem) -> bool:
    return problem.rotation is not None and problem.period.first == UNDATED_WEEK.first


def _crews(problem: Problem, staff: str | None, crews: Sequence[str]) -> list[list[str]]:
    if staff is not None and crews:
        raise click.UsageError("give --staff or --crew, not both")
    found = [
        [name.strip() for name in crew.split(",")] for crew in (crews if staff is None else staff.split(","))
    ]
    if not found:
        return []
    if problem.rotation is None:
        raise click.UsageError("a period that repeats has its own staff: leave out --staff and --crew")
    if len(found) != problem.rotation.weeks:
        what = "crews" if crews else "people"
        raise click.UsageError(
            f"the rotation has {problem.rotation.weeks} weeks, but the {what} number {len(found)}"
        )
    names = [name.casefold() for crew in found for name in crew]
    if "" in names or len(set(names)) < len(names):
        raise click.UsageError("each person needs a name, and may be given only once")
    return found


def _text_of(problem: Problem, path: Path) -> str:
    if path.suffix.lower() == ".rules":
        from rosterdsl.language.text.printer import print_problem

        return print_problem(problem)
    if path.suffix.lower() in (".yaml", ".yml"):
        from rosterdsl.language.yaml.writer import print_yaml

        return print_yaml(problem)
    raise click.BadParameter("name a .rules or .yaml file", param_hint="--problem")
