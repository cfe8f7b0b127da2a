"""The kinds of processor that kernels are compiled for. Each has its own *variant* of the machine code."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

from llvmlite import binding as llvm

# The levels of the x86-64 psABI, which LLVM knows by these names.
_V2 = {"cx16", "sahf", "popcnt", "sse3", "ssse3", "sse4.1", "sse4.2"}
_V3 = _V2 | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}
_V4 = _V3 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"}


def variants() -> dict[str, set[str]]:
    """This platform's variants and the features that they need, the fastest first."""
    if llvm.get_process_triple().startswith("x86_64"):
        return {"x86-64-v4": _V4, "x86-64-v3": _V3, "x86-64": set()}
    return {"generic": set()}


def best_variant(features: Mapping[str, bool]) -> str:
    return next(name for name, needed in variants().items() if all(map(features.get, needed)))


@cache
def host_variant() -> str:
    return best_variant(llvm.get_host_cpu_features())


def target_machine(variant: str) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    # LLVM's run-time linker needs these relocation models.
    relocation = "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    return target.create_target_machine(cpu=variant, opt=3, reloc=relocation, jit=True)
