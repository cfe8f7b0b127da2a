"""One line on standard error, when the engine has to take a slower way."""

from __future__ import annotations

import sys
from contextlib import suppress

_said: set[str] = set()


def say_once(topic: str, message: str) -> None:
    if topic not in _said and sys.stderr:
        _said.add(topic)
        with suppress(OSError):  # it may lead to the same full disk
            print(f"rosterdsl: {message}", file=sys.stderr)


def in_a_line(failure: BaseException) -> str:
    return f"{type(failure).__name__}: {' '.join(str(failure).split()):.200}"
