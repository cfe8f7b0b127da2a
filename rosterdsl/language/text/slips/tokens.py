"""Slips of one word or sign: misspelt, one too many, left out, or a name that needs quotes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from rosterdsl.language.text.slips.idioms import Proposal
from rosterdsl.language.text.trails import Trail, spellings, words_among
from rosterdsl.model.diagnostics import nearest
from rosterdsl.model.phrases import quoted

_TOKEN = re.compile(r'"[^"\n]*"|\w+|\S')
_NAME_PART = re.compile(r' ?[^\s,:;{}()="#]+')
_LOOK_BACK = 2  # a misspelt keyword passes for a name, and the parser stumbles only later
_LONGEST_NAME = 6  # words
# Only these are put in or left out: they join the parts of a rule, and are not themselves what it says.
_JOINTS = ("then", ",", ":", "=", "{", ")", "of", "on", "at", "to", "per", "any", "by")
_PADDING = {*",.:=!?", "a", "the", "is", "of", "on", "from", "shift", "shifts"}


class _Place(NamedTuple):
    start: int
    found: str
    expected: frozenset[str]


def one_token_changes(text: str, trail: Trail) -> Iterator[Proposal]:
    """At the place where the parser stopped, and just before it."""
    found = _TOKEN.match(text, trail.stop)
    places = [_Place(trail.stop, found[0] if found else "", trail.expected())]
    for step in reversed(range(len(trail.tokens))[-_LOOK_BACK:]):
        places.append(_Place(trail.tokens[step].start_pos or 0, trail.tokens[step], trail.expected(step)))
    for place in places:
        yield from _misspelt(place)
        yield from _unquoted(text, place, trail.stop)
        yield from _superfluous(text, place)
    for place in places[:2]:
        yield from _missing(text, place)


def _misspelt(place: _Place) -> Iterator[Proposal]:
    start, found, expected = place
    if found[1:].isalpha() and (meant := nearest(found, set(words_among(expected)) - {found})):
        yield Proposal(start, start + len(found), meant, f"did you mean `{meant}`?")


def _superfluous(text: str, place: _Place) -> Iterator[Proposal]:
    start, found, _ = place
    before, end = text[:start].rstrip(), start + len(found)
    doubled = found and before.split()[-1:] == [found]
    goes_on = found == "," and end == len(text)  # perhaps in the next line, which should be indented
    inside_a_word = text[start - 1 : start].isalnum() and text[end : end + 1].isalnum()
    if (found in _PADDING or doubled) and not goes_on and not inside_a_word:
        alone = not text[end : end + 1].strip()
        yield Proposal(len(before) if alone else start, end, "", f"leave out `{found}`")


def _missing(text: str, place: _Place) -> Iterator[Proposal]:
    start, found, expected = place
    possible = [word for terminal in expected for word in spellings(terminal)]
    left = len(text[:start].rstrip())
    if not left or (left == start and found.isalnum() and text[left - 1].isalnum()):
        return
    for joint in possible if len(expected) == 1 else filter(possible.__contains__, _JOINTS):
        spaced = joint if joint in ",:)" else " " + joint
        if joint == "{" and (body := text[start:].lstrip(": ")) and "{" not in body:
            yield Proposal(left, len(text), f" {{ {body} }}", "a block's rules stand between `{` and `}`")
        elif found in (":", "=") and joint in (":", "=", "{"):
            yield Proposal(left, start + 1, spaced, f"write `{joint}` in place of `{found}`")
        else:
            yield Proposal(left, start, spaced + " " * (found[:1] not in ",:)"), f"is `{joint}` missing?")


def _unquoted(text: str, place: _Place, stop: int) -> Iterator[Proposal]:
    start = end = place.start
    if "TEXT" not in place.expected or text[start - 1 : start].isalnum():
        return
    for _ in range(_LONGEST_NAME):
        if not (part := _NAME_PART.match(text, end)):
            return
        end, name = part.end(), text[start : part.end()]
        if end > stop and not text[end : end + 2].replace(":", "0", 1).isdigit():  # not half of a time
            advice = f"if `{name}` is {'one' if ' ' in name else 'a'} name, quote it: {quoted(name)}"
            yield Proposal(start, end, quoted(name), advice)
