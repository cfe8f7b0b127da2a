"""Shifts that can be worked in no post, though only posts are asked for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve

from rosterdsl.compiler.lint.survey import Survey, warning
from rosterdsl.compiler.program import DayRule, Origin
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.phrases import phrase
from rosterdsl.model.selectors import AllOf, AnyOf, Not, Shifts


def shifts_without_posts(survey: Survey) -> Iterator[Diagnostic]:
    program = survey.program
    posts: dict[str, dict[int, str]] = defaultdict(dict)
    for index, choice in enumerate(program.choices):
        if len(choice) == 1 and choice[0].post:
            posts[choice[0].shift][index] = choice[0].post
    if not posts:
        return
    covers = (instance for instance in program.team_ranges if instance.kind == "cover")
    counted = {term.amounts: one.origin for one in covers for form in one.range.forms for term in form.terms}
    rules: dict[tuple[int, int], list[DayRule]] = defaultdict(list)
    for rule in program.day_rules:
        rules[rule.person, rule.day].append(rule)
    for shift, filled in posts.items():
        bare = survey.context.choices.index.get((evolve(program.choices[min(filled)][0], post=None),), 0)
        cover = _cover_by_posts(counted, bare, filled)
        if bare and cover and (person := _first_free_to_work(survey, rules, bare, filled)):
            placed = tuple(Shifts(shift, post) for post in dict.fromkeys(filled.values()))
            entry = AllOf((Shifts(shift), Not(AnyOf(placed) if len(placed) > 1 else placed[0])))
            message = f"all cover of `{shift}` is by posts, but {person} can work it with no post"
            hint = f"to forbid that, add `for everyone {{ forbid {phrase(entry)} }}`"
            at = survey.context.shifts[shift].at
            yield warning("no-post", message, at, hint, ("its cover", cover.at))


def _cover_by_posts(
    counted: Mapping[tuple[int, ...], Origin], bare: int, filled: Mapping[int, str]
) -> Origin | None:
    """A cover rule that counts a post, unless one counts the shift with none."""
    if any(row[bare] and not row[0] for row in counted):
        return None
    return next((origin for row, origin in counted.items() if any(row[p] > row[bare] for p in filled)), None)


def _first_free_to_work(
    survey: Survey, rules: Mapping[tuple[int, int], Sequence[DayRule]], bare: int, filled: Mapping[int, str]
) -> str | None:
    def deters(rule: DayRule) -> bool:
        spared = 0 if rule.weight is None else min(rule.units[post] for post in filled)
        return rule.units[bare] > spared

    program = survey.program
    for person, name in enumerate(program.people):
        days = range(survey.context.frozen, program.days) if program.allowed[person][bare] else ()
        if any(not any(map(deters, rules.get((person, day), ()))) for day in days):
            return name
    return None
