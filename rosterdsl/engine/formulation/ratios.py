"""What a hard ratio between two headcounts implies, given that people are whole.

Half of three people is two. The master, left to itself, would make do with one and a half.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import evolve

from rosterdsl.compiler.program import Form, Range, TeamRange, Term

Point = tuple[int, int]


def implied_by_ratios(team_ranges: Sequence[TeamRange]) -> Iterator[Range]:
    """Hard ranges that every roster keeps if it keeps the given ones."""
    hard = [rule.range for rule in team_ranges if rule.weight is None and not rule.range.spread]
    ratios = [(limits, form) for limits in hard for form in limits.forms if _is_ratio(form)]
    limits_on: dict[Form, list[Range]] = {}
    for limits in hard if ratios else ():
        for form in limits.forms:
            limits_on.setdefault(form, []).append(limits)
    for limits, form in ratios:
        times, parts = max(form.terms[0].amounts), -min(form.terms[1].amounts)
        part, whole = (evolve(term, amounts=tuple(int(n != 0) for n in term.amounts)) for term in form.terms)
        known = limits_on.get(Form((whole,)), [])
        fewest = max([0, *(other.low for other in known if other.low is not None)])
        most = min([len(whole.people) * len(whole.days), *(o.high for o in known if o.high is not None)])
        for sign, at in ((1, limits.low), (-1, limits.high)):
            if at is None:
                continue
            # For each size of the whole, the least that the part can be, times the sign.
            points = [(size, -(-sign * (at + parts * size) // times)) for size in range(fewest, most + 1)]
            corners = _lower_hull(points)
            edges = pairwise(corners) if len(corners) > 1 else [(c, (c[0] + 1, c[1])) for c in corners]
            for (size, least), (next_size, next_least) in edges:
                run, rise = next_size - size, next_least - least
                if rise * times != sign * parts * run or least * times != sign * (at + parts * size):
                    terms = _times(part, sign * run), _times(whole, -rise)
                    yield Range((Form(terms),), run * least - rise * size, None)


def _is_ratio(form: Form) -> bool:
    """So many times one count, less so many times another."""
    if len(form.terms) != 2 or form.tallies or form.constant:
        return False
    first, second = (set(term.amounts) - {0} for term in form.terms)
    return len(first) == len(second) == 1 and min(first) > 1 and min(second) < 0


def _lower_hull(points: Sequence[Point]) -> list[Point]:
    corners: list[Point] = []
    for x, y in points:
        while len(corners) > 1:
            (x1, y1), (x2, y2) = corners[-2:]
            if (y2 - y1) * (x - x2) < (y - y2) * (x2 - x1):
                break
            corners.pop()
        corners.append((x, y))
    return corners


def _times(term: Term, factor: int) -> Term:
    return evolve(term, amounts=tuple(factor * amount for amount in term.amounts))
