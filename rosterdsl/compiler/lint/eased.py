"""Limits that gave way to the past, and hard rules that cannot see all that they speak of."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from rosterdsl.compiler.lint.survey import Survey, warning
from rosterdsl.compiler.program import Easing, Origin
from rosterdsl.model.diagnostics import Diagnostic


def eased_limits(survey: Survey) -> Iterator[Diagnostic]:
    """One warning a rule, with each person's largest easing of each side."""
    largest: dict[Origin, dict[tuple[str, str], Easing]] = defaultdict(dict)
    for origin, whose, easing in sorted(survey.context.easings, key=lambda eased: -eased[2].by):
        largest[origin].setdefault((whose, easing.side), easing)
    for origin, easings in largest.items():
        alike: dict[Easing, list[str]] = defaultdict(list)
        for (whose, _), easing in easings.items():
            alike[easing].append(whose)
        changes = (
            f"for {', '.join(everyone)} from {easing.side} {easing.written} to {easing.applied}"
            for easing, everyone in alike.items()
        )
        hint = "history, a carry or frozen days put it out of reach, and the past is not charged"
        yield warning("eased-limit", f"`{origin.name}` is eased {'; '.join(changes)}", origin.at, hint)


def waived_rules(survey: Survey) -> Iterator[Diagnostic]:
    """One warning a rule."""
    waivers: dict[Origin, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for origin, whose, how in survey.context.waivers:
        waivers[origin][how].append(whose)
    for origin, ways in waivers.items():
        everyone = len(survey.lines)
        said = (
            how if everyone > 1 and set(whose) == set(survey.program.people) else f"for {_some(whose)} {how}"
            for how, whose in ways.items()
        )
        hint = 'a history can show the days before; `accept "waived-rule"` says that you know'
        yield warning("waived-rule", f"the hard rule `{origin.name}` {'; '.join(said)}", origin.at, hint)


def _some(names: list[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
