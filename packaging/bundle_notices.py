"""The licence notices for all that is in the bundle."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from bundle_contents import Entry

from ras_desktop.licences import notices_of, section

# Qt's wheels come without their licence texts. Debian has them; elsewhere, name a copy of this folder.
_COMMON_TEXTS = Path(os.environ.get("LICENCE_TEXTS", "/usr/share/common-licenses"))

_QT = """\
Qt, PySide6 and Shiboken are copyright The Qt Company and other contributors, and are used here,
unchanged, under the GNU Lesser General Public License version 3. They are separate files in the
folders PySide6 and shiboken6 of this program, and you may replace them with other builds. Their
source is at https://download.qt.io/. The notices for the code of others within Qt are at
https://doc.qt.io/qt-6/licenses-used-in-qt.html."""


def notices(modules: list[Entry], binaries: list[Entry]) -> str:
    files = {Path(source).resolve() for _, source, _ in (*modules, *binaries) if source}
    packages = {
        package.name.casefold(): package
        for package in metadata.distributions()
        if any(Path(file.locate()).resolve() in files for file in package.files or ())
    }
    packages["pyinstaller"] = metadata.distribution("pyinstaller")  # Each program starts in its loader.
    parts = [
        notices_of([packages[name] for name in sorted(packages)]),
        section(f"Python {platform.python_version()}", _python_licence()),
        section("Qt", _QT),
        *map(_common_text, ("LGPL-3", "GPL-3", "LGPL-2.1", "Apache-2.0")),
        *_debian_notices([Path(source) for _, source, kind in binaries if kind == "BINARY"]),
    ]
    return "\n\n".join(parts)


def _python_licence() -> str:
    files = [Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)]
    return next(file for file in files if file.is_file()).read_text(encoding="utf-8")


def _common_text(name: str) -> str:
    file = _COMMON_TEXTS / name
    if file.is_file():
        return section(name, file.read_text(encoding="utf-8"))
    print(f"The notices lack the text of {name}. Set LICENCE_TEXTS before you hand this bundle out.")
    return ""


def _debian_notices(libraries: list[Path]) -> list[str]:
    """For the system libraries that a Linux bundle carries along."""
    if not shutil.which("dpkg-query"):
        return []
    patterns = [f"*/{library.name}" for library in libraries if library.parts[1:2] in (("lib",), ("usr",))]
    answer = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, encoding="utf-8")
    packages = sorted({line.partition(":")[0] for line in answer.stdout.splitlines()})
    files = [Path("/usr/share/doc", package, "copyright") for package in packages]
    return [section(file.parent.name, file.read_text("utf-8", "replace")) for file in files if file.is_file()]
