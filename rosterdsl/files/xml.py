"""XML with positions, no entities and no network."""

from __future__ import annotations

import re
from weakref import WeakKeyDictionary

from lxml import etree

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source

Element = etree._Element

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_MARKUP = re.compile(r"<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|<([^\s<>/!?]+)", re.DOTALL)
_places: WeakKeyDictionary[Source, dict[Element, tuple[int, int, int]]] = WeakKeyDictionary()


def parse_xml(source: Source) -> Element:
    """The root element, with comments and processing instructions left out."""
    text = source.text
    if (entity := text.find("<!ENTITY")) >= 0:
        at = Position(source, text.count("\n", 0, entity) + 1, entity - text.rfind("\n", 0, entity), 8)
        hint = "write the text in place of each entity, and remove the declaration"
        raise InputError(Diagnostic("xml-entity", "XML entity declarations are not allowed", at, hint))
    if declaration := _DECLARATION.match(text):  # its encoding was honoured when the file was decoded
        text = re.sub(r"[^\n]", " ", declaration[0]) + text[declaration.end() :]
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(_syntax_error(source, error)) from None
    for reference in root.iter(etree.Entity):
        at = Position(source, reference.sourceline or 1)  # type: ignore[arg-type]
        raise InputError(Diagnostic("xml-entity", f"unknown entity `{reference.text}`", at, "write its text"))
    return root


def position_of_element(source: Source, element: Element) -> Position:
    """Where the element's start tag stands."""
    if element not in _places.get(source, ()):
        _places[source] = _find_start_tags(source.text, element.getroottree().getroot())
    return Position(source, *_places[source].get(element, ()))


def _find_start_tags(text: str, root: Element) -> dict[Element, tuple[int, int, int]]:
    # lxml knows no columns, but start tags stand in the text in the order of the tree.
    places = {}
    line, line_start, seen = 1, 0, 0
    tags = (match for match in _MARKUP.finditer(text) if match[1])
    for element, tag in zip(root.iter("*"), tags, strict=False):
        if breaks := text.count("\n", seen, tag.start()):
            line += breaks
            line_start = text.rfind("\n", seen, tag.start()) + 1
        seen = tag.start()
        places[element] = (line, seen - line_start + 1, len(tag[0]))
    return places


def _syntax_error(source: Source, error: etree.XMLSyntaxError) -> Diagnostic:
    line, column = error.position
    reason = re.sub(r",? line \d+, column \d+$", "", error.msg or "").strip()
    lines = source.text.rstrip().split("\n")
    if (line, column) > (len(lines), len(lines[-1])):
        at = Position(source, len(lines), len(lines[-1]) + 1)
        hint = "it may have been cut short; copy or export it again"
        return Diagnostic("xml-syntax", f"the XML ends too early: {reason}", at, hint)
    hint = "check that every tag is closed, and that `&` and `<` in text are written `&amp;` and `&lt;`"
    at = Position(source, max(line, 1), max(column, 1))
    return Diagnostic("xml-syntax", f"the XML is not well formed: {reason}", at, hint)
