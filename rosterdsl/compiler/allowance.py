"""A rule's bound in numbers, and the units of breach that a value gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from attrs import evolve, frozen

from rosterdsl.compiler.attributes.expressions import constant
from rosterdsl.compiler.errors import mistake
from rosterdsl.compiler.program import Easing, Miss
from rosterdsl.model.measures import Amount, Bound, Cost, Shape, Share
from rosterdsl.model.phrases import duration, phrase
from rosterdsl.model.rules import Rule

MINUTES_AN_HOUR = 60


def weight_of(rule: Rule) -> int | None:
    return None if rule.cost is None else rule.cost.weight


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

    def over(self, value: int) -> int:
        return 0 if self.high is None else shaped(value - self.high, self.unit, self.shape)

    def under(self, value: int) -> int:
        if self.or_none and value == 0:
            return 0
        if self.only:
            return int(value < self.only[-1] and not any(0 <= one - value <= self.slack for one in self.only))
        return 0 if self.low is None else shaped(self.low - value, self.unit, self.shape)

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


def unit_of(cost: Cost | None, time: bool) -> int:
    return (cost and cost.per) or (MINUTES_AN_HOUR if time else 1)


def _figure(amount: Amount | None, values: Mapping[str, int]) -> int | None:
    assert not isinstance(amount, Share)  # such a bound has a lowering of its own
    return None if amount is None else constant(amount, values)


def allowance_of(
    bound: Bound, cost: Cost | None, values: Mapping[str, int], *, time: bool = False, signed: bool = False
) -> Allowance:
    """Works a bound out from a person's values. Unless `signed`, what is measured is never negative."""
    if bound.one_of:
        only = tuple(sorted({constant(figure, values) for figure in bound.one_of}))
        if only[0] < 0:
            raise mistake("empty-bound", f"`{phrase(bound)}` comes to {only[0]}", bound.at, "write 0 or more")
        return Allowance(only[0], only[-1], bound.or_none, "flat", 1, time, only).eased(0)
    low, high = (_figure(side, values) for side in (bound.low, bound.high))
    unit = unit_of(cost, time)
    allowance = Allowance(low, high, bound.or_none, cost.shape if cost else "linear", unit, time)
    if high is not None and (high < low if low is not None else False) | (high < 0 and not signed):
        figures = f"{allowance.show(low or 0)} to {allowance.show(high)}"
        hint = "the maximum must not be below the minimum"
        raise mistake(
            "empty-bound", f"`{phrase(bound)}` allows nothing: it comes to {figures}", bound.at, hint
        )
    return allowance if signed else allowance.eased(0)
