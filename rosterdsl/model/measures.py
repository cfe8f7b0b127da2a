"""What a rule measures, over which days, and what it allows."""

from __future__ import annotations

from typing import Literal

from attrs import frozen

from rosterdsl.model.expressions import Expression
from rosterdsl.model.selectors import Dates, Entry, Node

Entity = Literal["shift", "on_stretch", "off_stretch", "work_stretch", "roster_line", "day"]


@frozen
class Run(Node):
    """`run of ENTRY`: the length of each unbroken run. With `each`, of every shift of the entry in turn."""

    entry: Entry
    each: bool = False


@frozen
class LongestRun(Node):
    """`longest run of ENTRY`."""

    entry: Entry


@frozen
class Count(Node):
    """`count of [each] ENTRY [on DATES]`: shifts worked, or days where the entry is a day off."""

    entry: Entry
    on: Dates | None = None
    each: bool = False


@frozen
class Kinds(Node):
    """`kinds of ENTRY`: how many different shifts of the entry are worked."""

    entry: Entry


@frozen
class Hours(Node):
    """`hours [of ENTRY] [on DATES]`: paid time. Paid leave counts unless an entry leaves it out."""

    entry: Entry | None = None
    on: Dates | None = None


@frozen
class Rest(Node):
    """`rest [after [last] ENTRY]`: from a day's last shift to the next shift on a later day.

    With `last`, only where the next day does not continue a run of the entry.
    """

    after: Entry | None = None
    last: bool = False


@frozen
class LongestRest(Node):
    """`longest rest`: the longest unbroken time without a shift."""


@frozen
class WeekendCount(Node):
    """`count of weekends worked`."""


@frozen
class WeekendRun(Node):
    """`run of weekends worked`."""


@frozen
class Matches(Node):
    """`matches of NAME`: the counter of a `pattern`, or of a `forbid` or `avoid` rule named with `as`."""

    pattern: str


@frozen
class AttributeValue(Node):
    """`on_stretch.nights`: its value on each finished entity. A `day` attribute's on every day."""

    entity: Entity
    name: str


Measure = (
    Run
    | LongestRun
    | Count
    | Kinds
    | Hours
    | Rest
    | LongestRest
    | WeekendCount
    | WeekendRun
    | Matches
    | AttributeValue
)


@frozen
class Scope(Node):
    """The days over which a measure is taken.

    period: nothing written. week, weekend, month, stretch: `per week` and so on. days, weeks: `in any 14
    days`, `in any 4 weeks` (Monday to Sunday). to_date: `to date`, the period plus what is carried into
    it. end: `at end`, a `day` attribute's last value.
    """

    kind: Literal["period", "week", "weekend", "month", "stretch", "days", "weeks", "to_date", "end"]
    length: int = 1


PERIOD = Scope("period")


@frozen
class Bound(Node):
    """`at least A`, `at most B`, `A to B`, `exactly A`; `none or ...` allows 0 as well.

    A personal rule's bounds may read `person.NAME`.
    """

    low: Expression | None
    high: Expression | None
    or_none: bool = False


@frozen
class Cost(Node):
    """`cost 10`, `cost 10 flat`, `cost 10 squared`.

    Time is charged by the started hour, or by the started `per` minutes (`per minute`, `per 15m`).
    """

    weight: int
    shape: Literal["linear", "flat", "squared"] = "linear"
    per: int | None = None
