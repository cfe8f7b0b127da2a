"""`python -m benchmarks.startup`: short commands as whole processes, and how soon Ctrl-C ends a long one."""

from __future__ import annotations

import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click

from benchmarks.process import CHECKOUT, ROSTERDSL, keep_to_cores, measure, prepare

INPUT = click.Path(exists=True, resolve_path=True)
WARD = str(CHECKOUT / "configs" / "ward")


def in_turn(commands: dict[str, list[str]], times: int) -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(times):
        for name, command in commands.items():
            process = measure(command, 120)
            if process.exit_status:
                raise click.ClickException(process.stderr)
            seconds[name].append(process.seconds)
    return seconds


def seconds_to_stop(problem: str, roster: Path, after: float) -> float:
    command = [*ROSTERDSL, "solve", problem, "-o", str(roster)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        time.sleep(after)
        pressed = time.perf_counter()
        child.send_signal(signal.SIGINT)
    if child.returncode or not roster.exists():
        raise click.ClickException(f"no roster was saved after {after} s")
    return time.perf_counter() - pressed


@click.command()
@click.option("--small", type=INPUT, help="An instance to solve in turn with CP-SAT.")
@click.option("--large", type=INPUT, help="An instance to stop with Ctrl-C.")
@click.option("--stop-after", default=15.0, show_default=True, help="Seconds.")
@click.option("--times", default=9, show_default=True, help="Runs of each short command.")
def main(small: str | None, large: str | None, stop_after: float, times: int) -> None:
    """Time `check`, `score` and `solve` on the example ward."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # or a background job's children ignore it
    keep_to_cores(2)
    prepare()
    with tempfile.TemporaryDirectory() as scratch:
        roster, other = (str(Path(scratch, name)) for name in ("ward.csv", "other.csv"))
        commands = {
            "solve, example ward": [*ROSTERDSL, "solve", WARD, "-o", roster],
            "check, example ward": [*ROSTERDSL, "check", WARD],
            "score, example ward": [*ROSTERDSL, "score", WARD, roster],
        }
        if small:
            name = Path(small).stem
            commands[f"solve, {name}"] = [*ROSTERDSL, "solve", small, "-o", other]
            commands[f"CP-SAT, {name}"] = [sys.executable, "-m", "benchmarks.cpsat", small, other, "60"]
        click.echo("| Command | Median s | Least s |\n| --- | ---: | ---: |")
        for name, seconds in in_turn(commands, times).items():
            click.echo(f"| {name} | {statistics.median(seconds):.2f} | {min(seconds):.2f} |")
        for suffix in (".csv", ".xlsx") if large else ():
            took = seconds_to_stop(large, Path(scratch, f"large{suffix}"), stop_after)
            click.echo(f"| Ctrl-C, {Path(large).stem} to {suffix} | {took:.2f} | |")


if __name__ == "__main__":
    main()
