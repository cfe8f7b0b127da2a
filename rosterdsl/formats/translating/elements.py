"""The elements of a benchmark's XML as placed words."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cached_property
from typing import TYPE_CHECKING

from rosterdsl.formats.translating.fields import Checker
from rosterdsl.model.diagnostics import Name, Position, Source, located

if TYPE_CHECKING:
    from lxml.etree import _Element


class Element:
    def __init__(self, node: _Element, locate: Callable[[_Element], Position], check: Checker) -> None:
        self.node, self.locate, self.check = node, locate, check

    @classmethod
    def root(cls, source: Source, check: Checker) -> Element:
        from rosterdsl.files.xml import parse_xml, position_of_element  # other formats do without lxml

        return cls(parse_xml(source), lambda node: position_of_element(source, node), check)

    @cached_property
    def at(self) -> Position:
        return self.locate(self.node)

    @property
    def tag(self) -> Name:
        return located(str(self.node.tag).rpartition("}")[2], self.at)

    @property
    def text(self) -> Name:
        return located("".join(map(str, self.node.itertext())).strip(), self.at)

    def all(self, tag: str) -> list[Element]:
        """The children with a tag; `*` is any tag."""
        return [Element(node, self.locate, self.check) for node in self.node.iterchildren("{*}" + tag)]

    def only(self, tags: Collection[str]) -> Element:
        """Refuse children that would otherwise be passed over, such as a misspelt rule."""
        for child in self.all("*"):
            self.check.known(child.tag, tags, "element")
        return self

    def each(self, group: str, tag: str) -> list[Element]:
        return [child for parent in self.all(group) for child in parent.only([tag]).all(tag)]

    def optional(self, tag: str) -> Element | None:
        found = self.all(tag)
        if len(found) > 1:
            self.check.note("duplicate-element", f"<{tag}> is given twice", found[1].at, "remove one")
        return found[0] if found else None

    def child(self, tag: str) -> Element:
        return self.optional(tag) or self.check.stop(
            "missing-element", f"<{self.tag}> has no <{tag}>", self.at, f"add <{tag}>...</{tag}> inside it"
        )

    def field(self, tag: str) -> Name:
        return self.child(tag).text

    def get(self, attribute: str) -> Name | None:
        value = self.node.get(attribute)
        return None if value is None else located(value.strip(), self.at)

    def attribute(self, name: str) -> Name:
        value = self.get(name)
        if value is None:
            self.check.stop(
                "missing-attribute", f"<{self.tag}> has no `{name}`", self.at, f'add {name}="..."'
            )
        return value
