"""Shapes of YAML values. One description of a shape reads it, writes it and gives its JSON Schema."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs

from rosterdsl.language.literals import shortened
from rosterdsl.language.yaml.tree import Items, Pairs, Scalar, Tree
from rosterdsl.model.diagnostics import Diagnostic, InputError, located, mistake, nearest
from rosterdsl.model.limits import MAX_REPORTED_MISTAKES

Schema = dict[str, Any]
Predicate = Callable[[Any], bool]


def _always(_: object) -> bool:
    return True


class Shape:
    """Among alternatives, `fits` picks the shape to read a tree and `holds` the one to write a value."""

    holds: Predicate

    def fits(self, tree: Tree) -> bool:
        raise NotImplementedError

    def read(self, tree: Tree) -> Any:
        raise NotImplementedError

    def write(self, value: Any) -> Any:
        raise NotImplementedError

    def schema(self, definitions: Schema) -> Schema:
        raise NotImplementedError


def misfit(tree: Tree, expected: str, hint: str | None = None) -> InputError:
    if isinstance(tree, Scalar):
        found = f"`{shortened(tree.text)}`" if tree.text else "nothing"
    else:
        found = "a list" if isinstance(tree, Items) else "a mapping"
    return mistake("bad-value", f"expected {expected}, found {found}", tree.at, hint)


def suggest(word: str, known: Iterable[str]) -> str:
    meant = nearest(word, known)
    return f"did you mean `{meant}`?" if meant else "choose from " + ", ".join(f"`{k}`" for k in known)


def _read_all(readings: Iterable[tuple[Shape, Tree]], mistakes: list[Diagnostic]) -> list[Any]:
    """Raises the given mistakes together with all that it finds."""
    values = []
    for shape, tree in readings:
        try:
            values.append(shape.read(tree))
        except InputError as error:
            mistakes += error.diagnostics
            if len(mistakes) >= MAX_REPORTED_MISTAKES:
                break
    if mistakes:
        raise InputError(*mistakes)
    return values


def entries(tree: Tree, known: Iterable[str] | None, mistakes: list[Diagnostic]) -> dict[str, Tree]:
    """A mapping's values by key. Keys that are repeated, or not known, are added to the mistakes."""
    if not isinstance(tree, Pairs):
        raise misfit(tree, "a mapping", "write `key: value` pairs")
    keys: dict[str, Scalar] = {}
    found: dict[str, Tree] = {}
    for key, value in tree.pairs():
        if not isinstance(key, Scalar):
            mistakes += misfit(key, "a word as the key").diagnostics
        elif known is not None and key.text not in known:
            message = f"unknown key `{shortened(key.text)}`"
            mistakes.append(Diagnostic("unknown-key", message, key.at, suggest(key.text, known)))
        elif (first := keys.setdefault(key.text, key)) is not key:
            message, related = f"`{key.text}` is given twice", (("first given here", first.at),)
            mistakes.append(Diagnostic("duplicate", message, key.at, "remove one", related=related))
        else:
            found[located(key.text, key.at)] = value
        if len(mistakes) >= MAX_REPORTED_MISTAKES:
            break
    return found


@attrs.frozen
class Leaf(Shape):
    """A single value, `what` in messages. Among alternatives it takes the text that matches `pattern`."""

    what: str
    parse: Callable[[Scalar], Any]
    show: Callable[[Any], Any]
    json: Schema
    pattern: str = ".*"
    holds: Predicate = _always

    def fits(self, tree: Tree) -> bool:
        return isinstance(tree, Scalar) and re.fullmatch(self.pattern, tree.text, re.DOTALL) is not None

    def read(self, tree: Tree) -> Any:
        if not isinstance(tree, Scalar) or not tree.text:
            raise misfit(tree, self.what, f"write {self.what} here")
        return self.parse(tree)

    def write(self, value: Any) -> Any:
        return self.show(value)

    def schema(self, definitions: Schema) -> Schema:
        return self.json


def word(*choices: str) -> Leaf:
    def parse(scalar: Scalar) -> str:
        if scalar.text not in choices:
            raise misfit(scalar, "a known word", suggest(scalar.text, choices))
        return scalar.text

    return Leaf("a word", parse, str, {"enum": list(choices)}, "|".join(choices))


@attrs.frozen
class ListOf(Shape):
    """One item may stand for a list of one, and is written so if `compact`."""

    item: Shape
    compact: bool = False
    filled: bool = False
    holds: Predicate = _always

    def items(self, tree: Tree) -> list[Tree]:
        empty = isinstance(tree, Scalar) and not tree.text
        return tree.items if isinstance(tree, Items) else [] if empty else [tree]

    def fits(self, tree: Tree) -> bool:
        return True

    def read(self, tree: Tree) -> tuple[Any, ...]:
        if self.filled and not self.items(tree):
            raise mistake("bad-value", "this list cannot be empty", tree.at, "give at least one item")
        return tuple(_read_all(((self.item, item) for item in self.items(tree)), []))

    def write(self, value: Any) -> Any:
        items = [self.item.write(item) for item in value]
        return items[0] if self.compact and len(items) == 1 else items

    def schema(self, definitions: Schema) -> Schema:
        item = self.item.schema(definitions)
        listed = {"type": "array", "items": item}
        return listed if isinstance(self.item, Record) else {"anyOf": [listed, item]}


@attrs.frozen
class MapOf(Shape):
    """Keys of the author's own, read as pairs."""

    value: Shape

    def read(self, tree: Tree) -> tuple[tuple[str, Any], ...]:
        mistakes: list[Diagnostic] = []
        found = entries(tree, None, mistakes)
        values = _read_all(((self.value, value) for value in found.values()), mistakes)
        return tuple(zip(found, values, strict=True))

    def write(self, value: Any) -> dict[str, Any]:
        return {str(key): self.value.write(item) for key, item in value}

    def schema(self, definitions: Schema) -> Schema:
        return {"type": "object", "additionalProperties": self.value.schema(definitions)}


@attrs.frozen
class Record(Shape):
    """A mapping with known keys. `make(at, values)` gives the model's value, and `unmake` undoes it.

    Among alternatives a record is known by its first required key, and by that key's value if it is `type`.
    """

    keys: Mapping[str, Shape]
    required: tuple[str, ...]
    make: Callable[[Any, dict[str, Any]], Any]
    unmake: Callable[[Any], Mapping[str, Any]]
    holds: Predicate = _always

    def fits(self, tree: Tree) -> bool:
        if not self.required:
            return True
        mark = tree.get(self.required[0]) if isinstance(tree, Pairs) else None
        return mark is not None and (self.required[0] != "type" or self.keys["type"].fits(mark))

    def read(self, tree: Tree) -> Any:
        mistakes: list[Diagnostic] = []
        found = entries(tree, self.keys, mistakes)
        if not mistakes:  # otherwise a misspelt key would be reported twice
            missing = (key for key in self.required if key not in found)
            mistakes += [
                Diagnostic("missing-key", f"`{k}` is missing", tree.at, f"add `{k}:`") for k in missing
            ]
        values = _read_all(((self.keys[key], value) for key, value in found.items()), mistakes)
        return self.make(tree.at, dict(zip(map(str, found), values, strict=True)))

    def write(self, value: Any) -> dict[str, Any]:
        parts = self.unmake(value)
        return {key: shape.write(parts[key]) for key, shape in self.keys.items() if key in parts}

    def schema(self, definitions: Schema) -> Schema:
        properties = {key: shape.schema(definitions) for key, shape in self.keys.items()}
        required = {"required": list(self.required)} if self.required else {}
        return {"type": "object", "properties": properties, **required, "additionalProperties": False}


def record(kind: Any, keys: Mapping[str, Shape], holds: Predicate = _always, /, **fields: str) -> Record:
    """The record for a class of the model. `fields` maps a key to its field where their names differ.

    A key that is no field is a fixed `type`. Fields at their defaults are not written.
    """
    declared = attrs.fields_dict(kind)
    names = {key: fields.get(key, key) for key in keys if key != "type"}
    tag = keys.get("type")
    fixed = {"type": tag.pattern} if isinstance(tag, Leaf) else {}

    def make(at: Any, values: dict[str, Any]) -> Any:
        place = {"at": at} if "at" in declared else {}
        return kind(**{names[key]: value for key, value in values.items() if key in names}, **place)

    def unmake(value: Any) -> dict[str, Any]:
        parts = ((key, getattr(value, name), declared[name].default) for key, name in names.items())
        return fixed | {key: part for key, part, default in parts if part != default}

    required = (*fixed, *(key for key, name in names.items() if declared[name].default is attrs.NOTHING))
    return Record(keys, required, make, unmake, lambda value: isinstance(value, kind) and holds(value))


@attrs.frozen
class Either(Shape):
    """The first alternative that suits. `name` is its name in messages and in the schema."""

    name: str
    alternatives: list[Shape]
    holds: Predicate = _always

    def fits(self, tree: Tree) -> bool:
        return any(shape.fits(tree) for shape in self.alternatives)

    def read(self, tree: Tree) -> Any:
        for shape in self.alternatives:
            if shape.fits(tree):
                return shape.read(tree)
        raise self._none_fits(tree)

    def _none_fits(self, tree: Tree) -> InputError:
        records = [shape for shape in self.alternatives if isinstance(shape, Record)]
        types = [tag.pattern for shape in records if isinstance(tag := shape.keys.get("type"), Leaf)]
        given = tree.get("type") if isinstance(tree, Pairs) else None
        if types and isinstance(given, Scalar):
            return misfit(given, f"a type of {self.name}", suggest(given.text, types))
        marks = list(dict.fromkeys(shape.required[0] for shape in records))
        first = tree.items[0] if isinstance(tree, Pairs) and tree.items else None
        meant = nearest(first.text, marks) if isinstance(first, Scalar) else None
        hint = f"did you mean `{meant}`?" if meant else f"a mapping needs a key from: {', '.join(marks)}"
        return mistake("bad-value", f"this is no kind of {self.name}", (first or tree).at, hint)

    def write(self, value: Any) -> Any:
        return next(shape for shape in self.alternatives if shape.holds(value)).write(value)

    def schema(self, definitions: Schema) -> Schema:
        key = self.name.replace(" ", "_")
        if key not in definitions:
            definitions[key] = {}  # first, since an entry contains entries
            definitions[key] = {"anyOf": [shape.schema(definitions) for shape in self.alternatives]}
        return {"$ref": f"#/$defs/{key}"}
