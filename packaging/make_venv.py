"""Installs the project in .venv, at the versions of the lock file. Usage: make_venv.py [EXTRA]"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
LOCK = "requirements.lock"


def _is_sound() -> bool:
    """A virtual environment breaks when its folder is moved, or its Python is removed."""
    home = VENV / "made-in"
    return (
        home.is_file()
        and home.read_bytes() == bytes(ROOT)
        and PYTHON.exists()
        and subprocess.run([PYTHON, "-c", ""], check=False).returncode == 0
    )


def link_in_ascii(environment: Path, root: Path) -> None:
    """Makes the path by which the environment finds the checkout relative.

    pip writes it in UTF-8, and Python before 3.12.4 reads it in Windows' ANSI code page: Zoë becomes ZoÃ«.
    """
    for folder in ("Lib/site-packages", "lib/python*/site-packages"):
        for link in environment.glob(f"{folder}/*ras_desktop.pth"):
            link.write_text(os.path.relpath(root, link.parent) + "\n", encoding="ascii")


def main(extra: str = "") -> int:
    if not _is_sound():
        venv.create(VENV, clear=True, with_pip=True, symlinks=sys.platform != "win32")
        (VENV / "made-in").write_bytes(bytes(ROOT))
    recipe = (ROOT / "pyproject.toml", ROOT / LOCK, Path(__file__))
    wanted = hashlib.sha256(b"".join(file.read_bytes() for file in recipe))
    done = VENV / f"installed-{extra}-{wanted.hexdigest()[:12]}"
    if done.exists():
        return 0
    print("Installing the libraries in .venv. This happens once and takes a minute or two.", file=sys.stderr)
    install = ["install", "--quiet", "--disable-pip-version-check", "--constraint", LOCK]
    target = f".[{extra}]" if extra else "."
    status = subprocess.call(
        [PYTHON, "-m", "pip", *install, "--editable", target], cwd=ROOT, stdout=sys.stderr
    )
    link_in_ascii(VENV, ROOT)
    if status == 0:
        for earlier in VENV.glob(f"installed-{extra}-*"):
            earlier.unlink()
        done.touch()
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
