"""Checks on a rule's figures: their order, their size and their units."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from rosterdsl.language.validation.pairings import check_parts
from rosterdsl.model import expressions as ex
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import NOWHERE, Diagnostic, Position, correction
from rosterdsl.model.limits import MAX_DAYS, MAX_NUMBER, MAX_WEIGHT
from rosterdsl.model.phrases import duration, phrase
from rosterdsl.model.problem import Contract, Person, Problem
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange, DateRange, Node

JOINED_FIGURES = "joined-figures"


class Figures:
    def __init__(self, problem: Problem) -> None:
        self._named: dict[str, list[ru.Rule]] = defaultdict(list)
        for clause in problem.clauses:
            if isinstance(clause, ru.Rule) and clause.name:
                self._named[clause.name].append(clause)
        # One example of each unit that a personal value is given in.
        self._values: dict[tuple[str, ...], dict[bool, ex.Number]] = defaultdict(dict)
        holders: list[Contract | Person] = [*problem.contracts, *problem.staff]
        for holder in holders:
            for key, number in holder.values:
                if number.value:
                    self._values["person", key].setdefault(number.form != "plain", number)

    def check(self, node: Node, at: Position) -> Iterator[Diagnostic]:
        yield from check_parts(node, at)
        match node:
            case ex.Number(value) if abs(value) > MAX_NUMBER:
                yield Diagnostic("too-large", "this number is too large", at, f"the limit is {MAX_NUMBER:,}")
            case ms.Cost(weight) if weight > MAX_WEIGHT:
                yield Diagnostic("too-large", "this cost is too large", at, f"the limit is {MAX_WEIGHT:,}")
            case ms.Cost(weight, _, per) if weight < 0 or per == 0:
                message = "a cost cannot be negative" if weight < 0 else "a cost cannot be per 0 minutes"
                yield Diagnostic("bad-number", message, at, "write it like `cost 10` or `cost 10 per 15m`")
            case ms.Cost(formula=formula) if formula:
                yield from self._units(None, formula, at)
            case DateRange(first, last) if last < first:
                message = f"`{phrase(node)}` ends before it starts"
                yield Diagnostic("bad-date", message, at, "the earlier date comes first")
            case ms.Scope("minutes", length):
                if not 1 <= length <= MAX_DAYS * MINUTES_A_DAY:
                    message = f"a window cannot be {duration(length)} long"
                    yield Diagnostic("bad-number", message, at, "write it like `in any 168h`")
            case ms.Scope(kind, length) if not 1 <= length <= MAX_DAYS:
                message = f"a window cannot be {length} {kind.removeprefix('fixed_')} long"
                yield Diagnostic("bad-number", message, at, f"write a number from 1 to {MAX_DAYS}")
            case ms.Bound(ex.Number(low), ex.Number(high)) | ms.Bound(
                ms.Share(low, None), ms.Share(high, None)
            ) if low > high:
                message = f"nothing lies in `{phrase(node)}`"
                yield Diagnostic("empty-range", message, at, "the lower figure comes first")
            case ru.Rule() | ru.Except() | ru.Carry():
                yield from self._check_rule(node, at)

    def _check_rule(self, rule: Node, at: Position) -> Iterator[Diagnostic]:
        match rule:
            case ru.SharedShifts(bound=bound):
                yield from self._bound(None, bound, rule.cost, at)
            case ru.Limit(measure, bound) | ru.Spread(measure, bound=bound) | ru.Total(measure, bound=bound):
                yield from self._bound(measure, bound, rule.cost, at)
            case ru.Cover(what, bound, each=each):
                yield from self._bound(None, bound, rule.cost, at)
                if each and isinstance(what, ClockRange):
                    yield Diagnostic("bad-rule", "`each` goes with shifts, not with times", at, "remove it")
            case ru.Carry(measure, amount):
                yield from self._units(measure, amount, at)
            case ru.Except(name, other_bound, cost):
                for original in self._named.get(name, ()):
                    if isinstance(original, ru.Limit):
                        yield from self._bound(original.measure, other_bound, cost, at)
            case ru.Leave(cost=ms.Cost()):
                hint = "for a wish, write `prefer off on ... cost N`"
                yield Diagnostic("unexpected-cost", "`leave` is a hard rule, so it has no cost", at, hint)
            case ru.Rule(cost=cost):
                yield from self._bound(None, None, cost, at)

    def _bound(
        self, measure: ms.Measure | None, bound: ms.Bound | None, cost: ms.Cost | None, at: Position
    ) -> Iterator[Diagnostic]:
        for limit in (bound.low, bound.high, *bound.one_of) if bound else ():
            if isinstance(limit, ex.Binary) and limit.operator in ("and", "or"):
                message = f"a bound cannot join its figures with `{limit.operator}`"
                hint = "write `one of 2, 4` for a choice of values, or `2 to 4` for a range"
                yield Diagnostic(JOINED_FIGURES, message, _place(limit, at), hint)
        if isinstance(measure, ms.AttributeValue):
            return  # an attribute may be a count or a time, and may be negative
        if cost and cost.per is not None and not (measure and measure.timed):
            hint = "`per` in a cost goes with hours and rest"
            yield Diagnostic("unit", "this rule does not measure time", _place(cost, at), hint)
        for limit in (bound.low, bound.high, *bound.one_of) if bound else ():
            if isinstance(limit, ex.Number) and limit.value < 0:
                yield Diagnostic(
                    "bad-number", "this cannot be negative", _place(limit, at), "write 0 or more"
                )
            elif isinstance(limit, ex.Expression):
                yield from self._units(measure, limit, at)

    def _units(self, measure: ms.Measure | None, amount: ex.Expression, at: Position) -> Iterator[Diagnostic]:
        if isinstance(measure, ms.AttributeValue):
            return
        timed = bool(measure and measure.timed)
        for term in _summands(amount):
            number = (
                self._values.get(term.path, {}).get(not timed) if isinstance(term, ex.Reference) else term
            )
            if not isinstance(number, ex.Number) or not number.value or (number.form != "plain") == timed:
                continue
            figure = phrase(number)
            related = () if number is term else (("used here", _place(term, at)),)
            if timed:
                message, hint = f"`{figure}` is a length of time with no unit", f"write `{figure}h` for hours"
            else:
                message, hint = f"`{figure}` is a time, but this rule counts", "write a plain number"
            fixes = correction(number.at, figure, f"{figure}h") if timed else ()
            yield Diagnostic("unit", message, _place(number, at), hint, related=related, fixes=fixes)


def _place(node: Node, otherwise: Position) -> Position:
    return otherwise if node.at is NOWHERE else node.at


def _summands(expression: ex.Expression) -> Iterator[ex.Expression]:
    """The parts of an expression that must have the unit of the whole."""
    match expression:
        case ex.Binary("+" | "-", first, second) | ex.Conditional(_, first, second):
            yield from _summands(first)
            yield from _summands(second)
        case ex.Call(_, arguments):
            for argument in arguments:
                yield from _summands(argument)
        case _:
            yield expression
