"""Restates a bound on a line's last value as ranges, where that value is a function of one sum."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.attributes.catalogue import Read, expressions_of
from rosterdsl.compiler.attributes.expressions import (
    Closure,
    Leaf,
    closure_of,
    constant,
    parts_of,
    person_value,
)
from rosterdsl.compiler.attributes.fitting import fitted
from rosterdsl.compiler.attributes.plan import Plan, addends_of
from rosterdsl.compiler.attributes.summation import Sum, Summation
from rosterdsl.compiler.attributes.walker import Place
from rosterdsl.compiler.program import Form, Range
from rosterdsl.model import expressions as ex
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.measures import AttributeValue
from rosterdsl.model.problem import Attribute

MOST_VALUES = 50_000  # of a sum, to work out the cost of each


class _Cap(NamedTuple):
    """A sum that is held at `limit`. Unless `firm`, some steps let it pass, so it may stop anywhere above."""

    limit: int
    firm: bool


class _Value(NamedTuple):
    """A sum, then its cap, then each of the `functions` in turn."""

    total: Sum
    cap: _Cap | None
    functions: tuple[Callable[[int], int], ...] = ()

    @property
    def is_the_sum(self) -> bool:
        return not self.functions and self.cap is None


def ranges_of(plan: Plan, allowance: Allowance, start: Place) -> tuple[Range, ...] | None:
    """For a walker that judges the whole line from `start`, and so charges what exceeds `start.paid`."""
    value = _value_of(plan, start)
    if value is None:
        return None
    limits: Sequence[Allowance] | None = [allowance]
    if not value.is_the_sum or start.paid or not allowance.is_range:
        shape: Hashable = value.total.values, value.cap, len(value.functions)
        key = "limits", plan.identity, allowance, start.paid, shape
        limits = plan.line.context.shared(key, partial(_limits, value, allowance, start.paid))
    if limits is None:
        return None
    form = value.total.form(plan.line)
    return tuple(one.range_of(form) for one in limits)


def form_of_value(plan: Plan, factor: int) -> Form | None:
    """`factor` times the last value, if that is a sum."""
    start, _ = plan.start(plan.walker(plan.last_judged, Allowance(None, None), closed=True).plain())
    value = _value_of(plan, start)
    return value.total.form(plan.line, factor) if value and value.is_the_sum else None


def _limits(value: _Value, allowance: Allowance, paid: int) -> list[Allowance] | None:
    def cost(total: int) -> int:
        for function in value.functions:
            total = function(total)
        return max(0, allowance.units(total) - paid)

    values, cap = value.total.values, value.cap
    if len(values) > MOST_VALUES:
        return None
    try:
        if cap and not cap.firm:
            above = range(cap.limit, values[-1] + 1)
            if len(above) > MOST_VALUES or len(set(map(cost, above))) > 1:
                return None
        costs = [cost(min(total, cap.limit) if cap else total) for total in values]
    except InputError:  # perhaps for a value that no line has
        return None
    return fitted(values, costs, allowance)


def _value_of(plan: Plan, start: Place) -> _Value | None:
    line, shared = plan.line, plan.line.context.shared
    summation = shared(("summation", plan.identity), lambda: Summation(plan, plan.attributes))
    total = summation.sum_from(start, line.live)
    if total and total.table is not None:
        return _Value(total, None)
    return _capped(plan, start) or _of_another(plan, start) or (total and _Value(total, None))


def _capped(plan: Plan, start: Place) -> _Value | None:
    """A sum that never falls is the same as without its caps, until it reaches the lowest of them."""
    found = plan.line.context.shared(("capped", plan.identity), partial(_without_caps, plan))
    total = found and found[0].sum_from(start, plan.line.live)
    if not (found and total):
        return None
    _, limit, later_firm, first_firm = found
    if total.values[-1] <= limit:
        return _Value(total, None)
    held = start.values[plan.slots[plan.target]]
    return _Value(total, _Cap(limit, later_firm and (first_firm if held is None else held <= limit)))


def _without_caps(plan: Plan) -> tuple[Summation, int, bool, bool] | None:
    """With the lowest cap, and whether `accumulate`, and `initialise`, always keep to it."""
    attribute, catalogue = plan.attributes[plan.target], plan.catalogue
    others = (read.key for key, reads in plan.reads.items() if key != plan.target for read in reads)
    if attribute.accumulate is None or plan.target in others:
        return None

    def never_falls(node: ex.Expression) -> bool:
        if isinstance(node, ex.Conditional):
            return never_falls(node.then) and never_falls(node.otherwise)
        addends = list(addends_of(node))
        gains = [
            part for part in addends if plan.target not in catalogue.attributes_in(part, attribute, True)
        ]
        unsigned = all(catalogue.is_unsigned(gain, attribute, plan.unsigned) for gain in gains)
        return unsigned and len(gains) == len(addends) - 1 and any(map(plan.is_so_far, addends))

    try:
        first, first_ends = _uncapped(plan, attribute, attribute.initialise)
        later, later_ends = _uncapped(plan, attribute, attribute.accumulate)
    except InputError:
        return None
    caps = [cap for _, cap in (*first_ends, *later_ends) if cap is not None]
    if not (caps and never_falls(later)):
        return None
    limit = min(caps)
    attributes = {**plan.attributes, plan.target: evolve(attribute, initialise=first, accumulate=later)}
    later_firm = all(cap == limit or plan.is_so_far(end) for end, cap in later_ends)
    return Summation(plan, attributes), limit, later_firm, all(cap == limit for _, cap in first_ends)


def _uncapped(
    plan: Plan, owner: Attribute, node: ex.Expression
) -> tuple[ex.Expression, list[tuple[ex.Expression, int | None]]]:
    """An expression without its outermost `min(..., CONSTANT)`, and each branch with its lowest cap."""
    match node:
        case ex.Conditional(_, then, otherwise):
            (then, ends), (otherwise, more) = (_uncapped(plan, owner, one) for one in (then, otherwise))
            return evolve(node, then=then, otherwise=otherwise), ends + more
        case ex.Call("min", arguments):
            varying = [one for one in arguments if any(_impersonal(plan, owner, one, True))]
            if len(varying) == 1 < len(arguments):
                limit = min(constant(one, plan.line.values) for one in arguments if one is not varying[0])
                inner, ends = _uncapped(plan, owner, varying[0])
                return inner, [(end, limit if cap is None else min(cap, limit)) for end, cap in ends]
    return node, [(node, None)]


def _impersonal(plan: Plan, owner: Attribute, node: ex.Expression, accumulating: bool) -> Iterator[Read]:
    return (read for read in plan.catalogue.reads_in(node, owner, accumulating) if read.key[0] != "person")


def _of_another(plan: Plan, start: Place) -> _Value | None:
    """An attribute that is worked out afresh from one other of its entity."""
    attribute, line = plan.attributes[plan.target], plan.line
    last, accumulating = list(expressions_of(attribute))[-1]
    exists = start.values[plan.slots[plan.target]] is not None
    if attribute.entity == "day":
        comes_last = not accumulating or exists or line.days - line.live > 1
    else:
        comes_last = accumulating and exists
    reads = set(_impersonal(plan, attribute, last, accumulating))
    if len(reads) != 1 or not (comes_last or attribute.initialise == attribute.accumulate):
        return None
    kind, key = reads.pop()
    if kind != "attribute" or key[0] != attribute.entity or any(map(_is_test, parts_of(last))):
        return None
    inner = Plan(line, AttributeValue(attribute.entity, key[1], at=plan.measure.at))
    value = _value_of(inner, start._replace(values=tuple(start.values[plan.slots[k]] for k in inner.slots)))

    def leaf(node: Leaf) -> Closure:
        if isinstance(node, ex.Reference) and node.path[0] != "person":
            return lambda total: total
        number = person_value(node, line.values)
        return lambda _: number

    return value and value._replace(functions=(*value.functions, closure_of(last, leaf)))


def _is_test(node: ex.Expression) -> bool:
    return isinstance(node, ex.Is | ex.IsOn)
