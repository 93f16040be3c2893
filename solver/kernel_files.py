"""Reads and writes compiled kernels, and knows whether a whole set of them is there.

Each processor has its own folder, so code for another is never even opened. Each file holds one kernel
for one signature and appears at once, so processes that compile side by side need no lock.
"""

import contextlib
import functools
import hashlib
import sys
import uuid
import zlib
from pathlib import Path

import numba

from solver.cache_folder import SHIPPED_KERNELS, cache_folder
from solver.processors import adopt_shipped_target, processor

SUFFIX = ".nbc"

_used: set[str] = set()

adopt_shipped_target()


def own_folder() -> Path:
    return cache_folder() / processor()


def read(name: str) -> bytes | None:
    """None if the file is absent, or damaged: zlib keeps a checksum."""
    for folder in (own_folder(), SHIPPED_KERNELS / processor()):
        with contextlib.suppress(OSError, zlib.error):
            return zlib.decompress((folder / name).read_bytes())
    return None


def write(name: str, content: bytes) -> bool:
    """Returns whether it could."""
    path = own_folder() / name
    unfinished = path.with_name(f"{uuid.uuid4().hex[:16]}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(zlib.compress(content))
        unfinished.replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            unfinished.unlink()
        return False
    return True


def note_use(name: str) -> None:
    _used.add(name)


def mark_ready(part: str) -> None:
    """Records that this part of the solver needs the kernels that this process has used, and no others."""
    write(_marker(part), "\n".join(sorted(_used)).encode())


def is_ready(part: str) -> bool:
    """Whether the part, as its source is now, will load on this processor without compiling."""
    names = read(_marker(part))
    return names is not None and all(map(read, names.decode().splitlines()))


@functools.cache
def sources() -> bytes:
    """Of the whole solver."""
    return b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))


def _marker(part: str) -> str:
    stamp = hashlib.sha256(f"{sys.version} {numba.__version__}".encode() + sources())
    return f"ready-{part}-{stamp.hexdigest()[:12]}"
