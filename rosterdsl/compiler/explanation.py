"""Plain text on what patterns and attributes compile to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from rosterdsl.compiler.attributes.catalogue import Catalogue
from rosterdsl.compiler.attributes.types import Types
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.entries import matches
from rosterdsl.model.phrases import phrase, sequence
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Avoid
from rosterdsl.model.selectors import DatedEntry


def explain_rules(problem: Problem) -> list[str]:
    """Each pattern's parts, trackers and counters; each attribute's type, dependencies and dominance."""
    return [*_patterns(problem), *_attributes(problem)]


def _patterns(problem: Problem) -> Iterator[str]:
    context = Context(problem)
    rules = [r for r in problem.clauses if isinstance(r, Avoid) and (r.name or len(r.entries) > 1)]
    named = [(pattern.name, pattern.entries) for pattern in problem.patterns]
    for number, (name, entries) in enumerate(dict.fromkeys([*named, *((r.name, r.entries) for r in rules)])):
        yield f"pattern {number}{f' ({name})' if name else ''}: {sequence(entries)}"
        parts = [(kind, list(part)) for kind, part in groupby(entries, lambda entry: _kind(context, entry))]
        for index, (kind, part) in enumerate(parts):
            yield from _part(f"{number}_{index}", kind, part, index, len(parts))


def _kind(context: Context, dated: DatedEntry) -> str:
    off = any(matches(context.lookup, dated.entry, (), on_leave) for on_leave in (False, True))
    works = any(matches(context.lookup, dated.entry, choice) for choice in context.choices.all[1:])
    return "on or off" if off and works else "off" if off else "on"


def _part(label: str, kind: str, entries: Sequence[DatedEntry], index: int, parts: int) -> Iterator[str]:
    size = f"{len(entries)} {'entry' if len(entries) == 1 else 'entries'}"
    yield f"  part {index}: {kind} part of {size}: {sequence(entries)}"
    after = f", straight after part {index - 1}" if index else ""
    yield f"    tracker {label}: how much of it has just been matched{after}; overlaps are kept"
    effect = "each is a match of the whole pattern" if index + 1 == parts else f"each starts part {index + 1}"
    yield f"    counter {label}: complete matches; {effect}"


def _attributes(problem: Problem) -> Iterator[str]:
    catalogue = Catalogue(problem)
    types = Types(catalogue)
    for attribute in problem.attributes:
        key = attribute.entity, attribute.name
        reads = dict.fromkeys(
            ".".join(filter(None, r.key)) for r in catalogue.reads(attribute) if r.key != key
        )
        yield f"attribute {'.'.join(key)}: {types.of_attribute(key)}"
        yield f"  initialise {phrase(attribute.initialise)}"
        if attribute.accumulate:
            yield f"  accumulate {phrase(attribute.accumulate)}"
        yield f"  depends on {', '.join(reads) or 'nothing else'}"
        yield f"  dominance {f'{attribute.dominance}, as declared' if attribute.dominance else 'derived'}"
