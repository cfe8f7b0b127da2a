"""Which rules make a proof hard, and what their author could write in their place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rosterdsl.compiler.program import LineRule, Origin, Program, Range, TeamRange
from rosterdsl.engine.graphs.placement import Placement

_ON_AVERAGE = (
    "the bound keeps it only on average, since the problem is too large to keep it in every line",
    "solve a shorter period, or fewer people, at a time",
)
_OVERLAPPING = (
    "its windows overlap and have too many states, so the search for a person's best line may not finish",
    "count shifts in place of hours, shorten the window, or use `per week`",
)
_NARROW = (
    "its range is narrower than the shifts differ in length, so few lines meet it and the bound misses that",
    "allow a range as wide as one shift, or give the shifts equal paid times",
)
_OWN_TABLE = (
    "it has too many states to join the other rules, so it cannot steer the search for a person's best line",
    "cap values that keep growing, as in `min(total, 10)`, or bound a plain sum",
)
_SPREAD = (
    "the bound ignores much of it until its level has been chosen, and each spread multiplies the choices",
    "if you know the fair share, give it as a limit on each person, such as `5 to 6`",
)
_FLAT = (
    "the bound charges only a part of a flat cost for a small breach",
    "leave out `flat`, so that each person short or over has a price",
)
_TOGETHER = (
    "the bound can meet it by splitting people between shifts",
    "name the shifts or dates on which it matters",
)


def advice(program: Program, placements: Sequence[Placement], labelled: bool) -> list[str]:
    found: dict[Origin, tuple[str, str]] = {}
    for origin, remark in (*_personal(placements, labelled), *_team(program.team_ranges)):
        found.setdefault(origin, remark)
    if not found:
        return ["No rule is of a kind that weakens the bound."]
    lines = ["Rules that weaken the bound. Rosters keep them all the same, but a proof takes longer:"]
    for why, remedy in dict.fromkeys(found.values()):
        lines += [f"  {origin.at}: {origin.name}" for origin in found if found[origin] == (why, remedy)]
        lines += [f"    why: {why}", f"    try: {remedy}"]
    return lines


def _personal(placements: Sequence[Placement], labelled: bool) -> Iterator[tuple[Origin, tuple[str, str]]]:
    for placement in placements:
        rule = placement.rule
        if placement.place == "own table":
            yield rule.origin, _OWN_TABLE
        elif placement.place == "rows" and not labelled:
            yield rule.origin, _ON_AVERAGE
        elif placement.place == "rows" and _overlap(rule):
            yield rule.origin, _OVERLAPPING
        elif placement.place == "rows" and any(map(_is_narrow, rule.ranges or ())):
            yield rule.origin, _NARROW


def _overlap(rule: LineRule) -> bool:
    days = [{day for term in limits.forms[0].terms for day in term.days} for limits in rule.ranges or ()]
    return sum(map(len, days)) > len(set().union(*days))


def _is_narrow(limits: Range) -> bool:
    amounts = {amount for term in limits.forms[0].terms for amount in term.amounts if amount}
    if limits.low is None or limits.high is None or len(amounts) < 2:
        return False
    return limits.high - limits.low < min(max(amounts) - min(amounts), min(amounts))


def _team(team_ranges: Sequence[TeamRange]) -> Iterator[tuple[Origin, tuple[str, str]]]:
    for rule in team_ranges:
        if rule.range.spread:
            yield rule.origin, _SPREAD
        elif rule.kind == "cover" and rule.range.shape == "flat" and rule.weight:
            yield rule.origin, _FLAT
        elif rule.kind == "pairs" and rule.range.high == 0:
            yield rule.origin, _TOGETHER
