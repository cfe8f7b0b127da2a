"""`rosterdsl why`."""

from __future__ import annotations

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import click

from rosterdsl.commands.shared.asking import gather, question_options, search_and_give, time_limit_option
from rosterdsl.commands.shared.options import DATE, FILE
from rosterdsl.questions.why.answer import TIME_LIMIT, why


@click.command("why")
@question_options
@click.argument("roster_file", metavar="ROSTER", type=FILE)
@click.argument("person")
@click.argument("day", metavar="DATE", type=DATE)
@click.option("--whole-day", is_flag=True, help="Ask why the person works at all on that date.")
@click.option("--day-off", is_flag=True, help="If the person is off on that date, ask why.")
@time_limit_option(TIME_LIMIT)
def command(roster_file: Path, person: str, day: datetime, time_limit: float, **shared: Any) -> None:
    """Why a person has a shift.

    Gives the cost of the best roster without it, and who pays under which rule; or the clash that forces it.
    """
    own = {name: shared.pop(name) for name in ("whole_day", "day_off")}
    job, problem, roster = gather(roster_file, shared)
    ask = partial(why, problem, roster, person, day.date(), **own)
    search_and_give(job, time_limit, lambda seconds, stop: ask(time_limit=seconds, stop=stop))
