"""Installs the last commit outside the checkout, from a wheel and from a git URL, and uses each install.

With --lowest, it runs the tests on the oldest libraries that pyproject.toml allows instead.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from planning_check import check_planning, require

ROOT = Path(__file__).resolve().parent.parent
UV = [sys.executable, "-m", "uv", "--quiet"]

# Prints where the sample is, after making sure that the window's code and the manual are there too.
_LOOK_AROUND = """
import ras_desktop.ui.app
from ras_desktop import shipped
assert (shipped.DOCS / "guide.md").is_file()
print(shipped.SAMPLE_LIST)
"""


def _install(python: str, folder: Path, *arguments: str | Path) -> Path:
    """Returns the folder of the new environment's programs."""
    subprocess.run([python, "-m", "venv", "--without-pip", folder], check=True)
    subprocess.run([*UV, "pip", "install", "--python", folder, *arguments], check=True, cwd=folder)
    return folder / ("Scripts" if sys.platform == "win32" else "bin")


def _environment(folder: Path) -> dict[str, str]:
    own = {
        "RAS_DESKTOP_HOME": str(folder / "data"),
        "NUMBA_CACHE_DIR": str(folder / "cache"),
        "PYTHONUTF8": "1",
    }
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | own


def check_installs(pythons: list[str], scratch: Path) -> None:
    subprocess.run(["git", "clone", "--quiet", ROOT, scratch / "source"], check=True)
    # This makes the wheel from the source archive, so that is checked too.
    subprocess.run([*UV, "build", "--out-dir", scratch, scratch / "source"], check=True)
    (wheel,) = scratch.glob("*.whl")
    for number, python in enumerate(pythons):
        home = scratch / f"home-{number}"
        home.mkdir()
        options = {"cwd": home, "env": _environment(home)}
        for name, source in (("wheel", wheel), ("git URL", f"git+{ROOT.as_uri()}")):
            programs = _install(python, home / name, source)
            sample = subprocess.check_output(
                [programs / "python", "-c", _LOOK_AROUND], encoding="utf-8", **options
            )
            require(Path(sample).is_relative_to(home / name), "the install uses its own sample")
            require(any(programs.glob("ras-desktop*")), "the window's command is installed")
            check_planning(programs / "ras", home, options)
            version = subprocess.check_output([programs / "python", "--version"], encoding="utf-8").strip()
            print(f"{version}, from the {name}: the sample plans and exports.", flush=True)


def check_lowest(python: str, scratch: Path) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lowest = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    programs = _install(python, scratch / "lowest", *lowest, "--editable", f"{ROOT}[dev]")
    subprocess.run([programs / "python", "-m", "tests"], check=True, cwd=ROOT, env=_environment(scratch))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="+", metavar="PYTHON", help="the interpreters to install for")
    parser.add_argument("--lowest", action="store_true", help="test the lower bounds, on the first PYTHON")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.lowest:
            check_lowest(arguments.pythons[0], Path(name).resolve())
        else:
            check_installs(arguments.pythons, Path(name).resolve())


if __name__ == "__main__":
    main()
