"""The command as a whole process: what it imports, signals, a killed run, a full disk and a closed pipe."""

import ctypes
import json
import os
import pty
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import _cffi_backend
import pytest

from tests.commands.ward import CHECKOUT, COST, run_json, run_process, write_ward

# Takes the place of a search that finds a roster and then stays inside native code, deaf to `stop`.
STUCK = """
import ctypes, os, sys, types
from rosterdsl import read_roster
from rosterdsl.commands.main import run
from rosterdsl.model.result import Progress

def solve(problem, on_progress, **settings):
    os.write(1, b"noise from the LP solver")
    on_progress(Progress(0.1, {cost}, 3), read_roster("roster.csv", problem))
    while True:
        ctypes.CDLL(None).sleep(1000)

sys.modules["rosterdsl.solving.solve"] = types.SimpleNamespace(solve=solve, DEFAULT_TIME_LIMIT=60)
run()
"""


@pytest.fixture(autouse=True)
def ward(scratch, monkeypatch):
    write_ward()
    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # a limit on file size would cut it short


def heed_ctrl_c():
    """A test run that was started in the background ignores it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.fixture
def stuck_run():
    """Starts `solve`, and returns once it has saved a roster under the given name."""
    started = []

    def start(saved, *arguments, stderr=subprocess.PIPE):
        command = [sys.executable, "-c", STUCK.format(cost=COST), "solve", "ward.rules", *arguments]
        options = {"stdout": subprocess.PIPE, "stderr": stderr, "text": True}
        started.append(subprocess.Popen(command, preexec_fn=heed_ctrl_c, **options))
        while not Path(saved).exists():
            assert started[0].poll() is None, started[0].communicate()
            time.sleep(0.05)
        return started[0]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_even_a_stuck_search_with_the_best_roster(stuck_run, number):
    process = stuck_run("out.csv", "-o", "out.csv", "-o", "out.ics", "--json")
    process.send_signal(number)
    solved = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, solved["status"], solved["cost"], solved["bound"]) == (0, "feasible", COST, 3)
    assert Path("out.ics").exists()


def test_a_killed_run_has_shown_progress_and_leaves_a_roster_to_resume_from(stuck_run):
    screen, terminal = pty.openpty()
    stuck_run("out.partial.csv", "-o", "out.ics", stderr=terminal).kill()
    assert f"cost {COST}  bound 3  gap 91.9%  time" in os.read(screen, 10_000).decode()
    assert run_json("score", "ward.rules", "out.partial.csv")[1]["cost"] == COST
    os.close(screen)
    os.close(terminal)


def test_a_real_solve_prints_one_json_object():
    done = run_process("solve", "ward.rules", "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "optimal")


def test_a_closed_pipe_gets_a_plain_message_and_loses_no_file():
    reader, writer = os.pipe()
    os.close(reader)
    done = run_process("score", "ward.rules", "roster.csv", "-o", "out.csv", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (
        2,
        "error: the pipe was closed before all the output was written\n",
    )
    assert Path("out.csv").exists()


def test_no_room_for_one_file_changes_none_of_them():
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    Path("out.html").write_text("old")
    outputs = ["-oout.html", "-oout.xlsx", "-oout.csv"]
    done = run_process("score", "ward.rules", "roster.csv", *outputs, preexec_fn=little_room)
    assert done.returncode == 2 and f"cost {COST}" in done.stdout
    assert done.stderr.count("error[cannot-write]") == 1 and "Traceback" not in done.stderr
    assert Path("out.html").read_text() == "old" and not Path("out.csv").exists()


@pytest.mark.parametrize(
    "arguments",
    ["check ward.rules", "fmt ward.rules", "translate ward.rules -o out.yaml", "score ward.rules roster.csv"],
)
def test_only_solving_loads_the_engine(arguments, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    done = run_process(*arguments.split())
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "click" in imported
    assert not imported & {"numpy", "numba", "mip", "openpyxl", "jinja2"}


@pytest.mark.parametrize("trouble", ["damaged", "another library", "no wheel"])
def test_a_solver_library_that_does_not_load_gets_a_plain_message(trouble, monkeypatch):
    Path("lib").mkdir()
    if trouble == "no wheel":
        Path("lib/cbcbox.py").write_text("raise ImportError('cbcbox has gone')")
        monkeypatch.setenv("PYTHONPATH", str(Path("lib").resolve()))
    else:
        Path("lib/libCbc.so").write_text("not a library")
        library = Path("lib/libCbc.so").resolve() if trouble == "damaged" else _cffi_backend.__file__
        monkeypatch.setenv("PMIP_CBC_LIBRARY", str(library))
    spread = "period 2027-03-01 to 2027-03-07\nshift E\nstaff A, B\ncover E: exactly 1\n"
    Path("spread.rules").write_text(spread + "spread of count of E among A, B: at most 1")  # needs the LP
    done = run_process("solve", "spread.rules", "--json")
    (diagnostic,) = json.loads(done.stdout)["diagnostics"]
    assert (done.returncode, diagnostic["code"]) == (2, "no-solver")
    assert done.stderr.startswith("error[no-solver]") and "Traceback" not in done.stderr
    cause = {"damaged": "libCbc.so", "another library": "not found", "no wheel": "cbcbox has gone"}[trouble]
    assert cause in diagnostic["message"]


def test_a_solve_with_stored_kernels_loads_no_compiler(monkeypatch):
    assert run_process("solve", "ward.rules").returncode == 0
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    imported = {
        line.split("|")[-1].strip() for line in run_process("solve", "ward.rules").stderr.splitlines()
    }
    assert "numpy" in imported and not imported & {"numba", "mip"}


@pytest.mark.skipif(sys.platform != "linux", reason="uses prctl")
def test_a_ban_on_executable_memory_is_named():
    def deny_write_execute():  # as systemd's MemoryDenyWriteExecute does
        if ctypes.CDLL(None).prctl(65, *map(ctypes.c_ulong, (1, 0, 0, 0))):
            os._exit(77)

    done = run_process("solve", "ward.rules", preexec_fn=deny_write_execute)
    if done.returncode == 77:
        pytest.skip("needs Linux 6.3")
    assert done.returncode == 2 and done.stderr.startswith("error[no-executable-memory]")
    assert "MemoryDenyWriteExecute" in done.stderr
    assert run_process("check", "ward.rules", preexec_fn=deny_write_execute).returncode == 0
