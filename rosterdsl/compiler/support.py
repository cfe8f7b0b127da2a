"""The pairings of measure, scope and bound that have no meaning. Every other one is accepted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rosterdsl.compiler.allowance import Bounded
from rosterdsl.compiler.attributes.expressions import constant
from rosterdsl.compiler.line import Line
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.expressions import Expression
from rosterdsl.model.phrases import phrase


class Pairing:
    """A rule's parts, whatever its kind, with the people whom it reaches."""

    def __init__(self, rule: Bounded, lines: Sequence[Line]) -> None:
        self.rule, self.lines, self.bound = rule, lines, rule.bound
        self.scope = ms.PERIOD if isinstance(rule, ru.Cover) else rule.scope
        self.kind = self.scope.kind
        self.measure = rule.measure if isinstance(rule, ru.Limit | ru.Spread | ru.Total) else None
        self.others = [share.of for share in rule.bound.shares if share.of]
        self.measures = [one for one in (self.measure, *self.others) if one]
        self.limit = rule if isinstance(rule, ru.Limit) else None
        self.is_combined = self.limit is None or bool(rule.bound.shares)
        self.is_choice = rule.bound.or_none or bool(rule.bound.one_of)
        self.is_pro_rata = not isinstance(rule, ru.Cover | ru.SharedShifts) and rule.pro_rata is not None
        self.is_attribute = isinstance(self.measure, ms.AttributeValue)
        self.has_one_value = isinstance(self.measure, ms.Windowed) and self.kind != "stretch"
        self.is_of_the_line = isinstance(self.measure, ms.AttributeValue) and self.measure.entity in (
            "roster_line",
            "day",
        )
        self.is_shaped = rule.cost is not None and rule.cost.shape != "flat"

    @property
    def counts_long_breaches(self) -> bool:
        """Those of a rule that looks at several days."""
        names = {one.rule for one in self.measures if isinstance(one, ms.Breaches)}
        rules = (rule for line in self.lines if names for rule in line.terms.rules if rule.name in names)
        return any(
            isinstance(r, ru.Limit | ru.Needs) or (isinstance(r, ru.Avoid) and r.entries[1:]) for r in rules
        )

    @property
    def has_minimum(self) -> bool:
        return isinstance(self.bound.low, Expression) and constant(self.bound.low, {}) > 0

    @property
    def is_odd_share(self) -> bool:
        sides = [side for side in (self.bound.low, self.bound.high) if side]
        is_mixed = len(self.bound.shares) < len(sides) or (bool(self.others) and len(set(sides)) > 1)
        return bool(self.bound.shares) and (self.bound.or_none or is_mixed)


class Refusal(NamedTuple):
    """The manual lists these. A rule like the `example` is refused, and one like `instead` is not."""

    code: str
    applies: Callable[[Pairing], object]
    why: str  # `{measure}`, `{scope}` and `{bound}` stand for the author's words
    advice: str
    example: str
    instead: str


REFUSALS = (
    Refusal(
        "bad-measure",
        lambda p: (
            p.measure
            and p.is_combined
            and not isinstance(p.measure, ms.Windowed)
            and not (p.is_of_the_line and not p.limit)
        ),
        "{measure} has no single value to add up or compare",
        "use a count, hours, `longest run`, or for a team an attribute of `roster_line` or `day`",
        "spread of run of work among everyone: at most 1",
        "spread of longest run of work among everyone: at most 1",
    ),
    Refusal(
        "bad-scope",
        lambda p: p.is_combined and p.kind == "stretch",
        "{scope} does not go with a second measure or other people, who have other stretches",
        "use a window of dates",
        "total of hours per stretch among everyone: at most 90h",
        "total of hours per week among everyone: at most 90h",
    ),
    Refusal(
        "bad-scope",
        lambda p: (
            p.kind == "weekend"
            and len({(w.first, w.last, w.whole) for w in (line.terms.weekend for line in p.lines)}) > 1
        ),
        "these people have different weekends",
        "write a rule for each kind",
        "for A { weekend Fri..Sun }; total of hours per weekend among everyone: at most 9h",
        "total of hours per weekend among everyone: at most 9h",
    ),
    Refusal(
        "bad-scope",
        lambda p: p.kind not in ("period", "to_date") and p.counts_long_breaches,
        "a breach may span several days, so {measure} cannot be taken {scope}",
        "leave the scope out, or write `to date`",
        "run of work: at most 3 cost 1 as long; count of breaches of long per week: at most 1",
        "run of work: at most 3 cost 1 as long; count of breaches of long to date: at most 1",
    ),
    Refusal(
        "bad-scope",
        lambda p: p.limit and isinstance(p.limit.closed, str) and p.is_attribute,
        "an attribute is closed at both edges or at neither",
        "write `closed`",
        "on_stretch.days closed at end: at least 2",
        "on_stretch.days closed: at least 2",
    ),
    Refusal(
        "bad-scope",
        lambda p: p.limit and p.limit.closed and (p.has_one_value or isinstance(p.measure, ms.Rest)),
        "`closed` is about runs and stretches, and {measure} measures neither",
        "leave it out",
        "hours per week closed: at least 8h",
        "hours per week: at least 8h",
    ),
    Refusal(
        "bad-scope",
        lambda p: (
            p.limit
            and p.limit.uncut
            and (
                not isinstance(p.measure, ms.LongestRest)
                or p.kind in ("period", "minutes")
                or p.is_choice
                or p.is_combined
                or p.is_pro_rata
            )
        ),
        "`uncut` goes with plain limits on `longest rest` in a window of dates",
        "leave it out, or write it like `longest rest in any 7 days uncut: at least 35h`",
        "longest rest in any 168h uncut: at least 35h",
        "longest rest in any 7 days uncut: at least 35h",
    ),
    Refusal(
        "bad-bound",
        lambda p: p.kind == "minutes" and p.is_choice and p.measure and p.measure.timed,
        "a window {scope} slides through every length of time, so {bound} cannot hold",
        "write a range, or use `in any N days`",
        "hours in any 24h: none or at least 4h",
        "hours per day: none or at least 4h",
    ),
    Refusal(
        "bad-bound",
        lambda p: (
            p.kind == "minutes"
            and isinstance(p.measure, ms.LongestRest)
            and (p.is_combined or p.is_pro_rata or (p.is_shaped and p.bound.low))
        ),
        "{measure} {scope} is kept or missed, and has no one value",
        "give one person a plain limit, with a `flat` cost on a minimum; or use `in any N days`",
        "longest rest in any 168h: at least 36h cost 5",
        "longest rest in any 168h: at least 36h cost 5 flat",
    ),
    Refusal(
        "bad-scope",
        lambda p: (
            p.kind == "minutes"
            and (isinstance(p.rule, ru.SharedShifts) or (isinstance(p.rule, ru.Spread) and p.rule.cost))
        ),
        "a window {scope} slides, so it has no number of breaches among people",
        "use `in any N days`",
        "spread of hours in any 48h among everyone: at most 8h cost 1",
        "spread of hours in any 2 days among everyone: at most 8h cost 1",
    ),
    Refusal(
        "bad-bound",
        lambda p: p.is_pro_rata and (not p.has_one_value or p.bound.shares),
        "`pro rata` scales the figures for a window, and this rule has none",
        "leave it out",
        "run of work: at most 5 pro rata",
        "run of work: at most 5",
    ),
    Refusal(
        "bad-bound",
        lambda p: isinstance(p.rule, ru.Spread) and (p.bound.one_of or p.bound.high is None or p.has_minimum),
        "a spread takes a maximum only",
        "write `at most N`",
        "spread of hours among everyone: at least 8h",
        "spread of hours among everyone: at most 8h",
    ),
    Refusal(
        "bad-bound",
        lambda p: (
            not p.limit
            and (
                p.bound.one_of
                or (p.bound.or_none and (p.is_attribute or isinstance(p.rule, ru.SharedShifts)))
            )
        ),
        "several people cannot be held to {bound} here",
        "write a range such as `2 to 4`; cover and totals of a built-in measure also take `none or`",
        "cover Night: one of 2, 4",
        "cover Night: none or 2 to 4",
    ),
    Refusal(
        "bad-bound",
        lambda p: p.is_odd_share,
        "a share or a measure must stand alone in {bound}",
        "write a rule for each limit, without `none or`",
        "count of Night: none or at most 30% of count of work",
        "count of Night: at most 30% of count of work",
    ),
    Refusal(
        "bad-bound",
        lambda p: (
            isinstance(p.rule, ru.Cover)
            and p.bound.shares
            and not p.others
            and (not p.rule.by or any(share.percent > 100 for share in p.bound.shares))
        ),
        "a share of cover is up to 100%, and must say whose share it is",
        "write it like `by Registered: at least 50%`",
        "cover Night: at least 50%",
        "cover Night by A: at least 50%",
    ),
    Refusal(
        "bad-bound",
        lambda p: p.bound.shares and not p.limit and (p.others or not isinstance(p.rule, ru.Cover)),
        "{bound} cannot bound a rule for the team",
        "write a number",
        "total of count of Night among everyone: at most count of work",
        "count of Night: at most count of work",
    ),
    Refusal(
        "bad-bound",
        lambda p: p.limit and p.bound.shares and not p.others,
        "{bound} does not say of what",
        "write it like `30% of count of work`",
        "count of Night: at most 30%",
        "count of Night: at most 30% of count of work",
    ),
    Refusal(
        "bad-bound",
        lambda p: len({one.timed for one in p.measures}) > 1,
        "{measure} and {bound} differ in unit",
        "compare two counts, or two times",
        "count of Night: at most hours",
        "hours of Night: at most hours",
    ),
    Refusal(
        "bad-bound",
        lambda p: any(isinstance(one, ms.Count) and one.each for one in p.others),
        "`each` cannot stand in a bound",
        "put it in the measure before the `:`",
        "count of off: at least count of each work",
        "count of each work: at most count of off",
    ),
)


def check_support(rule: Bounded, lines: Sequence[Line]) -> None:
    """Raises InputError for the first thing in a rule that has no meaning."""
    pairing = Pairing(rule, lines)
    if refusal := next((one for one in REFUSALS if one.applies(pairing)), None):
        parts = {"measure": pairing.measure, "scope": pairing.scope, "bound": pairing.bound}
        words = {name: f"`{phrase(part)}`" for name, part in parts.items() if part}
        raise mistake(refusal.code, refusal.why.format_map(words), rule.at, refusal.advice)
    for measure in pairing.measures:
        if pairing.kind not in (scopes := _scopes_of(measure, pairing)):
            others = ", ".join(f"`{words}`" for words in scope_words(scopes))
            hint = "leave it out" + (f", or use one of {others}" if others else "")
            raise mistake(
                "bad-scope", f"`{phrase(measure)}` cannot be taken `{phrase(pairing.scope)}`", rule.at, hint
            )
    if isinstance(rule, ru.SharedShifts) and pairing.kind not in ms.DATED:
        raise mistake(
            "bad-scope", f"shared shifts cannot be taken `{phrase(pairing.scope)}`", rule.at, "leave it out"
        )


def _scopes_of(measure: ms.Measure, pairing: Pairing) -> ms.Scopes:
    if isinstance(measure, ms.AttributeValue):
        return (
            (*measure.scopes, "end")
            if measure.entity == "day" or isinstance(pairing.rule, ru.Spread)
            else measure.scopes
        )
    return tuple(kind for kind in measure.scopes if kind != "stretch" or not pairing.is_combined)


def scope_words(scopes: ms.Scopes) -> Iterator[str]:
    """An example of each, but for the period and for blocks, which go wherever weeks do."""
    kinds = (kind for kind in scopes if kind != "period" and "fixed" not in kind)
    return (phrase(ms.Scope(kind, 240 if kind == "minutes" else 4)) for kind in kinds)
