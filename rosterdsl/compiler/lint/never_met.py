"""Rules that no roster can meet, each judged by itself."""

from __future__ import annotations

from collections.abc import Iterator

from rosterdsl.compiler.lint.reach import is_linear
from rosterdsl.compiler.lint.survey import Survey, warning
from rosterdsl.compiler.program import Origin
from rosterdsl.model.diagnostics import Diagnostic


def never_met(survey: Survey) -> Iterator[Diagnostic]:
    for origin, weight, reason in _failures(survey):
        hint = "no roster is possible while it is hard" if weight is None else "every roster pays its cost"
        yield warning("never-met", f"`{origin.name}` can never be met {reason}", origin.at, hint)


def _failures(survey: Survey) -> Iterator[tuple[Origin, int | None, str]]:
    program, dates, reach = survey.program, survey.problem.period.dates, survey.reach
    for day_rule in program.day_rules:
        if day_rule.units[0] and reach.of_row((day_rule.person,), day_rule.units)[0]:
            reason = f"by {program.people[day_rule.person]} on {dates[day_rule.day]}"
            yield day_rule.origin, day_rule.weight, reason
    for rule in program.line_rules:
        if not rule.kept_if_free and not reach.can_meet(rule.machine, rule.ranges):
            yield rule.origin, rule.weight, f"by {program.people[rule.person]}"
    for instance in program.team_ranges:
        if instance.kind == "cover" and (short := reach.shortfall(instance.range)):
            yield instance.origin, instance.weight, f"on {dates[instance.days[0]]}: {short}"
        elif instance.kind == "total" and is_linear([instance.range]) and reach.shortfall(instance.range):
            first, last = dates[instance.days[0]], dates[instance.days[-1]]
            yield instance.origin, instance.weight, f"from {first} to {last}"
