"""The kinds of processor that kernels are compiled for. Each has its own *variant* of the machine code."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

# There a run needs no LLVM, which would take as long to load as a small search takes.
IS_LINUX_X86_64 = "-x86_64-linux-" in EXTENSION_SUFFIXES[0]

# The levels of the x86-64 psABI, which LLVM knows by these names.
_V2 = {"cx16", "sahf", "popcnt", "sse3", "ssse3", "sse4.1", "sse4.2"}
_V3 = _V2 | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}
_V4 = _V3 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"}
_LINUX_NAMES = {
    **{"lahf_lm": "sahf", "pni": "sse3", "sse4_1": "sse4.1", "sse4_2": "sse4.2"},
    **{"bmi1": "bmi", "abm": "lzcnt"},
}


def variants() -> dict[str, set[str]]:
    """This platform's variants and the features that they need, the fastest first."""
    if IS_LINUX_X86_64 or _llvm().get_process_triple().startswith("x86_64"):
        return {"x86-64-v4": _V4, "x86-64-v3": _V3, "x86-64": set()}
    return {"generic": set()}


def best_variant(features: Mapping[str, bool]) -> str:
    return next(name for name, needed in variants().items() if all(map(features.get, needed)))


@cache
def host_variant() -> str:
    return best_variant(features_known_to_linux() or _llvm().get_host_cpu_features())


def features_known_to_linux() -> dict[str, bool]:
    """By LLVM's names. Empty on other systems."""
    with suppress(OSError), Path("/proc/cpuinfo").open(encoding="ascii", errors="replace") as lines:
        for line in lines:
            if line.startswith("flags"):
                return {_LINUX_NAMES.get(name, name): True for name in line.partition(":")[2].split()}
    return {}


def target_machine(variant: str) -> Any:
    llvm = _llvm()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    # LLVM's run-time linker needs these relocation models.
    relocation = "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    return target.create_target_machine(cpu=variant, opt=3, reloc=relocation, jit=True)


def _llvm() -> Any:
    from llvmlite import binding

    return binding
