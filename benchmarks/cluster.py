"""`python -m benchmarks.cluster`: one process, one Dask worker and two, on a cluster on this machine."""

from __future__ import annotations

import csv
import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from benchmarks.process import ROSTERDSL, measure

INPUT = click.Path(exists=True, resolve_path=True)


def local_cluster(workers: int) -> Any:
    """Workers of one thread, on ports of 127.0.0.1 that are free, with no dashboard."""
    from distributed import LocalCluster

    return LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # its status pages are served regardless
    )


@contextmanager
def options_for(workers: int) -> Iterator[list[str]]:
    """With no workers, one process. A standing cluster has the engine loaded, so these get it first."""
    if not workers:
        yield ["--threads", "1"]
        return
    from distributed import Client

    with local_cluster(workers) as cluster:
        with Client(cluster) as client:  # type: ignore[no-untyped-call]
            client.run(_load_engine)
        yield ["--threads", "1", "--scheduler", cluster.scheduler_address]


def _load_engine() -> None:
    from rosterdsl.cluster import seat  # noqa: F401
    from rosterdsl.engine.native.kernels import load_kernels

    load_kernels(lambda: False)


def batch_row(inputs: tuple[str, ...], options: list[str], patience: float) -> str:
    with tempfile.TemporaryDirectory() as out:
        process = measure([*ROSTERDSL, "batch", *inputs, "--out", out, "--jobs", "1", *options], patience)
        if process.exit_status:
            raise click.ClickException(process.stderr)
        rows = list(csv.DictReader(Path(out, "summary.csv").read_text().splitlines()))
    proven = sum(row["status"] == "optimal" for row in rows)
    cost = sum(int(row["cost"]) for row in rows)
    return f"{process.seconds:.1f} | {proven} of {len(rows)} proven, total cost {cost}"


def solve_row(hard: str, options: list[str], patience: float) -> str:
    process = measure([*ROSTERDSL, "solve", hard, "--json", *options], patience)
    if process.exit_status:
        raise click.ClickException(process.stderr)
    answer = json.loads(process.stdout)
    return f"{process.seconds:.1f} | {answer['status']}, cost {answer['cost']}, bound {answer['bound']}"


@click.command()
@click.argument("inputs", nargs=-1, type=INPUT)
@click.option("--hard", multiple=True, type=INPUT, help="A problem for `solve --scheduler`. Repeatable.")
@click.option("--time-limit", default=60.0, show_default=True, help="Seconds for each problem.")
@click.option("--workers", multiple=True, default=[0, 1, 2], help="0 is one process. [default: 0, 1 and 2]")
@click.option("--seed", default=0, show_default=True)
def main(
    inputs: tuple[str, ...], hard: tuple[str, ...], time_limit: float, workers: tuple[int, ...], seed: int
) -> None:
    """Time a batch of INPUTS, and each hard problem, with one thread in each process or worker."""
    if not (inputs or hard):
        raise click.UsageError("give inputs for a batch, or --hard")
    patience = (time_limit + 60) * (len(inputs) + 1)
    click.echo("| Job | Workers | Seconds | Result |\n| --- | ---: | ---: | --- |")
    for count in workers:
        with options_for(count) as options:
            options += ["--time-limit", str(time_limit), "--seed", str(seed)]
            if inputs:
                click.echo(f"| batch | {count} | {batch_row(inputs, options, patience)} |")
            for path in hard:
                click.echo(f"| solve {Path(path).stem} | {count} | {solve_row(path, options, patience)} |")


if __name__ == "__main__":
    main()
