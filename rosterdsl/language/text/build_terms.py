"""From parse trees to the small parts of the model: names, dates, entries and expressions."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import Any, cast

from lark import ParseTree, Token, Tree

from rosterdsl.language import literals
from rosterdsl.language.text.pieces import Locate
from rosterdsl.language.text.syntax import parse_tree
from rosterdsl.model import expressions as ex
from rosterdsl.model import selectors as se
from rosterdsl.model.diagnostics import Diagnostic, InputError, Name, Position, correction, nearest

_FUNCTIONS = ("min", "max", "abs")


class TermBuilder:
    """One method for each rule or alias of the grammar, given its position and its built children.

    Lark's own Transformer would wrap our errors, and knows nothing of where a statement sits in its file.
    """

    def __init__(self, locate: Locate) -> None:
        self._locate = locate

    def build(self, tree: ParseTree) -> Any:
        at = self._locate(0, 0) if tree.meta.empty else self._locate(tree.meta.start_pos, tree.meta.end_pos)
        return self.make(tree, at)

    def make(self, tree: ParseTree, at: Position) -> Any:
        method: Callable[..., Any] = getattr(self, tree.data)
        return method(at, *self.children(tree))

    def children(self, tree: ParseTree) -> list[Any]:
        return [self.build(child) if isinstance(child, Tree) else child for child in tree.children]

    def place(self, token: Token) -> Position:
        return self._locate(token.start_pos or 0, token.end_pos or 0)

    def _listed(self, at: Position, *items: Any) -> tuple[Any, ...]:
        return items

    def _keyword(self, at: Position, *tokens: Token) -> str:
        return "_".join(tokens)

    names = members = date_items = sequence = _listed

    def name(self, at: Position, token: Token) -> Name:
        return (literals.unquote if token.type == "TEXT" else literals.word)(str(token), at)

    text = name

    def integer(self, at: Position, token: Token) -> int:
        return literals.integer(str(token), at)

    def weight(self, at: Position, token: Token) -> int:
        return literals.weight(str(token), at)

    def duration(self, at: Position, token: Token) -> int:
        return literals.duration(str(token), at)

    def number(self, at: Position, token: Token) -> ex.Number:
        return literals.number(str(token), at)

    def clock_range(self, at: Position, start: Token, end: Token, later: int | None) -> se.ClockRange:
        return literals.clock_range(str(start), str(end), self.place(start), self.place(end), at, later or 0)

    def date_range(self, at: Position, first: date, last: date | None) -> se.DateRange:
        return se.DateRange(first, last or first, at=at)

    def date(self, at: Position, token: Token) -> date:
        return literals.calendar_date(str(token), at)

    def weekdays(self, at: Position, first: Token, last: Token | None) -> se.WeekdayRange:
        return se.WeekdayRange(se.WEEKDAYS.index(first), se.WEEKDAYS.index(last or first), at=at)

    def weekday_of_month(self, at: Position, nth: Token, weekday: Token) -> se.WeekdayOfMonth:
        return se.WeekdayOfMonth(nth.value, se.WEEKDAYS.index(weekday), at=at)

    def dates(
        self, at: Position, items: tuple[se.DateItem, ...], excluded: tuple[se.DateItem, ...] | None
    ) -> se.Dates:
        return se.Dates(items, excluded or (), at=at)

    def shifts(self, at: Position, name: Name, post: Name | None, times: se.ClockRange | None) -> se.Shifts:
        return se.Shifts(name, post, times, at=at)

    def time(self, at: Position, token: Token) -> Token:
        return token

    def times(self, at: Position, start: Token, end: Token) -> se.ClockRange:
        return self.clock_range(at, start, end, None)

    def in_post(self, at: Position, post: Name) -> se.InPost:
        return se.InPost(post, at=at)

    def day_kind(self, at: Position, kind: Token) -> se.DayKind:
        return se.DayKind(kind.value, at=at)

    def not_entry(self, at: Position, entry: se.Entry) -> se.Not:
        return se.Not(entry, at=at)

    def entry(self, at: Position, *entries: se.Entry) -> se.AnyOf:
        return se.AnyOf(entries, at=at)

    entries = entry

    def all_of(self, at: Position, *entries: se.Entry) -> se.AllOf:
        return se.AllOf(entries, at=at)

    def dated_entry(self, at: Position, entry: se.Entry, on: se.Dates | None) -> se.DatedEntry:
        return se.DatedEntry(entry, on, at=at)

    def truth(self, at: Position, word: Token) -> ex.Truth:
        return ex.Truth(word == "true", at=at)

    def reference(self, at: Position, *path: Name) -> ex.Reference:
        return ex.Reference(path, at=at)

    def is_entry(self, at: Position, subject: ex.Reference, entry: se.Entry) -> ex.Is:
        return ex.Is(subject, entry, at=at)

    def is_on(self, at: Position, subject: ex.Reference, when: se.Dates | se.DateItem) -> ex.IsOn:
        return ex.IsOn(subject, when if isinstance(when, se.Dates) else se.Dates((when,), at=at), at=at)

    def unary(self, at: Position, operator: Token, operand: ex.Expression) -> ex.Expression:
        if operator == "-" and isinstance(operand, ex.Number):
            return ex.Number(-operand.value, operand.form, at=at)
        return ex.Unary(operator.value, operand, at=at)

    def binary(self, at: Position, left: ex.Expression, operator: Token, right: ex.Expression) -> ex.Binary:
        return ex.Binary(operator.value, left, right, at=at)

    def conditional(
        self, at: Position, then: ex.Expression, condition: ex.Expression, otherwise: ex.Expression
    ) -> ex.Conditional:
        return ex.Conditional(condition, then, otherwise, at=at)

    def call(self, at: Position, function: Name, *arguments: ex.Expression) -> ex.Call:
        if function not in _FUNCTIONS:
            meant = nearest(function, _FUNCTIONS)
            hint = f"did you mean `{meant}`?" if meant else "the functions are `min`, `max` and `abs`"
            message, fixes = f"unknown function `{function}`", correction(function.at, function, meant)
            raise InputError(Diagnostic("unknown-name", message, function.at, hint, fixes=fixes))
        return ex.Call(cast(Any, str(function)), arguments, at=at)


def parse_expression(text: str, locate: Locate) -> ex.Expression:
    expression: ex.Expression = TermBuilder(locate).build(parse_tree(text, locate, "expression"))
    return expression
