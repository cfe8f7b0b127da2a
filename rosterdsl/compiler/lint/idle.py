"""Rules that see the same on every roster. One that works for anybody whom it reaches is let be."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from rosterdsl.compiler.entries import mentions_leave
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lint.survey import Survey, measures_in, warning
from rosterdsl.compiler.personal.days import charged_days
from rosterdsl.compiler.personal.patterns import lower_pattern
from rosterdsl.compiler.team.headcounts import covering
from rosterdsl.compiler.team.spread import shares_of
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.expressions import Number
from rosterdsl.model.phrases import phrase, sequence, words
from rosterdsl.model.selectors import ClockRange

_NOTHING = ms.Bound(Number(0), Number(0))
_HINT = "check its shifts and dates; two shifts share a date only as a `double`"


def idle_rules(survey: Survey) -> Iterator[Diagnostic]:
    measures = _Measures(survey)
    for rule, lines in survey.personal:
        if reason := _personal(survey, measures, rule, lines):
            yield warning("idle-rule", reason, rule.at, _HINT)
    for team_rule in survey.problem.team_rules:
        if isinstance(team_rule, ru.Spread):
            yield from _spread(survey, measures, team_rule)
        elif isinstance(team_rule, ru.Total):
            team = [survey.lines[person] for person in survey.context.people(team_rule.among)]
            if team and (reason := measures.is_zero(team_rule.measure, _whole(team_rule), team)):
                yield warning("idle-rule", reason, team_rule.at, _HINT)
        elif not isinstance(team_rule, ru.SharedShifts) and _counts_nobody(survey, team_rule):
            message = f"`{survey.context.origin(team_rule).name}` counts nobody on any roster"
            yield warning("idle-rule", message, team_rule.at, _HINT)


class _Measures:
    """A measure is 0 on every roster if a bound of exactly 0 on it cannot be broken."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._moves: dict[Hashable, bool] = {}

    def is_zero(self, measure: ms.Measure, scope: ms.Scope, lines: Sequence[Line]) -> str | None:
        closed = isinstance(measure, ms.AttributeValue)
        scope = ms.PERIOD if scope.kind in ("day", "minutes") else scope
        trial = ru.Limit(measure, _NOTHING, scope, closed, cost=ms.Cost(1))
        entry = getattr(measure, "entry", None) or getattr(measure, "after", None)
        personal = isinstance(measure, ms.Matches | ms.Breaches | ms.AttributeValue) or (
            entry and mentions_leave(entry)
        )
        for line in lines:
            key = measure, scope, line.terms.weekend, line.tenure, line.person if personal else None
            if key not in self._moves:
                # The past eases a bound, and so can hide that the measure moves.
                self._moves[key] = self._survey.can_break(trial, [line.without_past()])
            if self._moves[key]:
                return None
        if self._survey.can_break(trial, (line for line in lines if line.first)):
            return None
        return f"`{words(phrase(measure), phrase(scope))}` is 0 on every roster"


def _personal(
    survey: Survey, measures: _Measures, rule: ru.PersonalRule, lines: Sequence[Line]
) -> str | None:
    if rule.cost and not rule.cost.weight:
        return None
    if isinstance(rule, ru.Limit):
        reasons = (measures.is_zero(measure, rule.scope, lines) for measure in measures_in(rule))
        return next(filter(None, reasons), None)
    if isinstance(rule, ru.Needs):
        for dated in (rule.each, rule.needs):
            if not any(any(map(any, line.matching(dated.entry))) for line in lines):
                return f"`{phrase(dated.entry)}` cannot match on any roster"
        return None
    if isinstance(rule, ru.Prefer) and rule.paid is not None:
        return None
    if isinstance(rule, ru.Avoid) and len(rule.entries) > 1:
        if any(survey.reach.can_break(lower_pattern(line, rule).machine, None) for line in lines):
            return None
    elif isinstance(rule, ru.Leave | ru.Absent) or any(
        any(units) for line in lines for _, units in charged_days(line, rule)
    ):
        return None
    if isinstance(rule, ru.Avoid):
        return f"`{sequence(rule.entries)}` cannot match on any roster"
    return f"`{phrase(rule.wanted)}` holds on every roster"


def _spread(survey: Survey, measures: _Measures, rule: ru.Spread) -> Iterator[Diagnostic]:
    if rule.cost and not rule.cost.weight:
        return
    context = survey.context
    team = [survey.lines[person] for person in context.people(rule.among)]
    days = range(context.earliest if rule.scope.kind == "to_date" else 0, context.days)
    lines = [survey.lines[person] for person in shares_of(team, rule, days)] if team else []
    if len(lines) < 2:
        message = "fewer than two people have a share above 0, so there is nothing to compare"
        yield warning("idle-rule", message, rule.at, "check the shares")
        return
    if reason := measures.is_zero(rule.measure, _whole(rule), lines):
        yield warning("idle-rule", reason, rule.at, _HINT)


def _whole(rule: ru.Spread | ru.Total) -> ms.Scope:
    """The scope in which one person's rule would take the measure."""
    is_daily = isinstance(rule.measure, ms.AttributeValue) and rule.measure.entity == "day"
    return ms.Scope("end") if is_daily else ms.PERIOD if rule.scope.kind == "end" else rule.scope


def _counts_nobody(survey: Survey, rule: ru.Cover | ru.Apart | ru.Together) -> bool:
    context = survey.context
    if instances := survey.instances.get(context.origin(rule)):
        forms = (form for instance in instances for form in instance.range.forms)
        is_share = instances[0].kind == "share"  # its forms may be below 0
        return not any(most or (is_share and least) for least, most in map(survey.reach.of_form, forms))
    if isinstance(rule, ru.Cover):
        return rule.each and not isinstance(rule.what, ClockRange) and not covering(context, rule.what)
    return rule.when is not None and not context.shifts_in(rule.when.entry)
