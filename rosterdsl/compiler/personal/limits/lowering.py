"""Pairs each measure with its scope, and hands it to the lowering that fits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from attrs import evolve

from rosterdsl.compiler.allowance import allowance_of
from rosterdsl.compiler.line import Line, Lowered
from rosterdsl.compiler.personal.additive.amounts import each_of
from rosterdsl.compiler.personal.limits.peaks import lower_peak
from rosterdsl.compiler.personal.limits.rest import lower_rest
from rosterdsl.compiler.personal.limits.runs import lower_run, lower_stretch, lower_weekend_run
from rosterdsl.compiler.personal.limits.totals import lower_total
from rosterdsl.compiler.personal.limits.uncut import lower_uncut
from rosterdsl.model import measures as ms
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.phrases import phrase
from rosterdsl.model.rules import Limit, Rule


def lower_limit(line: Line, rule: Limit) -> Iterator[Lowered]:
    _check_pairing(rule)
    for measure in each_of(line, rule.measure):
        yield from filter(None, _lower(line, rule, measure))
    is_run = isinstance(rule.measure, ms.Run | ms.WeekendRun) or rule.scope.kind == "stretch"
    if is_run and rule.cost and rule.cost.shape != "flat" and not rule.bound.one_of:
        line.easings.clear()  # all that is added to a run that was too long already is charged in full


def _lower(line: Line, rule: Limit, measure: ms.Measure) -> Iterable[Lowered | None]:
    """The rarer lowerings are imported only when they are needed."""
    if isinstance(measure, ms.AttributeValue):
        from rosterdsl.compiler.attributes.lowering import lower_attribute

        return [lower_attribute(line, rule, measure)]
    if rule.bound.shares and isinstance(measure, ms.Additive):
        from rosterdsl.compiler.personal.limits.comparisons import lower_comparison

        return [lower_comparison(line, rule, measure)]
    signed = isinstance(measure, ms.Rest)
    allowance = allowance_of(rule, line.values, signed=signed)
    if line.away and isinstance(measure, ms.Rest | ms.LongestRest):
        allowance = evolve(allowance, high=None)  # time away is no rest that could be too long
    if allowance.low is None and allowance.high is None:
        return []
    match measure:
        case ms.Run():
            return [lower_run(line, measure, rule.scope, allowance, rule.closed)]
        case ms.WeekendRun():
            return [lower_weekend_run(line, measure, allowance, rule.closed)]
        case ms.Rest():
            return [lower_rest(line, measure, allowance)]
        case ms.Count() | ms.Hours() | ms.Kinds() if rule.scope.kind == "stretch":
            return [lower_stretch(line, measure, allowance, rule.closed)]
        case ms.Hours() if rule.scope.kind in ("day", "minutes"):
            from rosterdsl.compiler.personal.limits.by_the_clock import lower_by_the_clock

            return lower_by_the_clock(line, measure, rule.scope, allowance, rule.cost is None)
        case ms.Kinds() | ms.LongestRun() | ms.LongestRest():
            # By how much a hard rule is missed does not matter, and forgetting it saves many states.
            allowance = allowance if rule.cost else evolve(allowance, shape="flat")
            if rule.uncut and isinstance(measure, ms.LongestRest):
                return lower_uncut(line, measure, rule.scope, allowance)
            return [lower_peak(line, measure, rule.scope, allowance)]
    return [lower_total(line, measure, rule.scope, allowance)]


def check_scope(measure: ms.Measure, scope: ms.Scope, rule: Rule, combined: bool = False) -> None:
    """A measure that is `combined` with another, or with other people's, is taken over whole dates."""
    scopes = measure.scopes
    if isinstance(measure, ms.AttributeValue) and measure.entity == "day":
        scopes = (*scopes, "end")
    if combined:
        unfit = ("stretch", "minutes", "day") if measure.timed else ("stretch",)
        scopes = ("period", "to_date") if isinstance(measure, ms.WeekendCount) else scopes
        scopes = tuple(kind for kind in scopes if kind not in unfit)
    if scope.kind not in scopes:
        examples = (ms.Scope(kind, 240 if kind == "minutes" else 4) for kind in scopes if "fixed" not in kind)
        others = [f"`{phrase(example)}`" for example in examples if example.kind != "period"]
        hint = "leave it out" + (f", or use one of {', '.join(others)}" if others else "")
        message = f"`{phrase(measure)}` cannot be taken `{phrase(scope)}`{' in this rule' * combined}"
        raise mistake("bad-scope", message, rule.at, hint)


def _check_pairing(rule: Limit) -> None:
    measure, scope = rule.measure, rule.scope
    for one in filter(None, [measure, *(share.of for share in rule.bound.shares)]):
        check_scope(one, scope, rule, combined=bool(rule.bound.shares))
    if isinstance(rule.closed, str) and isinstance(measure, ms.AttributeValue):
        raise mistake(
            "bad-scope", "an attribute is closed at both edges or at neither", rule.at, "write `closed`"
        )
    if rule.bound.or_none and scope.kind == "minutes":
        raise mistake("bad-bound", f"`none or` does not go with `{phrase(scope)}`", rule.at, "leave it out")
    has_edges = isinstance(measure, ms.Run | ms.WeekendRun | ms.AttributeValue) or scope.kind == "stretch"
    if rule.closed and not has_edges:
        message = f"`closed` is about runs and stretches, and `{phrase(measure)}` measures neither"
        raise mistake("bad-scope", message, rule.at, "leave it out")
    if rule.uncut and not (isinstance(measure, ms.LongestRest) and scope.kind != "period"):
        hint = "leave it out, or write it like `longest rest in any 7 days uncut`"
        raise mistake("bad-scope", "`uncut` goes with `longest rest` in a window", rule.at, hint)
    if rule.bound.or_none and isinstance(measure, ms.Kinds | ms.LongestRun | ms.LongestRest):
        message = f"`none or` does not go with `{phrase(measure)}`"
        raise mistake("bad-bound", message, rule.at, "leave it out, or bound a count or a run")
