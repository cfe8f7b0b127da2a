"""Costs, shapes and pay that do nothing, or more than was meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from attrs import evolve

from rosterdsl.compiler.allowance import unit_of
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lint.reach import is_linear
from rosterdsl.compiler.lint.survey import Survey, measures_in, warning
from rosterdsl.model import rules as ru
from rosterdsl.model.clock import clock_span
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.expressions import Binary, Number
from rosterdsl.model.measures import Bound, Breaches, Cost, Matches, Share
from rosterdsl.model.phrases import duration, phrase
from rosterdsl.model.selectors import MINUTES_A_DAY


def idle_costs(survey: Survey) -> Iterator[Diagnostic]:
    names = _uses_of_names(survey)
    team: list[tuple[ru.Rule, Sequence[Line]]] = [(rule, ()) for rule in survey.problem.team_rules]
    has_reserved = any(shift.reserved for shift in survey.problem.shifts)
    for rule, lines in (*survey.personal, *team):
        if rule.cost is None:
            continue
        if rule.cost.weight:
            yield from _idle_shape(survey, rule, rule.cost, lines)
        # A free rule may still be counted, or replace another.
        elif not (rule.cost.formula or names[rule.name] > 1 or _works_for_free(rule, has_reserved)):
            message = "a rule of `cost 0` does nothing"
            yield warning("idle-cost", message, rule.at, "leave the cost out for a hard rule")
    yield from _overpaid(survey)


def _works_for_free(rule: ru.Rule, has_reserved: bool) -> bool:
    if isinstance(rule, ru.Prefer):
        return has_reserved or rule.paid is not None
    return isinstance(rule, ru.Cover) and rule.instead


def _uses_of_names(survey: Survey) -> Counter[str | None]:
    names: Counter[str | None] = Counter()
    for clause in (*survey.clauses, *survey.problem.team_rules):
        for measure in measures_in(clause):
            if isinstance(measure, Matches | Breaches):
                names[measure.pattern if isinstance(measure, Matches) else measure.rule] += 1
        if isinstance(clause, ru.Except):
            names[clause.rule] += 1
        elif isinstance(clause, ru.PersonalRule) and clause.name:
            names[clause.name] += 1
    return names


def _idle_shape(survey: Survey, rule: ru.Rule, cost: Cost, lines: Sequence[Line]) -> Iterator[Diagnostic]:
    by_the_day = isinstance(rule, ru.Avoid | ru.Prefer | ru.Absent | ru.Needs | ru.Together)
    if cost.per is not None and (by_the_day or cost.shape == "flat"):
        why = "the rule does not measure time" if by_the_day else "a flat cost is the same for any breach"
        yield warning("idle-cost", f"`per` does nothing here: {why}", rule.at, "leave it out")
    elif by_the_day and cost.shape != "linear":
        message = f"`{cost.shape}` does nothing here: each date or match is a breach of its own"
        hint = f"to price them together, bound their number: `count of ...: at most 0 {phrase(cost)}`"
        yield warning(
            "idle-cost", message, rule.at, "leave it out" if isinstance(rule, ru.Together) else hint
        )
    elif cost.shape == "squared" and not _can_miss_by_two(survey, rule, lines):
        message = "`squared` does nothing here: no breach can be larger than one unit"
        yield warning("idle-cost", message, rule.at, "each run, window or date is a breach of its own")


def _can_miss_by_two(survey: Survey, rule: ru.Rule, lines: Sequence[Line]) -> bool:
    if not isinstance(rule, ru.Limit):
        ranges = [instance.range for instance in survey.instances[survey.context.origin(rule)]]
        return not is_linear(ranges) or any(survey.reach.worst_excess(one) > one.unit for one in ranges)
    unit = Number(unit_of(rule))
    low, high = rule.bound.low, rule.bound.high
    if rule.bound.one_of or isinstance(low, Share) or isinstance(high, Share):
        return not rule.bound.one_of
    wider = Bound(low and Binary("-", low, unit), high and Binary("+", high, unit), rule.bound.or_none)
    both = (one for line in lines for one in (line.without_past(), line))  # the past eases the wider bound
    return survey.can_break(evolve(rule, bound=wider), both)


def _overpaid(survey: Survey) -> Iterator[Diagnostic]:
    for shift in survey.problem.shifts:
        if shift.times and shift.paid:
            start, end = clock_span(shift.times)
            if shift.paid > end - start:
                message = f"`{shift.name}` lasts {duration(end - start)}, but is paid {duration(shift.paid)}"
                hint = "rest and cover go by its times, and only hours by `paid`; add `+1` for a day more"
                yield warning("paid-longer", message, shift.at, hint)
    for leave in survey.clauses:
        if isinstance(leave, ru.Leave) and leave.paid > MINUTES_A_DAY:
            message = f"each day of this leave is paid {duration(leave.paid)}"
            yield warning("paid-longer", message, leave.at, "give the hours of one day")
