"""`on_stretch.nights`: whatever its author defines."""

from __future__ import annotations

from functools import partial

from rosterdsl.compiler.attributes.lowering import attribute_form, lower_attribute
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Authored
from rosterdsl.model.measures import AttributeValue


def meter(line: Line, measure: AttributeValue) -> Authored:
    return Authored(partial(lower_attribute, line, measure=measure), partial(attribute_form, line, measure))
