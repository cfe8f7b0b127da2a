"""A whole rostering problem, as its author declared it."""

from __future__ import annotations

from datetime import date, timedelta
from typing import Annotated, Literal

from attrs import field, frozen

from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.expressions import Expression, Number
from rosterdsl.model.measures import Entity
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.model.rules import Clause, People, TeamRule
from rosterdsl.model.selectors import ClockRange, DatedEntry, Dates, Minutes, Node, Weekday, Weight

Values = tuple[tuple[str, Number], ...]  # `with target = 150h, share = 80`
Pricer = Literal["auto", "tables", "nested"]


@frozen
class Period(Node):
    """`period 2027-03-01 to 2027-03-28 [repeats]`. If it repeats, its first day follows its last."""

    first: date
    last: date
    repeats: bool = False

    @property
    def length(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def dates(self) -> tuple[date, ...]:
        return tuple(self.first + timedelta(day) for day in range(self.length))


UNDATED_WEEK = Period(date(2024, 1, 1), date(2024, 1, 7))  # the period of a rotation that states none


@frozen
class Rotation(Node):
    """`rotation 9 weeks`: one line that everybody works, each a week behind the last."""

    weeks: int


@frozen
class Week(Node):
    """`week starts Sun`."""

    starts: Weekday


@frozen
class Shape(Node):
    """`within 07:00-22:00 lasts 4h to 8h every 30m`, or `lasts 6h, 8h`: times for the solver to choose."""

    within: ClockRange
    lasts: Annotated[tuple[Minutes, ...], "filled"]
    every: Minutes
    to: Minutes | None = None


@frozen
class Break(Node):
    """`break 30m in Flex [longer than 6h] after 3h [to 5h] [paid]`. `shift` may name a set."""

    shift: str
    lasts: Minutes
    after: Minutes
    to: Minutes | None = None
    longer_than: Minutes | None = None
    paid: bool = False


@frozen
class Shift(Node):
    """`shift Night [21:45-06:45] [paid 8h30m] [reserved] [no cover] [standby] [with load = 3]`.

    A `reserved` shift is worked only where a `require` or `prefer` names it. One with `no cover` does not
    count towards cover by the clock or cover of `work`. A `standby` shift is no `work`, and breaks no rest.
    """

    name: str
    times: ClockRange | None = None
    paid: Minutes | None = None
    reserved: bool = False
    covers: bool = True
    values: Values = ()
    standby: bool = False
    shape: Shape | None = None  # in place of `times`


@frozen
class Double(Node):
    """`double Morning + Evening`: two shifts that may share a date."""

    first: str
    second: str


@frozen
class Code(Node):
    """`code F = Early`, `code X = off` or `code U = leave [paid 8h]`: what a ward writes in a cell."""

    name: str
    means: Duty | Literal["leave"]
    paid: Minutes = 0


@frozen
class Substitute(Node):
    """`substitute Registered for Assistant [cost 5]`: who else may fill a post."""

    skill: str
    post: str
    cost: Weight = 0


@frozen
class NamedSet(Node):
    """`shifts Daytime = Early, Late` or `group Seniors = Ana, Bo`. Sets nest."""

    name: str
    members: tuple[str, ...]


@frozen
class DateSet(Node):
    name: str
    dates: Dates


@frozen
class Pattern(Node):
    """`pattern quick_return = Late then Early`."""

    name: str
    entries: tuple[DatedEntry, ...]


@frozen
class Person(Node):
    """`staff Ana[: FullTime][, skills Registered, Lead] [starts DATE] [ends DATE] [with target = 150h]`."""

    name: str
    contract: str | None = None
    skills: tuple[str, ...] = ()
    values: Values = ()
    starts: date | None = None
    ends: date | None = None

    def is_present(self, day: date) -> bool:
        """Both the first and the last date are included."""
        return (self.starts or day) <= day <= (self.ends or day)

    def is_present_in(self, period: Period) -> bool:
        return (self.starts or date.min) <= period.last and period.first <= (self.ends or date.max)


@frozen
class Contract(Node):
    """`contract FullTime [with share = 100] { ... }`. Its values are its people's defaults."""

    name: str
    clauses: tuple[Clause, ...] = ()
    values: Values = ()


@frozen
class Block(Node):
    """`for PEOPLE { ... }`. A rule for people named one by one replaces wider rules of the same name."""

    people: People
    clauses: tuple[Clause, ...]


@frozen
class Attribute(Node):
    entity: Entity
    name: str
    initialise: Expression
    accumulate: Expression | None = None
    dominance: Literal["equal", "lower", "higher"] | None = None


@frozen
class History(Node):
    """`history Ana: off, Night, Night`: the days before the period, ending with its eve."""

    person: str
    days: tuple[Duty, ...]


@frozen
class Priority(Node):
    """`priority 1: "safe cover"`. No gain at a later level pays for any loss in these priced rules."""

    level: int
    rules: Annotated[tuple[str, ...], "filled"]


# The warnings that `accept` can answer. Each says that something is not being checked.
ACCEPTABLE = ("unchecked-rest", "unchecked-hours", "quick-turn", "waived-rule", "sampled-shapes")
CHANGES = "changes to the published roster"  # the name of a repair's own rule


@frozen
class Repair(Node):
    """A published roster to stay close to. Days up to and including `freeze_until` stay as they are.

    With `fewest_changes`, cost only decides among the rosters that change the least.
    """

    published: Roster
    freeze_until: date | None = None
    change_cost: int = 1
    fewest_changes: bool = False


@frozen
class Settings:
    """A bundle's solver settings; None leaves the default."""

    time_limit: float | None = None
    work_limit: int | None = None
    threads: int | None = None
    seed: int | None = None
    pricer: Pricer | None = None


@frozen(kw_only=True)
class Problem(Node):
    """`notes` are remarks for the head of a written file; `warnings` arose while reading this one.

    A `translated` problem came from a benchmark's file, so nobody wrote its rules.
    """

    name: str = ""
    period: Period
    rotation: Rotation | None = None
    timezone: str | None = None
    week: Week | None = None
    shifts: tuple[Shift, ...] = ()
    breaks: tuple[Break, ...] = ()
    doubles: tuple[Double, ...] = ()
    codes: tuple[Code, ...] = ()
    skills: tuple[str, ...] = ()
    substitutes: tuple[Substitute, ...] = ()
    shift_sets: tuple[NamedSet, ...] = ()
    date_sets: tuple[DateSet, ...] = ()
    groups: tuple[NamedSet, ...] = ()
    patterns: tuple[Pattern, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    staff: tuple[Person, ...] = ()
    contracts: tuple[Contract, ...] = ()
    blocks: tuple[Block, ...] = ()
    team_rules: tuple[TeamRule, ...] = ()
    priorities: tuple[Priority, ...] = ()  # in order, with one for each level
    accepted: tuple[str, ...] = ()  # the codes of warnings about what the author meant
    readings: tuple[str, ...] = ()  # how to read the sheets of files by their names: `rota*.xlsx#order=dmy`
    history: tuple[History, ...] = ()
    repair: Repair | None = None
    settings: Settings = field(default=Settings(), eq=False)
    notes: tuple[str, ...] = field(default=(), eq=False)
    translated: bool = field(default=False, eq=False, repr=False)
    warnings: tuple[Diagnostic, ...] = field(default=(), eq=False, repr=False)

    @property
    def clauses(self) -> tuple[Clause, ...]:
        """Those of every contract, and then of every block."""
        holders: list[Contract | Block] = [*self.contracts, *self.blocks]
        return tuple(clause for holder in holders for clause in holder.clauses)
