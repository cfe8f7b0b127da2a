"""Stored machine code is never stale, and trouble with the cache only costs time."""

import errno
import importlib
import os
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from rosterdsl.engine.native import backend, fingerprints, linking, notices, store

CALLER = """
from rosterdsl.engine.native.kernels import kernel
import sample_callee
from sample_callee import Box, scaled

@kernel
def answer(box: Box) -> float:
    return scaled(box.first[0]["a"]) + sample_callee.OFFSET

@kernel
def unrelated(number: int) -> int:
    return number + 1
"""
CALLEE = """
from typing import Annotated, NamedTuple
import numpy as np
from rosterdsl.engine.arrays import Layout
from rosterdsl.engine.native.kernels import inner

FACTOR = 2
OFFSET = 0
STEPS = np.array([0, 0])
RECORD = np.dtype([("a", "f8"), ("b", "f8")])

class Box(NamedTuple):
    first: Annotated[np.ndarray, Layout(RECORD)]
    second: Annotated[np.ndarray, Layout(RECORD)]

@inner
def scaled(value, extra=0):
    return value * FACTOR + STEPS[1] + extra
"""


class Project:
    """Two modules that are imported afresh for each run, as in a new process."""

    def __init__(self, folder):
        self.folder, self.cache, self.compiled = folder, folder / "cache", []
        (folder / "sample_caller.py").write_text(CALLER)
        self.edit("", "")

    def edit(self, old, new):
        assert old in CALLEE
        (self.folder / "sample_callee.py").write_text(CALLEE.replace(old, new))

    def forget(self):
        for name in ("sample_caller", "sample_callee"):
            sys.modules.pop(name, None)

    def imported(self):
        self.forget()
        self.compiled.clear()
        return importlib.import_module("sample_caller")

    def run(self, module=None):
        module = module or self.imported()
        records = [np.array([pair], module.sample_callee.RECORD) for pair in ((3, 5), (7, 11))]
        assert module.unrelated(1) == 2
        return module.answer(module.Box(*records))

    def file(self, name):
        [path] = self.cache.glob(f"*-{name}-*")
        return path


@pytest.fixture
def project(tmp_path, monkeypatch):
    made, compile_kernel = Project(tmp_path), backend.compile_kernel

    def counted(kernel, *arguments):
        made.compiled.append(kernel.function.__name__)
        return compile_kernel(kernel, *arguments)

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(backend, "compile_kernel", counted)
    monkeypatch.setattr(store, "cache_folder", lambda: made.cache)
    monkeypatch.setattr(notices, "_said", set())
    yield made
    made.forget()


def test_code_is_compiled_once_and_announced_once(project, capsys):
    assert (project.run(), project.compiled) == (6, ["unrelated", "answer"])
    assert capsys.readouterr().err.count("compiling") == 1
    project.edit("@inner", "# A comment.\nUNUSED = 1\n@inner")
    assert (project.run(), project.compiled) == (6, [])


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("value * FACTOR", "value + FACTOR", 5),
        ("FACTOR = 2", "FACTOR = 3", 9),
        ("OFFSET = 0", "OFFSET = 1", 7),
        ("[0, 0]", "[0, 4]", 10),
        ("extra=0", "extra=2", 8),
        ('("a", "f8"), ("b", "f8")', '("b", "f8"), ("a", "f8")', 10),
        (
            "first: Annotated[np.ndarray, Layout(RECORD)]\n    second",
            "second: Annotated[np.ndarray, Layout(RECORD)]\n    first",
            14,
        ),
    ],
    ids=["callee", "constant", "module attribute", "array", "default", "record", "named tuple"],
)
def test_a_change_in_another_file_recompiles_only_what_depends_on_it(project, old, new, expected):
    assert project.run() == 6
    project.edit(old, new)
    assert (project.run(), project.compiled) == (expected, ["answer"])
    project.edit("", "")
    assert (project.run(), project.compiled) == (6, [])


def test_a_file_edited_after_its_import_does_not_spoil_the_cache(project):
    module = project.imported()
    project.edit("FACTOR = 2", "FACTOR = 3")
    assert project.run(module) == 6
    assert project.run() == 9


def test_a_constant_set_at_run_time_does_not_spoil_the_cache(project):
    module = project.imported()
    module.sample_callee.FACTOR = 5
    assert project.run(module) == 15
    assert project.run() == 6


def test_a_changed_compiler_recompiles_everything(project, monkeypatch, tmp_path):
    project.run()
    for source in Path(fingerprints.__file__).parent.glob("*.py"):
        (tmp_path / "native").mkdir(exist_ok=True)
        (tmp_path / "native" / source.name).write_bytes(source.read_bytes().replace(b'"numpy"', b'"python"'))
    monkeypatch.setattr(fingerprints, "__file__", str(tmp_path / "native" / "fingerprints.py"))
    monkeypatch.setattr(fingerprints, "TOOLCHAIN", fingerprints.read_toolchain())
    assert (project.run(), project.compiled) == (6, ["unrelated", "answer"])


def test_nothing_is_kept_by_a_process_that_was_upgraded_while_it_ran(project, monkeypatch):
    monkeypatch.setattr(fingerprints, "TOOLCHAIN", "as it was at import")
    assert project.run() == 6
    assert not project.cache.exists()


def test_a_value_whose_changes_cannot_be_seen_is_never_stored(project, capsys):
    project.edit("FACTOR = 2", "class Factor(float): pass\nFACTOR = Factor(2)")
    assert (project.run(), project.compiled) == (6, ["unrelated"])
    assert "would go unnoticed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("owner", "name"),
    [(fingerprints.Fingerprints, "of_kernel"), (store, "find"), (backend, "translate"), (linking, "link")],
)
def test_any_failure_falls_back_to_plain_numba_with_one_line(project, monkeypatch, capsys, owner, name):
    def fail(*_):
        raise AttributeError("it has\nmoved")

    monkeypatch.setattr(owner, name, fail)
    assert project.run() == 6
    said = [line for line in capsys.readouterr().err.splitlines() if "compiling its kernels" not in line]
    assert len(said) == 1 and "plain Numba" in said[0] and said[0].endswith("AttributeError: it has moved")


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[: len(own) // 2],
        lambda own, other: own[:200] + bytes([own[200] ^ 1]) + own[201:],
        lambda own, other: other,
    ],
    ids=["empty", "truncated", "one bit", "another kernel's"],
)
def test_a_damaged_file_is_replaced(project, damage):
    project.run()
    path = project.file("answer")
    path.write_bytes(damage(path.read_bytes(), project.file("unrelated").read_bytes()))
    assert (project.run(), project.compiled) == (6, ["answer"])
    assert (project.run(), project.compiled) == (6, [])


def test_a_cache_that_cannot_be_made(project, capsys):
    project.cache.write_text("in the way")
    assert project.run() == project.run() == 6
    assert capsys.readouterr().err.count("cannot keep") == 1


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_full_or_read_only_cache(project, monkeypatch, capsys, code):
    def write_some(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, "write_bytes", write_some)
    assert project.run() == 6
    assert capsys.readouterr().err.count(os.strerror(code)) == 1
    assert not list(project.cache.iterdir())


def test_no_home(project, monkeypatch):
    def homeless():
        raise OSError("there is no home folder")

    monkeypatch.setattr(store, "cache_folder", homeless)
    assert project.run() == 6


def test_only_code_that_has_long_been_unused_is_pruned(project):
    project.run()
    used, unused = project.file("unrelated"), project.file("answer")
    long_ago = time.time() - store.KEPT_UNUSED - store.DAY
    for path in (used, unused):
        os.utime(path, (long_ago, long_ago))
    project.edit("FACTOR = 2", "FACTOR = 3")
    assert (project.run(), project.compiled) == (9, ["answer"])
    assert used.exists()
    assert not unused.exists()
