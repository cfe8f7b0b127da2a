"""What a reader would take for granted, and no rule sees to."""

from __future__ import annotations

from collections.abc import Iterator

from rosterdsl.compiler.allowance import allowance_of, weight_of
from rosterdsl.compiler.lint.survey import Survey, warning
from rosterdsl.model.clock import clock_span
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.measures import Rest
from rosterdsl.model.phrases import duration
from rosterdsl.model.rules import Limit
from rosterdsl.model.selectors import MINUTES_A_DAY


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
