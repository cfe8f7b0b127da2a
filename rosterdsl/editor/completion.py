"""The words and names that fit at the cursor, according to the parser."""

from __future__ import annotations

import functools
import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple, get_args

from rosterdsl.editor.outline import Statement, statements, tree_of
from rosterdsl.editor.projects import Project
from rosterdsl.editor.symbols import symbols
from rosterdsl.language.text.grammar import parser
from rosterdsl.language.text.mentions import ENTITY, Kinds, Mention, family, mentions
from rosterdsl.language.text.trails import END, Stack, Trail, follow, moves, spellings
from rosterdsl.model import phrases
from rosterdsl.model.measures import POSTS, Entity

KEYWORD = "word"

_STARTED = re.compile(r'"(?:[^"\\]|\\.)*("?)|[^\s!-/:-@\[-^`{-~]+')
_SAMPLES = {"WORD": "x", "INTEGER": "1", "DURATION": "1h", "CLOCK": "1:00", "DATE": "1-1-1"}
_OF_ATTRIBUTES = {"TRUE", "FALSE", "NOT", "IF", "IS", "ON", "AND", "OR"}  # in an expression
_MOST_BRANCHES = 3
_LONGEST_SEARCH = 2000


class Completion(NamedTuple):
    """`kind` is KEYWORD, or what the name stands for."""

    text: str
    kind: str


def completions(project: Project, text: str, cursor: int) -> tuple[int, int, list[Completion]]:
    """The start and end of the text that each would replace, and they."""
    start, end = _word_at(text, cursor)
    *_, statement = [None, *statements(text[:start] + "x")]
    if not statement or statement.piece.end != start + 1 or text[start:cursor][:1].isdigit():
        return start, end, []  # in a comment or a figure
    before = statement.piece.text[:-1]
    trail = follow(before)
    if trail.stop < len(before):
        return start, end, []
    found = [*_names(project, statement, before, trail), *_keywords(statement, trail)]
    if text[start:cursor].startswith('"'):
        found = [each for each in found if each.kind != KEYWORD]
        found = [each if each.text[0] == '"' else each._replace(text=f'"{each.text}"') for each in found]
    return start, end, list(dict.fromkeys(found))


def _word_at(text: str, cursor: int) -> tuple[int, int]:
    """What has been typed of a word; in quotes, with the closing one that an editor adds."""
    *_, last = [None, *_STARTED.finditer(text, text.rfind("\n", 0, cursor) + 1, cursor)]
    if not last or last.end() < cursor or last[1]:
        return cursor, cursor
    return last.start(), cursor + (last[0][0] == '"' and text.startswith('"', cursor))


def _keywords(statement: Statement, trail: Trail) -> Iterator[Completion]:
    stacks = [trail.stacks[-1]]
    if trail.tokens:  # `runs` is a name until `of` follows it
        stacks += [
            after for each, after in moves(trail.stacks[-2]).items() if trail.tokens[-1] in spellings(each)
        ]
    for stack in stacks:
        options = set(moves(stack))
        if not trail.tokens:
            inside = "attribute_part" if statement.owner else "clause"
            options &= (
                _first(inside)
                if statement.head
                else _first("declaration") | _first("head") | _first("team_rule")
            )
        elif not statement.owner and options & {"TRUE", "STAR"}:
            options -= _OF_ATTRIBUTES
        for terminal in sorted(options):
            yield from (Completion(words, KEYWORD) for words in _phrases(terminal, moves(stack)[terminal]))


def _phrases(terminal: str, after: Stack) -> list[str]:
    """A word, with the words that are bound to follow it: `run of`, `at least`, `at most`."""
    words = [word for word in spellings(terminal) if word[0].isalpha()]
    following = moves(after)
    if words and len(following) <= _MOST_BRANCHES:
        tails = [_phrases(each, stack) for each, stack in following.items()]
        if all(tails) and sum(map(len, tails)) <= _MOST_BRANCHES:
            return [f"{word} {rest}" for word in words for tail in tails for rest in tail]
    return words


@functools.cache
def _first(symbol: str) -> frozenset[str]:
    """The terminals that a rule of the grammar can start with."""
    starts = {rule.expansion[0] for rule in parser().rules if rule.origin.name == symbol and rule.expansion}
    inner = (_first(each.name) for each in starts if not each.is_term and each.name != symbol)
    return frozenset(each.name for each in starts if each.is_term).union(*inner)


def _names(project: Project, statement: Statement, before: str, trail: Trail) -> Iterator[Completion]:
    mention = _name_here(statement, before, trail)
    if not mention or (mention.declares and mention.kinds != ("rule",) and "value" not in mention.kinds[0]):
        return
    if before.split()[-2:] == ["kinds", "of"]:
        yield Completion(POSTS.name, KEYWORD)
    if "TRUE" in trail.expected():  # in an expression
        readable = (*get_args(Entity), "previous") if statement.owner else ()
        yield from (Completion(name, ENTITY[0]) for name in ("person", *readable))
    if mention.kinds != ENTITY and project.draft:
        for kind, name, _ in symbols(project.draft):
            if _fits(kind, mention.kinds):
                reserved = frozenset() if before.endswith(".") else phrases.RESERVED_WORDS
                yield Completion(
                    phrases.quoted(name) if kind == "rule" else phrases.name(name, reserved), kind
                )


def _fits(kind: str, kinds: Kinds) -> bool:
    return kind in kinds if kinds else family((kind,)) != (kind,)


def _name_here(statement: Statement, before: str, trail: Trail) -> Mention | None:
    """Finishes the statement in the shortest way with a name at the cursor, and sees what that name is."""
    after = moves(trail.stacks[-1]).get("WORD")
    tree = after and tree_of(f"{before} x {_ending(after)}")
    found = mentions(tree, statement.owner) if tree else []
    return next((mention for mention in found if mention.start == len(before) + 1), None)


@functools.lru_cache(maxsize=512)
def _ending(stack: Stack) -> str:
    waiting, seen = deque([(stack, "")]), {stack}
    while waiting and len(seen) < _LONGEST_SEARCH:
        stack, text = waiting.popleft()
        if END in moves(stack):
            return text
        for terminal, after in moves(stack).items():
            sample = _SAMPLES.get(terminal) or next(iter(spellings(terminal)), None)
            if sample and after not in seen and sample not in ("(", "not", "."):
                seen.add(after)
                waiting.append((after, f"{text} {sample}"))
    return ""
