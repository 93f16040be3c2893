"""Where compiled kernels are kept. Apart from `compiling`, so that asking does not load numba."""

import os
from pathlib import Path

import platformdirs

SHIPPED_KERNELS = Path(__file__).resolve().parent / "compiled"  # Only a bundle has it. Laid out as the cache.


def cache_folder() -> Path:
    """Holds machine code only, never anything of a day. `NUMBA_CACHE_DIR` overrides it."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("RAS Desktop", appauthor=False)
    return Path(root) / "kernels"
