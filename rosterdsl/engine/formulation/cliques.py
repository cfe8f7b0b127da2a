"""Banned pairs, restated for whole groups in which every two are banned.

Three people kept apart pair by pair could each work half of a shift in the master. As a group they cannot.
Nor can more than two of a ring of five: that is the odd-cycle inequality.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, islice

from rosterdsl.compiler.program import Form, Range, TeamRange, Term

MOST_CLIQUES = 300  # of one day and shift
Weighted = tuple[Range, int | None]


def with_cliques(team_ranges: Sequence[TeamRange]) -> Iterator[Weighted]:
    """Ranges that cost the same on every roster."""
    banned: dict[tuple[tuple[int, ...], tuple[int, ...], int | None], list[tuple[int, ...]]] = {}
    for rule in team_ranges:
        if (term := _at_most_one_of(rule)) is None:
            yield rule.range, rule.weight
        else:
            banned.setdefault((term.days, term.amounts, rule.weight), []).append(term.people)
    limits_for = cache(_limits)
    for (days, amounts, weight), groups in banned.items():
        for people, cap in limits_for(tuple(groups), weight is None):
            yield Range((Form((Term(people, days, amounts),)),), None, cap), weight


def _limits(groups: tuple[tuple[int, ...], ...], is_hard: bool) -> list[tuple[tuple[int, ...], int]]:
    """Groups of people, each with how many of them may be on a shift."""
    if is_hard:
        rings = _odd_cycles(_neighbours(groups))
        return [*((clique, 1) for clique in _covering(groups)), *((ring, len(ring) // 2) for ring in rings)]
    # Among k people on a shift there are 1 + 2 + ... + (k - 1) pairs.
    return [(clique, cap) for clique in _partition(groups) for cap in range(1, len(clique))]


def _at_most_one_of(rule: TeamRange) -> Term | None:
    limits, form = rule.range, rule.range.forms[0] if len(rule.range.forms) == 1 else Form()
    if (limits.low, limits.high, limits.unit, len(form.terms)) != (None, 1, 1, 1):
        return None
    term = form.terms[0]
    plain = not (limits.spread or form.tallies or form.constant) and len(term.days) == 1
    counts = set(term.amounts) <= {0, 1} and len(set(term.people)) == len(term.people)
    return term if plain and counts and (rule.weight is None or len(term.people) == 2) else None


def _neighbours(groups: Sequence[tuple[int, ...]]) -> dict[int, set[int]]:
    neighbours: dict[int, set[int]] = {}
    for group in groups:
        for person in group:
            neighbours.setdefault(person, set()).update(other for other in group if other != person)
    return neighbours


def _grown(seed: Sequence[int], neighbours: dict[int, set[int]]) -> tuple[int, ...]:
    clique, candidates = set(seed), set.intersection(*(neighbours[person] for person in seed))
    while candidates:
        person = max(sorted(candidates), key=lambda one: len(neighbours[one] & candidates))
        clique.add(person)
        candidates &= neighbours[person]
    return tuple(sorted(clique))


def _covering(groups: Sequence[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """Each group grown as far as it will go, and then each triangle that none of those holds."""
    neighbours = _neighbours(groups)
    cliques = dict.fromkeys(_grown(group, neighbours) if group else () for group in groups)
    triangles = (
        (*pair, third)
        for pair in groups
        if len(pair) == 2
        for third in sorted(neighbours[pair[0]] & neighbours[pair[1]])
    )
    return list(cliques | dict.fromkeys(_grown(seed, neighbours) for seed in islice(triangles, MOST_CLIQUES)))


def _odd_cycles(neighbours: dict[int, set[int]]) -> list[tuple[int, ...]]:
    """From each person, the nearest of five or more. Two neighbours at one distance close it."""
    found: dict[tuple[int, ...], None] = {}
    for root in islice(neighbours, MOST_CLIQUES):
        paths, front = {root: {root}}, {root}
        while front:
            closing = ((a, b) for a in sorted(front) for b in sorted(neighbours[a] & front))
            ring = next((paths[a] | paths[b] for a, b in closing if paths[a] & paths[b] == {root}), None)
            if ring:
                found |= {tuple(sorted(ring)): None} if len(ring) > 3 else {}
                break
            further = {b: paths[a] | {b} for a in sorted(front) for b in neighbours[a] if b not in paths}
            paths, front = paths | further, set(further)
    return list(found)


def _partition(pairs: Sequence[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """A priced pair must be in exactly one clique for each time that it is banned."""
    left, cliques = [tuple(sorted(pair)) for pair in pairs], []
    while left:
        cliques.append(_grown(left[0], _neighbours(left)))
        for pair in combinations(cliques[-1], 2):
            left.remove(pair)
    return cliques
