"""Even shares: the most that anybody has of something, less the least."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import lcm

from rosterdsl.compiler.allowance import allowance_of, weight_of
from rosterdsl.compiler.attributes.expressions import constant
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.personal.additive.amounts import days_counted, each_of
from rosterdsl.compiler.program import Range, TeamRange
from rosterdsl.compiler.team.own_totals import check_total, total_form
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.measures import AttributeValue
from rosterdsl.model.phrases import phrase
from rosterdsl.model.rules import Spread

FINEST_SCALE = 1000  # shares that need a larger common denominator are rounded to this one


def lower_spread(context: Context, lines: Sequence[Line], rule: Spread) -> Iterator[TeamRange]:
    _check(rule)
    allowance = allowance_of(rule, {})
    if allowance.low is not None or allowance.high is None:
        raise mistake("bad-bound", "a spread takes a maximum only", rule.at, "write `at most N`")
    shares = shares_of(context, lines, rule)
    if len(shares) < 2 or context.live(rule.cost is None) == context.days:
        return
    # Everybody's amount is scaled to the largest share, and counted in 1/scale of a unit.
    largest = max(shares.values())
    scale = min(lcm(*shares.values()) // largest, FINEST_SCALE)
    factors = {person: (2 * scale * largest + share) // (2 * share) for person, share in shares.items()}
    people, every_day = tuple(shares), range(context.days)
    origin, weight = context.origin(rule), weight_of(rule)

    def show(value: int) -> str:
        is_whole = allowance.time or value % scale == 0
        return allowance.show(round(value / scale)) if is_whole else f"{value / scale:.1f}"

    for measure in each_of(lines[people[0]], rule.measure):
        forms = tuple(total_form(lines[person], measure, rule.scope, factors[person]) for person in people)
        bounds = Range(forms, None, allowance.high * scale, True, allowance.unit * scale, allowance.shape)
        days = tuple(sorted({day for p in people for day in days_counted(lines[p], measure, every_day)}))
        labels = tuple(lines[person].name for person in people)
        yield TeamRange(origin, weight, bounds, "spread", phrase(measure), people, days, show, labels)


def _check(rule: Spread) -> None:
    measure = rule.measure
    check_total(rule)
    if rule.scope.kind not in ("period", "end" if isinstance(measure, AttributeValue) else "to_date"):
        message = f"a spread of `{phrase(measure)}` cannot be taken `{phrase(rule.scope)}`"
        raise mistake("bad-scope", message, rule.at, "leave it out")


def shares_of(context: Context, lines: Sequence[Line], rule: Spread) -> dict[int, int]:
    """Each counts by the days on which the person is there. Whoever has a share of 0 is left out."""
    days = range(context.earliest if rule.scope.kind == "to_date" else 0, context.days)
    shares = {person: _share(lines[person], rule) for person in context.people(rule.among)}
    if any(any(lines[person].tenure) for person in shares):
        shares = {p: share * sum(not lines[p].is_away(day) for day in days) for p, share in shares.items()}
    return {person: share for person, share in shares.items() if share}


def _share(line: Line, rule: Spread) -> int:
    share = 1 if rule.relative_to is None else constant(rule.relative_to, line.values)
    if share < 0:
        raise mistake("bad-share", f"the share of {line.name} is {share}", rule.at, "a share is 0 or more")
    return share
