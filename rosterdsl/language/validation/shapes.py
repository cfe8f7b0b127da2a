"""Checks on shifts that the solver shapes, on breaks, and on the times that entries give."""

from __future__ import annotations

from collections.abc import Iterator

from rosterdsl.model import limits
from rosterdsl.model.diagnostics import Diagnostic, Position
from rosterdsl.model.phrases import duration, phrase
from rosterdsl.model.problem import Code, History, Problem, Shape, Shift
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import MINUTES_A_DAY, Node, Shifts
from rosterdsl.model.shapes import Shapes, lengths_of, starts_of


def check_shapes(problem: Problem) -> Iterator[Diagnostic]:
    """The problem's sets must nest rightly."""
    shapes = Shapes(problem)
    for one in problem.breaks:
        if not one.lasts or (one.to is not None and one.to < one.after):
            message = (
                "the break's latest start is before its earliest" if one.lasts else "the break takes no time"
            )
            yield Diagnostic("bad-break", message, one.at, "write it like `break 30m in Day after 3h to 5h`")
    for shift in problem.shifts:
        if shift.shape and (fault := _fault_of(shift, shift.shape)):
            hint = "write it like `within 07:00-22:00 lasts 4h to 8h every 30m`"
            yield Diagnostic("bad-shape", fault, shift.at, hint)
        elif shift.name in shapes.breaks:
            yield from _check_breaks(shapes, shift)


def _fault_of(shift: Shift, shape: Shape) -> str | None:
    longest = max(*shape.lasts, shape.to or 0)
    if shift.times:
        return f"`{shift.name}` has both fixed times and a shape"
    if shape.every < limits.SHORTEST_STEP:
        return f"the step must be at least {duration(limits.SHORTEST_STEP)}"
    if shape.to is not None and (len(shape.lasts) > 1 or shape.to < shape.lasts[0]):
        return "lengths are a list, or a range with the shortest first"
    if not min(shape.lasts) or longest > MINUTES_A_DAY:
        return "a shaped shift lasts more than no time, and at most 24h"
    if not starts_of(shape, shortest := min(lengths_of(shape))):
        return f"no shift of {duration(shortest)} fits within {phrase(shape.within)}"
    if shape.to is None and not starts_of(shape, longest):
        return f"no shift of {duration(longest)} fits within {phrase(shape.within)}"
    return None


def _check_breaks(shapes: Shapes, shift: Shift) -> Iterator[Diagnostic]:
    breaks, timings = shapes.breaks[shift.name], shapes.timings(shift.name)
    if not (shift.times or shift.shape):
        hint = f"give them where it is declared: `shift {shift.name} 09:00-17:00`"
        yield Diagnostic("no-times", f"a break needs the clock times of `{shift.name}`", breaks[0].at, hint)
    elif crowded := next((due for due in map(shapes.due, timings) if len(due) > limits.MAX_BREAKS), None):
        message = f"`{shift.name}` has more breaks than the limit of {limits.MAX_BREAKS}"
        yield Diagnostic("too-large", message, max(crowded, key=lambda one: one.at.line).at, "remove one")
    elif sum(map(shapes.places, timings)) > limits.MAX_SHAPES:
        message = f"`{shift.name}` has more shapes than the limit of {limits.MAX_SHAPES:,}"
        yield Diagnostic("too-large", message, shift.at, "take a longer step, or narrow the breaks' windows")
    else:
        by_length = {end - start: one for one in timings for start, end in [shapes.span(one) or (0, 0)]}
        for length, one in by_length.items():
            if next(shapes.placements(one), None) is None:
                own = list(zip(shapes.due(one), shapes.windows(one), strict=True))
                culprit = next((each for each, window in own if not window), own[-1][0])
                message = f"this break cannot fit into `{shift.name}` when it lasts {duration(length)}"
                hint = "it must start on a step, end within the shift and overlap no other; try `longer than`"
                yield Diagnostic("bad-break", message, culprit.at, hint)
                return


def check_times(shapes: Shapes, node: Node, at: Position) -> Iterator[Diagnostic]:
    """A rule can name only a shape that exists. The past is taken as it was worked."""
    if isinstance(node, Shifts) and node.times:
        given = [Assignment(node.name, times=node.times)]
    elif isinstance(node, History):
        given = [one for duty in node.days for one in duty]
    else:
        given = list(node.means) if isinstance(node, Code) and node.means != "leave" else []
    for one in given:
        shift = shapes.shifts.get(one.shift)
        if one.times and (one.times.later or not (shift and shift.shape)):
            message = f"`{one}`: only a shift that is declared with `within` is given times, of up to 24h"
            yield Diagnostic("bad-shape", message, at, "leave the times out")
        elif shift and shift.shape and isinstance(node, Shifts) and not shapes.has_its_times(one):
            yield Diagnostic(
                "bad-shape", f"`{one}` is none of the shapes of `{one.shift}`", at, "see its declaration"
            )
        elif shift and shift.shape and not one.times and isinstance(node, History):
            yield Diagnostic(
                "no-times", f"`{one.shift}` needs its times", at, f"write `{one.shift} 09:00-17:00`"
            )
