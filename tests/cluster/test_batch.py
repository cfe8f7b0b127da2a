"""What a batch writes and skips. Problems are solved in this process; test_local.py has the workers."""

import ntpath
import os
import signal
from pathlib import Path

import pytest

from rosterdsl.cluster.tasks import solve_problem
from rosterdsl.formats.rosters import read_roster
from rosterdsl.loading.load import load
from rosterdsl.scoring.score import score
from tests.cluster.problems import batch, outcomes, summary, ward
from tests.files.locks import hold_open


@pytest.fixture(autouse=True)
def solved(scratch, monkeypatch):
    """The files that were solved, in order. One named `interrupt` is followed by Ctrl-C."""
    names = []

    def solve_here(problems, jobs, stop):
        for index, problem in enumerate(problems):
            if not stop.is_set():
                names.append(problem.period.at.source.name)
                yield index, solve_problem(problem)
                if "interrupt" in names[-1]:
                    os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr("rosterdsl.commands.batch.solve_locally", solve_here)
    # A test run that was started in the background ignores Ctrl-C.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield names
    signal.signal(signal.SIGINT, handler)


OUT = Path("out/march")


def test_bad_and_impossible_inputs_do_not_stop_the_rest():
    Path("bad.rules").write_text(
        "period 2027-02-01 to 2027-02-07\nshift Day\nstaff Ana\ncover Dya: exactly 1\n"
    )
    inputs = ["bad.rules", "missing.rules", ward(Path("clash.rules"), cover=3), ward(Path("good.rules"), 5)]
    assert batch(*inputs, "--out", OUT).exit_code == 2
    rows = summary(OUT)
    assert list(rows[0]) == ["input", "status", "cost", "bound", "seconds", "message"]
    assert [row["input"] for row in rows] == list(map(str, inputs))
    assert outcomes(OUT) == [("error", ""), ("error", ""), ("infeasible", ""), ("optimal", "5")]
    assert rows[0]["message"].startswith("bad.rules:4:7") and "cannot hold together" in rows[2]["message"]
    problem = load("good.rules")
    assert score(problem, read_roster(OUT / "good.csv", problem)).cost == 5
    assert batch(*inputs[2:], "--out", OUT).exit_code == 1


def test_a_rerun_solves_only_what_changed(solved):
    ward(Path("a.rules")), ward(Path("b.rules"), 2)
    Path("house.rules").write_text("for Ana { prefer off on Mon cost 1 }\n")
    Path("b.rules").write_text(Path("b.rules").read_text() + 'use "house.rules"\n')

    def rerun(*options):
        solved.clear()
        assert batch("a.rules", "b.rules", "--out", OUT, *options).exit_code == 0
        return solved

    assert rerun() == ["a.rules", "b.rules"]
    first = summary(OUT)
    assert rerun("--jobs", 1) == [] and summary(OUT) == first
    Path("house.rules").write_text("for everyone { prefer off on Mon cost 10 }\n")
    assert rerun() == ["b.rules"]
    assert outcomes(OUT) == [("optimal", "1"), ("optimal", "12")]
    (OUT / "a.csv").unlink()
    assert rerun() == ["a.rules"]
    assert rerun("--time-limit", 50) == ["a.rules", "b.rules"]
    assert rerun("--time-limit", 50, "--format", "xml") == ["a.rules", "b.rules"]
    (OUT / ".batch.json").write_text("[broken")
    assert rerun("--time-limit", 50) == ["a.rules", "b.rules"]


def test_inputs_with_one_stem_keep_their_own_files_from_run_to_run(solved):
    inputs = [ward(Path("east/ward.rules")), ward(Path("west/Ward.rules"), 2), ward(Path("summary.rules"), 3)]
    batch(*inputs, "east/../east/ward.rules", "--out", OUT)
    assert {path.name for path in OUT.glob("*.csv")} == {
        "ward.csv",
        "Ward-2.csv",
        "summary-2.csv",
        "summary.csv",
    }
    assert "Ward-2.csv" in summary(OUT)[1]["message"]
    batch(ward(Path("north/ward.rules"), 4), inputs[1], "--out", OUT)
    assert "ward-3.csv" in summary(OUT)[0]["message"]
    assert len(solved) == 4


def test_a_table_that_is_an_input_is_not_overwritten():
    Path("ward.csv").write_text("name\nCy\n")
    ward(Path("ward.rules")).write_text(Path("ward.rules").read_text() + 'staff from "ward.csv"\n')
    assert batch("ward.rules", "--out", ".").exit_code == 0
    assert Path("ward.csv").read_text() == "name\nCy\n" and Path("ward-2.csv").exists()


def test_an_old_roster_is_kept_but_disowned():
    batch(ward(Path("a.rules")), "--out", OUT)
    batch(ward(Path("a.rules"), cover=3), "--out", OUT)
    assert (OUT / "a.csv").exists() and "not from this run: a.csv" in summary(OUT)[0]["message"]


def test_ctrl_c_keeps_what_is_done_and_a_rerun_goes_on(solved):
    inputs = [ward(Path("interrupt.rules")), ward(Path("later.rules"), 2)]
    assert batch(*inputs, "--out", OUT).exit_code == 130
    assert outcomes(OUT) == [("optimal", "1"), ("pending", "")]
    assert batch(*inputs, "--out", OUT).exit_code == 0
    assert solved == ["interrupt.rules", "later.rules"]


def test_a_name_is_never_a_formula():
    batch(ward(Path("=1+1.rules")), "=2+2", "--out", OUT)
    assert not any(cell.startswith("=") for row in summary(OUT) for cell in row.values())
    assert (OUT / "=1+1.csv").exists()


@pytest.mark.parametrize("options", [["--out", "a.rules"], ["--out", OUT, "--format", "pdf"]])
def test_an_unusable_output_is_refused_before_solving(solved, options):
    assert batch(ward(Path("a.rules")), *options).exit_code == 2
    assert solved == []


def test_inputs_may_be_on_another_drive(solved, monkeypatch):
    inputs = [ward(Path("east/a.rules")), ward(Path("west/a.rules"), 2)]
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", lambda path, start: ntpath.relpath(f"C:{path}", f"D:{start}"))
        assert [batch(*inputs, "--out", OUT).exit_code for _ in range(2)] == [0, 0]
    assert outcomes(OUT) == [("optimal", "1"), ("optimal", "2")] and len(solved) == 2


def test_files_that_are_open_in_excel_do_not_stop_a_batch(monkeypatch):
    batch(ward(Path("a.rules")), "--out", OUT)
    locked = hold_open(monkeypatch, "summary.csv", "a.csv")
    inputs = [ward(Path("a.rules"), 2), ward(Path("b.rules"), 3)]
    done = batch(*inputs, "--out", OUT)
    assert done.exit_code == 2 and "summary.new.csv" in done.stderr and "a.new.csv" in done.stderr
    assert {path.stem for path in OUT.glob("*.csv")} == {"a", "a.new", "b", "summary", "summary.new"}
    assert "b.rules,optimal,3" in (OUT / "summary.new.csv").read_text()
    assert batch("b.rules", "--out", OUT).exit_code == 2
    locked.clear()
    assert batch(*inputs, "--out", OUT).exit_code == 0
    assert outcomes(OUT) == [("optimal", "2"), ("optimal", "3")]


@pytest.mark.parametrize(
    ("options", "inputs", "jobs", "threads"),
    [
        ("", 9, 6, 1),
        ("", 2, 2, 3),
        ("--jobs 2", 9, 2, 3),
        ("--threads 4", 9, 1, 4),
        ("--threads 4 --jobs 3", 9, 3, 4),
    ],
)
def test_jobs_times_threads_keep_to_the_cores_unless_told(
    options, inputs, jobs, threads, tmp_path, monkeypatch
):
    seen = []

    def solve_nothing(problems, jobs, _):
        seen.append((jobs, {problem.settings.threads for problem in problems}))
        yield from ()

    for module in ("commands.batch", "solving.cores"):
        monkeypatch.setattr(f"rosterdsl.{module}.usable_cores", lambda: 6)
    monkeypatch.setattr("rosterdsl.commands.batch.solve_locally", solve_nothing)
    batch(
        *(ward(tmp_path / f"{n}.rules") for n in range(inputs)), "--out", tmp_path / "out", *options.split()
    )
    assert seen == [(jobs, {threads})]
