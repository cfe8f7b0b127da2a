"""From parse trees to measures, bounds and rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, TypedDict, get_args

from lark import ParseTree, Token

from rosterdsl.language.draft import Declared
from rosterdsl.language.literals import check_verb, integer, weight
from rosterdsl.language.text.build_terms import TermBuilder
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Name, Position
from rosterdsl.model.expressions import Binary, Expression
from rosterdsl.model.phrases import FIELD
from rosterdsl.model.selectors import ClockRange, DatedEntry, Dates, WeekdayRange

_MEASURES = {ms.word_for(kind): kind for kind in get_args(ms.Measure)}

Flag = Token | None
CoverFilter = tuple[ru.People, Dates | None]


class Terms(TypedDict):
    cost: ms.Cost | None
    name: str | None


def _team(rule: ru.TeamRule) -> Declared:
    return Declared("team_rules", (rule,), at=rule.at)


class RuleBuilder(TermBuilder):
    entity = side = worked_or_off = under_or_over = TermBuilder._keyword

    def make(self, tree: ParseTree, at: Position) -> Any:
        if kind := _MEASURES.get(tree.data):
            parts = zip(FIELD.findall(kind.wording), self.children(tree), strict=True)
            given = {name: isinstance(part, Token) or part for (name, _), part in parts if part is not None}
            return kind(**given, at=at)
        if tree.data == "price":  # a plain weight may be larger than a number in an expression
            (figure,) = tree.children
            if not isinstance(figure, Token) and figure.data == "number":
                return weight(str(figure.children[0]), at)
            return self.children(tree)[0]
        return super().make(tree, at)

    def calendar_scope(self, at: Position, _per: Token, unit: Token) -> ms.Scope:
        return ms.Scope(unit.value, at=at)

    def rolling_scope(self, at: Position, _in: Token, _any: Token, length: int, unit: Token) -> ms.Scope:
        return ms.Scope("days" if unit.startswith("day") else "weeks", length, at=at)

    def fixed_scope(
        self, at: Position, _per: Token, length: int, unit: Token, _from: Token, start: date
    ) -> ms.Scope:
        return ms.Scope("fixed_days" if unit.startswith("day") else "fixed_weeks", length, start, at=at)

    def clock_scope(self, at: Position, _in: Token, _any: Token, minutes: int) -> ms.Scope:
        return ms.Scope("minutes", minutes, at=at)

    def closed(self, at: Position, _closed: Token, _at: Flag, edge: Flag) -> ru.Edges:
        return edge.value if edge else True

    def by_the_clock(self, at: Position) -> bool:
        return True

    all_shifts = by_the_clock

    def pro_rata(self, at: Position, on: Dates | None, without: Dates | None) -> ms.ProRata:
        return ms.ProRata(on, without, at=at)

    def share_of(self, at: Position, percent: Flag, measure: ms.Measure | None = None) -> ms.Share:
        figure = integer(percent.rstrip("%").strip(), self.place(percent)) if percent else 100
        return ms.Share(figure, measure, at=at)

    share = share_of

    def one_of(self, at: Position, *allowed: Expression) -> ms.Bound:
        return ms.Bound(None, None, one_of=tuple(_alternatives(allowed)), at=at)

    def to_date(self, at: Position, _words: Token) -> ms.Scope:
        return ms.Scope("to_date", at=at)

    def at_end(self, at: Position, *_words: Token) -> ms.Scope:
        return ms.Scope("end", at=at)

    def at_least(self, at: Position, low: ms.Amount) -> ms.Bound:
        return ms.Bound(low, None, at=at)

    def at_most(self, at: Position, high: ms.Amount) -> ms.Bound:
        return ms.Bound(None, high, at=at)

    def exactly(self, at: Position, amount: ms.Amount) -> ms.Bound:
        return ms.Bound(amount, amount, at=at)

    def between(self, at: Position, low: ms.Amount, high: ms.Amount) -> ms.Bound:
        return ms.Bound(low, high, at=at)

    def or_none(self, at: Position, bound: ms.Bound) -> ms.Bound:
        return ms.Bound(bound.low, bound.high, True, bound.one_of, at=at)

    def minute(self, at: Position) -> int:
        return 1

    def hour(self, at: Position) -> int:
        return 60

    def cost(self, at: Position, price: int | Expression, shape: Flag, per: int | None) -> ms.Cost:
        return ms.Cost.of(price, shape.value if shape else "linear", per, at)

    def terms(self, at: Position, cost: ms.Cost | None, name: Name | None) -> Terms:
        return {"cost": cost, "name": name}

    def limit(
        self,
        at: Position,
        measure: ms.Measure,
        scope: ms.Scope | None,
        closed: ru.Edges | None,
        uncut: Flag,
        bound: ms.Bound,
        pro_rata: ms.ProRata | None,
        terms: Terms,
    ) -> ru.Limit:
        scope = scope or ms.PERIOD
        return ru.Limit(measure, bound, scope, closed or False, bool(uncut), pro_rata, at=at, **terms)

    def avoid(self, at: Position, verb: Token, entries: tuple[DatedEntry, ...], terms: Terms) -> ru.Avoid:
        check_verb(verb, terms["cost"], self.place(verb))
        return ru.Avoid(entries, at=at, **terms)

    def prefer(
        self, at: Position, verb: Token, wanted: DatedEntry, paid: int | None, terms: Terms
    ) -> ru.Prefer:
        check_verb(verb, terms["cost"], self.place(verb))
        return ru.Prefer(wanted, paid, at=at, **terms)

    def needs(
        self, at: Position, each: DatedEntry, needs: DatedEntry, days: int, clock: Flag, terms: Terms
    ) -> ru.Needs:
        return ru.Needs(each, needs, days, bool(clock), at=at, **terms)

    def leave(self, at: Position, on: Dates, paid: int | None, terms: Terms) -> ru.Leave:
        return ru.Leave(on, paid or 0, at=at, **terms)

    def absent(self, at: Position, times: ClockRange, on: Dates, paid: int | None, terms: Terms) -> ru.Absent:
        return ru.Absent(times, on, paid or 0, at=at, **terms)

    def available(self, at: Position, what: Any, on: Dates | None, terms: Terms) -> ru.Available:
        return ru.Available(what, on, at=at, **terms)

    def weekend(self, at: Position, days: WeekdayRange, whole: Flag, clock: Flag) -> ru.Weekend:
        return ru.Weekend(days.first, days.last, bool(whole), bool(clock), at=at)

    def exception(self, at: Position, rule: Name, bound: ms.Bound | None, cost: ms.Cost | None) -> ru.Except:
        return ru.Except(rule, bound, cost, at=at)

    def carry(self, at: Position, measure: ms.Measure, year: Flag, amount: Expression) -> ru.Carry:
        return ru.Carry(measure, amount, bool(year), at=at)

    def cover_filter(self, at: Position, by: ru.People | None, on: Dates | None) -> CoverFilter:
        return by or (), on

    def cover_filter_reversed(self, at: Position, on: Dates, by: ru.People) -> CoverFilter:
        return by, on

    def cover(
        self,
        at: Position,
        each: Flag,
        what: Any,
        only: CoverFilter,
        instead: Flag,
        bound: ms.Bound,
        terms: Terms,
        post: Name | None = None,
    ) -> Declared:
        return _team(ru.Cover(what, bound, *only, bool(each), bool(instead), post, at=at, **terms))

    def cover_times(
        self, at: Position, each: Flag, times: ClockRange, post: Name | None, *rest: Any
    ) -> Declared:
        only, instead, bound, terms = rest
        return self.cover(at, each, times, only, instead, bound, terms, post)

    def apart(self, at: Position, people: ru.People, when: DatedEntry | None, terms: Terms) -> Declared:
        return _team(ru.Apart(people, when, at=at, **terms))

    def together(
        self,
        at: Position,
        people: ru.People,
        companions: ru.People,
        when: DatedEntry | None,
        both_ways: Flag,
        terms: Terms,
    ) -> Declared:
        return _team(ru.Together(people, companions, when, bool(both_ways), at=at, **terms))

    def spread(
        self,
        at: Position,
        measure: ms.Measure,
        scope: ms.Scope | None,
        among: ru.People,
        share: Expression | None,
        bound: ms.Bound,
        pro_rata: ms.ProRata | None,
        terms: Terms,
    ) -> Declared:
        return _team(ru.Spread(measure, among, bound, scope or ms.PERIOD, share, pro_rata, at=at, **terms))

    def total(
        self,
        at: Position,
        word: Token,
        measure: ms.Measure,
        scope: ms.Scope | None,
        among: ru.People,
        bound: ms.Bound,
        pro_rata: ms.ProRata | None,
        terms: Terms,
    ) -> Declared:
        scope = scope or ms.PERIOD
        return _team(ru.Total(measure, among, bound, scope, word == "average", pro_rata, at=at, **terms))

    def shared_shifts(
        self, at: Position, scope: ms.Scope | None, among: ru.People, bound: ms.Bound, terms: Terms
    ) -> Declared:
        return _team(ru.SharedShifts(among, bound, scope or ms.PERIOD, at=at, **terms))


def _alternatives(values: Iterable[Expression]) -> Iterator[Expression]:
    """A value is never true or false, so `2 or 4` can only mean `2, 4`."""
    for value in values:
        match value:
            case Binary("or", left, right):
                yield from _alternatives((left, right))
            case _:
                yield value
