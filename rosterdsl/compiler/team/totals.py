"""`total of` and `average of`: what several people have between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from attrs import evolve

from rosterdsl.compiler.allowance import Allowance, allowance_of, weight_of
from rosterdsl.compiler.context import Context
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.personal.additive.amounts import days_counted, each_of
from rosterdsl.compiler.personal.additive.sources import Portion, carry_into, portion_of, source_of
from rosterdsl.compiler.personal.limits.lowering import check_scope
from rosterdsl.compiler.personal.windows import Window, windows
from rosterdsl.compiler.program import Form, Range, TeamRange
from rosterdsl.compiler.team.own_totals import check_total, total_form
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.measures import Additive, AttributeValue, Measure, Scope
from rosterdsl.model.phrases import names, phrase
from rosterdsl.model.rules import Total


def lower_team_total(context: Context, lines: Sequence[Line], rule: Total) -> Iterator[TeamRange]:
    """Whoever is away throughout a window is left out of it."""
    live = context.live(rule.cost is None)
    team = [lines[person].from_day(live) for person in context.people(rule.among)]
    _check(rule, team)
    signed = isinstance(rule.measure, AttributeValue)
    allowance = allowance_of(rule, {}, signed=signed)
    if not team or (allowance.low is None and allowance.high is None):
        return
    longest = min(team, key=lambda line: line.first)
    spans = [Window(0, context.days - 1)] if signed else windows(longest, rule.scope)
    for measure in each_of(longest, rule.measure):
        for window in (window for window in spans if window.last >= live):
            if there := [line for line in team if not all(map(line.is_away, window.days))]:
                yield _instance(context, there, rule, measure, window, allowance)


def _check(rule: Total, team: Sequence[Line]) -> None:
    check_total(rule)
    check_scope(rule.measure, rule.scope, rule, combined=True)
    if rule.bound.or_none:
        raise mistake("bad-bound", "`none or` does not go with a team's total", rule.at, "leave it out")
    if rule.scope.kind == "weekend" and len({line.terms.weekend for line in team}) > 1:
        raise mistake(
            "bad-scope", "these people have different weekends", rule.at, "write a rule for each kind"
        )


def _instance(
    context: Context, team: Sequence[Line], rule: Total, measure: Measure, window: Window, written: Allowance
) -> TeamRange:
    size, origin = len(team) if rule.average else 1, context.origin(rule)
    low, high = (None if limit is None else limit * size for limit in (written.low, written.high))

    def show(value: int) -> str:
        return (
            written.show(round(value / size))
            if written.time or value % size == 0
            else f"{round(value / size, 2)}"
        )

    if isinstance(measure, Additive):
        portions = [_portion(line, measure, rule.scope, window) for line in team]
        forms = [portion.form(portion.settled) for portion in portions]
        low = None if low is None else low - sum(portion.unknown for portion in portions)
        if any(portion.has_past for portion in portions):
            wanted = Allowance(low, high)
            if low is not None:
                low = min(low, sum(portion.settled + portion.reachable() for portion in portions))
            high = None if high is None else max(high, sum(portion.past for portion in portions))
            for easing in wanted.easings(low, high):
                shown = evolve(easing, written=show(int(easing.written)), applied=show(int(easing.applied)))
                context.easings.append((origin, names(rule.among), shown))
    else:
        forms = [total_form(line.from_day(0), measure, rule.scope) for line in team]
    terms, tallies = (t for f in forms for t in f.terms), (t for f in forms for t in f.tallies)
    form = Form(tuple(terms), tuple(tallies), sum(form.constant for form in forms))

    def remark(value: Callable[[Form], int], _: int) -> str:
        total = value(form)
        wanted = (
            f"at most {show(high)}" if high is not None and total > high else f"at least {show(low or 0)}"
        )
        return f"`{phrase(measure)}` is {show(total)} {'on average' if rule.average else 'in all'}; {wanted}"

    bounds = Range((form,), low, high, unit=written.unit * size, shape=written.shape)
    days = range(max(window.first, 0), window.last + 1)
    dated = tuple(sorted({day for line in team for day in days_counted(line, measure, days)}))
    people = tuple(line.person for line in team)
    return TeamRange(origin, weight_of(rule), bounds, "total", phrase(measure), people, dated, remark=remark)


def _portion(line: Line, measure: Additive, scope: Scope, window: Window) -> Portion:
    """`window` is that of the longest history, of which this person may know fewer days."""
    if scope.kind == "to_date":
        own = windows(line, scope)[0]
    else:
        first, opens = max(window.first, line.first), window.before.start if window.before else window.first
        own = window._replace(first=first, before=range(opens, first))
    return portion_of(line, source_of(line, measure, scope), own, carry_into(line, measure, scope, own))
