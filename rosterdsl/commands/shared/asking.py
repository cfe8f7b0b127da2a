"""What the commands that answer a question share."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

import click

from rosterdsl.commands.shared.job import Job
from rosterdsl.commands.shared.options import SHORTEST_SEARCH, positive_seconds, problem_options
from rosterdsl.commands.shared.watching import stop_on_signals
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.model.diagnostics import Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.report.characters import printable


class Answer(Protocol):
    def sentences(self) -> list[str]: ...

    def json(self) -> dict[str, object]: ...


def question_options(command: Callable[..., None]) -> Callable[..., None]:
    as_json = click.option(
        "--json", "as_json", is_flag=True, help="Print one JSON object in place of sentences."
    )
    return as_json(problem_options(command))


def time_limit_option(default: float) -> Callable[[Callable[..., None]], Callable[..., None]]:
    text = f"For the whole run. [default: {default:g}]"
    return click.option(
        "--time-limit", type=float, default=default, callback=positive_seconds, metavar="S", help=text
    )


def gather(roster_file: Path, shared: dict[str, Any]) -> tuple[Job, Problem, Roster]:
    job = Job.gather(**shared)
    roster, _ = job.read_roster(roster_file)
    return job, with_leave_of(job.problem, roster, Position(Source(str(roster_file)))), roster


def give(job: Job, answer: Answer) -> None:
    job.finish(0, (), json=answer.json, lines=lambda _: map(printable, answer.sentences()))


def search_and_give(job: Job, time_limit: float, ask: Callable[[float, threading.Event], Answer]) -> None:
    """`ask` gets the seconds that are left. Ctrl-C ends its search, and what is known by then is given."""
    started = click.get_current_context().obj or time.monotonic()
    with stop_on_signals() as stop:
        answer = ask(max(time_limit - (time.monotonic() - started), SHORTEST_SEARCH), stop)
    if stop.is_set():
        click.echo("Stopped early.", err=True)
    give(job, answer)
