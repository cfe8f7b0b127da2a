"""What each name in an attribute's expression refers to, and the order in which attributes are worked out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from graphlib import CycleError, TopologicalSorter
from typing import Literal, NamedTuple, get_args

from rosterdsl.compiler.attributes.built_ins import BUILT_INS, FACTS, Key
from rosterdsl.compiler.attributes.expressions import parts_of
from rosterdsl.model import expressions as ex
from rosterdsl.model.diagnostics import InputError, Position, correction, mistake, nearest
from rosterdsl.model.measures import Entity
from rosterdsl.model.problem import Attribute, Problem

_READS: dict[str, tuple[str, ...]] = {
    "shift": ("shift", "day"),
    "day": ("shift", "day"),
    "on_stretch": ("shift", "day", "on_stretch"),
    "off_stretch": ("day", "off_stretch"),
    "work_stretch": ("on_stretch", "off_stretch", "work_stretch"),
    "roster_line": ("on_stretch", "off_stretch", "work_stretch", "roster_line"),
}


class Read(NamedTuple):
    """`previous` is an attribute's value before its entity grew; a `value` is one given with `with`."""

    kind: Literal["attribute", "previous", "fact", "value"]
    key: Key


def expressions_of(attribute: Attribute) -> Iterator[tuple[ex.Expression, bool]]:
    """Each with whether it is the one that accumulates."""
    yield attribute.initialise, False
    if attribute.accumulate:
        yield attribute.accumulate, True


class Catalogue:
    """A problem's attributes, built-in ones included."""

    def __init__(self, problem: Problem) -> None:
        self.attributes: dict[Key, Attribute] = {
            (a.entity, a.name): a for a in (*problem.attributes, *BUILT_INS)
        }
        self.values: dict[Key, list[int]] = {}
        given = [("shift", shift.values) for shift in problem.shifts]
        given += [("person", person.values) for person in problem.staff]
        given += [("person", contract.values) for contract in problem.contracts]
        for entity, values in given:
            for name, number in values:
                self.values.setdefault((entity, name), []).append(number.value)

    def find(self, entity: str, name: str, at: Position) -> Read:
        key = entity, name
        if key in FACTS or key in self.attributes or key in self.values:
            return Read("fact" if key in FACTS else "attribute" if key in self.attributes else "value", key)
        known = sorted(n for e, n in (*FACTS, *self.attributes, *self.values) if e == entity and n)
        closest = nearest(name, known)
        hint = f"did you mean `{entity}.{closest}`?" if closest else f"it has {', '.join(known) or 'none'}"
        message = f"`{entity}` has no attribute `{name}`"
        raise mistake("unknown-name", message, at, hint, correction(at, name, closest))

    def resolve(self, reference: ex.Reference, owner: Attribute | None, accumulating: bool = False) -> Read:
        """An expression with no owner is a bound, which reads only a person's values."""
        path, at = reference.path, reference.at
        if len(path) == 2 and path[0] == "person":
            return self.find("person", path[1], at)
        if owner is None:
            hint = "only numbers and `person.NAME` can stand here"
            raise mistake("unknown-name", f"`{'.'.join(path)}` has no value here", at, hint)
        if len(path) == 1:
            path = (path[0], "") if path[0] in ("shift", "day") else (owner.entity, path[0])
        previous = path[0] == "previous"
        entity = owner.entity if previous else path[0]
        if len(path) > 2 or entity not in _READS[owner.entity]:
            raise _unreadable(reference, owner)
        read = self.find(entity, path[1], at)
        if previous and not (accumulating and read.kind == "attribute"):
            message = "`previous` reads an attribute that grows, and only in `accumulate`"
            raise mistake("bad-reference", message, at, f"write `{path[1]}`")
        if owner.entity == "shift" and read.kind == "attribute" and entity == "day":
            raise mistake("bad-reference", "a shift's attribute cannot read a `day` attribute", at)
        own = accumulating and read.key == (owner.entity, owner.name)
        return Read("previous", read.key) if previous or own else read

    def reads(self, attribute: Attribute) -> Iterator[Read]:
        for expression, accumulating in expressions_of(attribute):
            yield from self.reads_in(expression, attribute, accumulating)

    def reads_in(self, node: ex.Expression, owner: Attribute, accumulating: bool) -> Iterator[Read]:
        for part in parts_of(node):
            reference = part.subject if isinstance(part, ex.Is | ex.IsOn) else part
            if isinstance(reference, ex.Reference):
                yield self.resolve(reference, owner, accumulating)

    def attributes_in(self, node: ex.Expression, owner: Attribute, accumulating: bool) -> set[Key]:
        reads = self.reads_in(node, owner, accumulating)
        return {read.key for read in reads if read.kind in ("attribute", "previous")}

    def needed_by(self, target: Key) -> list[Key]:
        """An attribute and all that it depends on, each after those whose new value it reads."""
        before: dict[Key, list[Key]] = {}
        waiting = [target]
        while waiting:
            key = waiting.pop()
            if key not in before:
                reads = list(self.reads(self.attributes[key]))
                before[key] = [read.key for read in reads if read.kind == "attribute"]
                waiting += (read.key for read in reads if read.kind in ("attribute", "previous"))
        try:
            return list(TopologicalSorter(before).static_order())
        except CycleError as error:
            cycle: list[Key] = error.args[1][:0:-1]
            start = cycle.index(min(cycle))
            names = " needs ".join(f"`{e}.{n}`" for e, n in (*cycle[start:], *cycle[: start + 1]))
            hint = "in `accumulate`, read one of them as `previous.NAME`"
            at = self.attributes[min(cycle)].at
            raise mistake("attribute-cycle", f"attributes go round in a circle: {names}", at, hint) from None

    def never_negative(self, keys: Iterable[Key]) -> set[Key]:
        """Those of the keys for which it follows, by induction, from the form of their expressions."""
        proven = set(keys)
        while doubtful := {key for key in proven if not self._stays_unsigned(self.attributes[key], proven)}:
            proven -= doubtful
        return proven

    def _stays_unsigned(self, owner: Attribute, proven: Set[Key]) -> bool:
        return all(self.is_unsigned(e, owner, proven) for e in (owner.initialise, owner.accumulate) if e)

    def is_unsigned(self, node: ex.Expression, owner: Attribute, proven: Set[Key]) -> bool:
        """Whether an expression is never negative, given that the `proven` attributes are not."""
        match node:
            case ex.Number(value):
                return value >= 0
            case ex.Unary("-") | ex.Binary("-"):
                return False
            case ex.Binary("+" | "*" | "/" | "%", left, right) | ex.Conditional(_, left, right):
                return self.is_unsigned(left, owner, proven) and self.is_unsigned(right, owner, proven)
            case ex.Call("min" | "max" as function, arguments):
                enough = all if function == "min" else any
                return enough(self.is_unsigned(argument, owner, proven) for argument in arguments)
            case ex.Reference():
                kind, key = self.resolve(node, owner, accumulating=True)
                if kind == "value":
                    return min(self.values[key]) >= 0
                return key[1] in ("minutes", "start", "end", "weekday") if kind == "fact" else key in proven
        return True


def _unreadable(reference: ex.Reference, owner: Attribute) -> InputError:
    readable = ("person", *_READS[owner.entity])
    closest = reference.path[0] not in get_args(Entity) and nearest(
        reference.path[0], (*readable, "previous")
    )
    hint = f"did you mean `{closest}`?" if closest else f"it can read {', '.join(readable)}"
    message = f"an attribute of `{owner.entity}` cannot read `{'.'.join(reference.path)}`"
    return mistake("bad-reference", message, reference.at, hint)
