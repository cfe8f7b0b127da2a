"""Compiling at run time, for a kernel that has no stored code, and the time that it takes."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rosterdsl.engine.native import fingerprints, store
from rosterdsl.engine.native.notices import in_a_line, say_once
from rosterdsl.engine.native.routines import Routine

# Seconds spent, and when the present spell began. One value, so that other threads see it change at once.
_account: tuple[float, float | None] = (0.0, None)


def is_compiling() -> bool:
    """Whether code is being compiled afresh, rather than read from the disk."""
    return _account[1] is not None


def seconds_compiling() -> float:
    """In this process so far."""
    spent, began = _account
    return spent if began is None else spent + time.monotonic() - began


def compile_and_keep(kernel: Routine, fingerprint: str, variant: str) -> bytes:
    """For one thread at a time."""
    say_once("compiling", "compiling its kernels, which does not count against the time limit")
    with _spell():
        from rosterdsl.engine.native.backend import compile_kernel

        code = compile_kernel(kernel, fingerprint, [variant])[variant]
        # An upgrade or another thread may have changed the sources since the fingerprint was taken.
        same_toolchain = fingerprints.read_toolchain() == fingerprints.TOOLCHAIN
        if same_toolchain and fingerprints.Fingerprints().of_kernel(kernel) == fingerprint:
            try:
                store.keep(store.file_name(kernel.name, fingerprint, variant), code)
            except OSError as error:
                say_once("unkept", f"cannot keep its kernels, so the next run compiles them again: {error}")
    return code


def fall_back(kernel: Routine, failure: Exception) -> Callable[..., Any]:
    """For one thread at a time."""
    with _spell():
        from rosterdsl.engine.native.plain import compile_plainly

        say_once(
            "plain", f"using plain Numba, which compiles on every run and is slower: {in_a_line(failure)}"
        )
        return compile_plainly(kernel)


@contextmanager
def _spell() -> Iterator[None]:
    """Also holds off the garbage collector, which would take a good part of the compiler's time."""
    global _account
    collecting = gc.isenabled()
    gc.disable()
    _account = (_account[0], time.monotonic())
    try:
        yield
    finally:
        _account = (seconds_compiling(), None)
        if collecting:
            gc.enable()
