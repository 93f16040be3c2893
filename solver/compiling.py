"""Compiles kernels with numba and keeps the result between runs.

numba's own cache ignores changes in the files that a kernel calls into, wants to write beside the source, and
in a frozen program depends on the launch folder. Ours lies in the user's cache folder, under a stamp of the
kernel's module and of every `solver` module that it imports.
"""

import contextlib
import functools
import hashlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, overload

import numba
from numba.core import caching

from solver.cache_folder import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r"^from (solver[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)

# Everything of fast math but the assumption that no value is infinite or NaN: open windows are infinite.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz", "afn"}


@functools.cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""


@functools.cache
def _stamp(module: str) -> str:
    modules = [module]
    for current in modules:
        for package, names in _IMPORT.findall(_source(current)):
            candidates = [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
            modules += [name for name in candidates if name not in modules and _source(name)]
    text = "".join([numba.__version__, sys.version, *map(_source, modules)])
    return hashlib.sha256(text.encode()).hexdigest()[:12]


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._module = function.__module__

    def get_cache_path(self) -> str:
        return str(cache_folder() / f"{self._module}-{_stamp(self._module)}")

    def get_source_stamp(self) -> str:
        return _stamp(self._module)

    def get_disambiguator(self) -> str:
        return "0"

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)


class _CacheImplementation(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):
    """A cache that cannot be read or written costs time, never the plan."""

    _impl_class = _CacheImplementation

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, data)


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, **options: Any) -> Any:
    """`numba.njit` that frees the GIL, may reorder sums, and is cached. `options` go to numba."""
    if function is None:
        return lambda function: kernel(function, **options)
    defaults = {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**(defaults | options))(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache = _Cache(function)
        # Called from another kernel, numba would compile a copy for each constant that is passed in.
        choose = compiled.get_call_template
        compiled.get_call_template = lambda kinds, named: choose(
            tuple(map(numba.types.unliteral, kinds)), named
        )
    return compiled


def inner_kernel(function: Function) -> Function:
    """A kernel that cannot allocate or return arrays, and so spends no time counting references to them."""
    return kernel(_nrt=False)(function)
