"""One command, measured as a whole process."""

from __future__ import annotations

import compileall
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path

from attrs import frozen

CHECKOUT = Path(__file__).resolve().parent.parent
ROSTERDSL = (sys.executable, str(CHECKOUT / "cli.py"))


@frozen
class Measured:
    seconds: float
    peak_mb: float
    exit_status: int
    stdout: str
    stderr: str


def keep_to_cores(count: int) -> None:
    """Child processes inherit this. Only Linux offers it."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:count])


def prepare() -> None:
    """Gives the checkout what an installed package has: bytecode, and compiled kernels."""
    compileall.compile_dir(CHECKOUT / "rosterdsl", quiet=1)
    measure([*ROSTERDSL, "solve", "configs/on-call", "--work-limit", "1"], 600)


def measure(command: Sequence[str], patience: float) -> Measured:
    """A child's peak memory starts from its parent's, so the caller should load nothing large."""
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=stdout, stderr=stderr, cwd=CHECKOUT) as child:
            watchdog = threading.Timer(patience, child.kill)
            watchdog.start()
            try:
                _, status, usage = os.wait4(child.pid, 0)
                seconds = time.perf_counter() - started
                child.returncode = os.waitstatus_to_exitcode(status)
            finally:
                watchdog.cancel()
                child.kill()  # does nothing unless we were interrupted
        stdout.seek(0)
        stderr.seek(0)
        peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Measured(seconds, peak_mb, child.returncode, stdout.read(), stderr.read())
