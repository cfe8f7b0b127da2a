"""Even shares: the most that anybody has of something, less the least."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, gcd, lcm

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance, allowance_of, weight_of
from rosterdsl.compiler.attributes.expressions import constant
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures import each_of
from rosterdsl.compiler.program import Range, TeamRange
from rosterdsl.compiler.team.values import Value, dates_of, team_values
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.phrases import names, phrase
from rosterdsl.model.rules import Spread

LARGEST_FORM = 2**44  # so that sums of many stay exact in floating point
LARGEST_VALUE = 2**20  # is assumed, where a measure does not say


def lower_spread(context: Context, lines: Sequence[Line], rule: Spread) -> Iterator[TeamRange]:
    allowance, live = allowance_of(rule, {}), context.live(rule.cost is None)
    is_whole = rule.scope.kind in ("period", "to_date", "end")
    team = [lines[person].from_day(0 if is_whole else live) for person in context.people(rule.among)]
    team = [line.without_leave() for line in team] if rule.pro_rata else team
    for measure in each_of(context, rule.measure) if len(team) > 1 and live < context.days else ():
        for group in team_values(team, measure, rule.scope, None, common=not is_whole):
            for values in group:
                days = (
                    range(context.earliest, context.days)
                    if rule.scope.kind == "to_date"
                    else values[0].window.days
                )
                if len(shares := shares_of(team, rule, days)) > 1:
                    sharing = [value for value in values if value.line.person in shares]
                    yield _instance(
                        context,
                        rule,
                        sharing,
                        shares,
                        allowance if is_whole else _eased(rule, sharing, shares, allowance),
                    )


def shares_of(team: Sequence[Line], rule: Spread, days: range) -> dict[int, int]:
    """In lowest terms. Each counts by the days on which the person is there, and one of 0 is left out."""
    lookup, pro_rata = team[0].context.lookup, rule.pro_rata
    counted = set(lookup.days(pro_rata.on if pro_rata else None, days))
    counted -= set(lookup.days(pro_rata.without, days) if pro_rata and pro_rata.without else ())
    shares = {}
    for line in team:
        share = 1 if rule.relative_to is None else constant(rule.relative_to, line.values)
        if share < 0:
            raise mistake(
                "bad-share", f"the share of {line.name} is {share}", rule.at, "a share is 0 or more"
            )
        shares[line.person] = share * (
            sum(not line.is_away(d) for d in counted) if any(line.tenure) else len(counted)
        )
    common = gcd(*shares.values())
    return {person: share // common for person, share in shares.items() if share}


def _eased(rule: Spread, values: Sequence[Value], shares: Mapping[int, int], written: Allowance) -> Allowance:
    """To the gap that the window's settled days leave no way to close."""
    held = [
        (v.line, v.portion, Fraction(max(shares.values()), shares[v.line.person]))
        for v in values
        if v.portion
    ]
    if not any(portion.has_past for _, portion, _ in held):
        return written
    most = max(portion.past * factor for _, portion, factor in held)
    least = min((portion.settled + portion.reachable(line)) * factor for line, portion, factor in held)
    high, context = max(written.high or 0, ceil(most - least)), values[0].line.context
    context.easings += ((context.origin(rule), names(rule.among), one) for one in written.easings(None, high))
    return evolve(written, high=high)


def _instance(
    context: Context, rule: Spread, values: Sequence[Value], shares: Mapping[int, int], allowance: Allowance
) -> TeamRange:
    scale, slack = _scale(values, [*shares.values()])
    largest = max(shares.values())
    forms = tuple(value.form(round(Fraction(scale * largest, shares[value.line.person]))) for value in values)

    def show(value: int) -> str:
        whole = round(Fraction(value, scale))
        is_whole = allowance.time or abs(value - whole * scale) <= slack
        return allowance.show(whole) if is_whole else f"{value / scale:.1f}"

    high = (allowance.high or 0) * scale + slack
    bounds = Range(forms, None, high, True, allowance.unit * scale, allowance.shape)
    people, labels = tuple(v.line.person for v in values), tuple(v.line.name for v in values)
    subject = phrase(values[0].measure)
    return TeamRange(
        context.origin(rule),
        weight_of(rule),
        bounds,
        "spread",
        subject,
        people,
        dates_of(values),
        show,
        labels,
    )


def _scale(values: Sequence[Value], shares: Sequence[int]) -> tuple[int, int]:
    """Amounts are scaled to the largest share, and counted in 1/scale of a unit, with some slack.

    Without a small common denominator the factors are rounded, and the slack covers all that this can add.
    Two ratios that differ do so by at least 1/largest², so at a fine enough scale that is still exact.
    """
    largest = max(shares)
    sizes = (abs(v.portion.settled) + v.portion.room_from(0) if v.portion else LARGEST_VALUE for v in values)
    size = min(max(1, *sizes), LARGEST_VALUE)
    rounded = min(2 * size * largest**2 + 1, max(1, LARGEST_FORM * min(shares) // (size * largest)))
    exact = lcm(*shares) // largest
    return (exact, 0) if exact <= rounded else (rounded, size)
