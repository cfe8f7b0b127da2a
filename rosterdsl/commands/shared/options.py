"""The options and kinds of argument that several commands take."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import reduce
from pathlib import Path

import click

from rosterdsl.model.limits import MAX_WEIGHT

SHORTEST_SEARCH = 0.1  # seconds, however little of the time limit is left
FILE = click.Path(path_type=Path, readable=False)  # the reader explains what is wrong with a path
DATE = click.DateTime(["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y"])
threads_option = click.option(
    "--threads", type=click.IntRange(1, 256), metavar="N", help="[default: one a core, up to 4]"
)
_OUTPUT_OPTIONS = (
    click.option(
        "-o",
        "--output",
        "outputs",
        multiple=True,
        type=FILE,
        help="Write .csv, .xlsx, .html, .ics, .json, or a benchmark's .xml, .txt or .roster. Repeatable.",
    ),
    click.option(
        "--staff-page",
        type=FILE,
        metavar="FILE.html",
        help="Write a page to pin up, with no costs or breaches.",
    ),
    click.option("--statement", type=FILE, metavar="FILE.html", help="Write the statement by itself."),
    click.option("--person", metavar="NAME", help="With --statement: only this person's."),
    click.option("--post", metavar="POST", help="Show only this post in pages and workbooks."),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the grid."),
)
_PROBLEM_OPTIONS = (
    click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=FILE),
    click.option("--history", multiple=True, type=FILE, help="The roster of the period before. Repeatable."),
    click.option("--from", "published", type=FILE, help="A published roster to stay close to."),
    click.option(
        "--freeze-until",
        type=DATE,
        metavar="DATE",
        help="Keep the published roster up to and including this date.",
    ),
    click.option(
        "--change-cost",
        type=click.IntRange(0, MAX_WEIGHT),
        metavar="N",
        help="The cost of each changed entry. [default: 1]",
    ),
    click.option("--as-written", is_flag=True, help="Apply INRC2010 elements as their names say."),
)


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that say what the problem is."""
    return reduce(lambda decorated, option: option(decorated), reversed(_PROBLEM_OPTIONS), command)


def job_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds all the options that `Job.gather` takes."""
    options = reversed(_OUTPUT_OPTIONS)
    return reduce(lambda decorated, option: option(decorated), options, problem_options(command))


def positive_seconds(context: click.Context, option: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise click.BadParameter("give a number of seconds above 0")
    return seconds
