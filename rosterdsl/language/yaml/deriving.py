"""The YAML shape of a class of the model, from the names and types of its fields."""

from __future__ import annotations

from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

import attrs

from rosterdsl.language.yaml.shapes import ListOf, Predicate, Record, Shape, record, word

_KEYS = {"on": "dates", "clauses": "rules"}  # YAML 1.1 would read `on` as true
_LAST = ("bound", "cost", "name")  # of a rule, as in rule text


def _members(kind: Any) -> frozenset[Any]:
    is_union = get_origin(kind) in (Union, UnionType)
    return frozenset(get_args(kind) if is_union else [kind]) - {NoneType}


class Shapes:
    """The shape of each type that was given one. Those of words, tuples and classes follow."""

    def __init__(self) -> None:
        self._given: dict[frozenset[Any], Shape] = {}

    def __setitem__(self, kind: Any, shape: Shape) -> None:
        self._given[_members(kind)] = shape

    def __getitem__(self, kind: Any) -> Shape:
        members = _members(kind)
        if members in self._given:
            return self._given[members]
        (kind,) = members
        if get_origin(kind) is Literal:
            return word(*get_args(kind))
        if get_origin(kind) is Annotated:  # a list that must be filled
            return ListOf(self[get_args(get_args(kind)[0])[0]], filled=True)
        return ListOf(self[get_args(kind)[0]]) if get_origin(kind) is tuple else self.record(kind)

    def record(
        self,
        kind: Any,
        first: str | None = None,
        holds: Predicate = lambda _: True,
        tag: str | None = None,
        keys: dict[str, str] | None = None,
        **special: Shape | None,
    ) -> Record:
        """`first` is the key of the first field, and `keys` are those of others; `tag` is a fixed `type`.

        `special` gives a field another shape, or with None no key at all.
        """
        types = get_type_hints(kind, include_extras=True)
        fields = [field.name for field in attrs.fields(kind) if field.eq and special.get(field.name, True)]
        if "bound" in fields or first:
            fields.sort(key=lambda name: _LAST.index(name) if name in _LAST else -1)
        names = _KEYS | (keys or {}) | ({fields[0]: first} if first else {})
        shapes: dict[str, Shape] = {"type": word(tag)} if tag else {}
        shapes |= {names.get(name, name): special.get(name) or self[types[name]] for name in fields}
        return record(kind, shapes, holds, **{names.get(name, name): name for name in fields})
