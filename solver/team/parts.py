"""The decorator for kernels that only other kernels call."""

from solver.compiling import Function, kernel


def part_kernel(function: Function) -> Function:
    """An `inner_kernel` that compiles faster for having no entry from Python. Python must never call it."""
    return kernel(_nrt=False, no_cpython_wrapper=True)(function)
