"""Tries likely repairs on a statement, and keeps the likeliest of those after which it can be read."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping
from itertools import count
from typing import NamedTuple

from rosterdsl.language.text.build_statements import StatementBuilder
from rosterdsl.language.text.mentions import DATES, ENTITY, ENTRY, PEOPLE, Kinds, Mention, mentions
from rosterdsl.language.text.pieces import split
from rosterdsl.language.text.slips.idioms import Proposal, idioms
from rosterdsl.language.text.slips.tokens import one_token_changes
from rosterdsl.language.text.syntax import parse_tree
from rosterdsl.language.text.trails import END, follow, keywords
from rosterdsl.model.diagnostics import InputError, Position, Source

Symbols = Mapping[tuple[Kinds, str], bool]  # each with whether it is declared, and not only used

_LONGEST_STATEMENT = 1000
_MOST_SLIPS = 5  # in one statement
_MOST_TRIED = 15_000  # characters, in all the repairs of one statement
_MOST_OFFERED = 3
# How unlikely a repair is: the sum of its changes, and of the names that it leaves unaccounted for.
_IDIOM, _CHANGE, _NEW_NAME, _ODD_NAME, _ABSURD = 3, 4, 4, 5, 100
_SCRAP = Source("")


class Repair(NamedTuple):
    text: str
    advice: tuple[str, ...] = ()


def repairs(statement: str, known: Symbols) -> list[Repair]:
    """The likeliest first. `known` holds the names in the statements round it."""
    if len(statement) > _LONGEST_STATEMENT:
        return []
    order, tried = count(), {statement}
    waiting = [(0, next(order), 0, Repair(statement))]
    names = {name for _, name in known}
    found: list[tuple[int, int, Repair]] = []
    best = _ABSURD - _CHANGE - 1
    while waiting and waiting[0][0] <= best + _CHANGE:
        rank, _, doubt, draft = heapq.heappop(waiting)
        read = _read(draft.text)
        if not isinstance(read, int):
            found.append((doubt + sum(_doubt_of(each, draft.text, known) for each in read), doubt, draft))
            best = min(best, found[-1][0])
        elif len(draft.advice) < _MOST_SLIPS and len(tried) * len(statement) < _MOST_TRIED and doubt < best:
            for more, proposal, text in _changes(draft.text, read, statement):
                if text not in tried:
                    tried.add(text)
                    repair = Repair(text, (*draft.advice, proposal.advice))
                    # Quotes can swallow anything, so those round a known name and more are tried late.
                    swallows = proposal.new[1:].partition(" ")[0] in names and proposal.new[0] == '"'
                    heapq.heappush(
                        waiting, (rank + more + 2 * more * swallows, next(order), doubt + more, repair)
                    )
    found.sort(key=lambda each: each[0])
    # A runner-up is worth showing only where the author has a single word to decide on.
    margin = _CHANGE if found and found[0][1] == _CHANGE else 0
    close = (each for total, doubt, each in found if total <= best + margin * (doubt == _CHANGE))
    return list(close)[:_MOST_OFFERED]


def _changes(text: str, stop: int, original: str) -> Iterator[tuple[int, Proposal, str]]:
    for proposal in idioms(text, stop):
        yield _IDIOM, proposal, proposal.applied_to(text)
    trail = follow(text)
    if trail.stop == len(text) and END in trail.expected():
        return  # a figure or a name is at fault, and not the order of the words
    for proposal in one_token_changes(text, trail):
        changed = proposal.applied_to(text)
        if text[proposal.start : proposal.end].strip() in original:  # nothing is changed twice
            after = follow(changed.partition("{")[0] + "{" * ("{" in changed))
            finished = END in after.expected() and (after.stop == len(changed) or "{" in changed)
            if finished or len(changed) - after.stop < len(text) - trail.stop:
                yield _CHANGE, proposal, changed


def _doubt_of(mention: Mention, text: str, known: Symbols) -> int:
    """Any word can pass for a name, so that much nonsense parses."""
    (kinds, name), words = mention.symbol, mention.name.split()
    if kinds == ENTITY:
        is_read = "." in text[mention.end :][:1] or text.startswith(("initialise", "accumulate"))
        return 0 if is_read else _ABSURD
    if mention.symbol in known or kinds == ("function",):
        is_again = mention.declares and known[mention.symbol] and kinds in (ENTRY, PEOPLE, DATES)
        return _NEW_NAME + _ODD_NAME if is_again else 0
    names = {other for _, other in known}
    if not mention.declares and (name in names or (name in keywords() and name != "weekends")):
        return _ABSURD
    if "cost" in words[1:-1]:
        return _ABSURD
    if words[1:] and kinds[:1] not in (("pattern",), ("title",)):
        if not mention.declares and any(word in keywords() or word in names for word in words):
            return _ABSURD
        return _NEW_NAME + sum(_ODD_NAME * (word in keywords()) + (word in names) for word in words[1:])
    return 0 if name == "everyone" else _NEW_NAME


def _read(text: str) -> list[Mention] | int:
    """The names in the text's statements, or else the offset of the first mistake."""

    def locate(start: int, end: int) -> Position:
        return Position(_SCRAP, 1, start, end - start)

    found: list[Mention] = []
    for kind, start, statement in split(text):
        if kind == "statement":
            trail = follow(statement)
            if trail.stop < len(statement) or END not in trail.expected():
                return start + trail.stop
            try:
                tree = parse_tree(statement, locate)
                StatementBuilder(locate).build(tree)
            except InputError as error:
                return start + error.diagnostics[0].at.column
            found += [
                each._replace(start=start + each.start, end=start + each.end) for each in mentions(tree)
            ]
    return found if text else 0
