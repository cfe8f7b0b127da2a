"""The attributes that a measure needs, and the walkers that work them out for one person."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import get_args

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.attributes.built_ins import Key
from rosterdsl.compiler.attributes.catalogue import Catalogue, Read, expressions_of
from rosterdsl.compiler.attributes.expressions import constant, parts_of
from rosterdsl.compiler.attributes.facts import Reader
from rosterdsl.compiler.attributes.signals import Signals
from rosterdsl.compiler.attributes.walker import BEFORE, Formula, Place, Walker
from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.past import carried
from rosterdsl.compiler.program import Machine
from rosterdsl.model import expressions as ex
from rosterdsl.model.measures import AttributeValue, Entity
from rosterdsl.model.problem import Attribute


class Plan:
    """The attributes that a measure needs, each with a slot in the state."""

    def __init__(self, line: Line, measure: AttributeValue) -> None:
        self.line, self.measure = line, measure
        context = line.context
        catalogue = self.catalogue = context.shared("catalogue", lambda: Catalogue(context.problem))
        self.target: Key = measure.entity, measure.name
        if catalogue.find(*self.target, measure.at).kind != "attribute":  # judged through one that copies it
            copy = Attribute(
                measure.entity, f"{measure.name} itself", ex.Reference(self.target, at=measure.at)
            )
            self.target = copy.entity, copy.name
            catalogue.attributes[self.target] = copy
        self.attributes = {key: catalogue.attributes[key] for key in catalogue.needed_by(self.target)}
        self.slots = {key: slot for slot, key in enumerate(self.attributes)}
        self.reads = {key: list(catalogue.reads(attribute)) for key, attribute in self.attributes.items()}
        self.carries = {
            key: amount
            for key, a in self.attributes.items()
            if a.entity in ("day", "roster_line")
            and (amount := carried(line, AttributeValue(a.entity, a.name))) is not None
        }
        self.unsigned = frozenset(
            catalogue.never_negative(k for k in self.slots if self.carries.get(k, 0) >= 0)
        )
        personal = sorted({r.key[1] for reads in self.reads.values() for r in reads if r.key[0] == "person"})
        expressions = (e for attribute in self.attributes.values() for e, _ in expressions_of(attribute))
        tests = [p.entry for e in expressions for p in parts_of(e) if isinstance(p, ex.Is)]
        person = tuple(map(line.values.get, personal)), tuple(map(line.leave_seen_by, tests))
        self.identity = self.target, person, self.unsigned  # equal for people whose walks are the same

    @property
    def last_judged(self) -> str:
        """What a walker judges to find the value of the whole line."""
        return "end" if self.measure.entity == "day" else "roster_line"

    def walker(self, judged: str, allowance: Allowance, closed: bool) -> Walker:
        key = self.identity, judged, allowance, closed
        return self.line.context.shared(
            key, partial(self.own_walker, judged, allowance, closed, self.attributes)
        )

    def own_walker(
        self, judged: str, allowance: Allowance, closed: bool, attributes: Mapping[Key, Attribute]
    ) -> Walker:
        """A walker that nobody shares, for these definitions of the plan's attributes."""
        choices, days = self.line.context.choices, self.line.days
        shifts_of = self.line.context.shared(
            "shifts of",
            lambda: [[choices.duty_number((one,)) for one in duty] for duty in choices.duties],
        )
        reader = Reader(self.line, self.catalogue, self.slots, self.measure.at)
        formulas = self._formulas(reader, judged, attributes)
        signals = Signals(reader, list(attributes.values()), shifts_of[: choices.duty_of[-1] + 1])
        growing = judged != "day" and self._only_grows()
        target = self.slots[self.target]
        return Walker(formulas, shifts_of, days, target, judged, allowance, closed, growing, signals.on)

    def machine(self, walker: Walker, start: Place) -> Machine:
        finish = walker.finish
        if walker.judged == self.last_judged and not walker.growing:  # only `finish` looks at the bound
            walker = self.walker(walker.judged, Allowance(None, None), closed=True)
        live, machine = self.line.live, self.line.machine(walker.step, finish, start)

        def signals(day: int) -> Row:
            return walker.signals(day) if day >= live else (-1,) * len(walker.signals(day))

        return evolve(machine, signals=signals)

    def start(self, walker: Walker) -> tuple[Place, int]:
        """The state after the settled days, and the units of its value that they have already given."""
        line, given = self.line, 0
        state = Place(BEFORE, False, 0, tuple(map(self._before_the_first_day, self.attributes.values())))
        for day in range(line.first, line.live + 1):
            if day == 0:
                values = tuple(map(self.carries.get, self.slots, state.values))
                state = state._replace(values=values)
                if self.target in self.carries:
                    state, given = state._replace(paid=0), 0
            if day < line.live:
                state, units = walker.step(state, day, line.past[day])
                given += units
        return state, given

    def is_so_far(self, node: ex.Expression) -> bool:
        """Whether a part of the target's `accumulate` is the target's own value so far."""
        owner, itself = self.attributes[self.target], Read("previous", self.target)
        return isinstance(node, ex.Reference) and self.catalogue.resolve(node, owner, True) == itself

    def _before_the_first_day(self, attribute: Attribute) -> int | None:
        reads = self.catalogue.reads(evolve(attribute, accumulate=None))
        if attribute.entity == "day" and attribute.accumulate and all(r.key[0] == "person" for r in reads):
            return constant(attribute.initialise, self.line.values)
        return None

    def _formulas(
        self, reader: Reader, judged: str, attributes: Mapping[Key, Attribute]
    ) -> dict[str, list[Formula]]:
        read_later = {self.target} if judged == "end" else set()
        for (entity, _), reads in self.reads.items():
            if entity == "day":
                read_later |= {read.key for read in reads if read.kind == "previous"}
            elif entity in ("work_stretch", "roster_line"):
                read_later |= {read.key for read in reads}
        formulas: dict[str, list[Formula]] = {entity: [] for entity in get_args(Entity)}
        for key, attribute in attributes.items():
            initialise = reader.closure(attribute.initialise, attribute, False)
            accumulate = initialise if attribute.entity == "day" else None
            if attribute.accumulate:
                accumulate = reader.closure(attribute.accumulate, attribute, True)
            outlives = key in read_later or (attribute.entity == "day" and attribute.accumulate is not None)
            formulas[attribute.entity].append(Formula(self.slots[key], initialise, accumulate, outlives))
        return formulas

    def _only_grows(self) -> bool:
        """Whether the target is `itself + something never negative`, and is read nowhere else."""
        attribute = self.attributes[self.target]
        if sum(read.key == self.target for reads in self.reads.values() for read in reads) != 1:
            return False
        addends = list(addends_of(attribute.accumulate)) if attribute.accumulate else []
        others = [part for part in addends if not self.is_so_far(part)]
        unsigned = (self.catalogue.is_unsigned(part, attribute, self.unsigned) for part in others)
        return len(others) < len(addends) and all(unsigned)


def addends_of(node: ex.Expression) -> Iterator[ex.Expression]:
    if isinstance(node, ex.Binary) and node.operator == "+":
        yield from addends_of(node.left)
        yield from addends_of(node.right)
    else:
        yield node
