"""A rule's bound in numbers, and the units of breach that a value gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import gcd

from attrs import evolve, frozen

from rosterdsl.compiler.attributes.expressions import constant, parts_of
from rosterdsl.compiler.program import Easing, Form, Miss, Range
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.expressions import Expression, Number
from rosterdsl.model.measures import Amount, AttributeValue, Bound, Shape, Share
from rosterdsl.model.phrases import duration, phrase
from rosterdsl.model.rules import Cover, Limit, Rule, SharedShifts, Spread, Total

MINUTES_AN_HOUR = 60
Bounded = Limit | Cover | Spread | Total | SharedShifts


def weight_of(rule: Rule) -> int | None:
    return None if rule.cost is None else rule.cost.weight


def shape_of(rule: Rule) -> Shape:
    return "linear" if rule.cost is None else rule.cost.shape


def is_time(bound: Bound) -> bool:
    sides = (side for side in (bound.low, bound.high, *bound.one_of) if isinstance(side, Expression))
    return any(isinstance(part, Number) and part.form != "plain" for side in sides for part in parts_of(side))


def is_timed(rule: Bounded) -> bool:
    """Whether it measures minutes. Of an attribute, only the bound can tell."""
    if isinstance(rule, Cover | SharedShifts):
        return False
    return is_time(rule.bound) if isinstance(rule.measure, AttributeValue) else rule.measure.timed


def unit_of(rule: Bounded) -> int:
    return (rule.cost and rule.cost.per) or (MINUTES_AN_HOUR if is_timed(rule) else 1)


def ratio_of(share: Share) -> tuple[int, int]:
    """In lowest terms: 30% is 3 in 10."""
    common = gcd(100, share.percent)
    return share.percent // common, 100 // common


def shaped(excess: int, unit: int, shape: Shape) -> int:
    if excess <= 0:
        return 0
    units = -(-excess // unit)
    return units if shape == "linear" else 1 if shape == "flat" else units * units


@frozen(cache_hash=True)
class Allowance:
    """`time` says that values are minutes.

    Between `low` and `high` there may be `only` some values, or those that are up to `slack` short of one.
    """

    low: int | None
    high: int | None
    or_none: bool = False
    shape: Shape = "linear"
    unit: int = 1
    time: bool = False
    only: tuple[int, ...] = ()
    slack: int = 0

    @property
    def is_range(self) -> bool:
        """Whether it allows all the values between two limits, and no others."""
        return not (self.or_none or self.only)

    @property
    def is_idle(self) -> bool:
        return self.low is None and self.high is None

    @property
    def floor(self) -> Allowance:
        return evolve(self, high=None)

    @property
    def cap(self) -> Allowance:
        return evolve(self, low=None, or_none=False, only=(), slack=0)

    @property
    def sides(self) -> list[Allowance]:
        """Its minimum and its maximum, each by itself. A choice of values cannot be taken apart."""
        return [self] if self.only else [side for side in (self.floor, self.cap) if not side.is_idle]

    def over(self, value: int) -> int:
        return 0 if self.high is None else shaped(value - self.high, self.unit, self.shape)

    def under(self, value: int) -> int:
        if self.or_none and value == 0:
            return 0
        if self.only:
            return int(value < self.only[-1] and not any(0 <= one - value <= self.slack for one in self.only))
        return 0 if self.low is None else shaped(self.low - value, self.unit, self.shape)

    def allows_all(self, least: int, most: int) -> bool:
        if least == most or self.only:
            return least == most and not self.units(least)
        return not (self.over(most) or self.under(least or 1) or self.under(least))

    def units(self, value: int) -> int:
        return self.over(value) + self.under(value)

    def saturated(self, value: int) -> int:
        """The least value past the cap from which further growth costs the same."""
        if self.high is None or value <= self.high or self.shape == "squared":
            return value
        if self.shape == "flat":
            return self.high + 1
        return self.high + ((value - self.high - 1) % self.unit + 1 if self.unit > 1 else 0)

    def eased(self, by: int) -> Allowance:
        """With a lower minimum, for a value that is never negative."""
        if not self.only and (self.low is None or (by == 0 and self.low > 0)):
            return self
        low = self.low - by if self.low and self.low > by else None
        return evolve(self, low=low, slack=self.slack + by if self.only else 0)

    def easings(self, low: int | None, high: int | None) -> Iterator[Easing]:
        """Where these limits, which apply in place of its own, are looser."""
        if low is not None and self.low is not None and low < self.low:
            yield Easing("at least", self.low - low, self.show(self.low), self.show(low))
        if high is not None and self.high is not None and high > self.high:
            yield Easing("at most", high - self.high, self.show(self.high), self.show(high))

    def range_of(self, *forms: Form) -> Range:
        """A range knows neither `or_none` nor `only`."""
        return Range(forms, self.low, self.high, unit=self.unit, shape=self.shape)

    def miss(self, value: int) -> Miss:
        short = not self.over(value)
        return Miss(self.show(value), self.show((self.low if short else self.high) or 0), short)

    def show(self, value: int) -> str:
        return duration(value) if self.time else str(value)

    def remark(self, value: int, noun: str = "") -> str:
        """`6 in a row; at most 5`."""
        if self.only:
            wanted = f"{'none or ' if self.or_none else ''}one of {', '.join(map(self.show, self.only))}"
        elif self.high is not None and (value > self.high or self.low is None):
            wanted = f"at most {self.show(self.high)}"
        else:
            wanted = f"{'none or ' if self.or_none else ''}at least {self.show(self.low or 0)}"
        return f"{self.show(value)}{' ' if noun else ''}{noun}; {wanted}"


def _figure(amount: Amount | None, values: Mapping[str, int]) -> int | None:
    assert not isinstance(amount, Share)  # such a bound has a lowering of its own
    return None if amount is None else constant(amount, values)


def allowance_of(rule: Bounded, values: Mapping[str, int], *, signed: bool = False) -> Allowance:
    """Works a bound out from a person's values. Unless `signed`, what is measured is never negative."""
    bound, time = rule.bound, is_timed(rule)
    if bound.one_of:
        only = tuple(sorted({constant(figure, values) for figure in bound.one_of}))
        if only[0] < 0:
            raise mistake("empty-bound", f"`{phrase(bound)}` comes to {only[0]}", bound.at, "write 0 or more")
        return Allowance(only[0], only[-1], bound.or_none, "flat", 1, time, only).eased(0)
    low, high = (_figure(side, values) for side in (bound.low, bound.high))
    allowance = Allowance(low, high, bound.or_none, shape_of(rule), unit_of(rule), time)
    if high is not None and ((low is not None and high < low) or (high < 0 and not signed)):
        figures = f"{allowance.show(low or 0)} to {allowance.show(high)}"
        hint = "the maximum must not be below the minimum"
        raise mistake(
            "empty-bound", f"`{phrase(bound)}` allows nothing: it comes to {figures}", bound.at, hint
        )
    return allowance if signed else allowance.eased(0)
