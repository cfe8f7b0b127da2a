"""A workbench of one's own on loopback, and a real browser to look at it."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_QUIET = [
    f"--disable-{part}" for part in ("gpu", "quic", "background-networking", "component-update", "sync")
]
_CLI = Path(__file__).parents[1] / "cli.py"


@contextmanager
def serving(folder: Path | str) -> Iterator[tuple[subprocess.Popen[str], str]]:
    """The process, and the address that it printed."""
    command = [sys.executable, str(_CLI), "serve", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            printed = (re.search(r"http://127\.0\.0\.1:\d+/\S+", line) for line in process.stdout or ())
            yield process, next(filter(None, printed))[0]
        finally:
            process.kill()


@contextmanager
def browsing(width: int = 1366, height: int = 768) -> Iterator[Any]:
    """A Playwright context, by default with a laptop's screen."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[*_QUIET, "--no-first-run"])
        yield browser.new_context(viewport={"width": width, "height": height})
        browser.close()
