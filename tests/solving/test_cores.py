"""Made-up control groups on a made-up machine of 16 cores."""

import os

import pytest

from rosterdsl.solving import cores
from rosterdsl.solving.cores import default_threads, usable_cores

V2 = "30 23 0:26 {} /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n"
V1 = (
    "32 23 0:28 {0} /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
    "33 23 0:29 {0} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
)
IN_V1 = "5:cpuset:/other\n4:cpu,cpuacct:{}\n0::/\n"


def v1(folder, quota):
    return {
        f"cpu,cpuacct/{folder}/cpu.cfs_quota_us": f"{quota}\n",
        f"cpu,cpuacct/{folder}/cpu.cfs_period_us": "100000\n",
    }


CASES = {
    "no quota": ("0::/\n", V2.format("/"), {"cpu.max": "max 100000\n"}, 16),
    "a container": ("0::/\n", V2.format("/"), {"cpu.max": "150000 50000\n"}, 3),
    "part of a core": ("0::/\n", V2.format("/"), {"cpu.max": "10000 100000\n"}, 1),
    "a core and a half": ("0::/\n", V2.format("/"), {"cpu.max": "150000 100000\n"}, 2),
    "more than there are": ("0::/\n", V2.format("/"), {"cpu.max": "6400000 100000\n"}, 16),
    "a tighter parent": (
        "0::/a/b:c/d\n",
        V2.format("/"),
        {"a/cpu.max": "400000 100000", "a/b:c/d/cpu.max": "600000 100000", "z/cpu.max": "100000 100000"},
        4,
    ),
    "a tighter child": (
        "0::/a/b\n",
        V2.format("/"),
        {"a/cpu.max": "400000 100000", "a/b/cpu.max": "200000 100000"},
        2,
    ),
    "mounted part of the way down": (
        "0::/my pod/b\n",
        V2.format(r"/my\040pod"),
        {"b/cpu.max": "500000 100000"},
        5,
    ),
    "somebody else's mount": ("0::/a\n", V2.format("/b"), {"cpu.max": "100000 100000"}, 16),
    "outside the namespace": ("0::/../a\n", V2.format("/"), {"cpu.max": "100000 100000"}, 16),
    "version 1, no quota": (IN_V1.format("/"), V1.format("/"), v1(".", -1), 16),
    "version 1, nested": (IN_V1.format("/a/b"), V1.format("/"), v1("a", 300000) | v1("a/b", -1), 3),
    "version 1, a container": (IN_V1.format("/docker/f0"), V1.format("/docker/f0"), v1(".", 200000), 2),
    "nonsense": ("0::/\n?\n", "?\n - \n" + V2.format("/"), {"cpu.max": "100000 0"}, 16),
}


@pytest.fixture(autouse=True)
def sixteen_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)


@pytest.mark.parametrize("case", CASES)
def test_the_tightest_quota_counts(case, tmp_path):
    groups, mounts, quotas, expected = CASES[case]
    files = {f"sys/fs/cgroup/{name}": text for name, text in quotas.items()}
    for name, text in (files | {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == expected


@pytest.mark.parametrize(("counted", "expected"), [(6, 6), (None, 1)])
def test_a_system_with_no_affinity_and_no_groups(counted, expected, tmp_path, monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: counted)
    assert usable_cores(tmp_path) == expected


@pytest.mark.parametrize(("usable", "searches", "threads"), [(3, 1, 3), (64, 1, 4), (7, 2, 3), (2, 5, 1)])
def test_searches_share_the_cores(usable, searches, threads, monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: usable)
    assert default_threads(searches) == threads
