"""Hands a limit to the bounding that fits its meter."""

from __future__ import annotations

from collections.abc import Iterable

from attrs import evolve

from rosterdsl.compiler.allowance import allowance_of
from rosterdsl.compiler.bound.differences import bound_difference
from rosterdsl.compiler.bound.peaks import bound_peak
from rosterdsl.compiler.bound.rests import bound_rests
from rosterdsl.compiler.bound.runs import bound_runs, stretches_of
from rosterdsl.compiler.bound.sums import bound_sum
from rosterdsl.compiler.bound.uncut import bound_uncut
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lowered import Lowered
from rosterdsl.compiler.measures import each_of, meter_of
from rosterdsl.compiler.measures.meters import Amounts, Authored, Peak, Pulses, Rests, Runs
from rosterdsl.compiler.support import check_support
from rosterdsl.model.measures import LongestRest, Measure
from rosterdsl.model.rules import Limit


def lower_limit(line: Line, rule: Limit) -> list[Lowered]:
    check_support(rule, [line])
    line = line.without_leave() if rule.pro_rata else line
    return [one for measure in each_of(line.context, rule.measure) for one in _bounded(line, rule, measure)]


def _bounded(line: Line, rule: Limit, measure: Measure) -> Iterable[Lowered]:
    if rule.bound.shares:
        return bound_difference(line, rule, measure)
    meter = meter_of(line, measure)
    if isinstance(meter, Authored):
        return [meter.lower(rule)]
    allowance = allowance_of(rule, line.values, signed=isinstance(meter, Rests))
    is_rest = isinstance(meter, Rests | Peak) and allowance.time
    if is_rest and line.away and allowance.high is not None and not rule.pro_rata:
        line.waivers.append("has no maximum, since time away is no rest that could be too long")
        allowance = evolve(allowance, high=None)
    if allowance.is_idle:
        return []
    if rule.scope.kind == "stretch" and isinstance(meter, Amounts | Pulses | Peak):
        meter = stretches_of(line, meter)
    match meter:
        case Runs():
            return [bound_runs(line, meter, rule, allowance)]
        case Rests():
            return [bound_rests(line, meter, allowance)]
        case Peak() if allowance.is_range and not rule.pro_rata:
            # By how much a hard rule is missed does not matter, and forgetting it saves many states.
            allowance = allowance if rule.cost else evolve(allowance, shape="flat")
            if rule.uncut and isinstance(measure, LongestRest):
                return bound_uncut(line, measure, rule.scope, allowance)
            return bound_peak(line, meter, rule, allowance)
    return bound_sum(line, rule, measure, allowance)
