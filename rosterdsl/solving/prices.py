"""The root's duals for cover: what one more person on a shift would add to the least possible cost."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np

from rosterdsl.engine.arrays import INF
from rosterdsl.engine.clock import Clock, Stopped
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.master.column_generation import Effort, Generator
from rosterdsl.engine.native.kernels import load_kernels
from rosterdsl.engine.search.tree import LARGEST_MASTER, ROOT_ROUNDS
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.problem import Problem
from rosterdsl.rotation.any_problem import program_of

Prices = Mapping[str, Mapping[int, float]]  # by what is covered, and by day

_SECONDS, _LISTED = 60, 10
_SHADES = " ░▒▓█"


def cover_prices(problem: Problem) -> Prices:
    program = program_of(problem)
    load_kernels(lambda: False)
    instance, _ = build_instance(program)
    generator = Generator(instance, Clock(deadline=time.monotonic() + _SECONDS))
    effort, point = Effort(ROOT_ROUNDS, 0.05, generator.instance.row_count <= 2 * LARGEST_MASTER), None
    with suppress(Stopped):
        point = generator.solve(generator.everything(), None, lambda: INF, effort).point
    if point is None or point.bound > generator.ceiling:
        why = "the hard rules cannot hold together" if point else f"they did not settle in {_SECONDS} s"
        raise mistake("no-prices", f"there are no prices: {why}", problem.period.at, "try `rosterdsl solve`")
    duals = np.zeros(instance.row_count)
    duals[generator.row_numbers] = point.duals[: len(generator.row_numbers)] * instance.step
    cover = {form: one for one in program.team_ranges if one.kind == "cover" for form in one.range.forms}
    prices: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (form, sign), dual in zip(instance.forms, duals.tolist(), strict=True):
        if one := cover.get(form):
            prices[one.subject][one.days[0]] += sign * dual
    return prices


def price_lines(prices: Prices, days: Sequence[str]) -> Iterator[str]:
    """A table of the dearest, and a heat map of all."""
    ranked = sorted(
        ((p, subject, day) for subject, own in prices.items() for day, p in own.items()),
        key=lambda each: -each[0],
    )
    if not ranked or ranked[0][0] < 0.05:
        yield "No cover has a price: one more person anywhere would not raise the bound."
        return
    yield "Dearest to cover: about what asking for one more person would add to the cost"
    yield from (
        f"  {price:8.1f}  {days[day]}  {subject}" for price, subject, day in ranked[:_LISTED] if price >= 0.05
    )
    most, width = ranked[0][0], max(map(len, prices))
    yield from (
        "",
        f"Each day from {days[0]}; {_SHADES[-1]} is {most:.1f}",
        " " * (width + 3) + "".join(day[0] for day in days),
    )
    for subject, own in prices.items():
        shades = (
            _SHADES[max(0, int(np.ceil(4 * own.get(day, 0) / most - 0.02)))] for day in range(len(days))
        )
        yield f"  {subject:{width}}|{''.join(shades)}|"
