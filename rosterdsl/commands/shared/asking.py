"""What the commands that answer a question share."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Protocol

import click

from rosterdsl.commands.shared.job import Job
from rosterdsl.commands.shared.options import (
    SHORTEST_SEARCH,
    positive_seconds,
    problem_options,
    threads_option,
)
from rosterdsl.commands.shared.watching import give_up, prepared, stop_on_signals
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.model.diagnostics import Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.report.characters import printable
from rosterdsl.scoring.score import scoring_seconds
from rosterdsl.solving.punctuality import Overdue, in_time

_WORDING = 2.0  # seconds that a question may take after its search, to work out what it found


class Answer(Protocol):
    def sentences(self) -> list[str]: ...

    def json(self) -> dict[str, object]: ...


def question_options(command: Callable[..., None]) -> Callable[..., None]:
    as_json = click.option(
        "--json", "as_json", is_flag=True, help="Print one JSON object in place of sentences."
    )
    return as_json(problem_options(command))


def search_options(seconds: float) -> Callable[[Callable[..., None]], Callable[..., None]]:
    text = f"For the whole run. [default: {seconds:g}]"
    time_limit = click.option(
        "--time-limit", type=float, default=seconds, callback=positive_seconds, metavar="S", help=text
    )
    return lambda command: time_limit(threads_option(command))


def gather(roster_file: Path, shared: dict[str, Any]) -> tuple[Job, Problem, Roster]:
    job = Job.gather(**shared)
    roster, _ = job.read_roster(roster_file)
    return job, with_leave_of(job.problem, roster, Position(Source(str(roster_file)))), roster


def give(job: Job, answer: Answer) -> None:
    job.finish(0, (), json=answer.json, lines=lambda _: map(printable, answer.sentences()))


def search_and_give(roster_file: Path | None, shared: dict[str, Any], ask: Callable[..., Answer]) -> None:
    """`ask` gets the problem, any roster, and its limits. Ctrl-C ends its search with what is known."""
    deadline = (click.get_current_context().obj or time.monotonic()) + shared.pop("time_limit")
    threads, keys = (
        shared.pop("threads"),
        {"status": "unknown", "proven": False} if shared["as_json"] else None,
    )

    def read() -> tuple[Job, Sequence[object]]:
        if roster_file is None:
            return (job := Job.gather(**shared)), [job.problem]
        job, *subject = gather(roster_file, shared)
        return job, subject

    job, subject = prepared(read, lambda: deadline, keys)
    left = max(deadline - time.monotonic(), SHORTEST_SEARCH)
    due, grace = time.monotonic() + left, _WORDING + scoring_seconds(job.problem)
    with stop_on_signals() as stop:
        try:
            question = partial(ask, *subject, time_limit=left, threads=threads, stop=stop)
            answer = in_time(question, lambda: due, stop, lambda: grace)
        except Overdue:
            if stop.is_set():
                raise KeyboardInterrupt from None
            give_up("the answer was being worked out", keys)
    if stop.is_set():
        click.echo("Stopped early.", err=True)
    give(job, answer)
