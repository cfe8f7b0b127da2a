"""Small problems whose best costs are plain to see, and a way to run the command on them."""

import csv
from pathlib import Path

from click.testing import CliRunner

from rosterdsl.commands.group import main

TINY = Path(__file__).parents[1] / "benchmarks" / "fixtures" / "tiny.xml"


def ward(path, weight=1, cover=1):
    """Two people, seven shifts, and room for six: the best cost is `weight`. A cover of 3 is impossible."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        "period 2027-02-01 to 2027-02-07\nshift Day 08:00-16:00\nstaff Ana, Bo\n"
        f"cover Day: exactly {cover}\nfor everyone {{ count of work: at most 3 cost {weight} }}\n"
    )
    return path


def batch(*arguments):
    return CliRunner().invoke(main, ["batch", *map(str, arguments)], catch_exceptions=False)


def summary(folder):
    return list(csv.DictReader((folder / "summary.csv").read_text().splitlines()))


def outcomes(folder):
    return [(row["status"], row["cost"]) for row in summary(folder)]
