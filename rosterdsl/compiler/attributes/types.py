"""Checks the names and types in expressions, and that attributes do not depend on themselves."""

from __future__ import annotations

from collections.abc import Iterator

from rosterdsl.compiler.attributes.built_ins import BUILT_INS, FACTS, Key, Type
from rosterdsl.compiler.attributes.catalogue import Catalogue, Read
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.model import expressions as ex
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Diagnostic, mistake
from rosterdsl.model.measures import AttributeValue, Bound
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Attribute, Problem
from rosterdsl.model.selectors import Node

_TAKEN = {*FACTS, *((attribute.entity, attribute.name) for attribute in BUILT_INS)}
_NOUNS = {"number": "a number", "truth": "true or false", "shift": "a shift", "day": "a day"}
_HINTS = {
    ("number", "truth"): "write `1 if ... else 0`",
    ("truth", "number"): "compare it, as in `... > 0`",
    ("truth", "shift"): "test it, as in `... is Night`",
}


def check_attributes(problem: Problem) -> list[Diagnostic]:
    """Every mistake in the attributes, and in the expressions of bounds, carries and shares."""
    catalogue, mistakes = Catalogue(problem), Mistakes()
    types = Types(catalogue)
    for attribute in problem.attributes:
        with mistakes.gathering():
            _check_declaration(attribute, catalogue)
        for accumulating, expression in enumerate((attribute.initialise, attribute.accumulate)):
            with mistakes.gathering():
                if expression:
                    found = types.of(expression, attribute, bool(accumulating))
                    _expect(expression, found, types.of_attribute((attribute.entity, attribute.name)))
        with mistakes.gathering():
            catalogue.needed_by((attribute.entity, attribute.name))
    for node in _in_rules(problem):
        with mistakes.gathering():
            if isinstance(node, AttributeValue):
                types.check_measure(node)
            elif isinstance(node, ex.Expression) and not isinstance(node, ex.Number):
                _expect(node, types.of(node, None), "number")
    return mistakes.diagnostics


def _check_declaration(attribute: Attribute, catalogue: Catalogue) -> None:
    key, at = (attribute.entity, attribute.name), attribute.at
    if key in _TAKEN or key in catalogue.values or attribute.name in ("shift", "day"):
        raise mistake("duplicate-name", f"`{'.'.join(key)}` already has a meaning", at, "choose another name")
    if attribute.accumulate and attribute.entity in ("shift", "work_stretch"):
        message = f"a `{attribute.entity}` never grows, so it has no `accumulate`"
        raise mistake("bad-attribute", message, at, "add up on `on_stretch` or `roster_line` instead")


def _in_rules(problem: Problem) -> Iterator[Node | None]:
    rules: list[ru.TeamRule | ru.Clause] = [*problem.team_rules, *problem.clauses]
    for rule in rules:
        if isinstance(bound := getattr(rule, "bound", None), Bound):
            yield from (bound.low, bound.high, *bound.one_of)
        if isinstance(rule, ru.Rule | ru.Except) and rule.cost:
            yield rule.cost.formula
        if isinstance(rule, ru.Limit | ru.Spread | ru.Total | ru.Carry):
            yield rule.measure
        if isinstance(rule, ru.Spread | ru.Carry):
            yield rule.relative_to if isinstance(rule, ru.Spread) else rule.amount


def _expect(node: ex.Expression, found: Type, wanted: Type) -> None:
    if found != wanted and (found, wanted) != ("day", "number"):
        message = f"`{phrase(node)}` is {_NOUNS[found]}, where {_NOUNS[wanted]} is needed"
        raise mistake("wrong-type", message, node.at, _HINTS.get((wanted, found)))


class Types:
    """An attribute has the type of its `initialise`. A day can stand for a number, its index."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._known: dict[Key, Type] = {}

    def of_attribute(self, key: Key) -> Type:
        for needed in () if key in self._known else self._catalogue.needed_by(key):
            if needed not in self._known:
                attribute = self._catalogue.attributes[needed]
                self._known[needed] = self.of(attribute.initialise, attribute)
        return self._known[key]

    def check_measure(self, measure: AttributeValue) -> None:
        if self._of_read(self._catalogue.find(measure.entity, measure.name, measure.at)) == "shift":
            hint = "bound an attribute that tests it: `1 if ... is Night else 0`"
            raise mistake(
                "wrong-type", f"`{phrase(measure)}` is a shift, which has no size", measure.at, hint
            )

    def _of_read(self, read: Read) -> Type:
        if read.kind == "value":
            return "number"
        return FACTS[read.key] if read.kind == "fact" else self.of_attribute(read.key)

    def of(self, node: ex.Expression, owner: Attribute | None, accumulating: bool = False) -> Type:
        def need(wanted: Type, *parts: ex.Expression) -> Type:
            for part in parts:
                _expect(part, self.of(part, owner, accumulating), wanted)
            return wanted

        def alike(first: ex.Expression, second: ex.Expression) -> Type:
            kinds = self.of(first, owner, accumulating), self.of(second, owner, accumulating)
            if set(kinds) == {"day", "number"}:
                return "number"
            _expect(second, kinds[1], kinds[0])
            return kinds[0]

        match node:
            case ex.Number():
                return "number"
            case ex.Reference():
                return self._of_read(self._catalogue.resolve(node, owner, accumulating))
            case ex.Unary(sign, operand):
                return need("truth" if sign == "not" else "number", operand)
            case ex.Binary("+" | "-" | "*" | "/" | "%", left, right):
                return need("number", left, right)
            case ex.Conditional(condition, then, otherwise):
                need("truth", condition)
                return alike(then, otherwise)
            case ex.Call(function, arguments):
                if not arguments or (function == "abs" and len(arguments) > 1):
                    raise mistake("wrong-type", f"`{phrase(node)}` has the wrong number of values", node.at)
                return need("number", *arguments)
            case ex.Binary("==" | "!=", left, right):
                alike(left, right)
            case ex.Binary(operator, left, right):
                need("truth" if operator in ("and", "or") else "number", left, right)
            case ex.Is(subject) | ex.IsOn(subject):
                need("shift" if isinstance(node, ex.Is) else "day", subject)
        return "truth"
