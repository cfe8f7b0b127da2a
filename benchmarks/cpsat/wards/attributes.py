"""Attributes that a modeller would write as sums: counters by day or by stretch, and levels that drain."""

from __future__ import annotations

from attrs import evolve
from ortools.sat.python.cp_model import LinearExprT

from benchmarks.cpsat.wards.expressions import value_of
from benchmarks.cpsat.wards.limits import Limits, limits_of
from benchmarks.cpsat.wards.line import Amount, Line
from benchmarks.cpsat.wards.support import Unsupported, require
from benchmarks.cpsat.wards.totals import EASED, hold_total
from rosterdsl.compiler.allowance import is_time
from rosterdsl.model import expressions as ex
from rosterdsl.model.measures import AttributeValue
from rosterdsl.model.problem import Attribute
from rosterdsl.model.roster import Duty
from rosterdsl.model.rules import Limit


def hold_attribute(line: Line, rule: Limit, measure: AttributeValue) -> None:
    require(not is_time(rule.bound), rule)
    limits = limits_of(line, rule.bound, rule.cost)
    if rule.scope.kind == "end":
        hold_total(line, counter_of(line, measure), range(line.first, line.days), limits)
        return
    require(limits.low is None, rule)
    match _declared(line, measure):
        case Attribute("day", name, ex.Number(0), ex.Call("max", (ex.Number(0), grown))):
            _hold_level(line, _amount(line, _step(name, grown)), limits)
        case Attribute("on_stretch", name, first, grown) if _step(name, grown) == first and not rule.cost:
            _hold_stretches(line, _never_negative(line, _amount(line, first)), limits.high)
        case _:
            raise Unsupported(rule)


def counter_of(line: Line, measure: AttributeValue) -> Amount:
    """What each day adds to a `day` attribute that counts up from 0."""
    attribute = _declared(line, measure)
    require(attribute.entity == "day" and attribute.initialise == ex.Number(0), measure)
    return _never_negative(line, _amount(line, _step(attribute.name, attribute.accumulate)))


def _declared(line: Line, measure: AttributeValue) -> Attribute:
    found = [a for a in line.problem.attributes if (a.entity, a.name) == (measure.entity, measure.name)]
    require(found and all(carry.measure != measure for carry in line.terms.carries), measure)
    return found[0]


def _step(name: str, grown: ex.Expression | None) -> ex.Expression:
    """The X of `name + X`."""
    match grown:
        case ex.Binary("+", ex.Reference((first,)), step) if first == name:
            return step
        case ex.Binary("+", left, _):
            return evolve(grown, left=_step(name, left))
    raise Unsupported(f"the attribute `{name}`, which is not a running sum")


def _amount(line: Line, step: ex.Expression) -> Amount:
    return lambda duty, day: value_of(step, line, duty, day)


def _never_negative(line: Line, amount: Amount) -> Amount:
    least = min(amount(duty, day) for duty in line.duties for day in range(line.first, line.days))
    require(least >= 0, "a counter that can fall")
    return amount


def _hold_level(line: Line, amount: Amount, limits: Limits) -> None:
    """Only a high level costs, so each day's need only be at least the true one."""
    most = 0
    for day in range(line.first, 0):
        most = max(0, most + line.past(amount, [day]))
    require(most <= limits.high, EASED)
    level: LinearExprT = most
    for day in range(line.days):
        most = max(0, most + line.most(amount, [day]))
        before, level = level, line.model.cp.new_int_var(0, most, "")
        line.model.cp.add(level >= before + line.sum(amount, [day]))
        limits.hold([level], most)


def _hold_stretches(line: Line, amount: Amount, high: int) -> None:
    so_far: LinearExprT = 0
    for day in range(line.first, 0):
        so_far = so_far + line.past(amount, [day]) if line.history[day] else 0
    require(so_far <= high, EASED)

    def step(duty: Duty, day: int) -> int:
        return amount(duty, day) if duty else -high  # a day off takes any sum back to 0

    for day in range(line.days):
        before, so_far = so_far, line.model.cp.new_int_var(0, high, "")
        line.model.cp.add(so_far >= before + line.sum(step, [day]))
