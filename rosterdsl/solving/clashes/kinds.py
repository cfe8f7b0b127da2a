"""Kinds of hard rule, from those that are the quickest to judge and the easiest to do sums with."""

from __future__ import annotations

from enum import IntEnum

from rosterdsl.compiler.program import DayRule, TeamRange
from rosterdsl.compiler.selection import Compiled


class Kind(IntEnum):
    DAY = 0
    COVER = 1
    TOTAL = 2
    BETWEEN_PEOPLE = 3
    SEQUENCE = 4
    ROLLING_TOTAL = 5


def kind_of(rule: Compiled) -> Kind:
    if isinstance(rule, DayRule):
        return Kind.DAY
    if isinstance(rule, TeamRange):
        return Kind.COVER if rule.kind == "cover" else Kind.BETWEEN_PEOPLE
    if rule.ranges is None:
        return Kind.SEQUENCE
    windows = {
        frozenset(day for form in limits.forms for term in form.terms for day in term.days)
        for limits in rule.ranges
    }
    overlap = sum(map(len, windows)) > len(frozenset().union(*windows))
    return Kind.ROLLING_TOTAL if overlap else Kind.TOTAL
