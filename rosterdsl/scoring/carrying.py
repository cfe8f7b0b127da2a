"""The running totals and balances that a roster hands on to the next period."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import timedelta
from fractions import Fraction

from attrs import evolve, frozen

from rosterdsl.compiler.allowance import allowance_of
from rosterdsl.compiler.compile import compile_afresh
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures import each_of, windowed_meter
from rosterdsl.compiler.past import carried, carry_into, for_presence, in_proportion, own_days, share_left
from rosterdsl.compiler.rosters import encode_roster
from rosterdsl.compiler.team.values import last_value
from rosterdsl.compiler.windows import windows
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import Additive, AttributeValue, Measure, Scope
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Carry, Limit, Spread, Total
from rosterdsl.scoring.team import TeamScorer

_TO_DATE, _YEAR = Scope("to_date"), Scope("year")


@frozen
class Carried:
    """A balance is what the person is over their target, or below 0 under it."""

    person: str
    carry: Carry
    is_balance: bool
    is_first: bool = False  # a balance for which none was brought in


def carried_on(problem: Problem, roster: Roster) -> Iterator[Carried]:
    """For every measure that a rule takes `to date` or `per year`, and every attribute carried in.

    A first balance takes in as much of the history as a target can be set against: see `_periods_behind`.
    """
    totals = list(_carried(problem, roster))
    history = (
        evolve(past, days=past.days[-days:])
        for past in problem.history
        if (days := _periods_behind(problem.period, len(past.days))[0])
    )
    whole = evolve(problem, history=tuple(history))
    if whole.history == problem.history or not any(each.is_first for each in totals):
        return iter(totals)
    first = {(each.person, each.carry.measure): each for each in _carried(whole, roster) if each.is_first}
    return (first[each.person, each.carry.measure] if each.is_first else each for each in totals)


def _periods_behind(period: Period, known: int) -> tuple[int, Fraction]:
    """Of so many known days, those that make up whole months, weeks or periods, and how many periods that is.

    A few days more are there only for the rules on rest and runs, and have no target.
    """
    after = period.last + timedelta(1)
    if period.first.day == after.day == 1:
        back = [period.first - timedelta(days) for days in range(1, known + 1)]
        starts = [day for day in back if day.day == 1]
        months = 12 * (after.year - period.first.year) + after.month - period.first.month
        return (period.first - min(starts, default=period.first)).days, Fraction(len(starts), months)
    days = known - known % (period.length if period.length % 7 else 7)
    return days, Fraction(days, period.length)


def _carried(problem: Problem, roster: Roster) -> Iterator[Carried]:
    compilation = compile_afresh(problem, roster)
    scorer = TeamScorer(compilation.program, encode_roster(compilation.program, roster))
    spreads = [rule for rule in problem.team_rules if isinstance(rule, Spread | Total)]
    for line in compilation.lines:
        rules: list[Limit | Spread | Total] = [rule for rule in line.terms.rules if isinstance(rule, Limit)]
        rules += [rule for rule in spreads if line.person in line.context.people(rule.among)]
        reading: dict[Measure, list[Limit | Spread | Total]] = {
            carry.measure: [] for carry in line.terms.carries if isinstance(carry.measure, AttributeValue)
        }
        for rule in (rule for rule in rules if rule.scope == _TO_DATE):
            for measure in _measures(line, rule):
                reading.setdefault(measure, []).append(rule)
        for measure, readers in reading.items():
            is_first = carried(line, measure) is None
            periods = 1 + is_first * _periods_behind(problem.period, -line.first)[1]
            target = _target(line, measure, readers, periods)
            amount = scorer.value(last_value(_as_read(line, readers), measure, _TO_DATE).form()) - (
                target or 0
            )
            is_balance = target is not None
            yield Carried(
                line.name, Carry(measure, _number(measure, amount)), is_balance, is_balance and is_first
            )
        for measure in dict.fromkeys(
            m for rule in rules if rule.scope == _YEAR for m in _measures(line, rule)
        ):
            year = windows(line, _YEAR)[-1]
            # Where the year's first days are unknown, a total would pass for all of it.
            if year.after and (not year.before or carry_into(line, measure, _YEAR, year) is not None):
                amount = scorer.value(last_value(line, measure, _YEAR).form())
                yield Carried(line.name, Carry(measure, _number(measure, amount), per_year=True), False)


def _as_read(line: Line, readers: Sequence[Limit | Spread | Total]) -> Line:
    return line.without_leave() if readers and all(rule.pro_rata for rule in readers) else line


def _measures(line: Line, rule: Limit | Spread | Total) -> list[Measure]:
    """Those that add up, in the rule or in its bound."""
    measures = [*each_of(line.context, rule.measure), *(share.of for share in rule.bound.shares)]
    return [measure for measure in measures if isinstance(measure, Additive)]


def _number(measure: Measure, amount: int) -> Number:
    return Number(amount, "duration" if measure.timed else "plain")


def _target(
    line: Line, measure: Measure, readers: Sequence[Limit | Spread | Total], periods: Fraction
) -> int | None:
    """The middle of the narrowest range; None if a bound has only one end, and so is on the whole total."""
    if any(isinstance(rule, Total) or rule.bound.shares for rule in readers):
        return None
    limits = [rule for rule in readers if isinstance(rule, Limit)]
    if not limits or any(rule.bound.low is None or rule.bound.high is None for rule in limits):
        return None
    allowances = [allowance_of(rule, line.values) for rule in limits]
    if any(each.low is None and each.high for each in allowances):
        return None
    window, ranges = windows(line, _TO_DATE)[0], []
    days = own_days(line, measure, _TO_DATE, window)
    for rule, each in zip(limits, allowances, strict=True):
        each = evolve(
            each, low=each.low and round(each.low * periods), high=each.high and round(each.high * periods)
        )
        if rule.pro_rata:
            each = in_proportion(each, share_left(line.without_leave(), rule.pro_rata, window, days))
        else:
            each = for_presence(line, windowed_meter(line, measure), window, days, each)
        ranges.append((each.low or 0, each.high or 0))
    return sum(min(ranges, key=lambda ends: ends[1] - ends[0])) // 2
