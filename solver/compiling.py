"""Compiles kernels with numba and keeps the result between runs.

numba's own cache ignores changes in the files that a kernel calls into, wants to write beside the source, and
in a frozen program depends on the launch folder. Ours, in `kernel_files`, goes by a stamp of the
kernel's module and of every `solver` module that it imports.
"""

import functools
import hashlib
import pickle
import re
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, overload

import numba
from numba.core import caching, compiler, serialize

from solver import kernel_files

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r"^from (solver[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)

# Everything of fast math but the assumption that no value is infinite or NaN: open windows are infinite.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz", "afn"}


@functools.cache
def _source(module: str) -> str:
    """Empty for what is not a module, and for the one that only stores kernels."""
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() and module != kernel_files.__name__ else ""


@functools.cache
def _stamp(module: str) -> str:
    modules = [module]
    for current in modules:
        for package, names in _IMPORT.findall(_source(current)):
            candidates = [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
            modules += [name for name in candidates if name not in modules and _source(name)]
    text = "".join([numba.__version__, sys.version, *map(_source, modules)])
    return hashlib.sha256(text.encode()).hexdigest()[:12]


class _Cache(caching.NullCache):
    """A cache that cannot be read or written costs time, never the plan."""

    def __init__(self, function: Any) -> None:
        self._function = function

    def _file(self, signature: Any) -> str:
        function, module = self._function, self._function.__module__
        kinds, _ = numba.core.sigutils.normalize_signature(signature)
        captured = [serialize.dumps(cell.cell_contents) for cell in function.__closure__ or ()]
        identity = [function.__qualname__, *map(str, kinds), function.__code__.co_code, *captured]
        digest = hashlib.sha256(repr(identity).encode()).hexdigest()[:12]
        return f"{module}-{_stamp(module)}/{function.__name__.strip('<>')}-{digest}{kernel_files.SUFFIX}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        file = self._file(signature)
        kernel_files.note_use(file)
        if (content := kernel_files.read(file)) is None:
            return None
        try:
            saved_for, parts = pickle.loads(content)
            return compiler.CompileResult._rebuild(context, *parts) if saved_for == signature else None
        except Exception:  # A pickle that names what no longer exists can raise anything.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:
            name = self._function.__qualname__
            warnings.warn(f"{name} is not cached: it holds a pointer or a large global array", stacklevel=1)
        else:
            kernel_files.write(self._file(signature), serialize.dumps((signature, compiled._reduce())))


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
