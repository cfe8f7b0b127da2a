"""What a rule measures, over which days, and what it allows."""

from __future__ import annotations

import re
from datetime import date
from typing import ClassVar, Literal

from attrs import frozen

from rosterdsl.model.diagnostics import Position
from rosterdsl.model.expressions import Expression, Number
from rosterdsl.model.selectors import ClockRange, Dates, Entry, Minutes, Node, Shifts, Weight

Entity = Literal["shift", "on_stretch", "off_stretch", "work_stretch", "roster_line", "day"]
Shape = Literal["linear", "flat", "squared"]
ScopeWord = Literal["period", "day", "week", "weekend", "month", "year", "stretch", "to_date", "end"]
ScopeKind = ScopeWord | Literal["days", "weeks", "minutes", "fixed_days", "fixed_weeks"]

Scopes = tuple[ScopeKind, ...]
CALENDAR: Scopes = ("period", "day", "week", "weekend", "month", "year", "fixed_days", "fixed_weeks")
DATED: Scopes = (*CALENDAR, "days", "weeks", "to_date")
DATED_OR_STRETCH: Scopes = (*DATED, "stretch")
EVERY_SCOPE: Scopes = (*DATED_OR_STRETCH, "minutes")
POSTS = Shifts("posts")  # after `kinds of`, unless a shift or a set of shifts has that name


@frozen
class Measured(Node):
    """The parser, the printer, YAML and its schema all follow from a measure's class.

    `wording` names the fields in the order of the grammar. A part in brackets is left out if its field is
    not given, and a flag stands for its own name. `timed` says that the values are minutes, and `sequential`
    that what a day adds depends on the days next to it. The file of compiler/measures/ that is named by
    `word_for` says how the measure is taken.
    """

    wording: ClassVar[str]
    scopes: ClassVar[Scopes] = ("period",)
    timed: ClassVar[bool] = False
    sequential: ClassVar[bool] = True


def word_for(kind: type) -> str:
    """What the grammar and YAML call a class: `longest_run`."""
    return re.sub(r"\B(?=[A-Z])", "_", kind.__name__).lower().removesuffix("_value")


@frozen
class Run(Measured):
    """The length of each unbroken run: with `each`, of every shift in turn; with `on`, among those dates."""

    wording = "run of [{each}] {entry} [on {on}]"
    scopes = CALENDAR
    entry: Entry
    each: bool = False
    on: Dates | None = None


@frozen
class LongestRun(Measured):
    wording = "longest run of {entry}"
    scopes = DATED_OR_STRETCH
    entry: Entry


@frozen
class Count(Measured):
    """Shifts worked, or days where the entry is a day off."""

    wording = "count of [{each}] {entry} [on {on}]"
    scopes = EVERY_SCOPE
    sequential = False
    entry: Entry
    on: Dates | None = None
    each: bool = False


@frozen
class Kinds(Measured):
    """How many different shifts of the entry are worked, or how many different `POSTS` are filled."""

    wording = "kinds of {entry}"
    scopes = EVERY_SCOPE
    sequential = False
    entry: Entry


@frozen
class Hours(Measured):
    """Paid time, with paid leave unless an entry leaves it out; or the time at work `between` two times."""

    wording = "hours [of {entry}] [between {between}] [on {on}]"
    scopes = EVERY_SCOPE
    sequential = False
    timed = True
    entry: Entry | None = None
    on: Dates | None = None
    between: ClockRange | None = None


@frozen
class Rest(Measured):
    """From a day's last shift to the next shift on a later day.

    With `last`, only where a run of the entry has ended; with `at_least`, a run of that many days or more.
    The gap inside a double is a rest `between_all_shifts`, and one `before` its second shift.
    """

    wording = "rest [after {last} {at_least:or_more} {after}] [before {before}] [{between_all_shifts}]"
    timed = True
    after: Entry | None = None
    last: bool = False
    at_least: int | None = None
    before: Entry | None = None
    between_all_shifts: bool = False


@frozen
class LongestRest(Measured):
    """The longest unbroken time without work."""

    wording = "longest rest"
    scopes = (*DATED, "minutes")
    timed = True


@frozen
class WeekendCount(Measured):
    wording = "count of weekends worked"
    scopes = DATED_OR_STRETCH


@frozen
class WeekendRun(Measured):
    wording = "run of weekends {kind:word}"
    scopes = CALENDAR
    kind: Literal["worked", "off"] = "worked"


@frozen
class RunCount(Measured):
    """Each run counts once: on the day that it reaches a least length, and otherwise on its last day."""

    wording = "count of runs of {entry} of {side:word} {length}"
    scopes = DATED_OR_STRETCH
    entry: Entry
    side: Literal["at_least", "at_most", "exactly"]
    length: int


@frozen
class RestCount(Measured):
    """A short rest counts on the day of the shift that ends it, and a long one as it passes the length."""

    wording = "count of rests {side:word} {length:time}"
    scopes = DATED_OR_STRETCH
    side: Literal["under", "over"]
    length: Minutes


@frozen
class Matches(Measured):
    """The counter of a `pattern`, or of a `forbid` or `avoid` rule named with `as`."""

    wording = "matches of {pattern}"
    scopes = DATED_OR_STRETCH
    pattern: str


@frozen
class Breaches(Measured):
    """The units by which the person's rules of that name are broken."""

    wording = "count of breaches of {rule:quoted}"
    scopes = DATED_OR_STRETCH
    rule: str


@frozen
class AttributeValue(Measured):
    """`on_stretch.nights`: its value on each finished entity. A `day` attribute's on every day."""

    wording = "{entity:member}.{name:member}"
    entity: Entity
    name: str


Additive = Count | Hours | WeekendCount | RunCount | RestCount | Matches | Breaches
Windowed = Additive | LongestRun | Kinds | LongestRest  # these have one value in a window
Measure = Additive | Run | LongestRun | Kinds | Rest | LongestRest | WeekendRun | AttributeValue


@frozen
class Scope(Node):
    """The days over which a measure is taken.

    period: nothing written. day, week, weekend, month, year, stretch: `per week` and so on. days, weeks,
    minutes: `in any 14 days`, `in any 4 weeks`, `in any 168h`. fixed_days, fixed_weeks: `per 2 weeks from
    START`. to_date: the period plus what is carried into it. end: a `day` attribute's last value.
    """

    kind: ScopeKind
    length: int = 1
    start: date | None = None

    def is_by_the_clock(self, measure: Measure) -> bool:
        """Otherwise a shift belongs to the date that it starts on."""
        return self.kind == "minutes" or (self.kind == "day" and isinstance(measure, Hours))


PERIOD = Scope("period")


@frozen
class Share(Node):
    """In a bound: `count of Short`, `30% of count of work`, or in cover `50%` of those who work."""

    percent: int = 100
    of: Measure | None = None


Amount = Expression | Share


@frozen
class Bound(Node):
    """`at least A`, `at most B`, `A to B`, `exactly A` or `one of A, B`; `none or ...` allows 0 as well.

    A personal rule's bounds may read `person.NAME`.
    """

    low: Amount | None
    high: Amount | None
    or_none: bool = False
    one_of: tuple[Expression, ...] = ()

    @property
    def shares(self) -> list[Share]:
        return [side for side in (self.low, self.high) if isinstance(side, Share)]


@frozen
class ProRata(Node):
    """`pro rata [on DATES] [without DATES]`: a bound in proportion to the days that are not leave.

    Only days `on` the first dates count, and those of the second are lost to the share as leave is.
    """

    on: Dates | None = None
    without: Dates | None = None


@frozen
class Cost(Node):
    """`cost 10`, `cost 10 flat`, `cost 10 squared`.

    Time is charged by the started hour, or by the started `per` minutes (`per minute`, `per 15m`).
    With a `formula`, such as `2 * person.years`, the weight is worked out for each person.
    """

    weight: Weight
    shape: Shape = "linear"
    per: Minutes | None = None
    formula: Expression | None = None

    @staticmethod
    def of(price: int | Expression, shape: Shape, per: int | None, at: Position) -> Cost:
        if isinstance(price, Number) and price.form == "plain":
            price = price.value
        return Cost(price, shape, per, at=at) if isinstance(price, int) else Cost(1, shape, per, price, at=at)
