"""How many cores this process may really use: a container often sees many more than it is given."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

MOST_THREADS = 4  # Python runs the code between kernels in one thread at a time, so more would mostly wait


def usable_cores(root: Path = Path("/")) -> int:
    """The cores of its affinity, or fewer under a control group's quota. `root` holds `proc/`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, math.ceil(min([cores, *map(_quota, _groups(root))])))


def default_threads(searches: int = 1) -> int:
    """For each of so many searches that run side by side."""
    return max(1, min(MOST_THREADS, usable_cores() // searches))


def _groups(root: Path) -> Iterator[Path]:
    """The folder of each control group that holds this process, and of those above, whose quotas bind too."""
    memberships = re.findall(r"^\d+:([^:\n]*):(/.*)$", _read(root / "proc/self/cgroup"), re.MULTILINE)
    own = {name: path for controllers, path in memberships for name in controllers.split(",")}
    for line in _read(root / "proc/self/mountinfo").splitlines():
        before, _, after = line.partition(" - ")
        mount, system = before.split(), after.split()
        if len(mount) < 5 or not system:
            continue
        # Version 2 has one hierarchy, with no name. Version 1 has one for each controller.
        is_version_1 = system[0] == "cgroup" and "cpu" in system[-1].split(",")
        path = own.get("cpu") if is_version_1 else own.get("") if system[0] == "cgroup2" else None
        if path is None:
            continue
        # A container's mount begins part of the way down the hierarchy.
        group, top = PurePosixPath(path), _unescaped(mount[3])
        if group.is_relative_to(top) and ".." not in group.parts:
            below = group.relative_to(top)
            yield from (root / _unescaped(mount[4]).lstrip("/") / part for part in (below, *below.parents))


def _quota(group: Path) -> float:
    """In cores. Version 2 writes no quota as `max`, and version 1 as -1."""
    figures = _read(group / "cpu.max").split() or [
        _read(group / name) for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us")
    ]
    try:
        quota, period = map(int, figures)
    except ValueError:
        return math.inf
    return quota / period if quota > 0 and period > 0 else math.inf


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _read(path: Path) -> str:
    """Nothing where there is no such file, as on Windows and macOS."""
    try:
        return os.fsdecode(path.read_bytes())
    except (OSError, ValueError):
        return ""
