"""Rules about one person's line, and rules that couple people."""

from __future__ import annotations

from typing import Annotated, Literal

from attrs import field, frozen

from rosterdsl.model.expressions import Expression
from rosterdsl.model.measures import PERIOD, Bound, Cost, Measure, ProRata, Scope
from rosterdsl.model.selectors import ClockRange, DatedEntry, Dates, Entry, Minutes, Node

EVERYONE = "everyone"
People = Annotated[tuple[str, ...], "filled"]  # each a person, a group, a contract, a skill or EVERYONE
Edges = bool | Literal["start", "end"]  # both, neither or one


@frozen
class Rule(Node):
    """A rule with no cost is hard. `name` is what `as "name"` gives it."""

    cost: Cost | None = field(default=None, kw_only=True)
    name: str | None = field(default=None, kw_only=True)


@frozen
class Limit(Rule):
    """`MEASURE [SCOPE] [closed [at start | at end]] [uncut]: BOUND [pro rata]`.

    With `closed`, a run at the period's edge can be too short. With `uncut`, a rest that reaches into a
    window counts in full.
    """

    measure: Measure
    bound: Bound
    scope: Scope = PERIOD
    closed: Edges = False
    uncut: bool = False
    pro_rata: ProRata | None = None


@frozen
class Avoid(Rule):
    """`forbid A then B`, or `avoid A then B cost N`."""

    entries: tuple[DatedEntry, ...]


@frozen
class Prefer(Rule):
    """`require ENTRY [on DATES]`, or `prefer ... cost N`. Each date is a breach of its own.

    `prefer leave on DATES paid 8h` makes each of those days leave, and pays it, if it is free.
    """

    wanted: DatedEntry
    paid: Minutes | None = None


@frozen
class Needs(Rule):
    """`each work on Sun needs off on Mon..Fri within 14 days`: a later day of its own repays each one.

    With `by_the_clock`, a day also holds the shifts that run on into it.
    """

    each: DatedEntry
    needs: DatedEntry
    within: int
    by_the_clock: bool = False


@frozen
class Leave(Rule):
    """`leave on DATES [paid 7h30m]`: no shift, and that many minutes of hours a day. Always hard."""

    on: Dates
    paid: Minutes = 0


@frozen
class Absent(Rule):
    """`absent 09:00-12:00 on DATES [paid 3h]`: no shift that overlaps those times."""

    times: ClockRange
    on: Dates
    paid: Minutes = 0


@frozen
class Available(Rule):
    """`available Early, Late [on DATES]`, or `available 09:00-15:00 [on DATES]`. Always hard.

    A person with any such rule works only what one of them allows.
    """

    what: Entry | ClockRange
    on: Dates | None = None


@frozen
class Weekend(Node):
    """`weekend Sat..Sun [whole] [by the clock]`. With `whole`, a weekend that the period cuts is no weekend.

    By the clock, a shift that runs on into a weekend makes it worked.
    """

    first: int = 5
    last: int = 6
    whole: bool = False
    by_the_clock: bool = False


@frozen
class Except(Node):
    """`except "name"` lifts a named rule; `except "name": BOUND [cost N]` gives it other figures."""

    rule: str
    bound: Bound | None = None
    cost: Cost | None = None


@frozen
class Carry(Node):
    """`carry MEASURE: 12`: a running total on the eve of the period, in place of what the history shows.

    It serves `to date` and `per year`. `carry MEASURE per year: 12` serves the year alone.
    """

    measure: Measure
    amount: Expression
    per_year: bool = False


PersonalRule = Limit | Avoid | Prefer | Needs | Leave | Absent
Clause = PersonalRule | Available | Weekend | Except | Carry


@frozen
class Cover(Rule):
    """`cover [each] ENTRY [by PEOPLE] [on DATES] [instead]: BOUND`, or by the clock.

    `by Registered` counts everyone with the skill. `Early/Registered` is a post, and a person fills
    one post a shift. By the clock, the cost falls on the worst moment. With `instead`, it replaces
    other cover of the same entry and people on its dates. `post` goes with times: `10:00-14:00/Tills`.
    """

    what: Entry | ClockRange
    bound: Bound
    by: tuple[str, ...] = ()
    on: Dates | None = None
    each: bool = False
    instead: bool = False
    post: str | None = None


@frozen
class Apart(Rule):
    """`apart PEOPLE [on ENTRY [on DATES]]`: no two of them share a shift."""

    people: People
    when: DatedEntry | None = None


@frozen
class Together(Rule):
    """`together PEOPLE with PEOPLE [on ENTRY [on DATES]] [both ways]`."""

    people: People
    companions: People
    when: DatedEntry | None = None
    both_ways: bool = False


@frozen
class Spread(Rule):
    """`spread of MEASURE [SCOPE] among PEOPLE [relative to person.NAME]: at most N`: most less least."""

    measure: Measure
    among: People
    bound: Bound
    scope: Scope = PERIOD
    relative_to: Expression | None = None
    pro_rata: ProRata | None = None


@frozen
class Total(Rule):
    """`total of MEASURE [SCOPE] among PEOPLE: BOUND`, or `average of ...`."""

    measure: Measure
    among: People
    bound: Bound
    scope: Scope = PERIOD
    average: bool = False
    pro_rata: ProRata | None = None


@frozen
class SharedShifts(Rule):
    """`shared shifts [SCOPE] among PEOPLE: BOUND`, for each pair."""

    among: People
    bound: Bound
    scope: Scope = PERIOD


TeamRule = Cover | Apart | Together | Spread | Total | SharedShifts
