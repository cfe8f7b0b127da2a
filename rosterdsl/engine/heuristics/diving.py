"""Dives: fix what the master is surest of, generate columns again, and repeat until a roster is left."""

from __future__ import annotations

import numpy as np

from rosterdsl.engine.board import Board
from rosterdsl.engine.branching import FRACTION, choice_shares, fractionality, rounded_roster
from rosterdsl.engine.generation import Generator, Solved
from rosterdsl.engine.master import Mix
from rosterdsl.engine.region import Region
from rosterdsl.engine.tuning import T


def dive(
    generator: Generator, board: Board, region: Region, solved: Solved, random: np.random.Generator, pace: float, retreats: int
) -> None:
    """`pace` is the share of what is fractional that one step settles. A step that is cut off is tried again
    more gently, up to `retreats` times."""
    stride = pace
    while (mix := solved.mix) is not None:
        levels = [number for number, helper in enumerate(generator.relaxation.helpers) if helper.is_level]
        if fractionality(mix.shares).max() <= FRACTION:
            board.offer(rounded_roster(region, mix))
            return
        if (fractionality(mix.helpers[levels]) > FRACTION).any():
            limits = region.helper_limits.copy()
            limits[levels] = np.floor(mix.helpers[levels] + random.uniform(0.25, 0.75, len(levels)))[:, None]
            narrower = region.narrowed(helper_limits=limits)
        elif getattr(T, "mode", 0) == 0:
            narrower = _fix_lines(region, mix, random, stride)
        else:
            narrower = _fix_days(region, mix, random, stride)
        after = generator.solve(narrower, solved.warm_start(), lambda: board.cost, slack=getattr(T, "dslack", 0.0) * generator.lagrangian.unit)
        if getattr(T, "v", 0): print("  dive", after.point.bound, after.mix and (after.mix.value, len(after.mix.shares)), generator.master.solves)
        if after.mix is None and retreats:
            retreats, stride = retreats - 1, stride / 3
        else:
            region, solved, stride = narrower, after, min(pace, 1.5 * stride)


def _fix_lines(region: Region, mix: Mix, random: np.random.Generator, stride: float) -> Region:
    allowed = region.allowed.copy()
    one_hot = np.eye(allowed.shape[2], dtype=bool)
    free = {leader: region.members(leader) for leader in set(mix.people.tolist())}
    whole_copies = np.floor(mix.shares + FRACTION)
    rest = mix.shares - whole_copies
    quota = max(1, int(stride * (len(allowed) - whole_copies.sum())))
    keen = np.argsort(-rest * random.uniform(getattr(T, "noise", 0.7), 1.0, len(rest)))[:quota]
    settled = np.repeat(np.arange(len(rest)), whole_copies.astype(int)) if getattr(T, "ones", 1) else keen[:0]
    for column in np.concatenate((settled, keen)).tolist():
        if members := free[mix.people[column]]:
            allowed[members.pop()] = one_hot[mix.lines[column]]
    return region.narrowed(allowed)


def _fix_days(region: Region, mix: Mix, random: np.random.Generator, stride: float) -> Region:
    """For people who are not split from their twins yet, falls back on lines."""
    if region.class_size.max() > 1:
        return _fix_lines(region, mix, random, stride)
    shares = choice_shares(region, mix)
    allowed = region.allowed.copy()
    off = shares[:, :, 0]
    sure = np.maximum(off, 1 - off)
    by_work = (sure < 1 - FRACTION).any() and getattr(T, "bywork", 1)
    if not by_work:
        sure = shares.max(axis=2)
    open_cells = sure < 1 - FRACTION
    score = np.where(open_cells, sure * random.uniform(0.9, 1.0, sure.shape), 0.0)
    quota = max(1, int(stride * open_cells.sum()))
    live = np.ones(len(mix.shares), bool)
    for cell in np.argsort(-score, axis=None)[:quota].tolist():
        person, day = divmod(cell, allowed.shape[1])
        kept = np.arange(allowed.shape[2]) == (0 if by_work else shares[person, day].argmax())
        if by_work and off[person, day] < 0.5:
            kept = ~kept
        own = mix.people == person
        still = live & (~own | kept[mix.lines[:, day]])
        if still[own].any():
            live = still
            allowed[person, day] &= kept
    if getattr(T, "ones", 1):
        if by_work:
            allowed[off > 1 - FRACTION, 1:] = False
            allowed[off < FRACTION, 0] = False
        else:
            allowed[~open_cells] &= shares[~open_cells] > 0.5
    return region.narrowed(allowed)
