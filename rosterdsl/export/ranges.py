"""Rows and penalties that keep linear forms within a range."""

from __future__ import annotations

from rosterdsl.compiler.program import Range
from rosterdsl.export.programme import ONE, IntegerProgramme, Linear, combined

EXACT_STEPS = 16  # of a square, as far as the relaxation follows it


def hold(model: IntegerProgramme, name: str, bounds: Range, values: list[Linear], weight: int | None) -> None:
    """`values` are those of the range's forms."""
    if bounds.low is not None:
        shortfalls = [combined([(bounds.low, ONE), (-1, value)]) for value in values]
        _penalise(model, f"under.{name}", bounds, shortfalls, weight)
    if bounds.high is None:
        return
    if bounds.summed:
        values = [combined((1, _positive_part(model, f"part.{name}", value)) for value in values)]
    elif bounds.spread:
        low, high = min(value.least for value in values), min(value.most for value in values)
        least = model.variable(f"least.{name}", high, low=low)
        for value in values:
            model.require(f"floor.{name}", [(1, least), (-1, value)], "<=")
        values = [combined([(1, value), (-1, least)]) for value in values]
    excesses = [combined([(1, value), (-bounds.high, ONE)]) for value in values]
    _penalise(model, f"over.{name}", bounds, excesses, weight)


def _positive_part(model: IntegerProgramme, name: str, value: Linear) -> Linear:
    part = model.variable(name, max(value.most, 0))
    model.require(name, [(1, value), (-1, part)], "<=")
    return part


def _penalise(
    model: IntegerProgramme, name: str, bounds: Range, excesses: list[Linear], weight: int | None
) -> None:
    """Charges for the largest of them, if it is above 0."""
    if not (excesses := [excess for excess in excesses if excess.most > 0]):
        return
    units, is_flat = combined([]), bounds.shape == "flat"
    if weight is not None:
        most = 1 if is_flat else -(-max(excess.most for excess in excesses) // bounds.unit)
        units = model.variable(name, most, whole=True)
        model.charge(weight, _square(model, name, units) if bounds.shape == "squared" else units)
    for excess in excesses:
        model.require(name, [(1, excess), (-(excess.most if is_flat else bounds.unit), units)], "<=")


def _square(model: IntegerProgramme, name: str, units: Linear) -> Linear:
    """First steps that cost 1, 3, 5 and so on. The rest is in binary, so that a large one stays compact."""
    steps = [model.variable(f"step.{name}") for _ in range(min(units.most, EXACT_STEPS))]
    beyond = units.most - len(steps)
    bits = [(2**n, model.variable(f"bit.{name}", whole=True)) for n in range(beyond.bit_length())]
    rest = combined(bits)
    model.require(f"steps.{name}", [(-1, units), (1, rest), *((1, step) for step in steps)], "=")
    square = [(2 * n + 1, step) for n, step in enumerate(steps)] + [(2 * len(steps), rest)]
    for value, bit in bits:
        product = model.variable(f"product.{name}", rest.most)  # of the bit and the rest
        model.require(
            f"product.{name}", [(1, rest), (rest.most, bit), (-rest.most, ONE), (-1, product)], "<="
        )
        square.append((value, product))
    return combined(square)
