"""What the bundle leaves out, and what PyInstaller might."""

import re
from collections.abc import Iterable
from pathlib import Path

import shiboken6
from PyInstaller.depend.bindepend import get_imports

from solver.windows_runtime import RUNTIME

Entry = tuple[str, str, str]  # As PyInstaller lists a file: its place in the bundle, its source, its kind.

_UNUSED_QT = (
    "Network",
    "Qml",
    "Quick",
    "QuickWidgets",
    "Sql",
    "Test",
    "UiTools",
    "Xml",
    "DBus",
    "Concurrent",
)
EXCLUDED_MODULES = [
    *("elkai", "lkh"),  # LKH's licence forbids commercial use.
    "readline",  # It is under the GPL.
    *("benchmarks", "hypothesis", "mypy", "pypdf", "pytest", "pyvrp", "setuptools", "tests"),
    *("certifi", "requests", "tkinter", "numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool"),
    *("pyqtgraph.examples", "pyqtgraph.jupyter", "pyqtgraph.opengl"),
    *(f"PySide6.Qt{name}" for name in _UNUSED_QT),
]

_UNUSED_FILES = re.compile(
    r"PySide6/.*(translations/|opengl32sw|Qt6?(Network|Qml|Quick|Pdf|VirtualKeyboard|EglFS))"
    r"|PySide6/.*plugins/(egldeviceintegrations|generic|networkinformation|tls|wayland-graphics[^/]*server)/"
    r"|PySide6/.*plugins/.*q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|direct2d|gtk3|pdf|tga|wbmp|icns|tvirtual)"
    r"|matplotlib/mpl-data/sample_data/"
)


def windows_runtime() -> list[tuple[str, str]]:
    """The copy that numba is pointed to. PyInstaller could take that of the PC which builds instead."""
    return [(str(file), "shiboken6") for file in Path(shiboken6.__file__).parent.glob(RUNTIME)]


def without_unused(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Drops the unused files, and the libraries that came in only for their sake."""
    sources = {Path(place).name: source for place, source, kind in binaries if kind != "SYMLINK"}
    unused = {Path(place).name for place, _, _ in binaries if _is_unused(place)}
    doubtful = _with_libraries(unused, sources)
    dropped = doubtful - _with_libraries(sources.keys() - doubtful, sources)
    return (
        [entry for entry in binaries if Path(entry[0]).name not in dropped],
        [entry for entry in datas if Path(entry[0]).name not in dropped and not _is_unused(entry[0])],
    )


def _is_unused(place: str) -> bool:
    return _UNUSED_FILES.match(Path(place).as_posix()) is not None


def _with_libraries(names: Iterable[str], sources: dict[str, str]) -> set[str]:
    by_folded_name = {name.casefold(): name for name in sources}  # Windows ignores case.
    found = [name for name in names if name in sources]
    for name in found:
        imports = {Path(library).name.casefold() for library, _ in get_imports(sources[name])}
        found += {by_folded_name[library] for library in imports & by_folded_name.keys()} - set(found)
    return set(found)
