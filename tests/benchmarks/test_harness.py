"""The benchmark harness, its report and its CP-SAT models."""

import shutil
from importlib.util import find_spec

import pytest
from attrs import evolve
from click.testing import CliRunner

from benchmarks import report, run
from benchmarks.instances import find_instances
from benchmarks.results import Run, append_run, read_runs
from tests.benchmarks.support import FIXTURES, HISTORY, SCENARIO, WEEK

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
    assert "cp-sat: a roster on 2 of 2, 1 proven, the best known cost on 1 of 2, mean gap 5.00%" in text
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
