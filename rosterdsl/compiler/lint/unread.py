"""Carries, exceptions, stand-ins and names that nothing reads."""

from __future__ import annotations

from collections.abc import Iterator, Set

from rosterdsl.compiler.lint.survey import Survey, measures_in, warning
from rosterdsl.compiler.team.headcounts import subjects_of
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.measures import AttributeValue, Count, Matches, Measure
from rosterdsl.model.phrases import name, phrase
from rosterdsl.model.rules import Avoid, Carry, Cover, Except, Limit, Rule, Spread, Total


def unread_clauses(survey: Survey) -> Iterator[Diagnostic]:
    rules = [
        r for r in (*survey.clauses, *survey.problem.team_rules) if isinstance(r, Limit | Spread | Total)
    ]
    rules += [rule for rule, _ in survey.personal if isinstance(rule, Limit)]  # as exceptions leave them
    running, yearly = (
        {m for r in rules if r.scope.kind == kind for m in measures_in(r)} for kind in ("to_date", "year")
    )
    is_new_year = survey.problem.period.first.timetuple().tm_yday == 1
    yield from _carries(survey, running, set() if is_new_year else yearly)
    yield from _exceptions(survey)
    yield from _replacements(survey)
    yield from _uncounted(
        survey, {m.pattern for r in rules for m in measures_in(r) if isinstance(m, Matches)}
    )
    yield from _substitutes(survey)


def _carries(survey: Survey, running: Set[Measure], yearly: Set[Measure]) -> Iterator[Diagnostic]:
    for carry in (clause for clause in survey.clauses if isinstance(clause, Carry)):
        is_misplaced = carry.per_year and isinstance(carry.measure, AttributeValue)
        if is_misplaced or not _is_read(carry.measure, yearly if carry.per_year else yearly | running):
            message = f"no rule reads the running total of `{phrase(carry.measure)}`"
            hint = "a rule reads it when it is taken `to date`, or `per year` in a year that has begun"
            yield warning("idle-carry", message, carry.at, hint)


def _is_read(measure: Measure, read: Set[Measure]) -> bool:
    if isinstance(measure, AttributeValue):
        return measure.entity in ("day", "roster_line")
    counts = [other for other in read if isinstance(other, Count)]
    by_shift = isinstance(measure, Count) and any(
        (c.each or measure.each) and c.on == measure.on for c in counts
    )
    return by_shift or measure in read


def _exceptions(survey: Survey) -> Iterator[Diagnostic]:
    applied = {id(exception) for line in survey.lines for exception in line.terms.exceptions}
    for clause in survey.clauses:
        if isinstance(clause, Except) and id(clause) not in applied:
            message = f'this exception changes nothing: no other block gives these people "{clause.rule}"'
            yield warning("idle-exception", message, clause.at, "check whom the rule reaches")


def _replacements(survey: Survey) -> Iterator[Diagnostic]:
    covers = [rule for rule in survey.problem.team_rules if isinstance(rule, Cover)]
    if any(rule.instead for rule in covers):
        usual = {s for rule in covers if not rule.instead for s in subjects_of(survey.context, rule).values()}
        for rule in covers:
            if rule.instead and usual.isdisjoint(subjects_of(survey.context, rule).values()):
                message = "`instead` replaces nothing: no other cover has the same entry and people"
                yield warning("idle-exception", message, rule.at, "check the entry and `by`")


def _uncounted(survey: Survey, counted: Set[str]) -> Iterator[Diagnostic]:
    declared = {pattern.name: pattern.entries for pattern in survey.problem.patterns}
    for rule in survey.clauses:
        if not isinstance(rule, Rule) or rule.name is None or rule.name not in counted:
            continue
        message = f"`matches of {name(rule.name)}` does not count this rule"
        if not isinstance(rule, Avoid | Limit):
            yield warning("uncounted-rule", message, rule.at, "it counts `forbid` and `avoid` only")
        elif isinstance(rule, Avoid) and declared.get(rule.name, rule.entries) != rule.entries:
            yield warning(
                "uncounted-rule", message, rule.at, "it counts the `pattern` of that name; rename one"
            )


def _substitutes(survey: Survey) -> Iterator[Diagnostic]:
    posts = {one.post for choice in survey.program.choices for one in choice}
    for way in survey.problem.substitutes:
        if way.post not in posts:
            message = f"no rule asks for `{way.post}` as a post, so nobody stands in for one"
            hint = (
                f"`by {name(way.post)}` counts holders of the skill only; a post is `SHIFT/{name(way.post)}`"
            )
            yield warning("idle-substitute", message, way.at, hint)
