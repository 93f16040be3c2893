"""Holds the code to docs/architecture.md."""

import ast
import functools
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = [path for package in ("solver", "ras_desktop") for path in (ROOT / package).rglob("*.py")]

MAY_IMPORT = {
    "day": set(),
    "regulars": {"day"},
    "storage": {"day", "regulars"},
    "geo": {"day", "storage"},
    "importing": {"day", "storage", "geo"},
    "exporting": {"day", "storage"},
    "planning": {"day", "regulars", "geo", "solver"},
    "office": {"day", "regulars", "storage", "geo", "importing", "exporting", "planning"},
    "ui": {"day", "regulars", "storage", "geo", "importing", "exporting", "planning", "office"},
    "solver": set(),
}
NETWORK = ("socket", "http", "urllib.request", "requests", "ftplib", "smtplib", "PySide6.QtNetwork")


@functools.cache
def imports(path):
    return list(_imports(path))


def _imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(names):
    return names[1] if names[0] == "ras_desktop" and len(names) > 1 else names[0]


def test_imports_point_one_way():
    wrong = []
    for path in SOURCES:
        part = part_of(path.relative_to(ROOT).parts)
        for name in imports(path) if part in MAY_IMPORT else ():
            target = part_of(name.split("."))
            upward = target in MAY_IMPORT.keys() - MAY_IMPORT[part] - {part}
            out_of_solver = part == "solver" and name.startswith(("ras_desktop", "openpyxl"))
            qt = target in ("PySide6", "pyqtgraph") and part not in ("ui", "exporting")
            if upward or out_of_solver or qt:
                wrong.append(f"{path.relative_to(ROOT)} imports {name}")
    assert wrong == []


def test_nothing_imports_a_way_to_the_network():
    prefixes = tuple(f"{module}." for module in NETWORK)
    assert [
        (path.name, name) for path in SOURCES for name in imports(path) if f"{name}.".startswith(prefixes)
    ] == []


def test_the_architecture_page_names_every_folder():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert {path.parent.name for path in SOURCES if f"{path.parent.name}/" not in page} == set()


def test_slow_libraries_stay_off_the_path_to_the_first_window():
    script = "import sys, ras_desktop.cli, ras_desktop.ui.app, ras_desktop.planning; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert {"numba", "alns", "scipy", "matplotlib", "osmium", "openpyxl", "docx", "icalendar"} & set(
        loaded.split()
    ) == set()
