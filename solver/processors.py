"""Which processor kernels are compiled for: a common kind if the bundle has it and it fits, or this one."""

import functools
import hashlib
import os
from collections.abc import Collection
from dataclasses import dataclass

import llvmlite.binding as llvm
import numba
from numba.core.registry import cpu_target

from solver.cache_folder import SHIPPED_KERNELS


@dataclass(frozen=True, kw_only=True)
class Target:
    """A kind of processor, in LLVM's words."""

    cpu: str
    architectures: tuple[str, ...]
    features: frozenset[str]  # All that code for `cpu` may use, beyond what its whole architecture has.

    def fits(self, architecture: str, features: Collection[str]) -> bool:
        return architecture in self.architectures and self.features.issubset(features)

    @property
    def environment(self) -> dict[str, str]:
        """Makes numba compile for it. Were the features not given, numba would add those of this PC."""
        return {"NUMBA_CPU_NAME": self.cpu, "NUMBA_CPU_FEATURES": ""}


_V2 = frozenset({"cx16", "sahf", "popcnt", "crc32", "sse3", "ssse3", "sse4.1", "sse4.2"})
_V3 = _V2 | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}
_V4 = _V3 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"}

TARGETS = (  # The fastest first.
    Target(cpu="x86-64-v4", architectures=("x86_64",), features=_V4),
    Target(cpu="x86-64-v3", architectures=("x86_64",), features=_V3),
    Target(cpu="x86-64-v2", architectures=("x86_64",), features=_V2),
    Target(cpu="generic", architectures=("arm64", "aarch64"), features=frozenset()),
)


def architecture() -> str:
    """Of this process, which under emulation is not that of the PC."""
    return llvm.get_process_triple().partition("-")[0]


def fitting_targets() -> list[Target]:
    """LLVM reports a feature only if the operating system supports it too."""
    try:
        features = {name for name, present in llvm.get_host_cpu_features().items() if present}
    except RuntimeError:
        features = set()
    return [target for target in TARGETS if target.fits(architecture(), features)]


def adopt_shipped_target() -> None:
    """Must come before the first kernel is declared. A choice made in numba's own settings stands."""
    shipped = {folder.name.rpartition("-")[0] for folder in SHIPPED_KERNELS.glob("*")}
    usable = [target for target in fitting_targets() if target.cpu in shipped]
    if usable and numba.config.CPU_NAME is None and numba.config.CPU_FEATURES is None:
        os.environ.update(usable[0].environment)
        numba.config.reload_config()


@functools.cache
def processor() -> str:
    """Names what numba compiles for in this process, with all its features.

    The system's version, which macOS puts in LLVM's triple, is left out: it does not change the code.
    """
    _, cpu, features = cpu_target.target_context.codegen().magic_tuple()
    return f"{cpu}-{hashlib.sha256(f'{architecture()} {features}'.encode()).hexdigest()[:8]}"
