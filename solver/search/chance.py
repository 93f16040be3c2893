"""Random numbers for kernels. Each piece of work has its own stream, whichever thread it runs in."""

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel

Stream = NDArray[np.uint64]


def new_stream(rng: np.random.Generator) -> Stream:
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inner_kernel
def uniform(stream: Stream) -> float:
    """From 0 up to 1: the top bits of a linear congruential generator with Knuth's constants."""
    stream[0] = stream[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(stream[0] >> np.uint64(11)) * 2.0**-53
