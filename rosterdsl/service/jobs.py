"""The queue. A job is a folder, so it outlives the service, and it runs in a process of its own."""

from __future__ import annotations

import json
import os
import secrets
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from attrs import frozen

from rosterdsl.files.atomic import write_atomically

Json = dict[str, Any]
ENDED = ("completed", "failed")

_STARTING = 150  # seconds on top of the search's own, since a first run may compile the solver
_ANSWERING = 30  # seconds, for what is answered directly


@frozen
class Caps:
    workers: int
    threads: int
    queue: int
    seconds: float
    megabytes: int
    scheduler: str | None = None


class Busy(Exception):  # noqa: N818
    """The queue is full."""


class Crashed(Exception):  # noqa: N818
    """A process ended with no reply."""


class Jobs:
    """Those that were waiting or running when the service ended begin again."""

    def __init__(self, folder: Path, caps: Caps) -> None:
        self._folder, self.caps = folder, caps
        self._pool, self._lock = ThreadPoolExecutor(caps.workers), threading.Lock()
        self._answering = threading.Semaphore(caps.workers + 1)
        self._open: dict[str, subprocess.Popen[bytes] | None] = {}
        self._is_closing = False
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        for request in sorted(folder.glob("*/request.json"), key=lambda path: path.stat().st_mtime):
            if not any((request.parent / name).exists() for name in ("reply.json", "failure.json")):
                self._enqueue(request.parent.name)

    def answer(self, task: str, body: Json) -> Json:
        with self._answering, TemporaryDirectory() as name:
            self._save(Path(name), body, min(self.caps.seconds, _ANSWERING))
            return self._finish(
                self._spawn(task, Path(name)),
                Path(name),
                _ANSWERING + _STARTING * (task not in ("check", "score", "swap")),
            )

    @property
    def is_full(self) -> bool:
        return len(self._open) >= self.caps.queue + self.caps.workers

    def submit(self, body: Json) -> str:
        with self._lock:
            if self.is_full:
                raise Busy
            (folder := self._folder / secrets.token_hex(12)).mkdir()
            self._save(folder, body, self.caps.seconds)
            self._enqueue(folder.name)
        return folder.name

    def exists(self, job: str) -> bool:
        return job.isalnum() and (self._folder / job / "request.json").exists()

    def state(self, job: str) -> str:
        if job in self._open:
            return "running" if self._open.get(job) else "queued"
        return "completed" if (self._folder / job / "reply.json").exists() else "failed"

    def progress(self, job: str) -> list[Json]:
        with suppress(FileNotFoundError):
            return list(
                map(json.loads, (self._folder / job / "progress.jsonl").read_text("utf-8").split("\n")[:-1])
            )
        return []

    def status(self, job: str) -> Json:
        folder, state = self._folder / job, self.state(job)
        result = _read(folder / ("reply.json" if state == "completed" else "best.json"))
        failure = _read(folder / "failure.json") or {}
        return {
            "id": job,
            "state": state,
            "progress": next(reversed(self.progress(job)), None),
            "result": result,
            "error": failure.get("error"),
        }

    def stop(self, job: str) -> None:
        """It ends with the best roster that it has."""
        with self._lock:
            (self._folder / job / "stop").touch()
            if (process := self._open.get(job)) and (self._folder / job / "progress.jsonl").exists():
                process.terminate()
            elif process:  # it may not hear a signal yet, so it is told again later
                threading.Timer(1.0, self._stop_again, [job]).start()

    def _stop_again(self, job: str) -> None:
        with suppress(OSError):
            self.stop(job)

    def delete(self, job: str) -> None:
        with self._lock:
            if process := self._open.pop(job, None):
                process.kill()
                process.wait()
            shutil.rmtree(self._folder / job, ignore_errors=True)

    def close(self) -> None:
        with self._lock:
            self._is_closing = True
            for process in filter(None, self._open.values()):
                process.kill()
        self._pool.shutdown(cancel_futures=True)

    def _save(self, folder: Path, body: Json, seconds: float) -> None:
        service = {"seconds": seconds, "threads": self.caps.threads, "scheduler": self.caps.scheduler}
        write_atomically(folder / "request.json", json.dumps(body | {"service": service}))

    def _enqueue(self, job: str) -> None:
        self._open[job] = None
        self._pool.submit(self._run, job)

    def _spawn(self, task: str, folder: Path) -> subprocess.Popen[bytes]:
        command = [
            sys.executable,
            "-P",
            "-m",
            "rosterdsl.service.worker",
            task,
            str(folder),
            str(self.caps.megabytes),
        ]
        environment = {key: value for key, value in os.environ.items() if key != "ROSTERDSL_TOKEN"}
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, env=environment, start_new_session=True)

    def _finish(self, process: subprocess.Popen[bytes], folder: Path, seconds: float) -> Json:
        try:
            status = process.wait(seconds)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
            raise Crashed(f"it ran past {seconds:g} s") from None
        if (reply := _read(folder / "reply.json")) is None:
            raise Crashed(f"its process ended with status {status}, perhaps for want of memory")
        return reply

    def _run(self, job: str) -> None:
        folder = self._folder / job
        try:
            with self._lock:
                if job not in self._open or self._is_closing:
                    return
                (folder / "progress.jsonl").unlink(missing_ok=True)
                self._open[job] = process = self._spawn("solve", folder)
            reply = self._finish(process, folder, self.caps.seconds + _STARTING)
            if reply["status"] == "error":
                (folder / "reply.json").unlink()
                raise Crashed(reply["diagnostics"][0]["message"])
        except (Crashed, OSError) as error:
            with self._lock:
                if job in self._open and not self._is_closing:
                    write_atomically(folder / "failure.json", json.dumps({"error": str(error)}))
        finally:
            self._open.pop(job, None)


def _read(path: Path) -> Json | None:
    try:
        found: Json = json.loads(path.read_text(encoding="utf-8"))
    except FileNotFoundError:
        return None
    return found
