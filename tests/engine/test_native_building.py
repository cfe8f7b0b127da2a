"""Compiling ahead of time, as for a wheel."""

import subprocess
import sys
from pathlib import Path

import pytest
from llvmlite import binding as llvm

import rosterdsl
from rosterdsl.engine.native import building, processors

CHECKOUT = Path(rosterdsl.__file__).parents[1]

SAMPLE = """
import math
from rosterdsl.engine.arrays import Floats
from rosterdsl.engine.native.kernels import kernel
from rosterdsl.engine.native.vectors import LANES, lesser, load_from, spread, store_from

@kernel
def churn(values: Floats, rate: float) -> tuple[float, int]:
    for place in range(len(values)):
        values[place] = values[place] * rate + 0.1
    for place in range(len(values) - 2 * LANES):
        onward = load_from(values, place + LANES) + spread(math.log(1 + rate))
        store_from(values, place, lesser(onward, load_from(values, place)))
    total = 0.0
    for value in values:
        total += value * value
    return total, math.ceil(total)
"""
RUN_SAMPLE = """
import pathlib, sys
import numpy as np
from rosterdsl.engine.native import processors, store
folder, variant = sys.argv[1:]
sys.path.append(folder)
sys.modules["numba"] = sys.modules["platformdirs"] = None
store.BUILT, processors.host_variant = pathlib.Path(folder, "built"), lambda: variant
import built_sample
print(built_sample.churn(np.random.default_rng(0).random(101), 1 / 3))
"""
IMPORT_KERNELS = """
import sys
before = set(sys.modules)
from rosterdsl.engine.native import building, kernels
built = {kernel for module in building.kernel_modules() for kernel in building.kernels_in(module)}
print(*{name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
import rosterdsl.solving.solve
assert built and built == set(kernels.ENGINE_KERNELS)
"""


def python(script, *arguments):
    run = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=CHECKOUT, capture_output=True, text=True
    )
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout


def test_every_variant_is_built_and_gives_the_same_answer_without_numba_or_a_cache(tmp_path, monkeypatch):
    (tmp_path / "built_sample.py").write_text(SAMPLE)
    monkeypatch.syspath_prepend(tmp_path)
    building.build(["built_sample"], tmp_path / "built")
    variants = list(processors.variants())
    assert len(list((tmp_path / "built").iterdir())) == len(variants)
    runnable = variants[variants.index(processors.host_variant()) :]
    answers = {python(RUN_SAMPLE, tmp_path, variant) for variant in runnable}
    interpreted = RUN_SAMPLE.replace(
        "built_sample.churn(", "(lambda t, n: (float(t), n))(*built_sample.churn.function("
    )
    assert answers == {python(interpreted.rstrip() + ")", tmp_path, "none")}


def test_the_build_finds_every_kernel_and_needs_only_the_hooks_dependencies():
    imported = {name for name in python(IMPORT_KERNELS).split() if not name.startswith(("_", "cython"))}
    assert imported <= {"rosterdsl", "attr", "attrs", "llvmlite", "numpy"}


@pytest.mark.skipif(not llvm.get_process_triple().startswith("x86_64"), reason="there is only one variant")
@pytest.mark.parametrize(
    ("missing", "variant"),
    [(None, "x86-64-v4"), ("avx512vl", "x86-64-v3"), ("fma", "x86-64"), ("popcnt", "x86-64")],
)
def test_a_variant_is_used_only_with_all_of_its_features(missing, variant):
    features = {name: name != missing for name in llvm.get_host_cpu_features()}
    assert processors.best_variant(features) == variant
    assert processors.best_variant({}) == "x86-64"
