"""Many small jobs from many clients, with one worker killed on the way: `python -m benchmarks.service`."""

import json
import os
import secrets
import signal
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

JOBS, CLIENTS = 200, 20
RULES = """period 2027-03-01 to 2027-03-14
shift Day 07:00-19:00
shift Night 19:00-07:00
staff A, B, C, D, E, F
cover each work: exactly 1
for everyone { rest: at least 11h; run of work: 2 to 3 cost 10 }
"""


def kill_a_worker(service: int) -> None:
    """On Linux alone."""
    while True:
        for children in Path(f"/proc/{service}/task").glob("*/children"):
            for child in children.read_text().split():
                if b"\0solve\0" in Path(f"/proc/{child}/cmdline").read_bytes():
                    os.kill(int(child), signal.SIGKILL)
                    return


def main(folder: str) -> None:
    token, opener = secrets.token_hex(), build_opener(ProxyHandler({}))
    command = [sys.executable, "-m", "rosterdsl", "api", "--port", "0", "--folder", folder]
    service = subprocess.Popen(
        command, env=os.environ | {"ROSTERDSL_TOKEN": token}, stdout=subprocess.PIPE, text=True
    )
    assert service.stdout
    address, began = service.stdout.readline().split()[-1], time.monotonic()

    def call(path: str, body: object = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        with opener.open(Request(address + path, data, {"Authorization": f"Bearer {token}"})) as reply:
            return json.load(reply)

    def run(seed: int) -> str:
        job = call("/jobs", {"rules": RULES, "options": {"seed": seed}})
        if seed == JOBS // 2:
            kill_a_worker(service.pid)
        while (job := call(f"/jobs/{job['id']}"))["state"] in ("queued", "running"):
            time.sleep(0.5)
        return str(job["error"] or job["result"]["status"])

    try:
        with ThreadPoolExecutor(CLIENTS) as clients:
            print(dict(Counter(clients.map(run, range(JOBS)))), f"in {time.monotonic() - began:.0f} s")
    finally:
        service.terminate()


if __name__ == "__main__":
    with TemporaryDirectory() as kept:
        main(kept)
