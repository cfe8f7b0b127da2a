"""The benchmark harness, its report and its CP-SAT models."""

import shutil
from importlib.util import find_spec

import pytest
from attrs import evolve
from click.testing import CliRunner

from benchmarks import report, run
from benchmarks.instances import find_instances, write_wards
from benchmarks.results import Run, append_run, read_runs
from benchmarks.wards import KINDS
from tests.benchmarks.support import FIXTURES, HISTORY, SCENARIO, WEEK

CLINIC = """\
period 2027-03-01 to 2027-03-04
shift Day 08:00-16:00
skill Lead
staff Ana, Bo, skills Lead
cover Day/Lead: exactly 1
for everyone { count of work: at most 1 cost 7 }
"""
BLANK = Run(
    instance="a", suite="curtois", solver="rosterdsl", time_limit=60, best_known=100, seconds=2, peak_mb=90
)
RUNS = [
    evolve(BLANK, status="optimal", cost=100, bound=100, overhead=0.5, trace=[(0.25, 120), (1, 100)]),
    evolve(BLANK, solver="cp-sat", status="optimal", cost=100, seconds=8, trace=[(3, 130), (7, 100)]),
    evolve(BLANK, instance="b", status="optimal", cost=100, seconds=15),
    evolve(BLANK, instance="b", solver="cp-sat", status="feasible", cost=110, seconds=61),
]


def test_instances_of_each_suite_are_found(tmp_path):
    (tmp_path / "n004w2").mkdir()
    for path in (SCENARIO, HISTORY, WEEK):
        shutil.copy(path, tmp_path / "n004w2")
    for name in ("tiny.xml", "tiny.txt", "shifts.txt"):
        shutil.copy(FIXTURES / name, tmp_path)
    (tmp_path / "best_known.csv").write_text("instance,best_known\nn004w2_0_0-0,70\ntiny,5\n")
    assert [
        (each.name, each.suite, len(each.files), each.best_known) for each in find_instances(tmp_path)
    ] == [
        ("n004w2_0_0-0", "inrc2", 4, 70),
        ("shifts", "curtois", 1, None),
        ("tiny", "inrc2010", 1, 5),
    ]
    assert [each.name for each in find_instances(tmp_path, ["t*"])] == ["tiny"]


def test_each_kind_of_ward_is_written_for_each_seed(tmp_path):
    instances = write_wards(tmp_path, [0, 4])
    assert [each.name for each in instances] == [f"{kind}-{seed}" for kind in KINDS for seed in (0, 4)]
    (chosen,) = write_wards(tmp_path, [0, 4], ["care*-4"])
    assert (chosen.suite, chosen.files[0].read_text()) == ("wards", KINDS["care-home"](4))


def test_a_later_run_replaces_an_earlier_one(tmp_path):
    for each in (BLANK, evolve(BLANK, time_limit=2), evolve(BLANK, cost=7)):
        append_run(tmp_path / "runs.jsonl", each)
    assert [(each.time_limit, each.cost) for each in read_runs(tmp_path / "runs.jsonl")] == [
        (60, 7),
        (2, None),
    ]


def test_the_report_counts_an_unproven_run_as_the_limit():
    text = report.markdown(RUNS)
    assert "| a | 100 | 100 | 0.0% | 100 | 0.75 | 1.50 | 2.00 | 90 |" in text
    assert "geometric mean: 4.00" in text
    assert (
        "cp-sat: a roster on 2 of 2, 1 proven, the best known cost on 1 of 2, on average 5.00% above it"
        in text
    )
    assert "lower on 1, equal on 1, higher on 0" in text
    assert [RUNS[1].cost_after(seconds) for seconds in (2, 5, 20)] == [None, 130, 100]


@pytest.mark.skipif(not find_spec("matplotlib"), reason="needs the extra `bench`")
def test_the_plot_has_both_solvers(tmp_path):
    report.plot(RUNS, tmp_path / "proven.svg")
    assert all(solver in (tmp_path / "proven.svg").read_text() for solver in run.SOLVERS)


@pytest.mark.parametrize(
    ("claim", "score", "fault"),
    [
        ({"cost": 100, "bound": 100}, {"hard": 1, "cost": 100}, "hard breaches"),
        ({"cost": 100, "bound": 90}, {"hard": 0, "cost": 101}, "scored 101"),
        ({"cost": 105, "bound": 105}, {"hard": 0, "cost": 105}, "100 can be reached"),
    ],
)
def test_a_false_claim_does_not_count(claim, score, fault):
    judged = run.judged(BLANK, {"status": "optimal", "seconds": 1, "trace": [], **claim}, score)
    assert fault in judged.fault
    assert judged.to_proof is None


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra `bench`")
@pytest.mark.parametrize("name", ["tiny", "shifts"])
def test_both_solvers_prove_the_same_optimum_and_are_not_run_twice(tmp_path, monkeypatch, name):
    monkeypatch.setattr(run, "keep_to_cores", lambda count: None)  # it would hold for every later test
    results = tmp_path / "runs.jsonl"
    for _ in range(2):
        answer = CliRunner().invoke(run.main, [str(FIXTURES), "--only", name, "--results", str(results)])
        assert answer.exit_code == 0, answer.output
    assert len(results.read_text().splitlines()) == 2
    ours, peer = read_runs(results)
    assert (ours.status, peer.status, ours.cost) == ("optimal", "optimal", peer.cost)
    assert ours.trace[-1][1] == ours.cost


def run_suite(monkeypatch, suite, results, *options):
    monkeypatch.setattr(run, "keep_to_cores", lambda count: None)
    return CliRunner().invoke(run.main, [str(suite), "--results", str(results), *options])


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra `bench`")
def test_both_solvers_run_a_ward(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "clinic", lambda seed: CLINIC)
    answer = run_suite(monkeypatch, "wards", tmp_path / "runs.jsonl", "--only", "clinic*", "--seed", "5")
    assert answer.exit_code == 0, answer.output
    runs = read_runs(tmp_path / "runs.jsonl")
    assert [(each.instance, each.solver, each.cost, each.bound) for each in runs] == [
        ("clinic-5", solver, 14, 14) for solver in run.SOLVERS
    ]
    assert all(each.to_first and each.peak_mb for each in runs)


def test_hospitals_are_run_by_rosterdsl_alone(tmp_path, monkeypatch):
    (tmp_path / "clinic-1.1.rules").write_text(CLINIC)
    (tmp_path / "best_known.csv").write_text("instance,best_known,source\nclinic-1.1,14,published\n")
    answer = run_suite(monkeypatch, tmp_path, tmp_path / "runs.jsonl")
    assert answer.exit_code == 0, answer.output
    (only,) = read_runs(tmp_path / "runs.jsonl")
    assert (only.suite, only.solver, only.cost, only.best_known) == ("hospitals", "rosterdsl", 14, 14)


def test_a_best_known_cost_of_0_counts():
    runs = [evolve(BLANK, best_known=0, cost=0), evolve(BLANK, instance="b", best_known=0, cost=3)]
    assert "the best known cost on 1 of 2" in report.markdown(runs)


def test_wards_are_measured_against_their_bounds():
    ward = evolve(BLANK, suite="wards", best_known=None, status="feasible")
    text = report.markdown([evolve(ward, cost=80, bound=60), evolve(ward, instance="b", status="unknown")])
    assert "| Instance | rosterdsl cost | gap | bound |" in text
    assert "| a | 80 | 25.0% | 60 |" in text
    assert "mean gap 62.5%, widest 100.0%" in text


@pytest.mark.parametrize(
    ("ours", "complaint"),
    [
        ({"cost": 90, "bound": 70}, None),
        ({"cost": 90, "bound": 71}, "rosterdsl claims a bound of 71, but cp-sat reached 70"),
        ({"cost": 59, "bound": 50}, "cp-sat claims a bound of 60, but rosterdsl reached 59"),
        ({"status": "infeasible"}, "rosterdsl claims that there is no roster, but cp-sat reached 70"),
    ],
)
def test_runs_that_contradict_each_other_fail_both_commands(tmp_path, monkeypatch, ours, complaint):
    ward = evolve(BLANK, instance="speed-0", suite="wards", best_known=None, status="feasible")
    results = tmp_path / "runs.jsonl"
    for each in (evolve(ward, **ours), evolve(ward, solver="cp-sat", cost=70, bound=60)):
        append_run(results, each)
    resumed = run_suite(monkeypatch, "wards", results, "--only", "speed-0")
    for answer in (resumed, CliRunner().invoke(report.main, [str(results)])):
        assert answer.exit_code == bool(complaint)
        assert (complaint or "| speed-0 |") in answer.output
