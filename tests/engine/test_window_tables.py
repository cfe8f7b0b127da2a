"""A table made window by window, against the machine's own steps."""

from random import Random

import pytest
from attrs import evolve

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.graphs.tables import Tables
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving.solve import solve

WARD = """period 2027-03-01 to 2027-03-13
shift Day 07:00-19:30
shift Night 19:00-07:15
staff A, B, C
history B: Night, Night, Day
"""
RULES = [
    "longest rest in any 4 days: at least 30h",
    "longest run of work in any 5 days: at most 2",
    "hours in any 72h: at most 26h",
    "count of Night in any 4 days: 1 to 2",
    "hours per week: at most 40h",
]


def walked(table, member, line):
    node, cost = table.starts[member], table.offsets[member]
    for choice in line:
        if node < 0:
            break
        node, cost = table.next[node, table.class_of[choice]], cost + table.cost[node, table.class_of[choice]]
    return cost if node >= 0 else None


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("terms", ["", "cost 3", "cost 3 flat", "cost 3 squared"])
def test_it_charges_what_the_machine_does_and_is_no_larger(rule, terms):
    program, chance = compile_problem(parse_problem(f"{WARD}for everyone {{ {rule} {terms} }}")), Random(0)
    tables = Tables(program, [one.machine for one in program.line_rules])
    for one in program.line_rules:
        assert len(one.machine.gauges) > 1
        table, plain = tables.of_rule([one.machine], one.weight), evolve(one.machine, gauges=())
        alone = [
            Tables(evolve(program, tables={}), [m]).of_rule([m], one.weight) for m in (one.machine, plain)
        ]
        assert alone[0].nodes == alone[1].nodes
        for _ in range(60):
            line = chance.choices(range(3), [chance.random() * 4, 1, 1], k=program.days)
            units = sum(units for _, units in one.machine.charges(line))
            assert walked(table, 0, line) == (units * one.weight if one.weight else None if units else 0)


def test_a_priced_window_by_the_clock_is_kept_in_every_line_and_so_proven():
    rules = "cover each work: exactly 1\nfor everyone { hours in any 96h: at most 30h cost 2 }\n"
    problem = parse_problem(WARD + rules + "spread of count of Night among everyone: at most 1")
    assert {one.place for one in build_instance(compile_problem(problem))[1]} == {"graph"}
    assert solve(problem, threads=1, work_limit=5000).status == "optimal"
