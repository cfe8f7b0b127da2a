"""Expressions as closures. Nothing that an author writes is ever run as Python."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rosterdsl.model import expressions as ex
from rosterdsl.model.diagnostics import Position, correction, mistake, nearest
from rosterdsl.model.phrases import phrase

LARGEST_VALUE = 10**12

Closure = Callable[[Any], int]  # of whatever the leaves read; false and true are 0 and 1
Leaf = ex.Reference | ex.Is | ex.IsOn

_OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "%": operator.mod,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def children_of(node: ex.Expression) -> tuple[ex.Expression, ...]:
    """The subject of `is` or `on` is no part of its own."""
    match node:
        case ex.Unary(_, operand):
            return (operand,)
        case ex.Binary(_, left, right):
            return left, right
        case ex.Conditional(condition, then, otherwise):
            return condition, then, otherwise
        case ex.Call(_, arguments):
            return arguments
    return ()


def parts_of(node: ex.Expression) -> Iterator[ex.Expression]:
    """An expression and all that it is made of."""
    yield node
    for child in children_of(node):
        yield from parts_of(child)


def closure_of(node: ex.Expression, leaf: Callable[[Leaf], Closure]) -> Closure:
    match node:
        case ex.Number() | ex.Truth():
            value = _checked(node.value, node.at)
            return lambda _: value
        case ex.Unary(sign, operand):
            inner = closure_of(operand, leaf)
            return (lambda facts: -inner(facts)) if sign == "-" else (lambda facts: not inner(facts))
        case ex.Binary(_, left, right):
            return _binary(node, closure_of(left, leaf), closure_of(right, leaf))
        case ex.Conditional():
            test, then, otherwise = (closure_of(n, leaf) for n in (node.condition, node.then, node.otherwise))
            return lambda facts: then(facts) if test(facts) else otherwise(facts)
        case ex.Call(function, arguments):
            parts = [closure_of(argument, leaf) for argument in arguments]
            if function == "abs":
                return lambda facts: abs(parts[0](facts))
            pick = min if function == "min" else max
            return lambda facts: pick([part(facts) for part in parts])
    return leaf(node)


def _binary(node: ex.Binary, left: Closure, right: Closure) -> Closure:
    if node.operator == "and":
        return lambda facts: left(facts) and right(facts)
    if node.operator == "or":
        return lambda facts: left(facts) or right(facts)
    apply = _OPERATORS[node.operator]

    def evaluate(facts: Any) -> int:
        try:
            return _checked(apply(left(facts), right(facts)), node.at)
        except ZeroDivisionError:
            hint = f"guard it: `... if {phrase(node.right)} != 0 else 0`"
            raise mistake("division-by-zero", f"`{phrase(node)}` divides by zero", node.at, hint) from None

    return evaluate


def _checked(value: int, at: Position) -> int:
    if abs(value) > LARGEST_VALUE:
        message = f"this value grows past {LARGEST_VALUE:,}"
        raise mistake("value-too-large", message, at, "cap it with `min(..., LIMIT)`")
    return value


def person_value(node: Leaf, values: Mapping[str, int]) -> int:
    if not (isinstance(node, ex.Reference) and len(node.path) == 2 and node.path[0] == "person"):
        hint = "only numbers and `person.NAME` can stand here"
        raise mistake("unknown-name", f"`{phrase(node)}` has no value here", node.at, hint)
    if node.path[1] not in values:
        closest = nearest(node.path[1], values)
        hint = f"did you mean `person.{closest}`?" if closest else f"give it: `with {node.path[1]} = ...`"
        message = f"not everybody that this reaches has `{phrase(node)}`"
        raise mistake("unknown-name", message, node.at, hint, correction(node.at, node.path[1], closest))
    return values[node.path[1]]


def constant(node: ex.Expression, values: Mapping[str, int]) -> int:
    """The value of an expression that reads nothing but a person's values."""
    return int(closure_of(node, lambda leaf: lambda _: person_value(leaf, values))(None))
