"""From a problem that repeats to a ring. Each rule is lowered by the ordinary compiler."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance, weight_of
from rosterdsl.compiler.bound.limits import lower_limit
from rosterdsl.compiler.compile import is_same
from rosterdsl.compiler.errors import Mistakes
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures import each_of
from rosterdsl.compiler.personal.days import built_in_rules, is_day_rule, lower_day_rule
from rosterdsl.compiler.personal.patterns import overlap_bans
from rosterdsl.compiler.program import Finding, Form, LineRule, Program, Range, TeamRange, Term
from rosterdsl.compiler.team.lowering import lower_team_rule
from rosterdsl.compiler.windows import weekends
from rosterdsl.language.validation.problem import refuse
from rosterdsl.language.validation.rings import check_ring
from rosterdsl.model import measures as ms
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Avoid, Cover, Limit, Spread, TeamRule, Total
from rosterdsl.model.selectors import ClockRange, DayKind
from rosterdsl.rotation.laps import Laps
from rosterdsl.rotation.loops import ENDLESS, Loop, is_counted, is_total, wrapped
from rosterdsl.rotation.ring import Ring, RingRule
from rosterdsl.rotation.sum_machine import machine_of

_latest: tuple[Problem, Ring] | None = None  # loading, solving and scoring a problem then compile it once


def ring_of(problem: Problem) -> Ring:
    """Raises InputError with every rule that makes no sense on a ring."""
    global _latest
    latest = _latest
    if not (latest and is_same(latest[0], problem)):
        _latest = latest = problem, compile_ring(problem)
    return latest[1]


def compile_ring(problem: Problem, scored: Roster | None = None) -> Ring:
    """Whatever a `scored` roster holds is allowed, and breaks a hard rule if it should."""
    refuse(check_ring(problem))
    mistakes = Mistakes()
    laps = Laps(problem, scored, mistakes)
    lines = laps.lines(laps.week)
    context, rows = lines[0].context, [person.name for person in lines[0].context.problem.staff]
    allowed = {
        one.person: context.allowed(one.member, rows if problem.rotation else [one.name]) for one in lines
    }
    rules: list[RingRule] = []
    for line in lines:
        on_days = list(built_in_rules(line, allowed[line.person]))
        for rule in (*line.terms.rules, *overlap_bans(problem)):
            if weight_of(rule) == 0:
                continue
            with mistakes.gathering():
                if is_day_rule(rule):
                    on_days += lower_day_rule(line, rule)
                else:
                    assert isinstance(rule, Limit | Avoid)
                    rules += _line_rules(laps, line, rule)
        starts = range(0, laps.days, laps.week)
        rules += (evolve(rule, day=start + rule.day) for rule in on_days for start in starts)
    for team_rule in problem.team_rules:
        if weight_of(team_rule) != 0:
            with mistakes.gathering():
                found = _team_ranges(laps, team_rule)
                rules += (_over_all_weeks(one, laps) for one in found) if problem.rotation else found
    mistakes.raise_any()
    people, choices = tuple(line.name for line in lines), context.choices
    program = Program(people, laps.days, choices.all, choices.duty_of, allowed, (), (), ())
    return Ring(program, (), laps.week).with_rules(rules)


def _line_rules(laps: Laps, line: Line, rule: Limit | Avoid) -> Iterator[LineRule | Loop]:
    loop = Loop(line.context.origin(rule), line.person, weight_of(rule), rule, laps)
    if isinstance(rule, Avoid):
        loop.lowered(1)  # for its mistakes
        yield loop
        return
    lower_limit(line, rule)  # for its mistakes
    measure, allowance = rule.measure, loop.allowance
    if loop.reach > 2 * MAX_DAYS:
        message = f"on a ring a rule may span at most {2 * MAX_DAYS:,} days"
        raise mistake("too-large", message, rule.at, "lower its figures, or leave the maximum out")
    if rule.scope.kind != "period" or not is_total(measure):
        yield loop
        if loop.is_run and allowance.high is not None:
            yield from _endless(loop, rule)
    elif is_counted(measure) and (
        laps.is_rotation or not isinstance(measure, ms.WeekendCount) or _splits_weekend(line)
    ):
        yield evolve(loop, total=allowance.eased(0))
    else:
        for one in lower_limit(laps.lines(laps.days)[line.person], rule):
            yield one.rule(loop.origin, line.person, loop.weight)


def _splits_weekend(line: Line) -> bool:
    whole = evolve(line.terms, weekend=evolve(line.terms.weekend, whole=False))
    return any(one.before or one.after for one in weekends(Line(line.context, line.person, whole, live=0)))


def _endless(loop: Loop, rule: Limit) -> Iterator[LineRule | Loop]:
    """A run that never ends pays a plain cost for every day, which its machine sees to. A flat cost is paid
    once. A squared cost would have no end, so it is a hard breach, as is a stretch with no day off.
    """
    measure, shape, laps = rule.measure, loop.allowance.shape, loop.laps
    is_stretch = rule.scope.kind == "stretch"
    if is_stretch and shape == "squared":
        message = "a squared cost on a maximum `per stretch` cannot be used on a ring"
        raise mistake("not-on-a-ring", message, rule.at, "leave out `squared`")
    if shape == "linear" and not is_stretch:
        return
    weight = loop.weight if shape == "flat" and not is_stretch else None
    if isinstance(measure, ms.WeekendRun):
        counting = evolve(rule, measure=ms.WeekendCount())
        low, high = (1, None) if measure.kind == "off" else (None, laps.days // 7 - 1)
        total = Allowance(low, high, shape="flat")
        yield evolve(loop, weight=weight, rule=counting, total=total)
        return
    line, every_day = laps.lines(laps.week)[loop.person], range(laps.days)
    for one in [ms.Run(DayKind("work"))] if is_stretch else each_of(line.context, measure):
        assert isinstance(one, ms.Run)
        breaks = line.context.by_choice(tuple(1 - inside for inside in line.matching(one.entry)[0]))
        if not (days := line.context.lookup.days(one.on, every_day)):
            continue
        ranges = (Range((Form((Term((loop.person,), days, breaks),) * any(breaks)),), 1, None),)
        machine = machine_of(ranges, line.context.choices.duty_of)
        yield LineRule(
            loop.origin, loop.person, weight, machine, ranges, (), lambda *_: [Finding(every_day, 1, ENDLESS)]
        )


def _team_ranges(laps: Laps, rule: TeamRule) -> list[TeamRange]:
    week = laps.week
    by_the_clock = isinstance(rule, Cover) and isinstance(rule.what, ClockRange)
    nearby = laps.lines(week)[0].context.reach + 2
    start = week * -(-nearby // week) if by_the_clock else 0  # shifts of nearby days are present too
    lines = laps.lines(week + 2 * start)
    context = lines[0].context
    if isinstance(rule, Spread | Total):
        sharing = (lines[person] for person in context.people(rule.among))
        if isinstance(rule.measure, ms.WeekendCount) and any(map(_splits_weekend, sharing)):
            message = "weekends cannot be counted for a team where the join of a period that repeats cuts one"
            raise mistake("not-on-a-ring", message, rule.at, "start the period on another weekday")
    found = list(lower_team_rule(context, lines, rule))
    if not start:
        return found
    return [_wrapped_cover(one, start, week) for one in found if start <= one.days[0] < start + week]


def _wrapped_cover(cover: TeamRange, start: int, week: int) -> TeamRange:
    def remark(value: Callable[[Form], int], worst: int) -> str:
        assert cover.remark
        return cover.remark(lambda form: value(wrapped(Range((form,), None, None), week).forms[0]), worst)

    days = (cover.days[0] - start,)
    return evolve(cover, range=wrapped(cover.range, week), days=days, remark=remark if cover.remark else None)


def _over_all_weeks(cover: TeamRange, laps: Laps) -> TeamRange:
    def term(given: Term) -> Term:
        days = tuple(day for first in given.days for day in range(first, laps.days, laps.week))
        return Term((0,), days, given.amounts)

    forms = tuple(evolve(form, terms=tuple(map(term, form.terms))) for form in cover.range.forms)
    return evolve(cover, range=evolve(cover.range, forms=forms))
