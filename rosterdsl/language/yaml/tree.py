"""YAML as a tree of located text. Nothing is typed here, so `NO`, `06:30` and `007` stay as written."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator

import yaml
from attrs import Factory, define

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source, mistake
from rosterdsl.model.limits import (
    MAX_EXPRESSION_DEPTH,
    MAX_YAML_ALIASED_VALUES,
    MAX_YAML_ALIASES,
    MAX_YAML_VALUES,
)

LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_HARMLESS_TAGS = (None, "!", "tag:yaml.org,2002:str")


@define(eq=False)
class Scalar:
    """`indent` is how far the text starts from `at`, or None if it is not spelt letter for letter."""

    at: Position
    text: str
    indent: int | None = 0

    def locate(self, start: int, end: int) -> Position:
        if self.indent is None:
            return self.at
        return Position(
            self.at.source, self.at.line, self.at.column + self.indent + start, max(1, end - start)
        )


@define(eq=False)
class Items:
    at: Position
    items: list[Tree] = Factory(list)


@define(eq=False)
class Pairs:
    """`items` holds keys and values in turn."""

    at: Position
    items: list[Tree] = Factory(list)

    def pairs(self) -> Iterator[tuple[Tree, Tree]]:
        return zip(self.items[::2], self.items[1::2], strict=True)

    def get(self, key: str) -> Tree | None:
        return next((value for k, value in self.pairs() if isinstance(k, Scalar) and k.text == key), None)


Tree = Scalar | Items | Pairs


def scalars(tree: Tree) -> Iterator[Scalar]:
    if isinstance(tree, Scalar):
        yield tree
    else:
        for item in tree.items:
            yield from scalars(item)


def parse_yaml(source: Source) -> Tree:
    composer = _Composer(source)
    try:
        for event in yaml.parse(source.text, Loader=LOADER):
            composer.take(event)
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(_syntax_error(error, source)) from None
    return composer.document()


def _syntax_error(error: Exception, source: Source) -> Diagnostic:
    hint = "check the indentation (spaces, not tabs), brackets and quotes"
    if isinstance(error, yaml.MarkedYAMLError) and (mark := error.problem_mark):
        if error.context == "while scanning a simple key":  # the problem is only noticed a line later
            mark = error.context_mark or mark
        at = Position(source, min(mark.line, source.text.rstrip("\n").count("\n")) + 1, mark.column + 1)
        opened = error.context_mark if error.context_mark is not mark else None
        related = (
            ((str(error.context), Position(source, opened.line + 1, opened.column + 1)),) if opened else ()
        )
        return Diagnostic("syntax", f"this is not valid YAML: {error.problem}", at, hint, related=related)
    offset = next((i for i, c in enumerate(source.text) if not c.isprintable() and not c.isspace()), 0)
    at = Position(source, source.text.count("\n", 0, offset) + 1, offset - source.text.rfind("\n", 0, offset))
    return Diagnostic("syntax", "YAML cannot hold this control character", at, "remove it")


@define
class _Open:
    """A list or mapping whose end has not come yet; its size and height count what aliases stand for."""

    tree: Items | Pairs
    anchor: str | None = None
    size: int = 1
    height: int = 1


class _Composer:
    """PyYAML's own composer recurses, and follows aliases without limit."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._open = [_Open(Items(Position(source, 1)))]
        self._anchors: dict[str, tuple[Tree, int, int]] = {}
        self._values = self._aliases = self._aliased_values = 0

    def document(self) -> Tree:
        documents = self._open[0].tree.items
        if len(documents) > 1:
            raise mistake("syntax", "a file holds one YAML document", documents[1].at, "remove the `---`")
        return documents[0] if documents else Pairs(Position(self._source, 1))

    def take(self, event: yaml.Event) -> None:
        if isinstance(event, yaml.CollectionEndEvent):
            done = self._open.pop()
            self._add(done.tree, done.size, done.height, done.anchor)
        if not isinstance(event, yaml.NodeEvent) or not event.start_mark or not event.end_mark:
            return
        start, end = event.start_mark, event.end_mark
        width = end.column - start.column if end.line == start.line else 0
        at = Position(self._source, start.line + 1, start.column + 1, max(1, width))
        self._values += 1
        if self._values > MAX_YAML_VALUES:
            message = f"this file has more values than the limit of {MAX_YAML_VALUES:,}"
            raise mistake("too-large", message, at, "split the problem")
        if getattr(event, "tag", None) not in _HARMLESS_TAGS:
            raise mistake("syntax", "YAML tags are not supported", at, "remove the part that starts with `!`")
        if isinstance(event, yaml.ScalarEvent):
            text = unicodedata.normalize("NFC", event.value)
            indent = 1 if event.style else 0
            self._add(
                Scalar(at, text, indent if width == len(text) + 2 * indent else None), 1, 1, event.anchor
            )
        elif isinstance(event, yaml.AliasEvent):
            self._follow(str(event.anchor), at)
        else:
            self._check_depth(1, at)
            kind = Pairs if isinstance(event, yaml.MappingStartEvent) else Items
            self._open.append(_Open(kind(at), event.anchor))

    def _follow(self, anchor: str, at: Position) -> None:
        if anchor not in self._anchors:
            hint = f"write `&{anchor}` on an earlier value that does not contain this one"
            raise mistake("syntax", f"the alias `*{anchor}` stands for nothing", at, hint)
        tree, size, height = self._anchors[anchor]
        self._aliases += 1
        self._aliased_values += size
        if self._aliases > MAX_YAML_ALIASES or self._aliased_values > MAX_YAML_ALIASED_VALUES:
            limit = (
                f"the limit is {MAX_YAML_ALIASES:,} aliases, for {MAX_YAML_ALIASED_VALUES:,} values in all"
            )
            raise mistake("too-large", "this file repeats too much through aliases", at, limit)
        self._check_depth(height, at)
        self._add(tree, size, height, None)

    def _check_depth(self, height: int, at: Position) -> None:
        if len(self._open) + height > MAX_EXPRESSION_DEPTH:
            message = f"this is nested more than {MAX_EXPRESSION_DEPTH} levels deep"
            raise mistake("too-deep", message, at, "split it up, using named sets")

    def _add(self, tree: Tree, size: int, height: int, anchor: str | None) -> None:
        parent = self._open[-1]
        parent.tree.items.append(tree)
        # Long text counts for more, since it may be an expression that is parsed at each use.
        size += len(tree.text) // 20 if isinstance(tree, Scalar) else 0
        parent.size += size
        parent.height = max(parent.height, height + 1)
        if anchor:
            self._anchors[anchor] = tree, size, height
