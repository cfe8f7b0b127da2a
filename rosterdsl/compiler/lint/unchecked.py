"""What a reader would take for granted, and no rule sees to."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise, product

from rosterdsl.compiler.allowance import allowance_of, weight_of
from rosterdsl.compiler.entries import WORK
from rosterdsl.compiler.lint.survey import Survey, warning
from rosterdsl.model.clock import clock_span
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.measures import (
    AttributeValue,
    Count,
    Hours,
    LongestRest,
    LongestRun,
    Matches,
    Rest,
    RestCount,
    Run,
)
from rosterdsl.model.phrases import duration
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Avoid, Limit, Needs, Rule
from rosterdsl.model.selectors import MINUTES_A_DAY, DayKind, Not
from rosterdsl.model.shapes import Shapes

SHORT_REST = 8 * 60


def quick_turns(survey: Survey) -> Iterator[Diagnostic]:
    """A split shift is one working day. A double that leaves no room for the rest in 24 hours is two."""
    shifts = survey.context.shifts
    for double in survey.problem.doubles:
        pair = [shifts[double.first], shifts[double.second]]
        spans = sorted(clock_span(shift.times) for shift in pair if shift.times and not shift.standby)
        if len(spans) < 2 or (gap := spans[1][0] - spans[0][1]) <= 0:
            continue
        for line in survey.lines:
            limits = [rule for rule in line.terms.rules if isinstance(rule, Limit) and weight_of(rule) != 0]
            if any(isinstance(rule.measure, Rest) and rule.measure.between_all_shifts for rule in limits):
                continue
            for rule in (rule for rule in limits if rule.measure == Rest()):
                least = allowance_of(rule, line.values, signed=True).low or 0
                if gap < least and spans[1][1] - spans[0][0] > MINUTES_A_DAY - least:
                    message = (
                        f"`rest` does not see the {duration(gap)} inside `{double.first} + {double.second}`"
                    )
                    hint = 'write `rest between all shifts`; or, if that is meant, `accept "quick-turn"`'
                    yield warning("quick-turn", message, rule.at, hint, ("the double", double.at))


def sampled_shapes(survey: Survey) -> Iterator[Diagnostic]:
    if not survey.program.is_whole:
        shift = next(s for s in survey.problem.shifts if s.shape or s.name in survey.context.shapes.breaks)
        message = (
            "there are too many shapes to search them all, so a search takes a sample and gives no bound"
        )
        yield warning("sampled-shapes", message, shift.at, "for a proof, take a longer step or fewer lengths")


def idle_breaks(survey: Survey) -> Iterator[Diagnostic]:
    shapes = survey.context.shapes
    taken = {each for one in survey.context.choices.timings for each in shapes.due(one)}
    for one in (one for one in survey.problem.breaks if one not in taken):
        yield warning(
            "idle-rule", "no shift is long enough to have this break", one.at, "lower `longer than`"
        )


def unchecked_rest(survey: Survey) -> Iterator[Diagnostic]:
    """Any rule on rest or on what may follow what is taken to see to it, however loosely."""
    shifts = map(survey.context.shapes.fixed, survey.context.choices.timings)
    timed = [(s, *clock_span(s.times)) for s in shifts if s.times and not s.standby]
    earliest = sorted(timed, key=lambda each: each[1])[:1]
    gaps = [
        (start + MINUTES_A_DAY - end, one, other) for one, _, end in timed for other, start, _ in earliest
    ]
    gap, one, other = min(gaps, key=lambda each: each[0], default=(SHORT_REST, None, None))
    if (
        one
        and other
        and gap < SHORT_REST
        and survey.context.days > 1
        and not any(map(_is_on_rest, _rules(survey)))
    ):
        how = f"only {duration(gap)} after it ends" if gap > 0 else "before it ends" if gap else "as it ends"
        message = f"no rule speaks of rest, so `{one.name}` may be followed by `{other.name}` {how}"
        hint = 'add `for everyone { rest: at least 11h }`; or, if that is meant, `accept "unchecked-rest"`'
        yield warning("unchecked-rest", message, one.at, hint)


def has_short_rest(problem: Problem, roster: Roster) -> bool:
    shapes, worked = Shapes(problem), {one for line in roster.lines.values() for duty in line for one in duty}
    spans = {
        one: span for one in worked if (span := shapes.span(one)) and not shapes.shifts[one.shift].standby
    }
    return any(
        spans[other][0] + MINUTES_A_DAY - spans[one][1] < SHORT_REST
        for line in roster.lines.values()
        for pair in pairwise(line)
        for one, other in product(*pair)
        if one in spans and other in spans
    )


def unchecked_hours(survey: Survey) -> Iterator[Diagnostic]:
    if survey.context.days > 7 and not any(map(_limits_work, _rules(survey))):
        message = "no rule limits hours or days in a row, so somebody may work every day"
        hint = (
            'add `for everyone { run of work: at most 6 }`; or, if that is meant, `accept "unchecked-hours"`'
        )
        yield warning("unchecked-hours", message, survey.problem.period.at, hint)


def _rules(survey: Survey) -> Iterator[Rule]:
    return (rule for line in survey.lines for rule in line.terms.rules if weight_of(rule) != 0)


def _is_on_rest(rule: Rule) -> bool:
    if isinstance(rule, Limit):
        return (
            isinstance(rule.measure, Rest | RestCount | AttributeValue | Matches)
            or rule.scope.kind == "minutes"
        )
    return isinstance(rule, Avoid) and len(rule.entries) > 1


def _limits_work(rule: Rule) -> bool:
    if not isinstance(rule, Limit):
        return isinstance(rule, Needs) or (isinstance(rule, Avoid) and len(rule.entries) > 2)
    entry, bound = getattr(rule.measure, "entry", None), rule.bound
    if isinstance(rule.measure, LongestRest | AttributeValue) or entry in (DayKind("off"), Not(WORK)):
        return True
    return isinstance(rule.measure, Hours | Count | Run | LongestRun) and bool(bound.high or bound.one_of)
