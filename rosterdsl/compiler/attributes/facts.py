"""Closures for the leaves of an attribute's expressions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache

from attrs import define

from rosterdsl.compiler.attributes.built_ins import TRUE_WHEN_EMPTY, Key
from rosterdsl.compiler.attributes.catalogue import Catalogue, Read
from rosterdsl.compiler.attributes.expressions import Closure, Leaf, children_of, closure_of, person_value
from rosterdsl.compiler.context import Table
from rosterdsl.compiler.entries import ANY_SHIFT
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures import hours
from rosterdsl.model import expressions as ex
from rosterdsl.model.diagnostics import Position
from rosterdsl.model.measures import Hours
from rosterdsl.model.problem import Attribute


@define
class Facts:
    """What expressions read. An attribute's slot holds None while its entity does not exist."""

    values: list[int | None]
    previous: Sequence[int | None]
    day: int
    duty: int
    at_start: bool
    opens_day: bool = True
    next_shift: int | None = None  # once a work-stretch has ended; 0 at the period's end


Probe = Callable[[Facts], Hashable]
_OF_THE_WALK = {("day", "at_start"), ("work_stretch", "ends_at")}  # facts that depend on other days too


class Reader:
    """Compiles expressions for one person. Facts that need clock times are blamed on `at`."""

    def __init__(self, line: Line, catalogue: Catalogue, slots: Mapping[Key, int], at: Position) -> None:
        self._line, self._catalogue, self._slots, self._at = line, catalogue, slots, at

    def closure(self, expression: ex.Expression, owner: Attribute, accumulating: bool) -> Closure:
        return closure_of(expression, lambda leaf: self._leaf(leaf, owner, accumulating))

    def probes(self, node: ex.Expression, owner: Attribute, accumulating: bool) -> Iterator[Probe]:
        """All that an expression learns from the day and the duty: its largest parts that read no state."""
        reads = list(self._catalogue.reads_in(node, owner, accumulating))
        if all(
            read.kind == "value" or (read.kind == "fact" and read.key not in _OF_THE_WALK) for read in reads
        ):
            if reads:
                yield self.closure(node, owner, accumulating)
        elif isinstance(node, ex.Is):
            table = self._line.matching(node.entry)
            yield lambda facts: table[facts.day]
        elif isinstance(node, ex.Reference) and reads[0].key == ("work_stretch", "ends_at"):
            yield lambda facts: (facts.day, facts.duty)
        else:
            for child in children_of(node):
                yield from self.probes(child, owner, accumulating)

    def _leaf(self, leaf: Leaf, owner: Attribute, accumulating: bool) -> Closure:
        context = self._line.context
        if isinstance(leaf, ex.Reference):
            return self._read(self._catalogue.resolve(leaf, owner, accumulating), leaf)
        subject = self._leaf(leaf.subject, owner, accumulating)
        if isinstance(leaf, ex.Is):
            table = self._line.matching(leaf.entry)
            return lambda facts: table[facts.day][subject(facts)]
        dates = leaf.dates
        is_on = cache(lambda day: context.lookup.is_on(dates, context.date(day)))
        return lambda facts: is_on(subject(facts))

    def _read(self, read: Read, reference: ex.Reference) -> Closure:
        entity, name = read.key
        if read.kind == "value":
            if entity == "shift":
                return self._shift_value(name)
            value = person_value(reference, self._line.values)
            return lambda _: value
        if read.kind == "fact":
            return self._day_fact(name) if entity == "day" else self._shift_fact(entity, name)
        slot, empty = self._slots[read.key], int(read.key in TRUE_WHEN_EMPTY)
        if read.kind == "previous":
            return lambda facts: facts.previous[slot] or 0
        return lambda facts: empty if facts.values[slot] is None else facts.values[slot]

    def _shift_value(self, name: str) -> Closure:
        """A shift that is not given the value has 0."""
        context = self._line.context
        given = {
            s.name: number.value for s in context.problem.shifts for key, number in s.values if key == name
        }
        totals = [sum(given.get(one.shift, 0) for one in duty) for duty in context.choices.duties]
        return lambda facts: totals[facts.duty]

    def _day_fact(self, name: str) -> Closure:
        context = self._line.context
        monday, last = -context.date(0).weekday(), context.days - 1
        closures: dict[str, Closure] = {
            "weekday": lambda facts: (facts.day - monday) % 7,
            "minutes": lambda facts: context.minute(facts.day + 1) - context.minute(facts.day),
            "starts_at": lambda facts: context.minute(facts.day),
            "ends_at": lambda facts: context.minute(facts.day + 1),
            "at_start": lambda facts: facts.at_start,
            "at_end": lambda facts: facts.day == last,
        }
        return closures.get(name, lambda facts: facts.day)

    def _shift_fact(self, entity: str, name: str) -> Closure:
        if entity == "work_stretch":
            starts, end = self._times("starts_at"), self._line.context.minute(self._line.days)
            return lambda facts: starts[facts.day][facts.next_shift] if facts.next_shift else end
        if name in ("day", "weekday"):
            return self._day_fact(name)
        if name in ("", "opens_day"):
            return (lambda facts: facts.opens_day) if name else (lambda facts: facts.duty)
        table = (
            hours.meter(self._line, Hours(ANY_SHIFT, at=self._at)).table
            if name == "minutes"
            else self._times(name)
        )
        return lambda facts: table[facts.day][facts.duty]

    def _times(self, name: str) -> Table:
        context, side = self._line.context, int(name.startswith("end"))
        pick: Callable[..., int] = max if side else min

        def row(day: int) -> tuple[int, ...]:
            on_the_clock = ([context.clock(one, self._at) for one in d] for d in context.choices.duties)
            spans = context.spans(day, self._at, standby=True) if name.endswith("_at") else on_the_clock
            return tuple(pick((span[side] for span in duty), default=0) for duty in spans)

        return context.table(name, row)
