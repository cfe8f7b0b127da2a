"""The search with its budgets squeezed, its parts, and its limits."""

from functools import partial
from threading import Event

import numpy as np
import pytest

from benchmarks.parts import HEURISTICS, SWITCHES
from benchmarks.wards import speed_ward
from rosterdsl import load, score
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.graphs.placement import Budget
from rosterdsl.engine.master.column_generation import Generator
from rosterdsl.engine.pricing import nested_pricer
from rosterdsl.engine.search import board as boards
from rosterdsl.engine.search import tree
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.heuristics.parts import Part, cut_out
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.engine.search.tuning import Tuning
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving import clash, running
from rosterdsl.solving.solve import solve
from tests.properties.generator import Case
from tests.properties.test_solver import check_result, solved_by_force

SQUEEZED = {
    "no products": Budget(arcs_a_graph=1, labelled_size=0),
    "sums as rows": Budget(work_with_sums=0, labelled_size=0),
    "no lanes": Budget(work_with_lanes=0, work_with_sums=0, labelled_size=0),
}
LABELLED = {
    "labels": Budget(work_with_sums=0),
    "labels with every total": Budget(work_with_sums=0, steering_arcs_with_totals=0),
    "labels with every rule": Budget(work_with_sums=0, steering_arcs=0),
}


@pytest.mark.parametrize("squeeze", [*SQUEEZED, "first-order master alone", "overflowing pools"])
def test_results_stay_exact_past_every_budget(squeeze, monkeypatch):
    if squeeze in SQUEEZED:
        monkeypatch.setattr(running, "build_instance", partial(build_instance, budget=SQUEEZED[squeeze]))
    elif squeeze == "overflowing pools":
        monkeypatch.setattr(nested_pricer, "BEAMS", [])
        monkeypatch.setattr(nested_pricer, "WIDEST", (1, 1))
    else:
        monkeypatch.setattr(tree, "LARGEST_MASTER", 0)
    method = "nested" if squeeze == "overflowing pools" else "auto"
    for seed in range(30):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, pricer=method, threads=1))


@pytest.mark.parametrize("budget", [Budget(), *SQUEEZED.values(), *LABELLED.values()])
def test_a_part_costs_what_the_whole_does_but_for_a_constant(budget):
    compared = 0
    for seed in range(15):
        instance, _ = build_instance(compile_problem(Case(seed, tiny=False, hard=0).problem), budget=budget)
        random = np.random.default_rng(seed)
        lines, other = (
            (random.random((2, *instance.allowed.shape)) * instance.allowed).argmax(axis=3).astype(np.int16)
        )
        if instance.cost_of(lines) == np.inf:
            continue
        first = int(random.integers(instance.days - 1))
        part = Part(np.array([0, 2], np.int32), first, random.random(min(9, instance.days - first)) < 0.7)
        cut, _ = cut_out(instance, lines, part)
        changed = part.into(lines, part.of(other))
        rise = instance.cost_of(changed) - instance.cost_of(lines)
        assert cut.cost_of(part.of(changed)) - cut.cost_of(part.of(lines)) == rise, seed
        compared += 0 < abs(rise) < np.inf
    assert compared >= 5


@pytest.mark.parametrize("room", [0, tree.WARM_START_BYTES])
def test_waiting_subtrees_share_a_start_once_memory_is_short(room, monkeypatch):
    monkeypatch.setattr(tree, "WARM_START_BYTES", room)
    monkeypatch.setattr(tree, "ROOT_ROUNDS", 20)
    monkeypatch.setattr(tree, "LARGEST_MASTER", 0)
    instance, _ = build_instance(compile_problem(load("configs/ward")))
    board = Blackboard(instance, [Subtree()])
    walker = tree.Tree(Generator(instance, Clock()), board, np.random.default_rng(0))
    for _ in range(6):
        walker.step()
    starts = {id(subtree.warm) for subtree in (walker._node, *iter(board.take, None))}
    assert len(starts) == (6 if room else 2)  # the subtree in hand keeps its own


def test_one_thread_gives_the_same_roster_under_a_work_limit():
    problem = parse_problem(speed_ward())
    first, again, other = (solve(problem, threads=1, work_limit=250, seed=seed) for seed in (1, 1, 2))
    assert first.status == "feasible"
    assert (first.roster, first.cost, first.bound) == (again.roster, again.cost, again.bound)
    assert first.roster != other.roster
    assert score(problem, first.roster).hard == 0


def test_running_out_of_work_is_not_infeasible():
    result = solve(load("configs/ward"), threads=1, work_limit=0)
    assert (result.status, result.roster, result.bound, result.clash) == ("unknown", None, 0, None)


def test_a_start_that_breaks_personal_rules_is_mended():
    text = "period 2027-02-01 to 2027-02-07\nshift D 08:00-16:00\nstaff A, B\n"
    always = solve(parse_problem(text + "cover D: exactly 2")).roster
    problem = parse_problem(text + "cover D: at least 2 cost 1\nfor everyone { run of work: at most 3 }")
    result = solve(problem, start=always, threads=1)
    assert (result.status, result.cost) == ("optimal", 2)


def test_four_threads_stay_exact():
    for seed in range(15):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, threads=4))


@pytest.mark.parametrize("part", [*HEURISTICS, *SWITCHES])
def test_no_proof_needs_any_one_part(part, monkeypatch):
    monkeypatch.setattr(boards, "Tuning", lambda: Tuning(**{part: None}))
    for seed in range(8):
        case, force = solved_by_force(seed)
        check_result(case, force.least_cost(), solve(case.problem, threads=1))


def test_the_hard_rules_give_a_roster_while_the_graphs_are_being_built(monkeypatch):
    def never_built(program, *_, check):
        while any(rule.weight for rule in program.line_rules):
            check()
            stop.wait(0.01)
        return build_instance(program)

    def on_progress(_, roster):
        if roster:
            stop.set()

    monkeypatch.setattr(clash, "PATIENCE_TO_BUILD", 0)
    monkeypatch.setattr(running, "build_instance", never_built)
    problem, stop = load("configs/ward"), Event()
    result = solve(problem, time_limit=120, stop=stop, on_progress=on_progress)
    report = score(problem, result.roster)
    assert (result.status, result.cost, result.bound, report.hard) == ("feasible", report.cost, 0, 0)
