"""`rosterdsl stand-in`."""

from __future__ import annotations

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import click

from rosterdsl.commands.shared.asking import question_options, search_and_give, search_options
from rosterdsl.commands.shared.options import DATE, FILE
from rosterdsl.questions.stand_ins.answer import MOST_CHAINS, TIME_LIMIT, stand_in


@click.command("stand-in")
@question_options
@click.argument("roster_file", metavar="ROSTER", type=FILE)
@click.argument("person")
@click.argument("day", metavar="DATE", type=DATE)
@click.option("--shift", metavar="NAME", help="Only this shift of a double.")
@click.option(
    "--chains",
    type=click.IntRange(0, 20),
    default=MOST_CHAINS,
    metavar="N",
    help=f"The most chains to give if nobody can. [default: {MOST_CHAINS}]",
)
@click.option("--change-from", type=DATE, metavar="DATE", help="The first day that a chain may change.")
@search_options(TIME_LIMIT)
def command(
    roster_file: Path, person: str, day: datetime, change_from: datetime | None, **shared: Any
) -> None:
    """Who could take a person's shift.

    Lists the colleagues best first, with the rule that stops each of the others. If nobody can, gives the
    shortest chains of changes from that date on.
    """
    own = {name: shared.pop(name) for name in ("shift", "chains")}
    since = change_from.date() if change_from else None
    ask = partial(stand_in, person=person, date=day.date(), change_from=since, **own)
    search_and_give(roster_file, shared, ask)
