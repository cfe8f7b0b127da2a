"""A real Dask cluster on 127.0.0.1."""

import os
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import pytest

from benchmarks.cluster import local_cluster
from rosterdsl.cluster import parcels, remote, tasks
from rosterdsl.cluster.spread import solve_on_cluster
from rosterdsl.loading.load import load
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import InputError
from rosterdsl.scoring.score import score
from rosterdsl.solving import cores
from rosterdsl.solving.solve import solve
from tests.cluster.problems import TINY, batch, outcomes, summary, ward

distributed = pytest.importorskip("distributed", reason="needs the extra `cluster`")


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as cluster, distributed.Client(cluster) as client:
        yield client


def kill_a_worker_during(client, job):
    """Stops a worker first, so that it cannot finish its task, and kills it once it has been given one."""
    client.wait_for_workers(2)
    address, pid = client.run(os.getpid).popitem()
    os.kill(pid, signal.SIGSTOP)
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(job)
        try:
            while not (had_a_task := client.processing()[address]) and not running.done():
                time.sleep(0.02)
        finally:
            os.kill(pid, signal.SIGKILL)
        assert had_a_task
        return running.result()


def test_a_batch_loses_no_result_with_a_worker(client, tmp_path):
    inputs = [ward(tmp_path / f"{weight}.rules", weight) for weight in range(1, 6)]
    arguments = [
        *inputs,
        tmp_path / "missing",
        "--out",
        tmp_path / "out",
        "--scheduler",
        client.scheduler.address,
    ]
    assert kill_a_worker_during(client, lambda: batch(*arguments)).exit_code == 2
    assert outcomes(tmp_path / "out") == [
        *(("optimal", str(weight)) for weight in range(1, 6)),
        ("error", ""),
    ]
    assert len(list((tmp_path / "out").glob("?.csv"))) == 5


def test_a_spread_search_proves_the_same_optimum_though_a_worker_dies(client):
    problem, seen = load(TINY), []
    result = kill_a_worker_during(
        client,
        lambda: solve_on_cluster(
            problem,
            client.scheduler.address,
            time_limit=300,
            threads=1,
            on_progress=lambda p, _: seen.append(p),
        ),
    )
    optimum = solve(problem).cost
    assert (result.status, result.cost, result.bound) == ("optimal", optimum, optimum)
    report = score(problem, result.roster)
    assert (report.hard, report.cost) == (0, optimum)
    assert seen and all(progress.bound <= optimum for progress in seen)


def test_compiling_on_the_workers_does_not_count_against_the_limit(client, capsys):
    def compile_next_time():
        from rosterdsl.engine.native import compiling
        from rosterdsl.solving import running

        def load_slowly(should_stop):
            running.load_kernels = load_kernels
            with compiling._spell():
                time.sleep(2.2)

        running.load_kernels(lambda: False)
        load_kernels, running.load_kernels = running.load_kernels, load_slowly

    client.wait_for_workers(2)
    client.run(compile_next_time)
    result = solve_on_cluster(load(TINY), client.scheduler.address, time_limit=2, threads=1)
    assert result.status == "optimal" and "compiling their kernels" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("batch_size", "asked", "threads"), [(9, None, 3), (1, None, cores.MOST_THREADS), (9, 5, 5)]
)
def test_workers_on_one_machine_share_its_cores(batch_size, asked, threads, client):
    def threads_given(problem):
        with (
            patch.object(cores, "usable_cores", lambda: 6),
            patch.object(tasks, "solve_problem", lambda p: p),
        ):
            return tasks.solve_on_worker(problem, batch_size).settings.threads

    client.wait_for_workers(2)
    assert client.submit(threads_given, tasks.with_settings(load(TINY), threads=asked)).result() == threads


def test_a_period_that_repeats_is_joined_on_the_workers_too(client):
    rules = "shift Day 08:00-16:00\nstaff Ana\ncover Day on Mon, Sun: exactly 1\n"
    rules += "for Ana { run of work: at most 1 cost 7 }\n"
    problem = parse_problem(f"period 2027-02-01 to 2027-02-07 repeats\n{rules}")
    result = solve_on_cluster(problem, client.scheduler.address, threads=1)
    assert (result.status, result.cost) == ("optimal", 7)


def test_a_clash_is_explained_and_relaxed(client, tmp_path):
    problem = load(ward(tmp_path / "clash.rules", cover=3))
    result = solve_on_cluster(problem, client.scheduler.address, relax=True)
    assert (result.status, result.bound) == ("infeasible", None)
    assert result.clash.rules and result.roster is not None


def test_an_unreachable_scheduler_gets_a_plain_message(tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "PATIENCE", 0.3)
    with socket.socket() as silent:  # ours, and not listening
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        answer = batch(ward(tmp_path / "a.rules"), "--out", tmp_path / "out", "--scheduler", address)
    assert (answer.exit_code, f"cannot reach a Dask scheduler at {address}" in answer.stderr) == (2, True)


def test_a_cluster_with_no_workers_gets_a_plain_message(monkeypatch):
    monkeypatch.setattr(remote, "PATIENCE", 2)
    with (
        local_cluster(0) as cluster,
        pytest.raises(InputError, match="no workers"),
    ):
        solve_on_cluster(load(TINY), cluster.scheduler_address)


@pytest.mark.parametrize("trouble", ["another version", "none"])
def test_a_worker_with_another_rosterdsl_is_named(trouble, client, tmp_path, monkeypatch):
    def hide(hidden):  # as on a machine with the first release, or with none
        sys.modules.pop("rosterdsl.cluster.parcels", None)
        if hidden:
            sys.modules["rosterdsl.cluster.parcels"] = None

    client.wait_for_workers(2)
    theirs, address = parcels.installed(), client.scheduler.address
    monkeypatch.setattr(parcels, "installed", lambda: "9.9 (abc)")
    expected = "another version" if trouble == "none" else f"has rosterdsl {theirs}"
    client.run(hide, trouble == "none")
    try:
        done = batch(ward(tmp_path / "a.rules"), "--out", tmp_path / "out", "--scheduler", address)
        with pytest.raises(InputError, match="run with 9.9") as refused:
            solve_on_cluster(load(TINY), address)
    finally:
        client.run(hide, False)
    (row,) = summary(tmp_path / "out")
    assert (done.exit_code, row["status"]) == (2, "error")
    assert expected in row["message"] and expected in str(refused.value)


@pytest.mark.parametrize("job", ["batch", "solve"])
def test_the_death_of_the_last_worker_ends_the_wait(job, tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "WORKERLESS", 0)
    with local_cluster(0) as cluster:
        address, submit = cluster.scheduler_address, remote.Tasks.submit

        async def start():
            return await distributed.Worker(
                address, nthreads=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
            )

        worker = cluster.sync(start)

        def submit_as_the_worker_goes(*arguments, **placing):
            cluster.sync(worker.close)
            submit(*arguments, **placing)

        monkeypatch.setattr(remote.Tasks, "submit", submit_as_the_worker_goes)
        if job == "batch":
            inputs = [ward(tmp_path / f"{weight}.rules", weight) for weight in (1, 2)]
            assert batch(*inputs, "--out", tmp_path / "out", "--scheduler", address).exit_code == 2
            assert ["no workers for" in row["message"] for row in summary(tmp_path / "out")] == [True, True]
        else:
            with pytest.raises(InputError, match="no workers for"):
                solve_on_cluster(load(TINY), address)
