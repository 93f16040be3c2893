"""For kernels that only other kernels call."""

from typing import cast

import numpy as np

from solver.compiling import Function, kernel

# numba compiles a kernel again for each plain constant that it is called with, but not for these.
YES, NO = cast(bool, np.True_), cast(bool, np.False_)


def part_kernel(function: Function) -> Function:
    """An `inner_kernel` that compiles faster for having no entry from Python. Python must never call it."""
    return kernel(_nrt=False, no_cpython_wrapper=True)(function)


def inlined_kernel(function: Function) -> Function:
    """A small `part_kernel` in an inner loop, where passing the arrays would cost more than the work."""
    return kernel(_nrt=False, no_cpython_wrapper=True, forceinline=True)(function)
