"""Plain text on the wheel and the flow that a rotation becomes."""

from __future__ import annotations

from rosterdsl.engine.clock import Clock
from rosterdsl.engine.rings.flow import Flow
from rosterdsl.engine.rings.layout import Memo, lay_out
from rosterdsl.engine.rings.search import ROOMS
from rosterdsl.model.problem import Problem
from rosterdsl.rotation.compile import ring_of

PLACES = {
    "wheel": "in the graph",
    "row": "a row over the flow",
    "average": "too many states: the flow keeps it on average, and the order of the weeks is searched",
    "left out": "left out of the flow, and checked on each rotation",
}


def describe_ring_plan(problem: Problem) -> list[str]:
    ring = ring_of(problem)
    layout = lay_out(ring, ROOMS[0], Clock(), Memo())
    wheel = layout.wheel
    lines = [
        f"One line of {ring.program.days:,} days, as a flow of {layout.weeks:,} round one week of its graph",
        f"  graph: {wheel.nodes:,} nodes, {(wheel.next >= 0).sum():,} arcs",
        *dict.fromkeys(f"  {origin.name}: {PLACES[place]}" for origin, place in layout.places),
        "",
    ]
    if not wheel.nodes:
        return [*lines, "No line can keep the hard personal rules."]
    programme = Flow(layout).programme
    lines.append(f"Master: {len(programme.rows):,} rows, {len(programme.cost):,} whole-number variables")
    if not layout.is_exact:
        lines.append("If this flow proves too little, a larger graph is tried, and then branch-and-price.")
    return lines
