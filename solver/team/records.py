"""Arrays of records, which are how the kernels of both engines hold their data."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

NONE = -1  # In place of an index.
Records = NDArray[Any]


def record(**fields: type[int] | type[float]) -> np.dtype[Any]:
    """A record type. Give it a field a line, with a word on each."""
    return np.dtype([(name, "i8" if kind is int else "f8") for name, kind in fields.items()])
