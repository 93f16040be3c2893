"""Faults that only Windows would show, held by imitating their cause or by reading the source."""

import ast
import ctypes
import importlib
import locale
import os
import re
import site
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from solver import windows_runtime

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def script(monkeypatch):
    """Imports one of packaging/."""
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module


def test_the_bundle_may_hold_our_own_files_but_no_lkh_in_any_case(script, tmp_path):
    ours = {path.name for package in ("solver", "ras_desktop") for path in (ROOT / package).rglob("*.py")}
    theirs = {"LKH.exe", "Lkh", "LKH-3.0.13", "lkh-2.0.0.dist-info", "QT6NETWORK.DLL"}
    assert "lkh_tour.py" in ours
    for name in ours | theirs:
        (tmp_path / name).touch()
    assert {path.name for path in script("check_bundle").forbidden_files(tmp_path)} == theirs


@pytest.mark.parametrize(
    "user", ["Zoë", "Ángel", "地图"]
)  # Á has a byte that the code page cannot read at all.
def test_a_checkout_is_found_when_its_link_is_read_in_the_ansi_code_page(user, script, tmp_path, monkeypatch):
    checkout = tmp_path / user / "ras-desktop"
    packages = checkout / ".venv" / "Lib" / "site-packages"
    packages.mkdir(parents=True)
    link = packages / "_ras_desktop.pth"
    link.write_text(str(checkout), encoding="utf-8")  # As pip leaves it.

    def is_found():
        """By Python's own reader, given what the file says in a Western code page."""
        (packages / "as-read.pth").write_text(link.read_text("cp1252", "replace"), locale.getencoding())
        monkeypatch.setattr(sys, "path", sys.path.copy())
        site.addpackage(str(packages), "as-read.pth", set())
        return str(checkout) in sys.path

    assert link.read_text("cp1252", "replace") != str(checkout)
    script("make_venv").link_in_ascii(checkout / ".venv", checkout)
    assert is_found()


def test_numba_gets_the_cpp_runtime_from_qts_wheel_without_loading_qt(tmp_path, monkeypatch):
    """As on Windows, a library is found only in the folders that were added, and the system has none."""
    folders = []

    def load(name):
        if not any(Path(folder, name).is_file() for folder in folders):
            raise FileNotFoundError(name)

    wheel = tmp_path / "shiboken6"
    wheel.mkdir()
    (wheel / "__init__.py").write_text("raise AssertionError('Qt was loaded')", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "shiboken6", raising=False)
    monkeypatch.setattr(windows_runtime, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(os, "add_dll_directory", folders.append, raising=False)
    monkeypatch.setattr(ctypes, "WinDLL", load, raising=False)

    importlib.reload(sys.modules["solver"])  # Every way to numba leads through this import.
    assert windows_runtime.runtime_is_missing()
    (wheel / "msvcp140.dll").touch()
    importlib.reload(sys.modules["solver"])
    assert not windows_runtime.runtime_is_missing()


_UNIX_ONLY = re.compile(
    r"fcntl|grp|pwd|resource|termios|os\.(fork|getuid|uname)|time\.tzset|signal\.SIG(KILL|ALRM|HUP)"
)
_TEXT_MODE = re.compile(r"[rwax]t?\+?")
_PLACE_OF_ENCODING = {
    "read_text": 0,
    "write_text": 1,
    "TextIOWrapper": 1,
    "FileHandler": 2,
    "RotatingFileHandler": 4,
}


def _text(node):
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _uses_code_page(call, name):
    keywords = {keyword.arg: keyword.value for keyword in call.keywords}
    if "encoding" in keywords or None in keywords:
        return False
    if name in _PLACE_OF_ENCODING:
        return len(call.args) <= _PLACE_OF_ENCODING[name]
    if name in ("open", "fdopen", "NamedTemporaryFile", "TemporaryFile"):
        modes = map(_text, [*call.args[:2], keywords.get("mode")])
        plain = ast.unparse(call.func) == "open" and len(call.args) == 1 and "mode" not in keywords
        return plain or any(map(_TEXT_MODE.fullmatch, modes))
    return "text" in keywords and name in ("run", "check_output", "Popen")


def faults(source):
    """(line, kind) of what would go wrong on Windows."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            name = getattr(node.func, "attr", getattr(node.func, "id", ""))
            if _uses_code_page(node, name):
                yield node.lineno, "text without an encoding"
            if name in ("glob", "rglob") and re.search("[A-Z]", "".join(map(_text, node.args))):
                yield node.lineno, "a pattern that relies on case"
        elif isinstance(node, ast.Compare):
            sides = [node.left, *node.comparators]
            if any(isinstance(side, ast.Attribute) and side.attr == "suffix" for side in sides):
                yield node.lineno, "a suffix compared without lower()"
        elif re.search(r"%-[dmHIMj]", _text(node)):
            yield node.lineno, "a date format that Windows lacks"
        elif isinstance(node, ast.Import | ast.ImportFrom):
            names = [node.module] if isinstance(node, ast.ImportFrom) else [each.name for each in node.names]
            if any(map(_UNIX_ONLY.fullmatch, names)):
                yield node.lineno, "only on Unix"
        elif isinstance(node, ast.Attribute) and _UNIX_ONLY.fullmatch(
            f"{getattr(node.value, 'id', '')}.{node.attr}"
        ):
            yield node.lineno, "only on Unix"


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("path.read_text()", "path.read_text('utf-8')"),
        ("path.write_text(text)", "path.write_text(text, encoding='utf-8')"),
        ("open(path)", "open(path, 'rb')"),
        ("path.open('w', newline='')", "path.open('w', encoding='utf-8')"),
        ("subprocess.run(command, text=True)", "subprocess.run(command, encoding='utf-8')"),
        ("folder.rglob('LKH*')", "folder.rglob('*.md')"),
        ("path.suffix in ('.pdf', '.docx')", "path.suffix.lower() == '.pdf'"),
        ("f'{date:%-d %B}'", "f'{date.day} {date:%B}'"),
        ("import fcntl", "import resources"),
        ("os.fork()", "os.getpid()"),
    ],
)
def test_the_reading_tells_wrong_from_right(wrong, right):
    assert len(list(faults(wrong))) == 1 and not list(faults(right))


def test_the_program_has_none_of_the_faults_that_reading_shows():
    assert [
        f"{path.relative_to(ROOT)}:{line}: {kind}"
        for package in ("solver", "ras_desktop")
        for path in (ROOT / package).rglob("*.py")
        for line, kind in faults(path.read_bytes())
    ] == []


def test_no_file_name_is_lost_on_windows():
    """Two that differ only in case, a reserved name, or a character that Windows forbids."""
    folders = ("benchmarks", "docs", "packaging", "ras_desktop", "resources", "solver", "tests")
    paths = [path.relative_to(ROOT) for folder in folders for path in (ROOT / folder).rglob("*")]
    paths = [path for path in paths if "__pycache__" not in path.parts]
    forbidden = re.compile(r'(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|[<>:"\\|?*]|[. ]$')
    assert [path for path in paths if forbidden.search(path.name)] == []
    assert len({str(path).casefold() for path in paths}) == len(paths)
