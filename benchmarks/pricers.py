"""`python -m benchmarks.pricers INPUT...`: tables beside the nested generator, with and without its beam."""

from __future__ import annotations

from statistics import geometric_mean
from unittest.mock import patch

import click

import rosterdsl
from rosterdsl.engine.pricing import nested_pricer

METHODS = {
    "tables": ("tables", nested_pricer.BEAMS),
    "nested": ("nested", []),
    "nested with the beam": ("nested", nested_pricer.BEAMS),
}


@click.command()
@click.argument("inputs", nargs=-1, required=True, type=click.Path(exists=True))
@click.option("--time-limit", default=120.0, show_default=True, help="Seconds for each run.")
def main(inputs: tuple[str, ...], time_limit: float) -> None:
    """Print seconds of search, without start-up, and the results."""
    problems = [rosterdsl.load(path) for path in inputs]
    rosterdsl.solve(problems[0], pricer="nested")  # loads the kernels
    click.echo("| Pricer | Proven | Total cost | Seconds, geometric mean | Longest |")
    click.echo("| --- | ---: | ---: | ---: | ---: |")
    for name, (method, beams) in METHODS.items():
        with patch.object(nested_pricer, "BEAMS", beams):
            results = [rosterdsl.solve(problem, pricer=method, time_limit=time_limit) for problem in problems]
        proven = sum(result.status == "optimal" for result in results)
        cost = sum(result.cost for result in results)
        seconds = [result.statistics.seconds for result in results]
        times = f"{geometric_mean(seconds):.2f} | {max(seconds):.1f}"
        click.echo(f"| {name} | {proven} of {len(results)} | {cost} | {times} |")


if __name__ == "__main__":
    main()
