"""`rosterdsl why`."""

from __future__ import annotations

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import click

from rosterdsl.commands.shared.asking import question_options, search_and_give, search_options
from rosterdsl.commands.shared.options import DATE, FILE
from rosterdsl.questions.why.answer import TIME_LIMIT, why


@click.command("why")
@question_options
@click.argument("roster_file", metavar="ROSTER", type=FILE)
@click.argument("person")
@click.argument("day", metavar="DATE", type=DATE)
@click.option("--whole-day", is_flag=True, help="Ask why the person works at all on that date.")
@click.option("--day-off", is_flag=True, help="If the person is off on that date, ask why.")
@search_options(TIME_LIMIT)
def command(roster_file: Path, person: str, day: datetime, **shared: Any) -> None:
    """Why a person has a shift.

    Gives the cost of the best roster without it, and who pays under which rule; or the clash that forces it.
    """
    own = {name: shared.pop(name) for name in ("whole_day", "day_off")}
    search_and_give(roster_file, shared, partial(why, person=person, date=day.date(), **own))
