"""`rosterdsl week`."""

from __future__ import annotations

import re
import time
from pathlib import Path

import click

from rosterdsl.commands.shared.options import positive_seconds
from rosterdsl.files.atomic import check_writable, write_together
from rosterdsl.files.text import read_source
from rosterdsl.formats.inrc2.read import read_counters, read_scenario, read_week
from rosterdsl.formats.inrc2.solutions import write_weeks
from rosterdsl.formats.inrc2.weekly import plan_week
from rosterdsl.model.diagnostics import Source
from rosterdsl.report.terminal import no_roster_lines

_FINISHING = 1.0  # seconds kept for the search to stop, and for writing and leaving
_SHORTEST_SEARCH = 0.5


def _path(written: str) -> Path:
    """On Linux the simulator passes each path with double quotes round it."""
    return Path(written.strip('"'))


def _competition_seconds(nurses: int) -> float:
    return 10 + 3 * max(nurses - 20, 0)


@click.command("week")
@click.option("--sce", "scenario_file", required=True, type=_path, metavar="FILE", help="The scenario.")
@click.option("--his", "history_file", required=True, type=_path, metavar="FILE", help="The history.")
@click.option("--week", "week_file", required=True, type=_path, metavar="FILE", help="The week's data.")
@click.option("--sol", "solution_file", required=True, type=_path, metavar="FILE", help="Where to write.")
@click.option("--cusIn", "notes_in", type=_path, metavar="FILE", help="Last week's --cusOut.")
@click.option(
    "--cusOut", "notes_out", type=_path, metavar="FILE", help="Where to keep the weeks seen so far."
)
@click.option("--rand", "seed", type=int, default=0, metavar="SEED", help="[default: 0]")
@click.option(
    "--timeout",
    type=float,
    callback=positive_seconds,
    metavar="S",
    help="CPU time. [default: the competition's]",
)
def command(
    scenario_file: Path,
    history_file: Path,
    week_file: Path,
    solution_file: Path,
    notes_in: Path | None,
    notes_out: Path | None,
    seed: int,
    timeout: float | None,
) -> None:
    """Solve one INRC-II week, as the competition's simulator asks.

    Exits with 1, and writes no solution, if no roster keeps the hard rules.
    """
    scenario = read_scenario(read_source(scenario_file))
    counters = read_counters(read_source(history_file), scenario)
    week = read_source(week_file)
    # Before the first week there may be no such file yet.
    seen = read_source(notes_in).text if notes_in and notes_in.exists() else ""
    earlier = [
        read_week(Source(str(notes_in), "\n" * seen.count("\n", 0, match.start()) + match[0]), scenario)
        for match in re.finditer(r"^WEEK_DATA\b.*?(?=^WEEK_DATA\b|\Z)", seen, re.DOTALL | re.MULTILINE)
    ]
    problem = plan_week(scenario, counters, read_week(week, scenario), earlier)
    for path in filter(None, (solution_file, notes_out)):
        check_writable(path, [scenario_file, history_file, week_file])

    from rosterdsl.api.search import solve  # slow to import, so bad input is refused first

    # One thread uses no more CPU time than passes on the clock.
    left = (timeout or _competition_seconds(len(scenario.nurses))) - time.process_time() - _FINISHING
    result = solve(problem, time_limit=max(left, _SHORTEST_SEARCH), threads=1, seed=seed % 2**31)
    if result.roster is None:
        click.echo("\n".join(no_roster_lines(result)))
        click.get_current_context().exit(1)
    notes = {notes_out: f"{seen}{week.text.strip()}\n\n"} if notes_out else {}
    write_together({solution_file: write_weeks(problem, result.roster)[counters.weeks_done], **notes})
    click.echo(f"Week {counters.weeks_done}: {result.status}, written to {solution_file}.")
