"""A compiled problem: closures for personal rules, linear forms for team rules.

People, days, duties and choices are numbered from 0. A *duty* is the shifts of one day (duty 0 is a day
off), and a *choice* is a duty with its posts (choice 0 is a day off). Rules give *units* of breach, with
any flat or squared shape already applied; the cost is the weight times the units. A weight of None makes
the rule hard, so that any unit is infeasible.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from attrs import field, frozen

from rosterdsl.model.diagnostics import Position
from rosterdsl.model.roster import Duty

State = Any  # hashable


@frozen
class Origin:
    """The rule that something was compiled from, by the name that reports use."""

    name: str
    at: Position


class Gauge(NamedTuple):
    """Follows one window from its `first` day to its `last`. A reading of None can cost nothing more."""

    first: int
    last: int
    start: State
    advance: Callable[[State, int, int], tuple[State, int]]


@frozen(eq=False)
class Machine:
    """A line read day by day: `step(state, day, duty) -> (state, units)`, then `finish(state) -> units`.

    `start` is the state after the person's history. Machines with equal keys have the same `step` and
    `finish`, and so share one table. Units are never negative, and states saturate.

    `signals(day)` numbers the day's duties. Equal numbers, on one day or on two, promise equal steps from
    every state. If it has `gauges`, it gives as many units as they do together.
    """

    key: Hashable
    start: State
    step: Callable[[State, int, int], tuple[State, int]]
    finish: Callable[[State], int]
    signals: Callable[[int], tuple[int, ...]] | None = None
    gauges: Sequence[Gauge] = ()

    def charges(self, duties: Sequence[int]) -> list[tuple[int, int]]:
        """The days of a line on which units fall, and how many. Those of `finish` fall on the day after."""
        step, state, found = self.step, self.start, []
        for day, duty in enumerate(duties):
            state, units = step(state, day, duty)
            if units:
                found.append((day, units))
        if units := self.finish(state):
            found.append((len(duties), units))
        return found


@frozen
class Term:
    """Adds `amounts[choice]` for each of these people on each of these days."""

    people: tuple[int, ...]
    days: tuple[int, ...]
    amounts: tuple[int, ...]


@frozen
class Tally:
    """Adds `factor` times the units that a machine gives over one person's whole line."""

    person: int
    machine: Machine
    factor: int = 1


@frozen
class Form:
    """An integer that is linear in the roster's choices and in tallies."""

    terms: tuple[Term, ...] = ()
    tallies: tuple[Tally, ...] = ()
    constant: int = 0


@frozen
class Range:
    """Keeps forms within bounds.

    The excess is the most that any form is below `low`, or above `high`; each side is a breach of its
    own. For a `spread` it is the largest form less the smallest, less `high`. If `summed`, it is the sum of
    the forms that are above 0, less `high`. It is divided by `unit`, rounding up, and then shaped:
    1 if flat, squared if squared.
    """

    forms: tuple[Form, ...]
    low: int | None
    high: int | None
    spread: bool = False
    unit: int = 1
    shape: Literal["linear", "flat", "squared"] = "linear"
    summed: bool = False

    def excesses(self, values: Sequence[int]) -> tuple[int, int]:
        """How far these values of the forms are below `low`, and above `high`."""
        least = min(values)
        most = sum(max(0, value) for value in values) if self.summed else max(values) - least * self.spread
        short = 0 if self.low is None else max(0, self.low - least)
        return short, 0 if self.high is None else max(0, most - self.high)


@frozen
class Dominance:
    """An author's claim that, other things equal, a lower (or higher) value is never worse.

    `split(state)` gives the attribute's value and everything else in the state.
    """

    direction: Literal["equal", "lower", "higher"]
    split: Callable[[State], tuple[int, Hashable]]
    origin: Origin


@frozen
class Easing:
    """A limit that settled days or a carry put out of reach, and how far it gave way."""

    side: Literal["at least", "at most"]
    by: int
    written: str
    applied: str


@frozen
class Miss:
    """A total and the limit that it misses, as the author would write them."""

    total: str
    limit: str
    short: bool


@frozen
class Finding:
    """One breach of a line rule: the days of its whole run, window or match. History has negative days."""

    days: Sequence[int]
    units: int
    detail: str
    miss: Miss | None = None
    short: bool = False  # of a minimum


@frozen
class Reading:
    """What a limit measured in one window, run or rest, with the limits that applied there."""

    days: Sequence[int]
    value: int
    low: int | None
    high: int | None
    time: bool
    noun: str  # it follows the figure: `in a row`


Charges = Sequence[tuple[int, int]]
Describe = Callable[[Sequence[int], Charges], list[Finding]]


@frozen(eq=False)
class LineRule:
    """A rule about one person's line.

    Where it bounds sums, `ranges` restates it: their units add up to the machine's on every line. The
    engine uses them in place of a table that would be too large. `describe(duties, charges)` sorts what
    the machine gave on a line into breaches. A limit can `read(duties)` wherever it could be broken.
    """

    origin: Origin
    person: int
    weight: int | None
    machine: Machine
    ranges: Sequence[Range] | None = None
    dominance: tuple[Dominance, ...] = ()
    describe: Describe | None = None
    read: Callable[[Sequence[int]], Iterable[Reading]] | None = None
    kept_if_free: bool = False  # known to be kept by a line of days off


@frozen
class DayRule:
    """A rule that looks at one person's choice on one day alone: it gives `units[choice]`.

    An `absence` says that the person is not there to be asked.
    """

    origin: Origin
    person: int
    weight: int | None
    day: int
    units: tuple[int, ...]
    absence: bool = False


@frozen
class TeamRange:
    """One instance of a team rule, such as the cover of one shift on one day."""

    origin: Origin
    weight: int | None
    range: Range
    kind: Literal["cover", "pairs", "spread", "share", "total"]
    subject: str  # what is counted, for messages: `Night`, `Night by Registered`
    people: tuple[int, ...]  # those whom reports name; none for cover
    days: tuple[int, ...]
    show: Callable[[int], str] = str  # a form's value or a bound, as the author would write it
    labels: tuple[str, ...] = ()  # one for each form where there are several: a time of day, or a person
    remark: Callable[[Callable[[Form], int], int], str] | None = None  # a breach, given values and its form
    short: bool = False  # its excess is what a minimum is missed by


@frozen(eq=False)
class Program:
    """`allowed[person]` says which choices exist for a person at all, such as the posts they can fill.

    Unless it `is_whole`, the choices are a sample of the shifts' shapes, and a search of them proves nothing.
    """

    people: tuple[str, ...]
    days: int
    choices: tuple[Duty, ...]
    duty_of: tuple[int, ...]
    allowed: Mapping[int, tuple[bool, ...]]
    day_rules: tuple[DayRule, ...]
    line_rules: tuple[LineRule, ...]
    team_ranges: tuple[TeamRange, ...]
    is_whole: bool = True
    tables: dict[Hashable, Any] = field(factory=dict, eq=False, repr=False)  # that the engine has made
