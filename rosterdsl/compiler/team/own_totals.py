"""One person's total, as a rule for the team takes it."""

from __future__ import annotations

from rosterdsl.compiler.line import Line
from rosterdsl.compiler.personal.additive.sources import carry_into, portion_of, source_of
from rosterdsl.compiler.personal.windows import windows
from rosterdsl.compiler.program import Form
from rosterdsl.model.diagnostics import mistake
from rosterdsl.model.measures import Additive, AttributeValue, Measure, Scope
from rosterdsl.model.phrases import phrase
from rosterdsl.model.rules import Spread, Total


def check_total(rule: Spread | Total) -> None:
    measure = rule.measure
    is_of_the_line = isinstance(measure, AttributeValue) and measure.entity in ("roster_line", "day")
    if not (is_of_the_line or isinstance(measure, Additive)):
        purpose = "share out" if isinstance(rule, Spread) else "add up"
        hint = "use a count, hours, matches, or an attribute of `roster_line` or `day`"
        raise mistake("bad-measure", f"`{phrase(measure)}` is not a total to {purpose}", rule.at, hint)


def total_form(line: Line, measure: Measure, scope: Scope, factor: int = 1) -> Form:
    """What a person has of something by the end of the period, in the last window of a scope."""
    if isinstance(measure, AttributeValue):
        from rosterdsl.compiler.attributes.lowering import attribute_form

        return attribute_form(line, measure, factor)
    assert isinstance(measure, Additive)
    window = windows(line, scope)[-1]
    portion = portion_of(
        line, source_of(line, measure, scope), window, carry_into(line, measure, scope, window)
    )
    return portion.form(portion.settled, factor)
