"""Hands a rule for the team to the lowering that fits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.program import TeamRange
from rosterdsl.compiler.support import check_support
from rosterdsl.compiler.team.cover import lower_cover
from rosterdsl.compiler.team.pairs import lower_pairs, lower_shared_shifts
from rosterdsl.compiler.team.shares import lower_share
from rosterdsl.compiler.team.spread import lower_spread
from rosterdsl.compiler.team.totals import lower_team_total
from rosterdsl.model import rules as ru


def lower_team_rule(context: Context, lines: Sequence[Line], rule: ru.TeamRule) -> Iterator[TeamRange]:
    if not isinstance(rule, ru.Apart | ru.Together):
        check_support(
            rule, [] if isinstance(rule, ru.Cover) else [lines[n] for n in context.people(rule.among)]
        )
    match rule:
        case ru.Cover():
            return (lower_share if rule.bound.shares else lower_cover)(context, lines, rule)
        case ru.Total():
            return lower_team_total(context, lines, rule)
        case ru.Spread():
            return lower_spread(context, lines, rule)
        case ru.SharedShifts():
            return lower_shared_shifts(context, lines, rule)
        case ru.Apart() | ru.Together():
            return lower_pairs(context, rule)
