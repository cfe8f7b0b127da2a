"""Rules that can each be met, but not together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations
from typing import NamedTuple

from rosterdsl.compiler.allowance import allowance_of, weight_of
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lint.survey import Survey, warning
from rosterdsl.compiler.program import Origin
from rosterdsl.model import measures as ms
from rosterdsl.model.clock import clock_span
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.phrases import clock
from rosterdsl.model.rules import Cover, Limit
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange


class _Cells(NamedTuple):
    """Whom and which choices a term counts, as bits, on a day so many after the cover's own."""

    offset: int
    people: int
    choices: int


_Counted = tuple[_Cells, ...]
_Demand = tuple[int, Origin]


def contradictions(survey: Survey) -> Iterator[Diagnostic]:
    yield from _covers(survey)
    for line in survey.lines:
        yield from _limits(line)


def _contradiction(floors: Sequence[Origin], cap: Origin, figures: str, hint: str) -> Diagnostic:
    """It stands at the later rule, which is most often meant as an exception."""
    *others, last = sorted(dict.fromkeys([*floors, cap]), key=lambda origin: origin.at.line)
    names = " and ".join(dict.fromkeys(f"`{origin.name}`" for origin in (*others, last)))
    related = (("this rule holds too", origin.at) for origin in others)
    return warning("contradiction", f"{names} cannot hold together {figures}", last.at, hint, *related)


def _covers(survey: Survey) -> Iterator[Diagnostic]:
    members = cache(lambda people: sum(1 << person for person in people))
    marked = cache(lambda row: sum(1 << index for index, amount in enumerate(row) if amount))
    floors: dict[int, dict[_Counted, _Demand]] = defaultdict(dict)
    caps: dict[int, dict[_Counted, _Demand]] = defaultdict(dict)
    for cover in survey.program.team_ranges:
        for form in cover.range.forms if cover.kind == "cover" else ():
            day, low, high = cover.days[0], cover.range.low, cover.range.high
            counted = tuple(_Cells(t.days[0] - day, members(t.people), marked(t.amounts)) for t in form.terms)
            if not any(cells.people and cells.choices for cells in counted):
                continue
            if low is not None and low - form.constant > floors[day].get(counted, (0,))[0]:
                floors[day][counted] = low - form.constant, cover.origin
            if high is not None and (
                counted not in caps[day] or high - form.constant < caps[day][counted][0]
            ):
                caps[day][counted] = high - form.constant, cover.origin
    written = {
        survey.context.origin(rule): rule for rule in survey.problem.team_rules if isinstance(rule, Cover)
    }
    every_floor = {counted for demands in floors.values() for counted in demands}
    parts_of = cache(lambda whole: [part for part in every_floor if _is_within(part, whole)])
    for day, limits in sorted(caps.items()):
        for whole, (high, cap) in limits.items():
            demands = _separate(
                [(part, floors[day][part]) for part in parts_of(whole) if part in floors[day]]
            )
            if (needed := sum(low for low, _ in demands)) > high:
                figures = f"on {survey.context.date(day)}: at least {needed}, and at most {high}"
                needing = [origin for _, origin in demands]
                reason, hint = _about_cover([written[origin] for origin in (*needing, cap)])
                yield _contradiction(needing, cap, figures + reason, hint)


def _about_cover(rules: Sequence[Cover]) -> tuple[str, str]:
    """Why they meet, where that is not plain, and what to do."""
    spans = sorted({clock_span(rule.what) for rule in rules if isinstance(rule.what, ClockRange)})
    if len(spans) == len(rules) == 2 and spans[0][1] <= spans[1][0] < spans[1][1] <= MINUTES_A_DAY:
        first, last = clock(spans[0][1] % MINUTES_A_DAY), clock(spans[1][0])
        when = f"at {first}" if first == last else f"from {first} to {last}"
        return (
            f", as no shift ends or starts {when}",
            "declare a shift that does, or give both times one figure",
        )
    if not any(rule.instead for rule in rules):
        return "", "all cover rules hold at once; take a date out of one with `except`, or use `instead`"
    if len(spans) < 2:
        return (
            "",
            "`instead` replaces only cover of the same shifts and people; use `except` on the other rule",
        )
    edges = sorted({minute for span in spans for minute in span})
    parts = (f"`cover {clock(a % MINUTES_A_DAY)}-{clock(b % MINUTES_A_DAY)}`" for a, b in pairwise(edges))
    return (
        "",
        f"`instead` replaces only cover of the very same times; split the other into {' and '.join(parts)}",
    )


def _is_within(part: _Counted, whole: _Counted) -> bool:
    return all(
        any(a.offset == b.offset and not (a.people & ~b.people or a.choices & ~b.choices) for b in whole)
        for a in part
    )


def _separate(demands: Sequence[tuple[_Counted, _Demand]]) -> list[_Demand]:
    """Demands of which nobody can meet two, so that they add up: the largest, or many small ones."""

    def greedily(order: Sequence[tuple[_Counted, _Demand]]) -> list[_Demand]:
        taken: list[_Cells] = []
        found = []
        for counted, demand in order:
            shared = (
                a.offset == b.offset and a.people & b.people and a.choices & b.choices
                for a in counted
                for b in taken
            )
            if not any(shared):
                taken += counted
                found.append(demand)
        return found

    rising = sorted(demands, key=lambda demand: (demand[1][0], demand[0]))
    return max(greedily(rising[::-1]), greedily(rising), key=lambda found: sum(low for low, _ in found))


def _limits(line: Line) -> Iterator[Diagnostic]:
    alike: dict[tuple[ms.Measure, ms.Scope, bool], list[Limit]] = defaultdict(list)
    for rule in line.terms.rules:
        if (
            isinstance(rule, Limit)
            and isinstance(rule.measure, ms.Windowed)  # others may have no run to judge
            and not rule.pro_rata
            and weight_of(rule) != 0
            and not rule.bound.shares
        ):
            alike[rule.measure, rule.scope, rule.uncut].append(rule)
    for (_, scope, _), rules in alike.items():
        if len(rules) < 2 or scope.kind == "stretch":
            continue
        bounds = [(r, allowance_of(r, line.values)) for r in rules]
        for (one, floor), (other, cap) in permutations(bounds, 2):
            if floor.low is not None and cap.high is not None and floor.low > cap.high and not floor.or_none:
                figures = (
                    f"for {line.name}: at least {floor.show(floor.low)}, and at most {cap.show(cap.high)}"
                )
                hint = "all rules that reach a person hold; to replace one, name it and use `except`"
                yield _contradiction([line.context.origin(one)], line.context.origin(other), figures, hint)
