"""`rosterdsl staffing`."""

from __future__ import annotations

from functools import partial
from typing import Any

import click

from rosterdsl.commands.shared.asking import question_options, search_and_give, search_options
from rosterdsl.questions.staffing.answer import FURTHER, TIME_LIMIT, staffing


@click.command("staffing")
@question_options
@click.option("--like", required=True, metavar="PERSON", help="Whose contract, skills and groups they have.")
@click.option(
    "--further",
    type=click.IntRange(0, 100),
    default=FURTHER,
    metavar="N",
    help=f"How many more to price, beyond those needed. [default: {FURTHER}]",
)
@search_options(TIME_LIMIT)
def command(like: str, further: int, **shared: Any) -> None:
    """How many more people are needed.

    Gives the fewest extra people who make the hard rules hold, and what each further one saves.
    """
    search_and_give(None, shared, partial(staffing, like=like, further=further))
