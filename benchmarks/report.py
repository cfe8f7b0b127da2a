"""`python -m benchmarks.report RESULTS`: the table, the summary and the plot of recorded runs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, geometric_mean

import click

from benchmarks.instances import WARDS, is_chosen, natural
from benchmarks.results import Run, contradictions, read_runs

OURS, PEER = "rosterdsl", "cp-sat"
COLUMNS = ("cost", "above best", "bound", "first s", "best s", "proof s", "MB")


def above_best(run: Run) -> float | None:
    """How far the cost is above the best known, as a share of that."""
    if run.cost is None or not run.best_known:
        return None
    return (run.cost - run.best_known) / run.best_known


def gap(run: Run) -> float | None:
    """How far the bound is below the cost, as a share of the cost."""
    if run.cost is None:
        return None
    return (run.cost - (run.bound or 0)) / run.cost if run.cost else 0.0


def paired(ours: Sequence[Run], peers: Sequence[Run]) -> list[tuple[Run, Run]]:
    peer_on = {run.instance: run for run in peers if run.solver == PEER}
    return [(run, peer_on[run.instance]) for run in ours if run.solver == OURS and run.instance in peer_on]


def proof_ratio(pairs: Sequence[tuple[Run, Run]]) -> float:
    """The geometric mean of the peer's time to proof over ours. An unproven run counts as its limit."""

    def seconds(run: Run) -> float:
        return min(run.to_proof or run.time_limit, run.time_limit)

    return geometric_mean(seconds(peer) / seconds(ours) for ours, peer in pairs)


def _shown(value: float | None, layout: str = "") -> str:
    return "-" if value is None else format(value, layout)


def _cells(run: Run | None) -> list[str]:
    if run is None or run.fault:
        return ["failed" if run else ""] + [""] * (len(COLUMNS) - 1)
    times = [_shown(seconds, ".2f") for seconds in (run.to_first, run.to_best, run.to_proof)]
    shown_gap = gap(run) if run.suite == WARDS else above_best(run)
    return [_shown(run.cost), _shown(shown_gap, ".1%"), _shown(run.bound), *times, f"{run.peak_mb:.0f}"]


def _by_solver(runs: Sequence[Run]) -> dict[str, list[Run]]:
    groups = {solver: [run for run in runs if run.solver == solver] for solver in (OURS, PEER)}
    return {solver: own for solver, own in groups.items() if own}


def _are_wards(runs: Sequence[Run]) -> bool:
    """Our own wards have no best known cost, so each run is measured against its own bound."""
    return all(run.suite == WARDS for run in runs)


def table(runs: Sequence[Run]) -> list[str]:
    solvers = {solver: {run.instance: run for run in own} for solver, own in _by_solver(runs).items()}
    wards = _are_wards(runs)
    header = ["Instance"] if wards else ["Instance", "best known"]
    for solver in solvers:
        header += [f"{solver} {COLUMNS[0]}", "gap" if wards else COLUMNS[1], *COLUMNS[2:]]
    rows = [header, ["---", *["---:"] * (len(header) - 1)]]
    best_known = {run.instance: run.best_known for run in runs}
    for name in sorted(best_known, key=natural):
        cells = [cell for own in solvers.values() for cell in _cells(own.get(name))]
        rows.append([name, *cells] if wards else [name, _shown(best_known[name]), *cells])
    return [f"| {' | '.join(row)} |" for row in rows]


def comparison(costs: Sequence[tuple[str, int | None, int | None]]) -> str:
    """Takes each instance's name, our cost and the peer's. No roster is the worst cost."""

    def rank(cost: int | None) -> float:
        return math.inf if cost is None else cost

    ranked = [(name, rank(ours), rank(peer)) for name, ours, peer in costs]
    better = sum(ours < peer for _, ours, peer in ranked)
    worse = [name for name, ours, peer in ranked if ours > peer]
    listed = f" ({', '.join(worse)})" if worse else ""
    return f"lower on {better}, equal on {len(ranked) - better - len(worse)}, higher on {len(worse)}{listed}"


def _against_best_known(runs: Sequence[Run]) -> list[str]:
    known = [run for run in runs if run.best_known is not None]
    reached = sum(run.cost is not None and run.cost <= run.best_known for run in known)
    gaps = [found for run in runs if (found := above_best(run)) is not None]
    return [
        f"the best known cost on {reached} of {len(known)}",
        *([f"on average {fmean(gaps):.2%} above it"] if gaps else []),
    ]


def _against_bounds(runs: Sequence[Run]) -> list[str]:
    gaps = [1.0 if (found := gap(run)) is None else found for run in runs]  # no roster counts as 100%
    return [f"mean gap {fmean(gaps):.1%}", f"widest {max(gaps):.1%}"]


def summary(runs: Sequence[Run]) -> list[str]:
    lines = []
    for solver, own in _by_solver(runs).items():
        firsts = [run.to_first for run in own if run.to_first is not None]
        facts = [
            f"a roster on {sum(run.cost is not None for run in own)} of {len(own)}",
            f"{sum(run.to_proof is not None for run in own)} proven",
            *(_against_bounds(own) if _are_wards(own) else _against_best_known(own)),
            *([f"the slowest first roster in {max(firsts):.1f} s"] if firsts else []),
            f"at most {max(run.peak_mb for run in own):.0f} MB",
        ]
        lines.append(f"- {solver}: {', '.join(facts)}.")
    if pairs := paired(runs, runs):
        lines.append(f"- Time to proof, {PEER} over {OURS}, geometric mean: {proof_ratio(pairs):.2f}.")
        lines.append(f"- Our cost is {comparison([(a.instance, a.cost, b.cost) for a, b in pairs])}.")
    return lines + [f"- {run.solver} failed on {run.instance}: {run.fault}" for run in runs if run.fault]


def markdown(runs: Sequence[Run]) -> str:
    return "\n".join([*table(runs), "", *summary(runs)])


def refuse_contradictions(runs: Sequence[Run]) -> None:
    if found := contradictions(runs):
        raise click.ClickException("\n".join(["the runs contradict each other", *found]))


def plot(runs: Sequence[Run], path: Path) -> None:
    from matplotlib.figure import Figure  # the harness imports this module, and must stay small
    from matplotlib.ticker import FormatStrFormatter, MaxNLocator

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    start, end = (
        min(run.seconds for run in runs) / 2,
        max(max(run.time_limit, run.to_proof or 0) for run in runs),
    )
    for (solver, own), style in zip(_by_solver(runs).items(), ("-", "--"), strict=False):
        times = sorted(run.to_proof for run in own if run.to_proof is not None)
        axes.step(
            [start, *times, end], [*range(len(times) + 1), len(times)], style, where="post", label=solver
        )
    instances = len({run.instance for run in runs})
    axes.set(xscale="log", xlim=(start, end), ylim=(0, instances * 1.03))
    axes.set(xlabel="seconds, whole process", ylabel=f"instances proven optimal, of {instances}")
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path, dpi=120)


@click.command()
@click.argument("results", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--only", multiple=True, metavar="PATTERN", help="Instance names, such as 'sprint*'.")
@click.option("--time-limit", type=float, help="Report only the runs with this limit.")
@click.option("--peer-after", type=float, help="Compare also with CP-SAT so far into its longest run.")
@click.option("--plot", "picture", type=Path, help="Draw instances proven against time (.svg or .png).")
def main(
    results: Path,
    only: tuple[str, ...],
    time_limit: float | None,
    peer_after: float | None,
    picture: Path | None,
) -> None:
    """Print a Markdown table and summary for each time limit in RESULTS."""
    runs = [run for run in read_runs(results) if is_chosen(run.instance, only)]
    limits = sorted({run.time_limit for run in runs if time_limit in (None, run.time_limit)})
    if not limits:
        raise click.UsageError(f"{results} has no such run")
    longest_last = sorted(runs, key=lambda run: run.time_limit)
    for limit in limits:
        chosen = [run for run in runs if run.time_limit == limit]
        click.echo(f"Time limit {limit:g} s:\n\n{markdown(chosen)}")
        if peer_after is not None:
            costs = [(a.instance, a.cost, b.cost_after(peer_after)) for a, b in paired(chosen, longest_last)]
            click.echo(f"- Against {PEER} after {peer_after:g} s, our cost is {comparison(costs)}.")
        click.echo()
    if picture:
        plot([run for run in runs if run.time_limit == limits[-1]], picture)
    refuse_contradictions(runs)


if __name__ == "__main__":
    main()
