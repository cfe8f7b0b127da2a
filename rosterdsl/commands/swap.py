"""`rosterdsl swap`."""

from __future__ import annotations

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from rosterdsl.commands.shared.asking import gather, give, question_options
from rosterdsl.commands.shared.options import DATE
from rosterdsl.questions.swaps import swap


@click.command("swap")
@question_options
@click.argument("roster_file", metavar="ROSTER")
@click.argument("a")
@click.argument("b")
@click.argument("day", metavar="DATE [DATE]", type=DATE)
@click.option("--other-date", type=DATE, metavar="DATE", help="The same as giving a second date.")
def command(
    roster_file: str, a: str, b: str, day: datetime, other_date: datetime | None, **shared: Any
) -> None:
    """Whether two people may exchange a date.

    Says what that breaks, mends and costs. With two dates, they exchange both.
    """
    if len(shared["inputs"]) > 1 and not other_date:
        with suppress(click.BadParameter):  # INPUT... takes one word too many if there are two dates
            day, other_date = DATE.convert(b, None, None), day
            *shared["inputs"], last = shared["inputs"]
            roster_file, a, b = str(last), roster_file, a
    job, problem, roster = gather(Path(roster_file), shared)
    give(job, swap(problem, roster, a, b, day.date(), other_date.date() if other_date else None))
