"""Plain text on the tables, graphs and rows that a problem becomes, and on how it will be priced."""

from __future__ import annotations

from collections.abc import Iterator

from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.graphs.placement import Placement
from rosterdsl.model.problem import Pricer, Problem
from rosterdsl.rotation.any_problem import program_of
from rosterdsl.solving.advice import advice

PLACES = {
    "graph": "in the line graph",
    "lanes": "running total, in the graph's lanes",
    "rows": "rows of the master",
    "own table": "a table of its own",
}
WITH_LABELS = PLACES | {"rows": "sums that the labels carry", "own table": "a table that the labels carry"}
NAMES_SHOWN = 8


def describe_plan(problem: Problem, pricer: Pricer) -> list[str]:
    if problem.rotation:
        from rosterdsl.solving.ring_plan import describe_ring_plan

        return describe_ring_plan(problem)
    program = program_of(problem)
    instance, placements = build_instance(program, pricer)
    places, lines = WITH_LABELS if instance.labelled else PLACES, []
    for team in instance.teams:
        names = [program.people[person] for person in team.people]
        more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
        graph = team.graphs[0]
        lines.append(f"Tables for {', '.join(names[:NAMES_SHOWN])}{more}")
        lines.append(f"  line graph: {graph.nodes:,} nodes, {(graph.next >= 0).sum():,} arcs")
        lines += dict.fromkeys(
            _placement(one, places) for one in placements if one.rule.person in team.people
        )
        lines.append("")
    rows = instance.tightened()[0].row_count
    return [
        f"Master: {rows:,} rows, and one for each of {instance.people} people",
        f"Rules on single days, priced directly: {len(program.day_rules):,}",
        *_choice(instance, placements, pricer),
        "",
        *advice(program, placements, instance.labelled),
        "",
        *lines[:-1],
    ]


def _placement(placement: Placement, places: dict[str, str]) -> str:
    size = f"table of {placement.table_nodes:,} states, " if placement.table_nodes else ""
    return f"  {placement.rule.origin.name}: {size}{places[placement.place]}"


def _choice(instance: Instance, placements: list[Placement], pricer: Pricer) -> Iterator[str]:
    if pricer == "nested":
        yield "Pricer: nested, because it was asked for"
    elif instance.pricer == "nested":
        too_many = ", ".join(
            dict.fromkeys(f"`{one.rule.origin.name}`" for one in placements if one.place == "own table")
        )
        yield f"Pricer: nested, because the product of the tables would pass the size budget with {too_many}"
    elif instance.labelled:
        yield "Pricer: tables, searched by labels, so that every line keeps all of its person's rules"
    else:
        yield "Pricer: tables, because every line graph fits the size budget"
