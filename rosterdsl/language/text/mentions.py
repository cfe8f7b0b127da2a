"""The names in a statement, and what kind of thing each stands for by its place in the grammar."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lark import ParseTree, Token, Tree

from rosterdsl.language.literals import unquote
from rosterdsl.model.diagnostics import NOWHERE, InputError

Kinds = tuple[str, ...]

ENTRY = ("shift", "set of shifts")
PEOPLE = ("person", "group", "contract", "skill")
DATES = ("set of dates",)
RULES = ("pattern", "rule")
ENTITY = ("entity",)
_SHIFT, _SKILL, _PERSON = ("shift",), ("skill",), ("person",)

# By grammar rule: what its first name declares, and what its other names may be, the last kinds repeating.
# Any other rule takes people in a list, and something unknown in a single name.
_DECLARES = {
    "shift": "shift",
    "shift_set": "set of shifts",
    "date_set": "set of dates",
    "group": "group",
    "contract_head": "contract",
    "pattern": "pattern",
    "terms": "rule",
    "code": "code",
    "leave_code": "code",
    "title": "title",
    "timezone": "time zone",
}
_DECLARES_EACH = {"staff": "person", "skills": "skill"}
_USES: dict[str, tuple[Kinds, ...]] = {
    "shifts": (ENTRY, _SKILL),
    "in_post": (_SKILL,),
    "cover_times": (_SKILL,),
    "accept": (("warning",),),
    "shift_set": (ENTRY,),
    "double": (_SHIFT,),
    "shift_break": (ENTRY,),
    "substitute": (_SKILL,),
    "employment": (("contract",), _SKILL),
    "skills_only": (_SKILL,),
    "history": (_PERSON,),
    "date_items": (DATES,),
    "is_on": (DATES,),
    "exception": (("rule",),),
    "priority": (("rule",),),
    "breaches": (("rule",),),
    "matches": (RULES,),
    "call": (("function",),),
}
_LISTS = ("names", "members")


class Mention(NamedTuple):
    """`start` and `end` are offsets in the statement. With no `kinds`, it could be anything."""

    name: str
    kinds: Kinds
    start: int
    end: int
    declares: bool = False

    @property
    def symbol(self) -> tuple[Kinds, str]:
        """The same for all mentions of one thing."""
        return family(self.kinds), self.name


def family(kinds: Kinds) -> Kinds:
    """The kinds that can stand in each other's place, and so cannot share a name."""
    return next((each for each in (ENTRY, PEOPLE, RULES) if kinds and kinds[0] in each), kinds)


def values_of(entity: str) -> Kinds:
    """The kind of an attribute, or of a value that is given by `with`."""
    return (f"{entity} value",)


def mentions(tree: ParseTree, owner: str | None = None) -> list[Mention]:
    """In the order of the text. `owner` is the entity of the attribute that the statement is part of."""
    return sorted(_mentions(tree, tree, owner), key=lambda mention: mention.start)


def entity_of(tree: ParseTree) -> str | None:
    return next((str(child.children[0]) for child in _subtrees(tree) if child.data == "entity"), None)


def _mentions(node: ParseTree, statement: ParseTree, owner: str | None) -> Iterator[Mention]:
    own: list[tuple[Token, bool]] = []  # each with whether it is in a list
    for child in _subtrees(node):
        if child.data in ("name", *_LISTS):
            tokens = child.scan_values(lambda value: isinstance(value, Token))
            own += [(token, child.data != "name") for token in tokens]
        else:
            yield from _mentions(child, statement, owner)
    rule, path = str(node.data), [_spelt(token) for token, _ in own]
    for index, (token, listed) in enumerate(own):
        declared = _DECLARES_EACH.get(rule) or (None if index else _DECLARES.get(rule))
        if declared:
            kinds: Kinds = (declared,)
        elif rule == "value":
            kinds = values_of("shift" if statement.data == "shift" else "person")
        elif entity := entity_of(node):
            kinds = values_of(entity)
        elif rule == "reference":
            kinds = _part_of_reference(path, index, owner)
        else:
            uses = _USES.get(rule, (PEOPLE if listed else (),))
            kinds = uses[min(index, len(uses) - 1)]
        declares = bool(declared) or rule in ("value", "attribute_head")
        yield Mention(path[index], kinds, token.start_pos or 0, token.end_pos or 0, declares)


def _part_of_reference(path: list[str], index: int, owner: str | None) -> Kinds:
    if index:
        return values_of(owner if path[0] == "previous" and owner else path[0])
    return values_of(owner) if owner and path[1:] == [] and path[0] not in ("shift", "day") else ENTITY


def _subtrees(node: ParseTree) -> list[ParseTree]:
    return [child for child in node.children if isinstance(child, Tree)]


def _spelt(token: Token) -> str:
    try:
        return str(unquote(token, NOWHERE) if token.type == "TEXT" else token)
    except InputError:
        return str(token)
