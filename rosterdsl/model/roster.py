"""Who works what, day by day."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

from attrs import field, frozen


@frozen
class Assignment:
    """One shift, and the post filled on it if there is one."""

    shift: str
    post: str | None = None

    def __str__(self) -> str:
        return f"{self.shift}/{self.post}" if self.post else self.shift


Duty = tuple[Assignment, ...]  # one person's day; empty for a day off


@frozen
class Roster:
    """`lines[person][n]` is what that person works `n` days after `start`."""

    start: date
    lines: Mapping[str, tuple[Duty, ...]] = field(hash=False)
