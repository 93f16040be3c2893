"""The kernels' cache, and the choice of processor. `packaging/check_bundle.py` tries them on a bundle."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import llvmlite.binding as llvm
import pytest

import solver
from solver import kernel_files, processors
from solver.compiling import kernel

V4, V3, V2, ARM = processors.TARGETS
NEHALEM = {"sse3", "ssse3", "sse4.1", "sse4.2", "popcnt", "cx16", "sahf", "crc32"}
HASWELL = NEHALEM | {"avx", "avx2", "fma", "bmi", "bmi2", "f16c", "lzcnt", "movbe", "xsave", "aes"}
SKYLAKE_X = HASWELL | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"}


def double(value):
    return 2 * value


def compiles(value=21):
    """Whether a fresh start has to compile the kernel."""
    fresh = kernel(double)
    assert fresh(value) == 2 * value
    return bool(fresh.stats.cache_misses)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "Zoë"))
    monkeypatch.setattr(kernel_files, "SHIPPED_KERNELS", tmp_path / "shipped")
    monkeypatch.setattr(kernel_files, "_used", set())
    assert compiles()
    kernel_files.mark_ready("part")
    return kernel_files.own_folder()


def test_each_signature_is_compiled_once(cache):
    assert [compiles(21), compiles(0.25), compiles(0.25), compiles(21)] == [False, True, False, False]
    assert kernel_files.is_ready("part") and not kernel_files.is_ready("another part")


@pytest.mark.parametrize(
    "harm",
    [Path.unlink, lambda file: file.write_bytes(file.read_bytes()[:-1] + bytes([file.read_bytes()[-1] ^ 1]))],
    ids=["deleted", "one bit changed"],
)
def test_a_marker_is_not_believed_without_its_kernels(cache, harm):
    (file,) = cache.glob(f"*/*{kernel_files.SUFFIX}")
    harm(file)
    assert not kernel_files.is_ready("part")
    assert compiles()
    assert kernel_files.is_ready("part")


def test_nothing_made_for_another_processor_or_source_counts(cache, monkeypatch):
    with monkeypatch.context() as edited:
        edited.setattr(kernel_files, "sources", lambda: b"edited")
        assert not kernel_files.is_ready("part")
    monkeypatch.setattr(kernel_files, "processor", lambda: "another-00000000")
    assert not kernel_files.is_ready("part")
    assert compiles()


def test_shipped_kernels_load_where_they_lie(cache):
    shutil.move(cache.parent, kernel_files.SHIPPED_KERNELS)
    assert kernel_files.is_ready("part") and not compiles()
    assert not cache.exists()


@pytest.mark.parametrize(
    ("architecture", "features", "fitting"),
    [
        ("x86_64", SKYLAKE_X, [V4, V3, V2]),
        ("x86_64", SKYLAKE_X - {"avx512vl"}, [V3, V2]),
        ("x86_64", HASWELL, [V3, V2]),
        *(("x86_64", HASWELL - {lacking}, [V2]) for lacking in ("avx", "avx2", "fma", "bmi2", "movbe")),
        ("x86_64", NEHALEM - {"popcnt"}, []),
        ("x86_64", set(), []),
        ("arm64", set(), [ARM]),
        ("riscv64", HASWELL, []),
    ],
)
def test_a_target_fits_only_with_all_its_features(architecture, features, fitting, monkeypatch):
    monkeypatch.setattr(llvm, "get_process_triple", lambda: f"{architecture}-pc-windows-msvc")
    monkeypatch.setattr(llvm, "get_host_cpu_features", lambda: {key: key in features for key in SKYLAKE_X})
    assert processors.fitting_targets() == fitting


_WITHOUT_AVX2 = """
import pathlib, sys, llvmlite.binding as llvm, solver.cache_folder
solver.cache_folder.SHIPPED_KERNELS = pathlib.Path(sys.argv[1])
features = llvm.get_host_cpu_features()
features["avx2"] = False
llvm.get_host_cpu_features = lambda: features
import numba, solver.compiling, solver.processors
fused = numba.njit("f8(f8, f8, f8)", fastmath=True)(lambda a, b, c: a * b + c)
print(solver.processors.processor(), *fused.inspect_asm().values())
"""


@pytest.mark.skipif(V2 not in processors.fitting_targets(), reason="needs an x86-64 processor")
def test_an_older_processor_adopts_the_best_shipped_target_that_it_can_run(tmp_path):
    for target in processors.TARGETS:
        (tmp_path / f"{target.cpu}-00000000").mkdir()
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    command = [sys.executable, "-c", _WITHOUT_AVX2, tmp_path]
    root = Path(solver.__file__).parents[1]
    answer = subprocess.check_output(command, env=environment, cwd=root, encoding="utf-8")
    assert answer.startswith(f"{V2.cpu}-")
    assert re.findall(r"\t(v?mulsd|vfmadd\w*)\t", answer) == ["mulsd"]  # Nothing of this PC's AVX or FMA.
